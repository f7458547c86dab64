"""Fixings as their publishers serve them, and the check of their unit."""

import csv
import math
import re

import pytest
from book_oracles import CASES, maps, trade
from oracles import notices
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import market
from arithmetic_forwards.market.data.problems import collecting_notices

FROZEN = af.HullWhite(0, 0)
pytestmark = pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")


def percent(*paths, **options):
    rates = market.read_fixings(*paths, **options).rates
    return {index: (100 * rates[index].dropna()).round(8).tolist() for index in rates}


def remedies(refusal):
    return re.findall(r'column_map="(.*?)"', str(refusal.value))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("low_sonia", {"SONIA": [0.1912, 0.1931, 0.1926, 0.4418, 0.4427]}),
        ("boe", {"SONIA": [4.4598, 4.4623, 4.4611]}),
        ("ecb", {"ESTR": [2.671, 2.668, 2.673]}),
        ("bdf", {"ESTR": [2.671, 2.668, 2.673]}),
        ("boc", {"CORRA": [3.03, 3.01, 3.04]}),
        ("boj", {"TONA": [0.481, 0.483, 0.479]}),
        ("ore", {"SOFR": [4.41, 4.39], "EFFR": [4.37]}),
    ],
)
def test_a_publishers_file(name, expected):
    assert percent(CASES / f"fixings_{name}.csv") == expected


@pytest.mark.parametrize(
    ("text", "index"),
    [
        ("DATE,SERIES,VALUE\n06 Mar 2025,IUDSOIA,2.5\n06 Mar 2025,IUDZOS2,115.2", "SONIA"),
        ("KEY,FREQ,TIME_PERIOD,OBS_VALUE\nEST.B.EU000A2X2A25.WT,B,2025-03-06,2.5", "ESTR"),
        ("Source\n,EST.B.EU000A2X2A25.WT\nPeriod\\Unit:,[Percent]\n2025-03-06,2.5", "ESTR"),
        ("date,AVG.INTWO\n2025-03-06,2.5\n\nREVISIONS\nday,old,new\n2025-03-06,9,2.5", "CORRA"),
        ("# date, SOFR\ndate,SOFR\n#2025-03-05,9\n2025-03-06,2.5\nEnd", "SOFR"),
        ("データコード,FM01'STRDCLUCON\n単位,年％\n2025/03/06,2.5".encode("cp932"), "TONA"),
    ],
)
def test_their_other_layouts(write, text, index):
    assert percent(write(text)) == {index: [2.5]}


def test_ores_headings_over_rates_in_percent(write):
    text = "fixingDate,fixingId,fixingValue\n2025-03-06,USD-SOFR,4.41"
    assert percent(write(text)) == {"SOFR": [4.41]}


def test_the_remedy_for_fixings_leaves_a_curves_rates_alone(write):
    with pytest.raises(ValueError, match="no column names an index") as refusal:
        market.read_fixings(write("Date,Rate\n2025-03-06,4.41"))
    column_map = remedies(refusal)[0].replace("NAME", "SOFR")
    quotes = write("tenor,rate\n1Y,4%")
    assert market.read_curve(quotes, "2025-03-07", column_map=column_map).quotes == {"1Y": 0.04}


def test_a_history_reaches_back_into_the_last_century(write):
    rates = market.read_fixings(write("Date,IUDSOIA\n07 Mar 25,4.46\n02 Jan 97,5.94")).rates
    assert rates.index.year.tolist() == [1997, 2025]


def test_a_bad_date_among_the_others_is_no_metadata(write):
    with pytest.raises(ValueError, match=r"row 3, column 'date'.*not a date"):
        market.read_fixings(write("date,SOFR\n2025-03-05,4\nThursday,4\n2025-03-07,4"))
    with pytest.raises(ValueError, match="column 'date': this column is missing"):
        market.read_fixings(write("Publication Date,SOFR\n2025-03-05,4"))


@pytest.mark.parametrize(
    "text",
    [
        "Titel;Tagessatz\nEinheit;Prozent\n06.03.2025;2,5\n13.03.2025;2,6",
        "Date,Value\n2025-03-06,2.5\n2025-03-13,2.6",
        "2025-03-06,2.5\n2025-03-13,2.6",
    ],
)
def test_a_map_rescues_any_layout_and_never_guesses_the_index(write, text):
    path = write(text)
    with pytest.raises(ValueError, match="no column names an index") as refusal:
        market.read_fixings(path)
    (remedy,) = remedies(refusal)
    assert percent(path, column_map=remedy.replace("NAME", "ESTR")) == {"ESTR": [2.5, 2.6]}
    with pytest.raises(ValueError, match="no column names an index"):
        market.read_fixings(path, column_map=remedy)


def test_one_heading_may_be_another_index_in_each_file(write):
    euro = write("Date,Rate\n2025-03-06,2.5", "euro.csv")
    yen = write("Date,Rate\n2025-03-06,0.5", "yen.csv")
    entries = []
    for index in "ESTR", "TONA":
        with pytest.raises(ValueError, match="no column names") as refusal:
            market.read_fixings(euro, yen, column_map=", ".join(entries))
        entries.append(remedies(refusal)[0].replace("NAME", index))
    assert percent(euro, yen, column_map=", ".join(entries)) == {"ESTR": [2.5], "TONA": [0.5]}


