"""A workbook's cell means what it shows."""

import pytest
from openpyxl import Workbook

from arithmetic_forwards import market


@pytest.fixture
def read(tmp_path):
    def read(term, value, number_format, unit=""):
        cells = {"id": "a", "index": "SOFR", "start": "2026-01-05", "end": "2027-01-05"}
        cells |= {"frequency": "3M", "notional": 1e8, term: value}
        book = Workbook()
        book.active.append([name + unit * (name == term) for name in cells])
        book.active.append(list(cells.values()))
        book.active.cell(2, list(cells).index(term) + 1).number_format = number_format
        book.save(tmp_path / "trades.xlsx")
        return market.read_trades(tmp_path / "trades.xlsx")[term].item()

    return read


@pytest.mark.parametrize(
    ("term", "value", "number_format", "meant"),
    [
        ("notional", 100_000, '#,##0"k"', 1e8),
        ("notional", 100_000_000, '#,##0,"k"', 1e8),
        ("notional", 100_000_000, "#,##0,", 1e8),
        ("notional", 100, r"0.0\ \M\M", 1e8),
        ("notional", -100, '0" m";[Red]("$"0" m")', -1e8),
        ("notional", 100, '#,##0.0 "Mio. €"', 1e8),
        ("notional", 1e8, '[>=1000000]0.0,,"m";[>=1000]0,"k";0', 1e8),
        ("notional", 1e8, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', 1e8),
        ("notional", 1e8, "#,##0.00\\ [$€-407]", 1e8),
        ("notional", 1e8, "0.00E+00", 1e8),
        ("floor", 0.05, '0.00"%"', 0.0005),
        ("floor", 0.05, "0.00%", 0.05),
        ("floor", 50, '0 "bp"', 0.005),
        ("frequency", 3, '0"M"', "3M"),
        ("id", 7, '"T-"0000', "7"),
    ],
)
def test_a_unit_in_the_format_is_read(read, term, value, number_format, meant):
    assert read(term, value, number_format) == meant


def test_a_unit_that_we_do_not_know_is_refused(read):
    with pytest.raises(ValueError, match="'100000tsd' is not a number"):
        read("notional", 100_000, '#,##0 "Tsd."')


def test_a_heading_gives_the_unit_of_what_is_shown(read):
    assert read("notional", 10_000_000, "#,##0,", " (000s)") == 1e7
    assert read("notional", 10_000, "#,##0", " (000s)") == 1e7
