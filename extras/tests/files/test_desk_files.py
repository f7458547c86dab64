"""Vendors' and trading systems' exports, and slips that still parse, as in `cases/`."""

import re
import warnings
from datetime import date

import numpy as np
import pandas as pd
import pytest
from book_oracles import CASES
from openpyxl import Workbook
from oracles import notices
from pytest import approx

from arithmetic_forwards import market

HEAD, LEG = "id,index,start,end,frequency,notional", "a,SOFR,2026-01-05,2027-01-05,3M,1000000"


def one_leg(write, **cells):
    terms = dict(zip(HEAD.split(","), LEG.split(","), strict=True)) | cells
    return market.read_trades(write(f"{','.join(terms)}\n{','.join(terms.values())}")).iloc[0]


def nodes(curve):
    points = curve.curves[curve.discount]
    days = np.datetime64(curve.valuation_date) + np.round(365 * points.times).astype(int)
    return dict(zip(days.astype(str), points.discounts, strict=True))


def par_rate(curve, start, end, year=360):
    t = [(date.fromisoformat(day) - curve.valuation_date).days for day in (start, end)]
    P = curve.curves[curve.discount].discount(np.divide(t, 365))
    return (P[0] / P[1] - 1) * year / (t[1] - t[0])


def test_a_desks_export():
    with notices() as said:
        trades = market.read_trades(CASES / "trades_desk_export.csv")
    terms = trades[["id", "index", "frequency", "notional", "lookback", "Book"]].to_numpy().tolist()
    assert terms[:2] == [
        ["a", "EFFR", "3M", -1e8, 0, "rates"],
        ["b", "SOFR", "1Y", 25e6, 5, "rates"],
    ]
    assert ["row 5" in said[0], "row 7" in said[1], "'Book'" in said[2]] == [True] * 3
    fixings = market.read_fixings(market.EXAMPLE / "fixings.csv")
    book = market.Book(trades, market.read_curve(market.EXAMPLE / "curve.csv"), fixings)
    assert book.set_aside.to_numpy().tolist() == [["c", "A fixed leg has no averaging error."]]


@pytest.mark.parametrize(
    ("term", "spellings", "meaning"),
    [
        (
            "index",
            "Fed Funds|USD-Federal Funds-H.15|FEDL01 Index|USD FF O/N|Effective Fed Funds Rate",
            "EFFR",
        ),
        (
            "index",
            "USD-SOFR|SOFRRATE Index|Daily Simple SOFR|USD.SOFR.1D|SOFR 1 Day|SOFR O/N",
            "SOFR",
        ),
        ("index", "€STR|EUR-EuroSTR|ESTER|EUR-ESTR", "ESTR"),
        ("index", "GBP-SONIA|SONIO/N Index", "SONIA"),
        ("index", "JPY-TONAR|tona", "TONA"),
        ("frequency", "Q|Quarterly|P3M|3 Months|3mo|3-month|0.25Y", "3M"),
        ("frequency", "S|Semi-Annual|SA|6M", "6M"),
        ("frequency", "A|Annually|12M|1 Yr|1 Yr.", "1Y"),
        ("frequency", "1T|At Maturity|Bullet", "once"),
        ("frequency", "1Y6M|1Y 6M|1.5Y|18M", "18M"),
        ("notional", "25MM|25m|25 mio|USD 25 million|$0.025bn|25000k|2.5e7", 25e6),
        ("roll", "MF|Mod Following|ModifiedFollowing|MODFOLLOW", "modified_following"),
        ("lookback", "2|2D|2B|2 BD|2 business days|T+2|2.0", 2),
        ("floor", "0.5%|50bp|0.005", 0.005),
        ("calendar", "NYC+LON|GBLO/USNY|London & New York", "london+new_york"),
        ("day_count", "A360|Actual/360|act/360", "ACT/360"),
    ],
)
def test_a_terms_usual_spellings(write, term, spellings, meaning):
    assert {one_leg(write, **{term: cell})[term] for cell in spellings.split("|")} == {meaning}


