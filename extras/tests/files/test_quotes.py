"""Par quotes and swaption volatilities: one odd quote is named, and decides nothing."""

import re

import pandas as pd
import pytest
from book_oracles import CASES, maps
from oracles import notices
from pytest import approx

from arithmetic_forwards import market

SOUND = (CASES / "vols_sound.csv").read_text()
pytestmark = pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")


def read_vols(write, text):
    with notices() as said:
        vols = market.read_swaption_vols(write(text))
    return vols, said


@pytest.mark.parametrize(
    ("row", "vol", "why"),
    [
        (12, 305, "a put would cost more"),
        (12, 880, "a put would cost more"),
        (12, 2.5, "another unit"),
        (12, 0.0076, "another unit"),
        (12, 40, "butterfly"),
        (13, 120, "a put would cost more"),
        (16, 160, "a call would cost more"),
        (14, 166, "would cost"),
        (2, 30, "far out of line"),
        (17, 1.01, "another unit"),
    ],
)
def test_an_unsound_volatility_is_named_and_left_out(write, row, vol, why):
    lines = SOUND.splitlines()
    lines[row - 1] = f"{lines[row - 1].rpartition(',')[0]},{vol}"
    vols, (said,) = read_vols(write, "\n".join(lines))
    assert re.search(f"row {row}, column 'normal_vol'.*left out.*{why}", said)
    del lines[row - 1]
    pd.testing.assert_frame_equal(vols, read_vols(write, "\n".join(lines))[0])


def test_two_broken_wings_do_not_outvote_the_money(write):
    text = SOUND.replace("30Y,1Y,-100,78", "30Y,1Y,-100,300").replace(",100,90", ",100,300")
    text = text.replace("30Y,1Y,-200,76\n", "").replace("30Y,1Y,200,99\n", "")
    vols, said = read_vols(write, text)
    assert len(said) == 2
    assert vols.loc[vols["expiry"] == "30Y", "normal_vol"].tolist() == [0.0083]


def test_the_kinks_of_real_cubes_get_no_notice(write):
    close = "30Y,1Y,-10,80\n30Y,1Y,10,80\n1M,1Y,-400,240\n1M,1Y,0,70\n1M,1Y,400,230"
    vols, said = read_vols(write, SOUND + close)
    assert (len(vols), said) == (22, [])


def test_a_wing_may_be_far_out_of_line_with_no_arbitrage(write):
    _, (said,) = read_vols(write, SOUND + "1M,1Y,0,70\n1M,1Y,400,450")
    assert re.search("row 20.*far out of line", said)


def test_a_broken_wing_in_a_matrix(write):
    text = "expiry,offset,1Y,5Y\n30Y,-100,78bp,305bp\n30Y,0,83bp,80bp\n30Y,100,90bp,85bp"
    vols, (said,) = read_vols(write, text)
    assert len(vols) == 5
    assert "row 2, column '5Y'" in said


def test_one_volatility_in_bp_among_decimals_is_the_one_refused(write):
    with pytest.raises(ValueError, match=r"row 4.*'88' is too high for a normal volatility"):
        read_vols(write, "expiry,tenor,vol\n1Y,1Y,0.0091\n2Y,1Y,0.009\n5Y,1Y,88")


@pytest.mark.parametrize(
    ("quotes", "row"),
    [
        ("0.041 0.04 0.39 0.038", 4),
        ("0.041 0.04 0.039 0.38", 5),
        ("4.1 0.04 3.9 3.8", 3),
        ("4.1 4 390 3.8", 4),
    ],
)
def test_one_odd_quote_does_not_decide_the_unit(write, quotes, row):
    rows = [f"{years}Y,{quote}" for years, quote in enumerate(quotes.split(), 1)]
    with pytest.raises(ValueError, match=f"row {row}, column 'rate'.*beside the other quotes"):
        market.read_curve(write("\n".join(["tenor,rate", *rows])), "2025-03-03")


def test_a_steep_curve_of_the_zero_years_is_in_percent(write):
    path = write("tenor,rate\n1M,0.05\n1Y,0.06\n30Y,0.9")
    assert market.read_curve(path, "2020-09-30").quotes["1M"] == approx(0.0005)


def test_a_title_in_percent_over_quotes_read_as_decimals(write):
    path = write("Swap rates (%)\ntenor,rate\n1Y,0.045\n2Y,0.055")
    with pytest.raises(ValueError, match="says %") as stop:
        market.read_curve(path, "2025-03-03")
    curves = [market.read_curve(path, "2025-03-03", column_map=m) for m in maps(stop.value)]
    rates = [curve.quotes["1Y"] for curve in curves]
    assert rates == approx([0.00045, 0.045])


def test_a_tenor_in_two_columns():
    curve = market.read_curve(CASES / "quotes_term_unit.csv", "2025-03-03", currency="EUR")
    assert curve.quotes == approx({"1W": 0.0242, "6M": 0.0221, "2Y": 0.0212})


@pytest.mark.parametrize("currency", ["USD", "EUR", "GBP", "CAD", "JPY"])
def test_spot_next_builds_around_every_months_end(write, currency):
    path = write("tenor,rate\nO/N,4.3%\nT/N,4.3%\nS/N,4.3%\n2D,4.3%\n1W,4.3%\n1M,4.3%")
    for today in pd.date_range("2025-01-01", "2025-12-31"):
        if today.day > 22:
            curve = market.read_curve(path, today, currency=currency).curves["discount_factor"]
            assert curve.times[-2] < 25 / 365
            assert curve.instantaneous_forward(curve.times[:-1]) == approx(0.043, abs=0.001)


def test_a_swap_that_quantlib_cannot_date_is_refused_by_its_row(write):
    with pytest.raises(ValueError, match=r"row 3, column 'tenor': QuantLib cannot .* a 100Y swap"):
        market.read_curve(write("tenor,rate\n1Y,4%\n100Y,4%"), "2150-03-03")


def test_a_quote_that_is_missing_from_a_matrix_is_named(write):
    vols, (said,) = read_vols(write, "expiry,1Y,5Y\n1Y,-,90bp\n5Y,88bp,#N/A")
    assert vols["normal_vol"].tolist() == [0.009, 0.0088]
    assert "row 3, column '5Y': '#N/A' is missing" in said
