"""The book command, from files to report."""

import re

import pandas as pd
import pytest

import arithmetic_forwards as af
from arithmetic_forwards import cli, market

CURVE = market.EXAMPLE / "curve.csv"
TRADES = """id,index,start,end,frequency,notional,desk
<b>bold</b>,SOFR,2025-07-01,2035-07-01,3M,1e8,a
=1+1,EFFR,2025-07-01,2026-07-01,1M,-5e7,b
"""


def book(trades, out, *options):
    return cli.main(
        ["book", "--curve", str(CURVE), "--trades", str(trades), "--out", str(out), *options]
    )


def test_the_report_and_its_tables(write, tmp_path, capsys):
    trades, out = write(TRADES, "my trades.csv"), tmp_path / "my report"
    assert book(trades, out, "--tolerance=0.3", "--params=a=0.05 sigma=0.012 paths=1e4") == 0
    assert "Outside tolerance. With unweighted averaging, 1 of 2 legs" in capsys.readouterr().out
    page = (out / "report.html").read_text(encoding="utf-8")
    assert re.findall(r"<h2[^>]*>(.*?)<", page)[0] == "Verdict"
    for expected in (
        "&lt;b&gt;bold&lt;/b&gt;",
        "ignored the columns",
        "The check passes",
        af.__version__,
    ):
        assert expected in page
    assert not re.search(r"<b>|<script|<link|https?://|import |llustrative book", page)

    legs = pd.read_csv(out / "legs.csv")
    assert legs["id"].tolist() == ["<b>bold</b>", "'=1+1"]
    assert len(pd.read_csv(out / "coupons.csv")) == 52
    breaking = float(re.search(r"at a volatility of ([\d.]+) bp", page)[1])
    assert legs["unweighted_error_bp"][0] * (breaking / 120) ** 2 == pytest.approx(0.3, rel=0.005)

    assert book(write(TRADES.replace("desk", "lookbak"), "my trades.csv"), out) == 1
    message = capsys.readouterr().err
    assert re.fullmatch(r"Error: .*my trades\.csv, row 1, column 'lookbak': .*\n", message)
    assert (out / "report.html").read_text(encoding="utf-8") == page


def test_a_book_whose_rates_are_all_fixed(write, tmp_path, capsys):
    trades = write(
        "id,index,start,end,frequency,notional,payment_lag\nx,SOFR,2025-05-13,2025-06-13,once,1e6,5"
    )
    assert book(trades, tmp_path, "--fixings", str(market.EXAMPLE / "fixings.csv")) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("Within tolerance.")
    assert "a and sigma assumed" in printed
