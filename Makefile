# Written for GNU Make 3.81, which macOS ships. `make help` lists the targets.

# The pins have wheels for these versions alone. PYTHON is the first such Python on the PATH.
SUPPORTED := 3.11 3.12 3.13 3.14
IS_SUPPORTED := -c 'import sys; sys.exit("%d.%d" % sys.version_info[:2] not in "$(SUPPORTED)".split())'
PYTHON ?= $(shell for name in python3 $(addprefix python,$(SUPPORTED)) python; do \
  $$name $(IS_SUPPORTED) 2>/dev/null && echo $$name && exit; done; echo python3)

# An active conda environment made from environment.yml, or else .venv, built from pinned versions
ifeq ($(shell test -n "$$CONDA_PREFIX" -a -x "$$CONDA_PREFIX/bin/arithmetic-forwards" && echo yes),yes)
  PY := "$$CONDA_PREFIX/bin/python"
  ENV :=
else
  PY := .venv/bin/python
  ENV := .venv/.installed
endif

export PYTHONPATH := $(CURDIR)/src:$(CURDIR)/extras
export JUPYTER_PREFER_ENV_PATH := 1
OWN_STYLE := ARITHMETIC_FORWARDS_OWN_STYLE=1
# Notebooks and tests already run side by side, so the threads of linear algebra would only spin.
ONE_THREAD := OPENBLAS_NUM_THREADS=1
PYTEST := $(ONE_THREAD) $(PY) -m pytest --quiet
# The user's own settings of pip must not send a package anywhere but into our environment.
INSTALL := $(PY) -m pip install --quiet --no-user
unexport PIP_TARGET PIP_PREFIX PIP_ROOT
COMMAND := $(PY) -m arithmetic_forwards

PACKAGE := src/arithmetic_forwards
EXTRA := extras/arithmetic_forwards
CORE := $(wildcard $(PACKAGE)/*.py $(PACKAGE)/*/*.py)
MARKET := $(wildcard $(EXTRA)/*.py $(EXTRA)/market/*.py $(EXTRA)/market/*/*.*)
# Those in the reading order. A reader's own notebooks are never run.
LISTED := $(shell sed -n 's/.*](\(.*\.ipynb\)).*/notebooks\/\1/p' notebooks/README.md)
OURS := $(wildcard $(LISTED))
STAMPS := $(patsubst notebooks/%.ipynb,build/%.done,$(OURS))

# Users' text reaches a recipe through the environment, so neither make nor the shell reads it.
FLAGS := curve trades fixings vols valuation_date discount currency dayfirst decimal column_map
FLAGS += sheet tolerance strict params out
BOOK := $(shell echo $(FLAGS) | tr a-z A-Z)
# Make's own TEX is the name of a program.
ifeq ($(origin TEX),default)
  TEX :=
endif
OPTIONS := NOTEBOOK TEX FROM NEW_DEFAULTS $(BOOK)
unexport $(OPTIONS)
$(foreach name,$(OPTIONS),$(eval export AF_$(name) := $$(value $(name))))
GIVEN = $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))

# An option that none of the targets takes is refused, before any work.
TAKEN_BY_all := NEW_DEFAULTS
TAKEN_BY_note := PARAMS OUT NEW_DEFAULTS
TAKEN_BY_run := NOTEBOOK PARAMS OUT
TAKEN_BY_paper := TEX FROM OUT $(if $(value FROM),,NEW_DEFAULTS)
TAKEN_BY_book := $(BOOK)
# These belong to make itself or to a program that it runs, and are passed on.
OF_OTHER_TOOLS := SHELL .SHELLFLAGS MAKE% GNUMAKEFLAGS MFLAGS VPATH PATH HOME TMPDIR LANG LC_% PIP_%
OF_OTHER_TOOLS += MATPLOTLIBRC MPL% JUPYTER_% TEXINPUTS BIBINPUTS BSTINPUTS
GOALS := $(or $(MAKECMDGOALS),all)
TAKEN := $(strip $(foreach goal,$(GOALS),$(TAKEN_BY_$(goal))))
$(foreach name,$(filter-out PYTHON JOBS $(OF_OTHER_TOOLS) $(TAKEN),$(GIVEN)),\
  $(error make $(GOALS) has no option $(name). It has: $(or $(TAKEN),none)))

# Notebooks run side by side, one on each core. The longest start first.
ifeq ($(filter-out all note paper,$(MAKECMDGOALS)),)
  JOBS ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
  MAKEFLAGS += -j$(JOBS)
endif
stamps = $(foreach name,$(1),$(filter %/$(name).done,$(STAMPS)))
FLOATS := $(call stamps,approximations relative_errors u_shape convergence)
NOTE := $(FLOATS) $(call stamps,tour)

.PHONY: all note paper run book lab site test test-code test-notebooks quick lint bench env clean help FORCE

all: $(call stamps,approximations when_is_it_safe relative_errors estimators your_own_model one_point)
all: $(STAMPS) ## Regenerate every figure and table that is out of date. NEW_DEFAULTS=name accepts changed parameters

