# conda env create -f environment.yml && conda activate arithmetic-forwards && make
name: arithmetic-forwards
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Binder reads this form alone. Any Python from 3.11 to 3.14 works.
  - python=3.12
  # As in requirements.txt: the committed outputs depend on these two's random streams.
  - numpy==2.4.6
  - scipy==1.17.1
  - matplotlib-base>=3.9
  - papermill>=2.6
  - ipykernel>=6.29
  - jupyter_client>=8.6
  - nbformat>=5.10.4
  - tqdm>=4.66
  - pypdf>=5.0
  - pandas>=2.2.2
  - openpyxl>=3.1
  - jinja2>=3.1
  - beautifulsoup4>=4.13
  - jupyterlab>=4.2
  - ipywidgets>=8.1
  - pytest>=8
  - nbval>=0.11
  - hypothesis>=6.100
  - ruff>=0.16
  - mypy>=1.20
  - pandas-stubs>=3.0
  - pytest-xdist>=3.8
  - pip
  - pip:
      # conda-forge's quantlib-python does not solve with current packages.
      - QuantLib>=1.44
      - pylatexenc>=2.11
      - playwright>=1.45
      - --editable=.