@pytest.fixture
def first_rate(write):
    """In percent, the fixing that a leg takes from a file, under a flat curve."""

    def first_rate(index, text, level, column_map=None):
        nodes = f"date,df\n2025-03-07,1\n2026-03-07,{math.exp(-level / 100)}"
        curve = market.read_curve(write(nodes, "curve.csv"))
        fixings = market.read_fixings(write(f"date,{index}\n{text}"), column_map=column_map)
        book = market.Book(trade("2025-03-06", "2025-04-07", index=index), curve, fixings)
        return 100 * book.days(FROZEN, "x")["rate"][0]

    return first_rate


@pytest.mark.parametrize(
    ("index", "text", "level", "rate"),
    [
        ("TONA", "2024-05-01,0.077\n2025-03-06,0.477", 0.5, 0.477),
        ("TONA", "2025-03-06,0.077", 0.1, 0.077),
        ("SONIA", "2025-03-06,0.0446", 0.05, 0.0446),
        ("SOFR", "2025-03-06,0.01", 0.9, 0.01),
    ],
)
def test_a_low_rate_under_a_low_curve_is_in_percent(first_rate, index, text, level, rate):
    assert first_rate(index, text, level) == approx(rate)


@pytest.mark.parametrize(
    ("index", "text", "level"),
    [
        ("SONIA", "2025-03-06,0.0446", 4.5),
        ("SONIA", "2022-02-04,0.4427\n2025-03-06,0.0446", 4.5),
        ("TONA", "2025-03-06,0.00477", 0.5),
        ("TONA", "2025-03-05,0.477\n2025-03-06,0.00477", 0.5),
        ("ESTR", "2025-03-06,-0.0055", -0.5),
    ],
)
def test_a_hundredth_of_the_curve_is_refused_with_remedies(first_rate, index, text, level):
    with pytest.raises(ValueError, match="looks like a decimal") as refusal:
        first_rate(index, text, level)
    written = float(text.rpartition(",")[2])
    rates = [first_rate(index, text, level, remedy) for remedy in remedies(refusal)]
    assert rates == approx([100 * written, written])


def test_files_in_two_units_are_told_apart(write):
    old = write("date,SOFR\n2025-03-05,0.0434", "old.csv")
    new = write("date,SOFR\n2025-03-06,4.35", "new.csv")
    with pytest.raises(ValueError, match=r"old\.csv, row 2.*looks like a decimal") as refusal:
        market.read_fixings(old, new)
    assert percent(old, new, column_map=remedies(refusal)[0]) == {"SOFR": [4.34, 4.35]}


def test_low_fixings_that_no_curve_can_check_get_a_notice(write):
    days = "\n".join(f"2021-02-{day:02},0.03" for day in range(1, 29))
    fixings = market.read_fixings(write(f"date,SOFR\n{days}"))
    curve = market.read_curve(write("date,df\n2025-03-07,1\n2026-03-07,0.999", "curve.csv"))
    with notices() as said:
        market.futures_price("SR1", "2021-02", curve, FROZEN, fixings)
    assert "too old for us to check" in said[-1]


def test_a_unit_in_the_metadata_is_never_silent(write):
    path = write("Unit,basis points\ndate,TONA\n2025-03-06,7.7")
    with pytest.raises(ValueError, match="says bp") as stop:
        market.read_fixings(path)
    assert percent(path, column_map=maps(stop.value)[0]) == {"TONA": [0.077]}


def test_metadata_that_also_names_percent_leaves_no_doubt(write):
    with collecting_notices() as said:
        market.read_fixings(write("Change,bp\nUnit,% p.a.\ndate,TONA\n2025-03-06,0.077"))
    assert not any("Nothing is priced" in text for text in said)


def test_dates_with_no_heading_may_stand_in_any_column(write):
    rows = csv.reader((CASES / "fixings_boj.csv").read_text().splitlines())
    swapped = "\n".join(";".join(reversed(cells)) for cells in rows)
    assert percent(write(swapped)) == {"TONA": [0.481, 0.483, 0.479]}


def test_an_ordinary_file_has_a_column_that_is_no_fixings(write):
    fixings = market.read_fixings(CASES / "fixings_target_range.csv")
    assert fixings.rates.to_dict("list") == {"SOFR": [0.0431] * 4}
    curve = market.read_curve(write("date,df\n2025-02-14,1\n2026-02-14,0.958"))
    market.Book(trade("2025-02-10", "2025-05-12"), curve, fixings)
    fed_funds = trade("2025-02-10", "2025-05-12", index="EFFR")
    with pytest.raises(ValueError, match=r"row 2, column 'Fed Funds': '4.25-4.50' is not a num"):
        market.Book(fed_funds, curve, fixings)
    days = "\n".join(f"2025-02-{day},4.33" for day in range(10, 14))
    both = market.read_fixings(CASES / "fixings_target_range.csv", write(f"date,EFFR\n{days}"))
    assert market.Book(fed_funds, curve, both).days(FROZEN, "x")["rate"][0] == 0.0433


def test_a_conflict_in_one_index_leaves_the_others(write):
    text = "date,index,rate\n2025-03-06,SOFR,4.3\n2025-03-06,ESTR,2.5\n2025-03-06,ESTR,2.6"
    assert percent(write(text)) == {"SOFR": [4.3]}


def test_null_is_a_day_with_no_rate():
    assert percent(CASES / "fixings_null.csv") == {"TONA": [0.481, 0.483, 0.479]}


def test_ores_file_with_no_header_is_refused(write):
    with pytest.raises(ValueError, match="no header that we know"):
        market.read_fixings(write("20250306 USD-SOFR 0.0441\n20250307 USD-SOFR 0.0439"))
