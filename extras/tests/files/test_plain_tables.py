"""A reader's table carries no question, so it may be edited, joined, pickled and rebuilt."""

import pickle

import pandas as pd
import pytest
from book_oracles import CASES, trade

from arithmetic_forwards import market

pytestmark = pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")
HEAD = "id,index,start,end,frequency,notional"
LEG = "SOFR,2025-06-18,2030-06-18"
CURVE = market.read_curve(CASES / "curve_flat.csv")


def terms(trades, **options):
    return market.Book(trades, CURVE, **options).terms


def test_a_unit_in_doubt_stops_the_reader_and_a_joined_table_is_right():
    with pytest.raises(ValueError, match="in thousands") as stop:
        market.read_trades(CASES / "trades_in_thousands.csv")
    assert str(pickle.loads(pickle.dumps(stop.value))) == str(stop.value)
    scaled = market.read_trades(
        CASES / "trades_in_thousands.csv", column_map="notional=notional (k)"
    )
    joined = pd.concat([market.read_trades(CASES / "trades_30y.csv"), scaled])
    assert joined.attrs == {}
    assert terms(joined)["notional"].tolist() == [1e8, 1e8]


@pytest.fixture
def answered(write):
    """It has two confirmed values and two ignored columns, of which one is headed Floor."""
    text = f"{HEAD},gearing,Status,Floor\na,{LEG},3M,1e8,0,Live,3%\nb,{LEG},Daily,1e8,1,Dead,3%"
    entries = "gearing=gearing (0:ok), frequency=frequency (daily:ok), Floor=ignore, *=ignore"
    return market.read_trades(write(text), column_map=entries)


def test_answers_follow_their_rows_and_no_others(answered):
    other = market.read_trades(CASES / "trades_30y.csv").assign(id="c")
    joined = pd.DataFrame(pd.concat([other, answered]).to_dict("list"))
    book = market.Book(joined, CURVE)
    assert book.terms["gearing"].tolist() == [1, 0, 1]
    assert book.terms["floor"].isna().all()
    assert list(book.others) == ["Status", "Floor"]
    with pytest.raises(ValueError, match=r"row 0.*gearing so small.*The same goes for row 2\.\n"):
        terms(joined.assign(gearing=0))
    with pytest.raises(ValueError, match="'Cap Strike': 5%"):
        terms(joined.assign(**{"Cap Strike": "5%"}))


def test_a_column_that_is_ignored_in_one_table_only_is_not_read_for_both(answered):
    own = trade("2025-06-18", "2030-06-18").assign(Floor=0.01)
    dates = {name: pd.to_datetime(own[name]) for name in ("start", "end")}
    with pytest.raises(ValueError, match="'Floor' was ignored in some rows only"):
        terms(pd.concat([answered, own.assign(**dates)]))


def test_without_its_record_the_book_asks_again(answered):
    with pytest.raises(ValueError, match=r"(?s)'Status'.*gearing so small.*pay every day"):
        terms(answered.drop(columns="answered_columns"))
    with pytest.raises(ValueError, match="should hold the list of answers"):
        terms(answered.assign(answered_columns="Status"))


def test_an_unlikely_value_is_a_question_only_on_a_leg_that_still_runs(write):
    path = write(f"{HEAD}\na,{LEG},3M,1e8\nold,SOFR,2020-06-18,2022-06-18,3M,0")
    trades = market.read_trades(path)
    assert len(terms(trades)) == 2
    with pytest.raises(ValueError, match=r"input.csv, row 3.*a notional of zero"):
        terms(trades.assign(end=trades["end"].max()))


def test_a_book_does_not_scale_a_readers_table_a_second_time(write):
    in_millions = "notional=notional (m)"
    trades = market.read_trades(write(f"{HEAD}\na,{LEG},3M,100"), column_map=in_millions)
    trades.attrs = {}
    with pytest.raises(ValueError, match="Give that entry to read_trades"):
        terms(trades, column_map=in_millions)
    own = trade("2025-06-18", "2030-06-18", notional=100)
    assert terms(own, column_map=in_millions)["notional"].item() == 1e8
