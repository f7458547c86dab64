"""Running notebooks from make and from the command line."""

import re
import signal
import socket
import subprocess
import sys
import time

import nbformat
import pytest
from fixtures import needs_market

from arithmetic_forwards import cli, show
from arithmetic_forwards._ledger import LEDGER


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_outside_the_runner_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ARITHMETIC_FORWARDS_OUTPUT", raising=False)
    show.figure(show.canvas("Title")[0], "name")
    show.save_table([{"x": 1}], "name")
    assert not contents(tmp_path)


def test_a_failed_or_interrupted_run_leaves_earlier_files_whole(tiny, tmp_path, capsys):
    command, out = ["run", str(tiny), "--out", str(tmp_path / "out")], tmp_path / "out"
    assert cli.main(command) == 0
    before = contents(out)
    assert {path.name for path in before} == {"tiny.csv", "tiny.ipynb", LEDGER}

    assert cli.main([*command, "--params", "sigma=-1"]) == 1
    assert capsys.readouterr().err == "Error: sigma is negative\n"
    assert contents(out) == before

    started = tmp_path / "started"
    arguments = [
        sys.executable,
        "-m",
        "arithmetic_forwards",
        *command,
        f"--params=sigma=2 name='{started}'",
    ]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        while not started.exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        message = process.communicate()[1]
    assert process.returncode == 130
    assert "Interrupted. Earlier files are as they were." in message
    assert contents(out) == before


def test_a_run_never_replaces_the_notebook_that_it_runs(tiny, capsys):
    before = contents(tiny.parent)
    assert cli.main(["run", str(tiny), "--out", str(tiny.parent), "--params", "paths=5"]) == 1
    assert "would replace the original notebooks" in capsys.readouterr().err
    assert contents(tiny.parent) == before


def test_make_reruns_just_what_is_out_of_date(make, tiny, tmp_path):
    assert make().returncode == 0
    assert make("--question").returncode == 0
    first, table = tiny.read_bytes(), tmp_path / "tables/tiny.csv"
    table.unlink()
    assert make().returncode == 0
    assert table.exists()
    assert tiny.read_bytes() == first
    formulas = "src/arithmetic_forwards/models/gaussian.py"
    assert make("--question", f"--what-if={formulas}").returncode == 1
    book = "extras/arithmetic_forwards/market/pricing/book.py"
    assert make("--question", f"--what-if={book}").returncode == 0
    assert make("--question", "--what-if=notebooks/tiny.ipynb").returncode == 1


def test_make_passes_text_on_as_it_is(make, tmp_path):
    text = "$(shell touch made) `touch ran`; $HOME"
    assert (
        make("run", "NOTEBOOK=tiny", f"PARAMS=paths=1e5 name='{text}'", "OUT=it's here").returncode
        == 0
    )
    assert (tmp_path / "it's here/tables/tiny.csv").read_text().endswith(f"100000,0.01,{text}\n")
    assert not (tmp_path / "made").exists()
    assert "has no option PARAM" in make("run", "NOTEBOOK=tiny", "PARAM=sigma=1").stderr
    assert "make all has no option PARAMS" in make("PARAMS=sigma=1").stderr
    assert "No source is named" in make("paper").stderr
    assert "make book" in make("help", "SHELL=/bin/sh", "MATPLOTLIBRC=mine").stdout


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import os; os._exit(0)", "The kernel of tiny.ipynb ended with status 0"),
        ("import os; os.kill(os.getpid(), 9)", "The kernel of tiny.ipynb was killed.*memory"),
        ("import sys; sys.exit()", r"tiny.ipynb did not finish: cell \[3\] called exit"),
        ("exit(1)", "tiny.ipynb failed in cell .3. with SystemExit"),
        ("quit()", "tiny.ipynb did not finish"),
        ("raise SystemExit(0)", "tiny.ipynb did not finish"),
    ],
)
def test_a_run_that_did_not_finish_gives_one_line_and_no_file(tiny, tmp_path, code, cause):
    notebook = nbformat.read(tiny, 4)
    notebook.cells[2].source = code
    nbformat.write(notebook, tiny)
    command = [sys.executable, "-m", "arithmetic_forwards", "run", tiny]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1
    assert re.fullmatch(rf"Error: {cause}.*\n", run.stderr)
    assert not (tmp_path / "runs").exists()


