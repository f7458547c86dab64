"""Files as people save them. The three clean texts are released formats: never edit them."""

import io
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from arithmetic_forwards import market

TRADES = """id,index,start,end,frequency,notional,roll,\
payment_lag,lookback,observation_shift,lockout,gearing,spread_bp
007,SOFR,2025-07-01,2030-07-15,3M,1250000.5,unadjusted,2,5,yes,1,1.5,-12.5
b,EFFR,2025-08-04,2026-08-04,once,-2000000,,,,,,,
"""
CURVE = "date,discount_factor\n2025-06-16,1\n2026-06-16,0.961\n2035-06-05,0.675\n"
FIXINGS = "date,SOFR\n2025-06-11,4.28\n2025-06-12,4.3\n2025-06-13,4.29\n"


def nodes(path, **options):
    curve = market.read_curve(path, **options)
    points = curve.curves[curve.discount]
    return pd.DataFrame({"today": curve.valuation_date, "t": points.times, "P": points.discounts})


READERS = {
    TRADES: lambda path, **options: market.read_trades(path, **options).reset_index(drop=True),
    CURVE: nodes,
    FIXINGS: lambda path, **options: market.read_fixings(path, **options).rates,
}


def test_the_released_formats(write):
    first, second = READERS[TRADES](write(TRADES)).to_dict("records")
    dates = [pd.Timestamp(day) for day in ("2025-07-01", "2030-07-15")]
    assert list(first.values()) == [
        "007",
        "SOFR",
        *dates,
        "3M",
        1250000.5,
        "unadjusted",
        2,
        5,
        True,
        1,
        1.5,
        -12.5,
    ]
    assert list(second.values())[4:] == ["once", -2e6, "modified_following", 0, 0, False, 0, 1, 0]
    curve = nodes(write(CURVE))
    assert curve["today"][0] == date(2025, 6, 16)
    assert curve[["t", "P"]].to_numpy().tolist() == [[0, 1], [1, 0.961], [3641 / 365, 0.675]]
    rates = READERS[FIXINGS](write(FIXINGS))["SOFR"]
    assert dict(zip(rates.index.day, rates, strict=True)) == {11: 0.0428, 12: 0.043, 13: 0.0429}


def dated(form):
    return lambda text: re.sub(
        r"\d{4}-\d\d-\d\d", lambda m: format(date.fromisoformat(m[0]), form), text
    )


def workbook(text):
    def typed(cell):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
            return date.fromisoformat(cell)
        return float(cell) if re.fullmatch(r"-?(0\.|[1-9])[\d.]*", cell) else cell or None

    book, file = Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for line in ["A title", "", *text.splitlines()]:
        sheet.append([typed(cell) for cell in line.split(",")])
    book.save(file)
    return file.getvalue()


HABITS = {
    "semicolons and decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "tabs": lambda t: t.replace(",", "\t"),
    "byte-order mark and CRLF": lambda t: t.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda t: t.replace(",", "\t").encode("utf-16"),
    "UTF-16, big-endian": lambda t: f"\ufeff{t}".encode("utf-16-be"),
    "UTF-16 with no mark": lambda t: t.encode("utf-16-be"),
    "upper case": lambda t: t.upper().replace("\nB,", "\nb,"),
    "spaces": lambda t: t.replace(",", " , ").replace("\n", "\xa0\n "),
    "blank rows": lambda t: t.replace("\n", "\n\n,,\n"),
    "a delimiter after each row": lambda t: t.replace("\n", ",\n").replace(",\n", "\n", 1),
    "title": lambda t: f"Export of 16 June, 2025\nsep=,\n\n{t}",
    "quotes": lambda t: re.sub(r"[^,\n]+", r'"\g<0>"', t),
    "thousands": lambda t: t.replace("1250000.5", '"1,250,000.50"').replace(
        "-2000000", "(2 000 000)"
    ),
    "percent": lambda t: re.sub(r"(4\.\d+)\n", r"\1 %\n", t).replace("-12.5", "-0.125%"),
    "US dates": dated("%m/%d/%Y"),
    "European dates": dated("%d.%m.%Y"),
    "named months": dated("%d-%b-%y"),
    "long dates": dated('"%B %d, %Y"'),
    "compact dates": dated("%Y%m%d"),
    "timestamps": dated("%Y-%m-%d 00:00:00"),
    "workbook": workbook,
}


@pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")
@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("clean", READERS, ids=["trades", "curve", "fixings"])
def test_a_habit_gives_the_clean_files_result(write, clean, habit):
    read = READERS[clean]
    pd.testing.assert_frame_equal(read(write(HABITS[habit](clean), "a b.dat")), read(write(clean)))