def test_units_in_headings_and_in_a_row_of_their_own(write):
    names = "Trade ID,Floating Index,Start Date,Maturity,Freq,{},{},{}\n"
    row = "a,SOFR,01/02/2026,01/02/2027,Q,2.5,0.15,2"
    above = names.format("Notional (USD mm)", "Margin (%)", "PayDelayDays")
    below = names.format("Notional", "Spread", "Pay Lag") + ",,dd/mm/yyyy,dd/mm/yyyy,,$m,%,days\n"
    for header, dayfirst in (above, True), (below, None):
        leg = market.read_trades(write(header + row), dayfirst=dayfirst).iloc[0]
        assert leg[["notional", "spread_bp", "payment_lag"]].tolist() == [2.5e6, 15, 2]
        assert leg["start"].month == 2


def test_a_repeated_header_and_subtotals_hold_no_legs(write):
    lines = [HEAD, LEG, "Subtotal,,,,,1000000", HEAD, LEG.replace("a,", "Total,"), "* See page 2"]
    with notices() as said:
        assert market.read_trades(write("\n".join(lines)))["id"].tolist() == ["a", "Total"]
    assert len(said) == 2


@pytest.mark.filterwarnings("ignore:.*spreadsheet dates")
@pytest.mark.parametrize("dates", ["45826,49478", "20250618,20350618"])
def test_a_leg_with_total_in_its_name_is_a_leg(write, dates):
    assert len(market.read_trades(write(f"{HEAD}\n{LEG}\nTotal Return 1,SOFR,{dates},3M,5"))) == 2


def test_a_scale_is_applied_or_noticed(write):
    assert market.read_trades(write(f"{HEAD} (000)\n{LEG}"))["notional"].item() == 1e9
    with pytest.raises(ValueError, match=r"USD thousands.*single units"):
        market.read_trades(write(f"Amounts in USD thousands\n{HEAD}\n{LEG}"))
    with pytest.warns(
        market.InputNotice, match="did not take a unit from the text in its brackets"
    ):
        market.read_trades(write(f"{HEAD} (lakh)\n{LEG}"), column_map="notional (lakh)=notional")


def test_a_column_that_only_resembles_ours(write):
    with pytest.raises(ValueError, match="no column names an index"):
        market.read_fixings(write("Date,SOFR Average\n2025-06-13,4.30512"))
    with pytest.raises(ValueError, match=r"'Strike': ATM\+100"):
        market.read_swaption_vols(write("Expiry,Tenor,Vol,Strike\n1Y,1Y,0.01,ATM+100"))
    with pytest.raises(ValueError, match="column 'rate': this column is missing"):
        market.read_curve(write("tenor,SOFR,EFFR\n1Y,0.96,0.97"), "2025-06-16")
    with pytest.raises(ValueError, match=r"'SOFR Rate': 4.3, 4\n"):
        market.read_curve(write("date,df,SOFR Rate,ESTR\n2025-06-16,1,4.3,\n2026-06-16,0.96,4,"))


def test_merged_cells_reach_all_their_rows():
    trades = market.read_trades(CASES / "trades_merged_cells.xlsx")
    assert trades[["payment_lag", "spread_bp", "gearing"]].to_numpy().tolist() == [[2, 15, 1.5]] * 3


def test_any_heading_can_be_mapped_and_the_refusal_shows_how(write):
    path = write(f"{HEAD.replace('notional', 'Size')},Dir\n{LEG},Pay")
    with pytest.raises(ValueError, match=r"(?s)missing:\s+notional.*'Size'.*'Dir'") as refusal:
        market.read_trades(path)
    advice = re.search(r'column_map=".*?"', str(refusal.value))[0].replace("Your heading", "Size")
    with pytest.raises(ValueError, match=r"price:\s+'Dir'"):  # the advice, as typed, gets past Size
        eval(f"read_trades(path, {advice})", {"read_trades": market.read_trades, "path": path})
    for columns in {"Size": "notional", "Dir": "direction"}, "size=notional, Dir=direction":
        assert market.read_trades(path, column_map=columns)["notional"].item() == -1e6
    with pytest.raises(ValueError, match="column 'Sise': the option column_map"):
        market.read_trades(path, column_map={"Sise": "notional"})