def test_a_kernel_that_cannot_start_gives_its_cause(tiny, tmp_path, monkeypatch, capsys):
    (tmp_path / "ipykernel_launcher.py").write_text("raise ImportError('No module named zmq')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert cli.main(["run", str(tiny), f"--out={tmp_path}/out"]) == 1
    assert "did not start: ImportError: No module named zmq." in capsys.readouterr().err


def test_a_kernel_whose_port_was_taken_is_started_again(tiny, tmp_path, monkeypatch):
    from jupyter_client.localinterfaces import localhost
    from jupyter_client.provisioning.local_provisioner import LocalPortCache

    cache = LocalPortCache.instance()
    find = cache.find_available_port
    with socket.create_server((localhost(), 0)) as squatter:
        taken = [squatter.getsockname()[1]]
        cache.currently_used_ports.add(taken[0])
        monkeypatch.setattr(cache, "find_available_port", lambda ip: (taken or [find(ip)]).pop())
        assert cli.main(["run", str(tiny), f"--out={tmp_path}/out"]) == 0
    assert not taken


def test_a_run_never_writes_over_a_file_that_a_parameter_names(tiny, tmp_path, capsys):
    (tmp_path / "out/tables").mkdir(parents=True)
    (mine := tmp_path / "out/tables/tiny.csv").write_text("mine")
    assert cli.main(["run", str(tiny), f"--out={tmp_path}/out", f"--params=name='{mine}'"]) == 1
    assert "is an input" in capsys.readouterr().err
    assert mine.read_text() == "mine"


def test_the_runner_uses_its_own_interpreter(tiny, tmp_path, monkeypatch):
    (kernel := tmp_path / "kernels/python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text(
        '{"argv": ["false"], "display_name": "", "language": "python"}'
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    assert cli.main(["run", str(tiny), "--out", str(tmp_path / "out")]) == 0


@needs_market
def test_make_book_has_every_flag_of_the_command(make):
    listed = re.search(r"It has: (.*)\.  Stop", make("book", "CURV=x").stderr)[1].split()
    usage = subprocess.run(
        [sys.executable, "-m", "arithmetic_forwards", "book", "-h"], capture_output=True
    )
    flags = {*re.findall(r"\[--([a-z-]+)", usage.stdout.decode())}
    assert {name.lower().replace("_", "-") for name in listed} == flags
    run = make("book", "TOLERANCE=9", "STRICT=yes", "PARAMS=paths=1e3", "COLUMN_MAP=a b=ignore")
    assert (run.returncode, "0 of 7 legs" in run.stdout) == (0, True)


DRAWING = """
import pathlib
from arithmetic_forwards import show
scale = float(pathlib.Path("scale").read_text())
fig, ax = show.canvas("Title")
ax.plot([0, 1 / 3, scale])
show.figure(fig, "wave")
show.save_table([{"y": 1e5 * scale}], "wave")
"""


def test_make_ignores_noise(make, tiny, tmp_path):
    notebook = nbformat.read(tiny, 4)
    notebook.cells[1].source = DRAWING
    nbformat.write(notebook, tiny)

    def after(scale):
        (tmp_path / "scale").write_text(str(scale))
        assert make("--always-make").returncode == 0
        folders = (tmp_path / "figures", tmp_path / "tables", tiny.parent)
        return [contents(folder) for folder in folders]

    assert after(1) == after(1 + 2e-8)


def test_a_notebook_that_is_saved_while_it_runs_is_kept(tiny, tmp_path, monkeypatch, capsys):
    notebook = nbformat.read(tiny, 4)
    notebook.cells[-1].source = f"open({str(tiny)!r}, 'w').write('saved meanwhile')"
    nbformat.write(notebook, tiny)
    monkeypatch.chdir(tmp_path)
    assert cli.main(["refresh", str(tiny), "stamp"]) == 1
    assert "was saved while it ran" in capsys.readouterr().err
    assert tiny.read_text() == "saved meanwhile"


def test_the_parameter_output_names_the_folder_of_a_run(tiny, tmp_path, monkeypatch, capsys):
    notebook = nbformat.read(tiny, 4)
    notebook.cells[0].source += "\noutput: str = 'saved'"
    notebook.cells[1].source = notebook.cells[1].source.replace(
        "\n", "\nshow.read_parameters(globals())\nshow.save_to(output)\n"
    )
    nbformat.write(notebook, tiny)
    monkeypatch.chdir(tmp_path)
    assert cli.main(["run", str(tiny), "--params=output=mine sigma=-1"]) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["notebooks"]
    assert cli.main(["run", str(tiny), "--params=output=mine"]) == 0
    assert (tmp_path / "mine/tables/tiny.csv").is_file()
    assert not (tmp_path / "saved").exists()
    tiny.write_text(tiny.read_text().replace("'tiny'", "'other'"))
    assert cli.main(["run", str(tiny), "--out=mine"]) == 0
    assert "Removed tiny, which this run did not write\n" in capsys.readouterr().out
    assert [path.name for path in (tmp_path / "mine/tables").iterdir()] == ["other.csv"]
    assert cli.main(["run", str(tiny), "--params=output=mine", "--out=other"]) == 1
    assert "give only one" in capsys.readouterr().err


def test_make_note_gives_each_parameter_to_the_notebooks_that_have_it(make, tiny, tmp_path):
    names = ("approximations", "relative_errors", "u_shape", "convergence", "tour")
    for name in names:
        text = tiny.read_text().replace("'tiny'", f"'{name}'")
        text = text.replace("sizes", "days") if name == "tour" else text
        text = text.replace("paths = 10", "paths = [10]") if name == "u_shape" else text
        tiny.with_stem(name).write_text(text)
    tiny.with_name("README.md").write_text("".join(f"[{n}]({n}.ipynb)\n" for n in names))
    assert "no parameter 'sigam'" in make("note", "PARAMS=sigam=0.5").stderr
    assert re.search(r"In \w+: sigma is negative", make("note", "PARAMS=sigma=-1").stderr)
    assert make("note", PARAMS="sigma=0.5 days=3 paths=2e4").returncode == 0  # from the environment
    assert not (tmp_path / "tables").exists()
    for name in names:
        paths = '"[1250, 5000, 20000]"' if name == "u_shape" else "20000"  # one for each panel
        assert (tmp_path / f"runs/note/tables/{name}.csv").read_text().endswith(f"\n{paths},0.5,\n")
        ran = (tmp_path / f"runs/note/notebooks/{name}.ipynb").read_text()
        assert ("days = [3]" in ran) == (name == "tour")