@pytest.mark.parametrize(
    ("clean", "old", "new", "message"),
    [
        (TRADES, "\nb,", "\n007,", "row 3, column 'id'.*duplicate of row 2"),
        (TRADES, "\nb,", "\n,", "row 3, column 'id'.*empty"),
        (TRADES, "EFFR", "EFRR", "row 3, column 'index'.*one of SOFR, EFFR"),
        (TRADES, "2026-08-04", "2025-01-01", "row 3, column 'end'.*not after the start"),
        (TRADES, "2026-08-04", "2026-02-30", "row 3, column 'end'.*not a date"),
        (
            TRADES,
            "2026-08-04",
            "08/04/2026",
            "row 3, column 'end'.*day-first or month-first.*dayfirst",
        ),
        (TRADES, "-2000000", "-2,500,000", "row 3.*more cells than the header"),
        (TRADES, "-2000000,,,,,,,", "-2,,000", "row 3, column 'payment_lag'.*split at its comma"),
        (TRADES, "-2000000,,,,,,,", "-2,,,,,,12,5,", "row 3.*more cells than the header"),
        (CURVE, "0.675", "6.75", "row 4, column 'discount_factor'.*below -10%"),
        (TRADES, "3M", "3X", "row 2, column 'frequency'"),
        (TRADES, "-2000000", "", "row 3, column 'notional'.*empty cell"),
        (TRADES, "1250000.5", "1,250,000", "row 2.*more cells than the header"),
        (TRADES, "unadjusted,2", "unadjusted,-2", "row 2, column 'payment_lag'"),
        (TRADES, "\nb,EFFR,2025-08-04,2026-08-04,once,-2000000,,,,,,,", "\nb,EFFR", "row 3"),
        (CURVE, ",1\n", ",0.99\n", "row 2, column 'discount_factor'.*not 1"),
        (CURVE, "0.961", "0", "row 3, column 'discount_factor'.*not positive"),
        (CURVE, "0.961", "96.1", "row 3, column 'discount_factor'"),
        (CURVE, "2035", "2025", "row 4, column 'date'.*Sort"),
        (FIXINGS, "4.28", "0.0428", "row 2, column 'SOFR'.*decimal.*percent"),
        (FIXINGS, "4.28", "428", "row 2, column 'SOFR'.*too large"),
        (FIXINGS, "06-12", "06-11", "row 3, column 'SOFR'.*conflict.*row 2"),
    ],
)
def test_a_fault_names_its_file_row_and_column(write, clean, old, new, message):
    with pytest.raises(ValueError, match=f"input.csv, {message}"):
        READERS[clean](write(clean.replace(old, new)))


@pytest.mark.parametrize(
    "content", [b"", b"PK\x03\x04 damaged", bytes(range(256)) * 9, "a,b\n1,2\n"], ids=range(4)
)
def test_what_is_no_table_is_refused(write, content):
    with pytest.raises(ValueError, match=r"input\.csv.*Save it as CSV"):
        market.read_trades(write(content))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
def test_the_euro_and_the_pound_survive_each_encoding(write, encoding):
    dates = "2026-01-05,2027-01-05,3M"
    text = f"id,index,start,end,frequency,notional\nZürich,€STR,{dates},5m\nb,SONIA,{dates},£5m"
    trades = market.read_trades(write(text.encode(encoding)))
    legs = trades[["id", "index", "currency"]].to_numpy().tolist()
    assert legs == [["Zürich", "ESTR", ""], ["b", "SONIA", "GBP"]]


