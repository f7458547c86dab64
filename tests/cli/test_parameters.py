"""Finding a notebook, and reading its parameters."""

import re

import pytest

from arithmetic_forwards import cli
from arithmetic_forwards.cli import catalogue, defaults, notebook_files, parameters


def parsed(path, text):
    return parameters.parse(text, parameters.parameters_of(notebook_files.read(path)), path.stem)


def test_parameters_take_the_type_of_their_defaults(tiny):
    given = parsed(tiny, "paths=1e5 sigma=1/50 sizes=3e2 name='1e5 b'")
    assert given == {"paths": 100_000, "sigma": 0.02, "sizes": [300], "name": "1e5 b"}
    assert isinstance(given["paths"], int)


@pytest.mark.parametrize(
    ("text", "message"),
    [("sigam=1", "Did you mean sigma"), ("sigma", "name=value"), ("sigma=high", "one number")],
)
def test_a_bad_parameter_is_an_error(tiny, text, message):
    with pytest.raises(ValueError, match=message):
        parsed(tiny, text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"name=C:\data\new.csv", r"C:\data\new.csv"),
        (r'name="\\host\my files\t.csv" n=2', r"\\host\my files\t.csv"),
        (r"name=D:\out\ n=2", "D:\\out\\"),
        (r"name=my\ file.csv", "my file.csv"),
        ("'name=a b'", "a b"),
        ("name=Ann's.csv n=2", "Ann's.csv"),
        ("files=[a.csv,b.csv]", ["a.csv", "b.csv"]),
        (r"files=[C:\new.csv, 'D:\a, b.csv']", [r"C:\new.csv", r"D:\a, b.csv"]),
        ("files=\"['a b.csv','c.csv']\"", ["a b.csv", "c.csv"]),
        (r"files=C:\a.csv", [r"C:\a.csv"]),
        ('d={"a b": 1} n=2', {"a b": 1}),
        ("files=[[1/4, 2],[3,4]]", [[0.25, 2], [3, 4]]),
    ],
)
def test_paths_and_lists_arrive_as_typed(text, expected):
    given = parameters.parse(
        text, {"name": "str", "files": "list[]", "n": "int", "d": "dict"}, "it"
    )
    assert next(iter(given.values())) == expected


def test_annotations_give_the_types_even_beside_a_magic(tiny):
    notebook = notebook_files.read(tiny)
    notebook.cells[0].source = (
        "%matplotlib inline\npaths: int = 10\nrate: float = 0  # 5%\nfiles: list[str] = []\n"
        "rows: list[list[float]] = []\ntimed: bool = False\nstep = 1 / 12\n"
        "last = max(step, len('a'))"
    )
    tiny.write_bytes(notebook_files.serialise(notebook))
    text = "paths=1e3 rate=1/50 files=[2024,a] rows=[[1/2],[3]] timed=no step=1/4 last=2"
    expected = {"paths": 1000, "rate": 0.02, "files": ["2024", "a"], "rows": [[0.5], [3]]}
    assert parsed(tiny, text) == expected | {"timed": False, "step": 0.25, "last": 2}


def test_a_parameters_cell_that_is_not_python_is_refused_as_that(tiny):
    tiny.write_text(tiny.read_text().replace("sigma = 0.01", "sigma = = 0.01"))
    with pytest.raises(ValueError, match="Line 2 of the parameters cell"):
        parsed(tiny, "paths=1")


@pytest.mark.parametrize("name", ["u_shape", "u_shape.ipynb", "note/u_shape"])
def test_a_notebook_goes_by_its_subject(name):
    assert catalogue.find(name) == catalogue.NOTEBOOKS / "note/u_shape.ipynb"


@pytest.mark.parametrize(
    ("cell", "line", "named"),
    [
        (0, "sigma = 0.02", "sigma = 0.01, then 0.02"),
        (0, "sigma *= 2", "sigma = 0.01, then 2"),
        (0, "name, other = 'private.csv', 1", "private.csv"),
        (1, "if True:\n    sigma = 0.02", "then 0.02"),
        (1, "%time pass\nfor sigma in [0.02]: pass", "sigma"),
        (0, "trades = 'private.csv'", "private.csv"),
        (2, "name = str(Path('private.csv'))", "private.csv"),
    ],
)
def test_a_trial_is_seen_wherever_the_parameter_is_set(tiny, cell, line, named):
    notebook = notebook_files.read(tiny)
    notebook.metadata[defaults.RECORD] = defaults.settings(notebook)
    notebook.cells[0].source = notebook.cells[0].source.replace("0.01", "1e-2  # the same")
    notebook.cells[1].source += "\nother = {}\nother[sigma] = 1\ndef f(): sigma = 1"
    assert defaults.changes(notebook) == []
    notebook.cells[cell].source += f"\n{line}"
    tiny.write_bytes(notebook_files.serialise(notebook))
    with pytest.raises(ValueError, match=named):
        defaults.refuse_trials([tiny], meant=["another"])


def test_plumbing_and_solutions_are_stored_folded_and_a_readers_own_fold_stays(tiny):
    notebook = notebook_files.read(tiny)
    notebook.cells[1].metadata.tags = ["solution"]
    notebook.cells[2].metadata.jupyter = {"source_hidden": True}
    notebook.cells[3].metadata.tags = ["hide-input"]
    notebook_files.tidy(notebook)
    assert "jupyter" not in notebook.cells[0].metadata
    assert notebook.cells[3].metadata.jupyter == {"source_hidden": True}
    assert notebook.cells[1].metadata.jupyter == {"source_hidden": True}
    assert notebook.cells[2].metadata == {"jupyter": {"source_hidden": True}}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{\n<<<<<<< HEAD\n=======\n>>>>>>> theirs\n}", "merge conflict on line 2"),
        ("", "not a notebook"),
        ("[]", "not a notebook"),
        ('{"cells": 1', "not a notebook"),
    ],
)
@pytest.mark.parametrize("command", [["check-defaults"], ["run"], ["refresh", "stamp"]])
def test_a_damaged_notebook_is_named(tiny, capsys, content, cause, command):
    tiny.write_text(content)
    assert cli.main([command[0], str(tiny), *command[1:]]) == 1
    assert re.match(rf"Error: {re.escape(str(tiny))} .*{cause}", capsys.readouterr().err)