note: ## The same for the note's own. With OUT=folder or PARAMS="...", a copy in your matplotlib style
ifeq ($(value OUT)$(value PARAMS),)
note: $(NOTE)
	@test ! -f matplotlibrc -a -z "$$MATPLOTLIBRC" || \
	  echo "The committed figures ignore your matplotlibrc. To use it: make note OUT=folder"
else
note: $(ENV)
	@$(ONE_THREAD) $(COMMAND) reproduce --params="$$AF_PARAMS" -- "$$AF_OUT"
endif

PAPER := $(COMMAND) paper --from="$$AF_FROM" --out="$$AF_OUT"
paper: $(if $(value FROM),,$(FLOATS))
paper: $(ENV) ## The note as a PDF, with our latest figures and tables in your copy of it: TEX=note.tex OUT=folder FROM=draft
	@$(PAPER) -- "$$AF_TEX"

run: $(ENV) ## One notebook into its own folder: NOTEBOOK=u_shape PARAMS="sigma=0.02 paths=1e5" OUT=folder
	@$(COMMAND) run --params="$$AF_PARAMS" --out="$$AF_OUT" -- "$$AF_NOTEBOOK"

book: $(ENV) ## The report on your trades: CURVE=file TRADES=file FIXINGS=files OUT=folder (extras/docs/book.md has more)
	@$(COMMAND) book --from-make $(join $(addprefix --,$(subst _,-,$(FLAGS))),$(patsubst %,="$$AF_%",$(BOOK)))

lab: $(ENV) ## Open the notebooks in JupyterLab
	$(PY) -m arithmetic_forwards.cli.lab

site: $(ENV) ## Build the notebooks and the manual as a site, in build/site
	$(INSTALL) --disable-pip-version-check --requirement docs/site/requirements.txt
	$(PY) docs/site/build.py

test: $(ENV) ## Run ruff, mypy, pytest and nbval, and compare the committed tables and points with fresh ones
	@$(MAKE) --no-print-directory -j3 lint test-code test-notebooks

# The tests start Python hundreds of times. As pip does for a wheel, this compiles the package once,
# even where Python is set not to store bytecode.
test-code: $(ENV)
	$(PY) -m compileall -q $(wildcard $(PACKAGE) $(EXTRA))
	$(PYTEST) --numprocesses=auto --dist=loadfile --no-loadscope-reorder

test-notebooks: $(ENV)
	rm -rf build/check
	mkdir -p build/check/ipython
	$(OWN_STYLE) ARITHMETIC_FORWARDS_OUTPUT="$$PWD/build/check" IPYTHONDIR="$$PWD/build/check/ipython" \
	  PYTHONSTARTUP= $(PYTEST) --nbval --nbval-current-env $(OURS)
	$(PY) tests/compare_outputs.py build/check .

quick: lint ## Run ruff, mypy and the fast tests of the package in src, as after a change of a formula
	$(PYTEST) --numprocesses=auto --dist=loadfile -m "not slow" \
	  --ignore=tests/end_to_end --ignore=tests/notebooks tests

lint: $(ENV) ## Run ruff and mypy alone
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

bench: $(ENV) ## Measure speed against NumPy and QuantLib, and memory at ten times the usual size
	$(PY) benchmarks/run.py

env: $(ENV) ## Set up the environment and nothing more

clean: ## Forget which notebooks are up to date, so that the next make runs them all
	rm -rf build

help: ## List the targets
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/\1|\2/p' Makefile | awk -F'|' '{printf "make %-6s %s\n", $$1, $$2}'

.venv/.installed: requirements.txt pyproject.toml
	@$(PYTHON) $(IS_SUPPORTED) || { echo "This needs one of Python $(SUPPORTED), and $(PYTHON) is none of them." \
	  "Put one on the PATH, name it with PYTHON=path, or use environment.yml." >&2; exit 1; }
	@$(PY) $(IS_SUPPORTED) 2>/dev/null || rm -rf .venv
	$(PYTHON) -m venv .venv
	$(INSTALL) --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	touch $@

# No notebook runs while one that is asked for has a trial's parameters. As an intermediate target,
# this is tried only when there is work to do.
MEANT := --new-defaults="$$AF_NEW_DEFAULTS"
.INTERMEDIATE: defaults
ASKED_FOR := $(if $(filter all,$(GOALS)),$(STAMPS),$(if $(filter-out paper,$(GOALS)),$(NOTE),$(FLOATS)))
defaults: $(ENV)
	$(if $(filter paper,$(GOALS)),@$(PAPER) --check-only -- "$$AF_TEX")
	@$(COMMAND) check-defaults $(MEANT) --goals="$(MAKECMDGOALS)" --tex="$$AF_TEX" --out="$$AF_OUT" \
	  $(patsubst build/%.done,notebooks/%.ipynb,$(ASKED_FOR))

# A stamp lists the files that its notebook wrote, so that a deleted one forces a rerun.
missing = $(filter-out $(wildcard $(1)),$(1))
.SECONDEXPANSION:
build/%.done: notebooks/%.ipynb $(CORE) $(ENV) $$(if $$(call missing,$$(shell cat $$@ 2>/dev/null)),FORCE) | defaults
	@$(OWN_STYLE) $(ONE_THREAD) $(COMMAND) refresh $(MEANT) $< $@

$(call stamps,your_book futures other_models): $(MARKET)
