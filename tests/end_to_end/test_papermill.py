"""The notebooks under papermill itself, with no runner of ours."""

import os
import re
import shlex
import subprocess
import sys

import nbformat
import notebook_cells
import oracles
import papermill
import pytest
from fixtures import HAS_MARKET
from notebook_cells import NOTEBOOKS, notebook
from oracles import ROOT

from arithmetic_forwards import show
from arithmetic_forwards._parameters import declared
from arithmetic_forwards.cli import notebook_files, parameters

REFERENCE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")


@pytest.fixture
def python(tmp_path):
    """Run this interpreter, with its own kernel, in a folder that has the notebooks."""
    (tmp_path / "notebooks").symlink_to(ROOT / "notebooks")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}
    environment.pop("ARITHMETIC_FORWARDS_OUTPUT", None)

    def python(*arguments):
        options = {"cwd": tmp_path, "env": environment, "capture_output": True, "text": True}
        run = subprocess.run([sys.executable, *arguments], **options)
        assert run.returncode == 0, run.stderr
        return run

    return python


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_papermill_knows_the_type_and_the_meaning_of_every_parameter(path):
    found = papermill.inspect_notebook(path)
    kinds = parameters.parameters_of(notebook_files.read(path))
    assert {name: terms["inferred_type_name"] for name, terms in found.items()} == kinds
    assert all(terms["help"] for terms in found.values())
    assert found["output"]["default"] == '""'
    if path.stem not in ("futures", "your_book") or HAS_MARKET:
        first, setup, *_ = notebook_cells.code_cells(path)
        names = notebook_cells.defaults(path) | {"In": [first], "output": 7}
        with pytest.raises(ValueError, match="output is text"):  # so its set-up reads them
            exec(setup, names)


def read(name, **given):
    """The parameters as a notebook has them after papermill's cell."""
    cell = notebook_cells.code_cells(notebook(name))[0]
    exec(cell, variables := {"In": ["", cell, "# Parameters"]})
    variables |= given
    show.read_parameters(variables)
    return {name: variables[name] for name in given}


def test_values_that_papermill_leaves_as_text_are_read():
    given = read("u_shape", start="1/12", sigma="2e-2", paths="[1000,2e3]", titles="false")
    assert given == {"start": 1 / 12, "sigma": 0.02, "paths": [1000, 2000], "titles": False}
    given = read("approximations", models=[["1e-2", 0.1]], period="[1/2, 1]", lengths=0.25)
    assert given == {"models": [[0.01, 0.1]], "period": [0.5, 1], "lengths": [0.25]}
    given = read("your_book", fixings="[a.csv, b c.csv]", a=None, dayfirst=True, trades="1/12")
    assert given == {"fixings": ["a.csv", "b c.csv"], "a": None, "dayfirst": True, "trades": "1/12"}


@pytest.mark.parametrize(
    "line", ["start: float=1", "start :float = 1", "start: float = (\n1)", "x = 0; start = 1.0"]
)
def test_the_command_and_the_notebook_read_a_declaration_alike(line):
    cell = f'{line}\noutput: str = ""'
    assert declared(cell)["start"] == "float"
    exec(cell, variables := {"In": [cell, 'output = "injected"', "a cell that ( failed"]})
    variables["start"] = "1/12"
    show.read_parameters(variables)
    assert variables["start"] == 1 / 12


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"sigma": "2%"}, "sigma is '2%': write one number"),
        ({"paths": "1000 2000"}, "paths is '1000 2000'"),
        ({"titles": "maybe"}, "titles is 'maybe'"),
        ({"output": 7}, "with -r output"),
    ],
)
def test_other_values_are_refused_with_their_cause(given, cause):
    with pytest.raises(ValueError, match=cause):
        read("u_shape", **given)


def test_the_references_line_writes_the_figures(python, tmp_path):
    line = re.search(r"^papermill notebooks.*", REFERENCE, re.M)[0]
    python("-m", *shlex.split(line), "-p", "start", "1/24", "-y", "a: 2e-1")
    assert (tmp_path / "trial/figures/figure_4b_u_shape_2000_paths.pdf").is_file()
    shown = str(nbformat.read(tmp_path / "out.ipynb", 4))
    assert re.search(r"\$a\$ = 0.2, \S+ = 0.02, flat 5.0%\\nMonth 0.5 to", shown)


def test_with_no_output_papermill_says_why_it_saves_nothing(python, tmp_path):
    run = python("-m", "papermill", "notebooks/practice/test_vectors.ipynb", "out.ipynb")
    assert run.stderr.count("give papermill a folder in the parameter output") == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notebooks", "out.ipynb"]


def test_the_references_sweep_gives_one_table(python, tmp_path):
    python("-c", re.search(r"```py\n(import csv\nimport papermill.*?)```", REFERENCE, re.S)[1])
    rows = oracles.reference("sweep/tables/by_sigma.csv", tmp_path)
    low, high = ([float(r["most"]) for r in rows if r["sigma"] == s] for s in ("0.01", "0.02"))
    assert len(low) == 5
    assert high == pytest.approx([4 * depth for depth in low], rel=1e-4)  # a loss is a variance
