"""The book command, from files to report."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import arithmetic_forwards as af
from arithmetic_forwards import _saving, cli, market
from arithmetic_forwards._ledger import LEDGER
from arithmetic_forwards.market.data.remedies import option, spelt_for

CURVE = market.EXAMPLE / "curve.csv"
TRADES = """id,index,start,end,frequency,notional,@desk
<b>bold</b>,SOFR,2025-07-01,2035-07-01,3M,1e8,+Zürich
=1+1,EFFR,2025-07-01,2026-07-01,1M,-5e7,-5
"""


def book(trades, out, *options):
    return cli.main(
        ["book", "--curve", str(CURVE), "--trades", str(trades), "--out", str(out), *options]
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != LEDGER}


def test_the_report_and_its_tables(write, tmp_path, capsys):
    trades, out = write(TRADES, "my trades.csv"), tmp_path / "my report"
    assert book(trades, out, "--tolerance=0.3", "--params=a=0.05 sigma=0.012 paths=1e4") == 0
    printed = capsys.readouterr().out
    assert "Outside tolerance. With unweighted averaging, 1 of 2 legs" in printed
    computed_with = re.search(r"source \w{12}, .*numpy [\d.]+, .*QuantLib [\d.]+", printed)[0]
    assert contents(out).keys() == {"report.html", "by_trade.csv", "legs.csv", "coupons.csv"}
    page = (out / "report.html").read_text(encoding="utf-8")
    for expected in (
        "&lt;b&gt;bold&lt;/b&gt;",
        computed_with,
        "The check passes",
        af.__version__,
    ):
        assert expected in page
    assert not re.search(r"<b>|<link|src=|https?://|Illustrative example", page)

    legs, trades = (pd.read_csv(out / f"{name}.csv") for name in ("legs", "by_trade"))
    assert legs["id"].tolist() == trades["trade"].tolist() == ["<b>bold</b>", "'=1+1"]
    assert legs["status"].tolist() == trades["status"].tolist() == ["outside", "within"]
    assert legs["'@desk"].tolist() == ["'+Zürich", "-5"]
    assert len(pd.read_csv(out / "coupons.csv")) == 52

    before = contents(out)
    assert book(write(TRADES.replace("@desk", "lookback"), "my trades.csv"), out) == 1
    message = capsys.readouterr().err
    assert re.fullmatch(r"Error: .*my trades\.csv, row 2, column 'lookback': .*\n", message)
    assert contents(out) == before


def test_a_failed_verdict_can_fail_the_command(write, tmp_path):
    trades, quick = write(TRADES), "--params=paths=1000 sigma=0.01"
    assert book(trades, tmp_path / "out", quick, "--strict", "--tolerance=0.3") == 3
    assert (tmp_path / "out/report.html").exists()
    assert book(trades, tmp_path / "out", quick, "--strict=yes", "--tolerance=3") == 0


def test_an_input_is_never_written_over(write, tmp_path, capsys):
    trades = write(TRADES, "legs.csv")
    (link := tmp_path / "link.csv").symlink_to(trades)
    for path in trades, link:
        assert book(path, tmp_path) == 1
        assert "legs.csv is an input" in capsys.readouterr().err
    assert trades.read_text(encoding="utf-8") == TRADES


def test_a_users_own_legs_are_named_before_any_file_is_read(write, tmp_path, capsys):
    mine = write("mine", "legs.csv")
    assert book("no such trades.csv", tmp_path) == 1
    assert "have been changed since: legs.csv. Move or delete" in capsys.readouterr().err
    assert mine.read_text() == "mine"


def test_a_folder_that_cannot_be_used_is_refused_before_any_file_is_read(write, tmp_path, capsys):
    (tmp_path / "out/legs.csv").mkdir(parents=True)
    for out, message in (write("") / "below", "is a file"), (tmp_path / "out", "is a folder"):
        assert book("no such trades.csv", out) == 1
        assert message in capsys.readouterr().err


def test_a_locked_file_leaves_all_the_old_ones(tmp_path, monkeypatch):
    _saving.publish({"a": b"old", "c": b"old"}, tmp_path)
    replace = Path.replace

    def locked(source, target):
        if target.name == "c":
            raise PermissionError(13, "In use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ValueError, match="c cannot be replaced: In use"):
        _saving.publish(dict.fromkeys("abc", b"new"), tmp_path)
    assert contents(tmp_path) == {"a": b"old", "c": b"old"}


def test_two_runs_that_meet_never_mix_their_files(tmp_path):
    """The second starts its renames while the first is between two of its own, and is faster."""
    code = """
