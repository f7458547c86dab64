"""What make may change in a checkout, and what a rerun may replace in a run's folder."""

import json
import re
import shlex
import shutil
import subprocess

import nbformat
import pytest
from oracles import ROOT

from arithmetic_forwards import cli


def committed(folder):
    return {path: path.read_bytes() for path in folder.glob("[nt]*/*")}  # notebooks and tables


def test_a_trial_stops_make_first_until_it_is_said_to_be_meant(make, tiny, tmp_path):
    shutil.copy(tiny, tiny.with_stem("other"))
    tiny.with_name("README.md").write_text("[Other](other.ipynb)\n[Tiny](tiny.ipynb)\n")
    tiny.with_stem("other").write_text(tiny.read_text().replace("'tiny'", "'other'"))
    assert make().returncode == 0
    tiny.write_text(tiny.read_text().replace("name = ''", "name = 'private'"))
    tiny.with_stem("other").touch()
    before = committed(tmp_path)
    for run in make(), make("NEW_DEFAULTS=other"):
        assert run.returncode != 0
        assert "Running" not in run.stdout
        assert "name = 'private' (committed: '')" in run.stderr
        assert "make run NOTEBOOK=tiny" in run.stderr
    assert make("run", "NOTEBOOK=tiny").returncode == 0
    assert "private" in (tmp_path / "runs/tiny/tables/tiny.csv").read_text()
    assert committed(tmp_path) == before

    other = tiny.with_stem("other")
    other.write_text(other.read_text().replace("paths = 10", "paths = 20"))
    (advice,) = set(re.findall(r"make NEW_DEFAULTS=.*", make().stderr))
    assert make(*shlex.split(advice)[1:]).returncode == 0
    assert "private" in (tmp_path / "tables/tiny.csv").read_text()
    assert make("--question").returncode == 0


def test_make_removes_what_a_notebook_no_longer_writes_and_nothing_else(make, tiny, tmp_path):
    def tables_after_make():
        assert make().returncode == 0
        return sorted(path.stem for path in (tmp_path / "tables").rglob("*"))

    assert tables_after_make() == ["tiny"]
    as_committed = tiny.read_text()
    (tmp_path / "tables/mine.csv").write_text("a reader's own")
    tiny.with_name("README.md").write_text("[Tiny](tiny.ipynb)\n[Copy](copy.ipynb)\n")
    tiny.with_stem("copy").write_text(as_committed.replace("repr(paths)", "'a trial'"))
    before = committed(tmp_path)
    assert "would replace tiny, which tiny writes" in make().stderr
    assert committed(tmp_path) == before
    tiny.with_stem("copy").write_text(as_committed.replace("'tiny'", "'copy'"))
    assert tables_after_make() == ["copy", "mine", "tiny"]

    tiny.write_text(as_committed.replace("'tiny'", "'folder/trial'"))
    (tmp_path / "build/tiny.done").unlink()  # as in a fresh clone
    assert tables_after_make() == ["copy", "folder", "mine", "trial"]
    tiny.write_text(as_committed)  # as git would put it back
    assert tables_after_make() == ["copy", "mine", "tiny"]


def test_make_paper_first_brings_the_notes_notebooks_up_to_date(make, tiny, write):
    tiny.rename(tiny.with_stem("u_shape"))
    tiny.with_name("README.md").write_text("[U](u_shape.ipynb)\n")
    write(r"\begin{document}", "note.tex")
    for options in ["TEX=absent.tex"], ["TEX=note.tex", "FROM=draft"]:
        assert "Running" not in make("paper", *options).stdout
    run = make("paper", "TEX=note.tex")
    assert "Finished u_shape" in run.stdout
    assert "has no figures/figure_1a" in run.stderr


def test_make_keeps_a_readers_additions_and_nothing_of_their_machine(make, tiny, tmp_path):
    notebook = nbformat.read(tiny, 4)
    notebook.metadata.authors = [{"name": "A reader"}]
    notebook.cells[1].metadata.slideshow = {"slide_type": "slide"}
    notebook.cells[2].source += "\nprint(repr(1 / 3), 'leak' in globals())\n1 / 3"
    notebook.cells[3].source += "\nimport os, warnings\nwarnings.warn(os.getcwd())"
    nbformat.write(notebook, tiny)
    mine = shutil.copy(tiny, tiny.with_stem("mine"))
    as_it_was = mine.read_bytes()
    startup = tmp_path / "ipython/profile_default/startup"
    startup.mkdir(parents=True)
    (script := startup / "mine.py").write_text(
        "leak = 1\nget_ipython().run_line_magic('precision', '2')"
    )

    run = make(IPYTHONDIR=str(tmp_path / "ipython"), PYTHONSTARTUP=str(script))
    assert f"UserWarning: {tmp_path}" in run.stdout
    assert "changed the notebook, tiny" in run.stdout
    assert mine.read_bytes() == as_it_was
    assert str(tmp_path) not in tiny.read_text()
    stored = nbformat.read(tiny, 4)
    assert stored.metadata.authors == [{"name": "A reader"}]
    assert stored.cells[1].metadata == {"slideshow": {"slide_type": "slide"}}
    printed, result = stored.cells[2].outputs
    assert printed.text == f"{result.data['text/plain']} False\n"

    for path in tiny, tmp_path / "tables/tiny.csv":
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    before = committed(tmp_path)
    assert "changed nothing" in make().stdout
    assert committed(tmp_path) == before


def test_a_clone_on_windows_has_unix_line_endings_and_users_files_as_they_were(tmp_path):
    files = {
        ".ci/run": b"a\nb\n",
        "notebooks/tour.ipynb": b"a\nb\n",
        "figures/one.pdf": b"a\r\nb\n",
        "extras/tests/cases/one.csv": b"a\r\nb\r\n",
        ".gitattributes": (ROOT / ".gitattributes").read_bytes(),
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    git = "git -c core.autocrlf=true -c user.name=x -c user.email="
    for command in ("init", "add .", "commit -m x", "clone . clone"):
        subprocess.run(f"{git} {command}".split(), cwd=tmp_path, check=True, capture_output=True)
    assert {name: (tmp_path / "clone" / name).read_bytes() for name in files} == files


@pytest.mark.parametrize("edited", ["tiny.ipynb", "tables/tiny.csv"])
def test_an_output_that_was_edited_stops_a_rerun_before_the_work(tiny, tmp_path, capsys, edited):
    notebook = json.loads(tiny.read_text())
    notebook["metadata"]["authors"] = [{"name": "A reader"}]
    tiny.write_text(json.dumps(notebook))
    command = ["run", str(tiny), f"--out={tmp_path}/out"]
    assert cli.main(command) == 0
    assert "A reader" in (tmp_path / "out/tiny.ipynb").read_text()
    with open(tmp_path / "out" / edited, "a") as file:
        file.write("\n")
    capsys.readouterr()
    assert cli.main(command) == 1
    said = capsys.readouterr()
    assert (said.out, f"since: {edited}. Move" in said.err) == ("", True)
