import nbformat
import pytest
from fixtures import browser, write  # noqa: F401

CELLS = [
    "paths = 10\nsigma = 0.01\nsizes = [1, 2]\nname = ''",
    "from arithmetic_forwards import show\n"
    "show.save_table([{'paths': repr(paths), 'sigma': sigma, 'name': name}], 'tiny')",
    "if sigma < 0:\n    raise ValueError('sigma is negative')",
    "import pathlib, time\nif sigma > 1:\n    pathlib.Path(name).touch()\n    time.sleep(60)",
]


@pytest.fixture
def tiny(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
    notebook.cells[0].metadata.tags = ["parameters"]
    notebook.metadata.kernelspec = {"name": "python3", "language": "python", "display_name": ""}
    (tmp_path / "notebooks").mkdir()
    nbformat.write(notebook, path := tmp_path / "notebooks/tiny.ipynb")
    return path


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker("browser")