import sys, time, pathlib
from arithmetic_forwards._saving import publish
replace = pathlib.Path.replace
def slow(source, target):
    replace(source, target)
    print(flush=True)
    time.sleep(float(sys.argv[1]))
pathlib.Path.replace = slow
print(flush=True)
input()
publish(dict.fromkeys("ab", sys.argv[1].encode()), pathlib.Path(sys.argv[2]))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    runs = [
        subprocess.Popen([sys.executable, "-c", code, t, tmp_path], **pipes) for t in ("0.5", "0")
    ]
    for run in runs:
        run.stdout.readline()
    os.write(runs[0].stdin.fileno(), b"\n")
    runs[0].stdout.readline()
    for run in reversed(runs):
        run.communicate(b"\n")
    assert contents(tmp_path) == {"a": b"0", "b": b"0"}


def test_ctrl_c_during_an_import_gives_one_line(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "arithmetic_forwards", "book"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as run:
        next(line for line in run.stderr if "pandas" in line)
        run.send_signal(signal.SIGINT)
        said = [line for line in run.stderr if not line.startswith("import time")]
    assert (run.returncode, said) == (130, ["Interrupted. Earlier files are as they were.\n"])


def test_the_command_needs_no_kernel_and_no_plots(tmp_path):
    code = (
        "import sys; from arithmetic_forwards import cli; cli.main(['book']); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.startswith("Illustrative example.")
    assert not {"papermill", "nbconvert", "IPython", "matplotlib"} & {*run.stdout.split()}


def test_a_book_whose_rates_are_all_fixed(write, tmp_path, capsys):
    trades = write(
        "id,index,start,end,frequency,notional,payment_lag\nx,SOFR,2025-05-13,2025-06-13,once,1e6,5"
    )
    assert book(trades, tmp_path, "--fixings", str(market.EXAMPLE / "fixings.csv")) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("Within tolerance.")
    assert "a and sigma assumed" in printed


def test_a_flag_inside_params_is_refused_with_its_spelling(write, tmp_path, capsys):
    assert book(write(TRADES), tmp_path / "out", "--params=valuation_date=2025-06-16") == 1
    assert "give it as --valuation-date" in capsys.readouterr().err
    assert book(write(TRADES), tmp_path / "out", "--tolerance=0.1", "--params=tolerance_bp=9") == 1
    assert "give it as --tolerance," in capsys.readouterr().err


@pytest.mark.parametrize(
    ("way", "spelt"), [((), "--column-map="), (("--from-make",), "COLUMN_MAP=")]
)
def test_a_question_writes_nothing_and_spells_its_remedy_for_the_caller(
    write, tmp_path, capsys, way, spelt
):
    text = TRADES.replace("@desk", "Risk $class").replace("notional", "Size")
    trades, out = write(text), tmp_path / "out"
    quick = "--params=paths=100 sigma=0.01"
    assert book(trades, out, quick, "--column-map=Size=notional", *way) == 1
    printed = capsys.readouterr()
    assert (printed.out, out.exists()) == ("", False)
    assert f'{spelt}"Your heading=lockout"' in printed.err
    assert book(trades, out, quick, "--column-map=Size=notional, Risk $class=ignore") == 0
    assert "were ignored: 'Risk $class'" in capsys.readouterr().out

    before = contents(out)
    assert book(trades, out, quick, "--column-map=Size=notional") == 1
    assert contents(out) == before
    assert book(trades, out, quick, "--column-map=Size=notional", "--column-map=*=ignore") == 0


def test_strict_fails_on_a_verdict_that_depends_on_the_volatility(write, tmp_path, capsys):
    assert book(write(TRADES), tmp_path / "out", "--params=paths=100", "--strict") == 3
    assert capsys.readouterr().out.startswith("Depends on the volatility.")
    for name in "coupons", "legs", "by_trade":
        assert set(pd.read_csv(tmp_path / f"out/{name}.csv")["assumed_sigma"]) == {0.01}


def test_a_remedy_stays_text_in_a_shell():
    with spelt_for("make"):
        typed = option("sheet", 'Legs "$HOME" `id`')
    assert typed == """SHEET='Legs "$HOME" `id`'"""
