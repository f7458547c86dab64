"""Figures and tables from a plain script, with no notebook and no runner."""

import os
import re
import subprocess
import sys

import pytest
from oracles import ROOT

from arithmetic_forwards import show
from arithmetic_forwards.show.output import FOLDER_VARIABLE

SCRIPT = """
from arithmetic_forwards import show
{first}
fig, ax = show.canvas("A title")
ax.plot([1, 2], [3, 4], label="line")
show.figure(fig, "picture")
show.table([("one_point", 0.25)], {{"method": "", "error": ".1f"}}, "errors")
show.latex([("one_point", 0.25)], {{"method": "", "error": ".2f"}}, "errors")
"""
SHOWN = "A title\n| method | error |\n| :-- | --: |\n| one_point | 0.2 |\n"


def run_script(folder, first):
    environment = {name: value for name, value in os.environ.items() if name != FOLDER_VARIABLE}
    command = [sys.executable, "-c", SCRIPT.format(first=first)]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    )


def test_a_script_prints_text_and_saves_to_its_folder(tmp_path):
    run = run_script(tmp_path, 'show.save_to("my paper"); import os; os.chdir("my paper")')
    assert run.stdout == SHOWN
    assert "save_to" not in run.stderr
    folder = tmp_path / "my paper"
    assert (folder / "figures/picture.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "figures/picture.pdf").read_bytes().startswith(b"%PDF")
    assert "1,line,2,4," in (folder / "figures/picture.csv").read_text()
    assert (folder / "tables/errors.csv").read_text() == "method,error\none_point,0.25\n"
    assert r"one\_point & 0.25 \\" in (folder / "tables/errors.tex").read_text()


def test_a_script_with_no_folder_is_told_how_to_name_one(tmp_path):
    run = run_script(tmp_path, "")
    assert run.stdout == SHOWN
    assert "To save tables/errors.tex, first call show.save_to(folder)." in run.stderr
    assert not list(tmp_path.iterdir())


def test_the_scripts_folder_comes_before_the_runners_until_it_is_undone(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "runner"))
    show.save_to(tmp_path / "own")
    try:
        show.save_table([{"x": 1 / 3}], "first", digits=14)
    finally:
        show.save_to(None)
    show.save_table([{"x": 1 / 3}], "second")
    assert (tmp_path / "own/tables/first.csv").read_text() == "x\n0.33333333333333\n"
    assert (tmp_path / "runner/tables/second.csv").read_text() == "x\n0.3333333333\n"


def test_a_file_is_no_folder(write):
    with pytest.raises(ValueError, match="pass a folder"):
        show.save_to(write("text"))


def test_the_references_script_writes_the_files_that_it_names(tmp_path):
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```py(?:thon)?\n(.*?)```", page, re.S))
    code = code[: code.index("import csv\nimport papermill")]  # the sweep has a test of its own
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, check=True)
    named = re.findall(r"# (paper/[\w/.]+\w)", code)
    assert len(named) == 2
    assert all((tmp_path / name).is_file() for name in named)