def test_a_sheet_can_be_chosen():
    path = CASES / "fixings_wrong_sheet.xlsx"
    with pytest.raises(ValueError, match='sheet="fixings=History"'):
        market.read_fixings(path)
    with pytest.raises(ValueError, match=r"no sheet 'Histroy'.*'History', 'Workings'"):
        market.read_fixings(path, sheet="Histroy")
    with pytest.raises(ValueError, match=r"sheet 'History'.*column_map=\"fixings:Rate=NAME"):
        market.read_fixings(path, sheet="History")
    fixings = market.read_fixings(path, sheet="History", column_map="Rate=SOFR (decimal)")
    assert fixings.rates["SOFR"].tolist() == [0.0439, 0.0437]


def test_one_workbook_can_hold_several_inputs(tmp_path):
    book = Workbook()
    for title, rows in {"Legs": [HEAD, LEG], "Rates": ["date,SOFR", "2025-06-13,4.3"]}.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row.split(","))
    book.save(path := tmp_path / "desk.xlsx")
    assert len(market.read_trades(path, sheet=["Rates", "legs"])) == 1
    assert market.read_fixings(path, sheet="Rates").rates.size == 1


@pytest.mark.parametrize(
    ("read", "name", "message"),
    [
        (market.read_trades, "trades_missing_comma", "row 3, column 'gearing'.*8 of 9 cells"),
        (market.read_curve, "curve_typo", "row 4, column 'SOFR': '0.989' is out of line"),
    ],
)
def test_a_slip_that_parses_is_asked_about_with_its_cell(read, name, message):
    with pytest.raises(ValueError, match=message) as stop:
        read(CASES / f"{name}.csv")
    assert len(stop.value.questions) == 1


def test_quotes_with_no_unit_get_a_notice():
    with pytest.warns(market.InputNotice, match="row 2, column '1Y': '80' .*in bp"):
        market.read_swaption_vols(CASES / "vols_matrix.csv")


def test_a_date_settles_the_order_of_its_own_spelling_alone(write):
    with pytest.raises(ValueError, match=r"row 3, column 'start'.*day-first or month-first"):
        market.read_trades(CASES / "trades_mixed_dates.csv")
    with pytest.warns(market.InputNotice, match="row 2.*month-first"):
        trades = market.read_trades(CASES / "trades_mixed_dates.csv", dayfirst=True)
    assert trades["start"].dt.strftime("%m-%d").tolist() == ["06-18", "07-01"]
    with pytest.warns(market.InputNotice, match="row 4.*'13/01/2025' is day-first.*No other row"):
        market.read_fixings(write("date,SOFR\n01/02/2025,4.3\n01/03/2025,4.3\n13/01/2025,4.3"))


def test_low_quotes_in_percent_are_not_taken_for_decimals(write):
    with pytest.raises(ValueError, match=r"row 7, column 'rate': '0.22' could be 22.00% or 0.22%"):
        market.read_curve(CASES / "quotes_low_percent.csv", "2020-09-30")
    low = "tenor,rate\n1M,0.051\n1Y,0.0625"
    with pytest.raises(ValueError, match=r"row 3.*could be 6.25% or 0.0625%"):
        market.read_curve(write(low), "2020-09-30")
    curve = market.read_curve(write(low.replace("rate", "rate (%)")), "2020-09-30")
    assert par_rate(curve, "2020-10-02", "2021-10-04") == approx(0.000625)
    with pytest.raises(ValueError, match=r"row 4.*'3.85' is too large beside the other quotes"):
        market.read_curve(write("tenor,rate\n6M,0.0418\n2Y,0.0371\n10Y,3.85"), "2025-06-16")
    with pytest.raises(ValueError, match=r"row 4.*'6.3%' is far out of line"):
        market.read_curve(
            write("tenor,rate\n1Y,3.7%\n2Y,3.6%\n3Y,6.3%\n4Y,3.6%\n5Y,3.7%"), "2025-06-16"
        )