def test_missing_and_huge_files_are_refused(tmp_path):
    with pytest.raises(ValueError, match="cannot be read"):
        market.read_curve(tmp_path / "big.csv")
    with open(tmp_path / "big.csv", "wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(ValueError, match="over 100 MB"):
        market.read_curve(tmp_path / "big.csv")


def test_options_settle_what_a_file_leaves_open(write):
    path = write("id;index;start;end;frequency;notional\na;SOFR;01/02/2026;01/02/2027;3M;1.250\n")
    with pytest.raises(ValueError, match="decimal="):
        market.read_trades(path, dayfirst=True)
    for dayfirst, decimal, expected in (True, ",", (2, 1250)), (False, ".", (1, 1.25)):
        row = market.read_trades(path, dayfirst=dayfirst, decimal=decimal).iloc[0]
        assert (row["start"].month, row["notional"]) == expected


@pytest.mark.parametrize("name", ["bid", "clearing", "notional_ccy", "payment_cal"])
def test_an_extra_column_is_named(write, name):
    text = f"id,index,start,end,frequency,notional,{name}\na,SOFR,2026-01-05,2027-01-05,3M,1,x"
    with pytest.raises(ValueError, match=f"(?s)did not read.*'{name}': x"):
        market.read_trades(write(text))


def test_no_row_or_sheet_is_dropped_silently(write):
    header, first, second = TRADES.splitlines()
    with pytest.warns(market.InputNotice, match="ignored row 1, above the header"):
        market.read_trades(write(f"{first}\n{header}\n{second}"), column_map="row 1=ok")
    with pytest.warns(market.InputNotice, match="Ignored .*sheet 'Sheet'"):
        market.read_trades(write(workbook(TRADES)))


def test_a_percent_sign_in_a_heading_is_the_columns_unit(write):
    text = TRADES.replace("gearing", "Gearing (%)").replace(",1.5,", ",150,")
    assert market.read_trades(write(text))["gearing"].tolist() == [1.5, 1]


def test_spreadsheet_dates_count_from_excels_epoch(write):
    """Microsoft's documentation gives 39448 as 1 January 2008."""
    with pytest.warns(market.InputNotice, match="spreadsheet dates"):
        curve = market.read_curve(write("date,discount_factor\n39448,1\n39814,0.97"))
    assert (curve.valuation_date, curve.end_date) == (date(2008, 1, 1), date(2009, 1, 1))


def test_a_cell_formatted_as_percent_holds_a_decimal(tmp_path):
    book = Workbook()
    book.active.append(["date", "SOFR"])
    book.active.append([date(2025, 6, 13), 0.0429])
    book.active["B2"].number_format = "0.00%"
    book.save(tmp_path / "fixings.xlsx")
    assert market.read_fixings(tmp_path / "fixings.xlsx").rates["SOFR"].item() == 0.0429


@pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")
def test_a_formula_that_was_never_calculated_is_no_blank(write):
    with pytest.raises(ValueError, match=r"column 'gearing'.*=3/2"):
        market.read_trades(write(workbook(TRADES.replace(",1.5,", ",=3/2,"))))


def test_a_volatility_in_each_unit(write):
    text = "expiry,tenor,normal_vol\n1Y,1Y,88bp\n1Y,2Y,0.88%\n1Y,5Y,0.0088"
    assert market.read_swaption_vols(write(text))["normal_vol"].tolist() == [0.0088] * 3


def test_a_column_of_another_layout_is_just_an_extra_one(write):
    with pytest.warns(market.InputNotice):
        curve = market.read_curve(write("tenor,date,rate\n1Y,2026-06-18,0.04"), "2025-06-16")
    assert curve.end_date.year == 2026
    with pytest.warns(market.InputNotice):
        assert market.read_fixings(write("index,date,SOFR\n0,2025-06-13,4.3")).rates.size == 1


def test_the_publishers_layouts_combine(write):
    fred = write("observation_date,EFFR\n2025-06-18,4.33\n2025-06-19,.\n", "fred.csv")
    fed = (
        "Effective Date,Rate Type,Rate (%),Volume "
        "($Billions)\n06/02/2025,SOFR,4.35,1\n06/02/2025,OBFR,4.33,2\n"
    )
    with pytest.warns(market.InputNotice):
        rates = market.read_fixings(
            fred, write(fed, "fed.csv"), write(FIXINGS), write(FIXINGS)
        ).rates
    assert rates.count().to_dict() == {"EFFR": 1, "SOFR": 4}
    assert (rates.loc["2025-06-02", "SOFR"], rates.loc["2025-06-18", "EFFR"]) == (0.0435, 0.0433)


def test_a_curve_for_each_index_and_a_choice_of_discount_curve(write):
    path = write("date,SOFR,EFFR\n2025-06-16,1,1\n2026-06-16,0.96,0.97\n")
    for choice, P in (None, 0.96), ("effr", 0.97):
        curve = market.read_curve(path, discount=choice)
        assert curve.curves[curve.discount].discount(1) == pytest.approx(P)
        np.testing.assert_allclose(
            [curve.for_index(i).discount(1) for i in ("SOFR", "EFFR")], [0.96, 0.97]
        )
    with pytest.raises(ValueError, match="valuation_date"):
        market.read_curve(write("tenor,rate\n1Y,0.04\n"))


def test_a_curve_can_be_a_dataframe(write):
    expected = nodes(write(CURVE))
    frame = pd.read_csv(io.StringIO(CURVE))
    dated = frame.astype({"date": "datetime64[ns]"}).set_index("date")
    for curve in frame, frame[::-1], dated, dated.rename_axis(None):
        pd.testing.assert_frame_equal(nodes(curve), expected)
    quotes = pd.DataFrame({"tenor": ["1Y", "2Y"], "rate": [0.04, 0.041]})
    assert market.read_curve(quotes, "2025-06-16").quotes == {"1Y": 0.04, "2Y": 0.041}
    with pytest.raises(ValueError, match=r"curve, row 1, column 'discount_factor'.*not positive"):
        market.read_curve(frame.assign(discount_factor=[1, -0.5, 0.6]))
