"""A rerun replaces only the files that we wrote, and that nobody has changed."""

import errno
import os
import shutil
import signal
import stat
import subprocess
import sys

import pytest

from arithmetic_forwards import cli, show
from arithmetic_forwards._ledger import LEDGER
from arithmetic_forwards._saving import check_destination, publish, replace


def test_our_own_files_are_replaced_even_in_a_folder_that_has_moved(tmp_path):
    publish({"a": b"1", "tables/b": b"1"}, tmp_path / "here")
    publish({"c": b"1"}, tmp_path / "here")
    moved = shutil.copytree(tmp_path / "here", tmp_path / "there")
    publish({"tables/b": b"2", "c": b"2"}, moved)
    assert [(moved / name).read_text() for name in ("a", "tables/b", "c")] == ["1", "2", "2"]


@pytest.mark.parametrize("attempt", [publish, lambda files, out: check_destination(out, files)])
def test_every_file_that_is_not_as_we_wrote_it_is_named_and_nothing_changes(tmp_path, attempt):
    publish({"ours": b"1", "edited": b"1"}, tmp_path)
    (tmp_path / "edited").write_text("1, and a remark")
    (tmp_path / "theirs").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=r"since: edited, theirs\. Move"):
        attempt(dict.fromkeys(("ours", "edited", "theirs", "new"), b"2"), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_users_file_with_our_content_stays_theirs(write, tmp_path):
    write("same", "a")
    publish({"a": b"same"}, tmp_path)
    with pytest.raises(ValueError, match="since: a"):
        publish({"a": b"other"}, tmp_path)


@pytest.mark.parametrize("ledger", ["", "[1]", "{", "7"])
def test_with_a_damaged_ledger_no_file_is_ours(write, tmp_path, ledger):
    publish({"a": b"1"}, tmp_path)
    write(ledger, LEDGER)
    with pytest.raises(ValueError, match="since: a"):
        publish({"a": b"2"}, tmp_path)


@pytest.mark.parametrize("save", [publish, replace])
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_replaced_file_has_its_permissions_from_its_first_byte(tmp_path, save, mode):
    publish({"a": b"1"}, tmp_path)
    (tmp_path / "a").chmod(mode)

    def content(file):
        assert stat.S_IMODE((tmp_path / file.name).stat().st_mode) == mode
        file.write(b"2")

    save({"a": content}, tmp_path)
    assert (tmp_path / "a").read_text() == "2"
    assert stat.S_IMODE((tmp_path / "a").stat().st_mode) == mode


def test_a_notebook_or_a_script_saves_over_no_users_table(write, tmp_path):
    (tmp_path / "tables").mkdir()
    mine = write("mine", "tables/table_1.tex")
    show.save_to(tmp_path)
    try:
        with pytest.raises(ValueError, match=r"tables/table_1\.tex"):
            show.latex([(1,)], {"x": "d"}, "table_1")
    finally:
        show.save_to(None)
    assert mine.read_text() == "mine"


@pytest.mark.parametrize("command", [["reproduce"], ["run", "approximations", "--out"]])
def test_a_users_table_stops_a_run_before_the_work(write, tmp_path, capsys, command):
    (tmp_path / "tables").mkdir()
    write("mine", "tables/table_1.tex")
    assert cli.main([*command, str(tmp_path)]) == 1
    said = capsys.readouterr()
    assert "since: tables/table_1.tex. Move" in said.err
    assert "Running" not in said.out


def test_an_earlier_runs_file_is_removed_only_if_it_is_as_we_wrote_it(write, tmp_path):
    out = tmp_path / "out"
    publish({"old/a": b"1", "edited": b"1", "kept": b"1"}, out)
    write("mine", "out/edited")
    outside = write("mine", "outside")
    earlier = ["old/a", "edited", "kept", "absent", "../outside"]
    assert publish({"kept": b"2"}, out, earlier=earlier) == ["old/a"]
    assert sorted(path.name for path in out.iterdir()) == [LEDGER, "edited", "kept"]
    assert replace({}, out, obsolete=["../outside"]) == []
    assert outside.exists()


@pytest.mark.parametrize("save", [publish, replace])
def test_a_full_disk_names_the_file_and_loses_nothing(tmp_path, save):
    def content(file):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    publish({"a": b"1"}, tmp_path)
    with pytest.raises(ValueError, match=r"big\.csv cannot be written: No space"):
        save({"a": b"2", "big.csv": content}, tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [LEDGER, "a"]
    assert (tmp_path / "a").read_text() == "1"


SIGNALLED = """
import os, pathlib, signal
from arithmetic_forwards import _saving
from arithmetic_forwards.cli import command
replace_all = _saving._replace_all
def signalled(targets):
    os.kill(os.getpid(), signal.SIGTERM)
    replace_all(targets)
def action(*_):
    _saving.publish({"a": b"2", "b": b"2"}, pathlib.Path())
    print("carried on")
_saving._replace_all = signalled
command.run = action
"""


@pytest.mark.parametrize(
    ("call", "status", "said"),
    [
        ("action()", -signal.SIGTERM, ""),
        ("raise SystemExit(command.main(['run', 'it']))", 130, "all of them are now in place"),
    ],
)
def test_a_signal_waits_until_the_files_are_in_place_and_then_arrives(tmp_path, call, status, said):
    publish({"a": b"1", "b": b"1"}, tmp_path)
    options = {"cwd": tmp_path, "capture_output": True, "text": True}
    run = subprocess.run([sys.executable, "-c", SIGNALLED + call], **options)
    assert (run.returncode, run.stdout) == (status, "")
    assert said in run.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == [LEDGER, "a", "b"]
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text() == "2"