@pytest.mark.parametrize("cell", ["14%", "0.14", "0.07"])
def test_black_volatilities_are_refused(write, cell):
    with pytest.raises(
        ValueError, match=r"row 2, column 'normal_vol'.*too high for a normal volatility"
    ) as error:
        market.read_swaption_vols(
            write((CASES / "vols_lognormal.csv").read_text().replace("14%", cell))
        )
    assert "%" not in str(error.value).replace("'14%'", "")


def test_a_fit_just_inside_its_bound_gets_a_notice():
    vols = market.read_swaption_vols(CASES / "vols_rising.csv")
    with pytest.warns(market.InputNotice, match="vols_rising.csv.*bound on a.*1Y into 1Y"):
        market.calibrate_hull_white(market.read_curve(market.EXAMPLE / "curve.csv"), vols)


@pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")
@pytest.mark.parametrize("corner", ["expiry", "", "Expiry \\ Tenor"])
def test_a_matrix_of_volatilities(write, corner):
    vols = market.read_swaption_vols(
        write((CASES / "vols_matrix.csv").read_text().replace("expiry", corner))
    )
    assert len(vols) == 9
    assert vols.iloc[[0, 5]].to_numpy().tolist() == [["1M", "1Y", 0.008], ["1Y", "10Y", 0.0082]]


def test_swaps_that_end_close_together_give_a_curve_on_every_weekday():
    with warnings.catch_warnings(action="ignore"):
        for today in pd.bdate_range("2025-01-01", "2025-12-31"):
            curve = market.read_curve(CASES / "quotes_4w_1m.csv", today)
            forwards = curve.curves["discount_factor"].instantaneous_forward(np.arange(60) / 365)
            assert forwards == approx(0.0437, abs=0.004)
    curve = market.read_curve(CASES / "quotes_4w_1m.csv", "2025-01-07")
    assert par_rate(curve, "2025-01-09", "2025-02-06") == approx(0.0431, abs=1e-10)
    assert par_rate(curve, "2025-01-09", "2025-02-10") == approx(0.04312, abs=1e-10)


def test_bids_and_asks_give_mids(write):
    text = (CASES / "quotes_bid_ask.csv").read_text() + "O/N,3.62,3.64\n1Y6M,3.6,3.62"
    with pytest.warns(market.InputNotice, match="read in percent"):
        curve = market.read_curve(write(text), "2026-03-18")
    assert par_rate(curve, "2026-03-18", "2026-03-19") == approx(0.0363, abs=1e-9)
    assert par_rate(curve, "2026-03-20", "2026-03-27") == approx(0.0365, abs=1e-9)
    assert par_rate(curve, "2026-03-20", "2026-09-21") == approx(0.0370, abs=1e-9)
    assert curve.quotes["2Y"] == approx(0.036)
    assert "2027-09-22" in nodes(curve)


def test_sofr_swaps_roll_on_new_york_banking_days():
    curve = market.read_curve(CASES / "quotes_good_friday.csv", "2026-03-18")
    assert par_rate(curve, "2026-03-20", "2026-04-03") == approx(0.0368, abs=1e-10)


@pytest.mark.filterwarnings("ignore:.*zero_rate")
def test_the_valuation_date_supplies_a_missing_first_row():
    with pytest.raises(ValueError, match=r"row 2.*not 1.*valuation_date"):
        market.read_curve(CASES / "curve_no_first_row.csv")
    curve = market.read_curve(CASES / "curve_no_first_row.csv", "2026-03-18", column_map="*=ignore")
    assert list(nodes(curve).items())[:2] == [("2026-03-18", 1), ("2026-03-27", 0.999088)]


def test_the_real_files_get_no_notice_but_the_new_york_feds(real):
    with notices() as said:
        curve = market.read_curve(real / "curve_2024-06-10.csv")
        market.read_curve(real / "ois_quotes_2024-06-10.csv", "2024-06-10")
        for name in ("vols", "cube"):
            vols = market.read_swaption_vols(real / f"swaption_{name}_2024-06-10.csv")
            market.calibrate_hull_white(curve, vols)
        for path in real.glob("*fixings*.csv"):
            market.read_fixings(path)
    assert [text for text in said if "nyfed" not in text and "past the curve" not in text] == []
    assert sum("nyfed" in text for text in said) == 2  # its other columns and rate types
