"""Files that once gave a wrong number. Each stops the run, or gives what was meant."""

import re

import pytest
from book_oracles import CASES, answers

from arithmetic_forwards import market

pytestmark = pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")
QUOTED = {"trades": "trades_10y.csv", "valuation_date": "2025-06-16"}


def files(options):
    usual = {"curve": "curve_flat.csv", "trades": "trades_30y.csv"}
    roles = ("curve", "trades", "fixings", "vols")
    return {name: CASES / x if name in roles else x for name, x in (usual | options).items()}


def review(**options):
    model = {} if "vols" in options else {"sigma": 0.01}
    return market.review(**files(options), **model, paths=100)


def book(**options):
    given = files(options)
    curve = market.read_curve(given["curve"], given.get("valuation_date"))
    fixings = market.read_fixings(given["fixings"]) if "fixings" in given else None
    return market.Book(market.read_trades(given["trades"]), curve, fixings)


def stopped(run, **options):
    with pytest.raises(ValueError, match="Nothing is priced until") as stop:
        run(**options)
    return str(stop.value)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"trades": "trades_two_frequencies.csv"}, "Either may be the 'frequency'"),
        ({"trades": "trades_daily.csv"}, "pay every day"),
        ({"trades": "trades_one_swap.csv"}, "every sign may be reversed"),
        ({"trades": "trades_ditto.csv"}, "row 3: a quote opens"),
        ({"trades": "trades_second_sheet.xlsx"}, "'More' has dates"),
        ({"trades": "trades_sections.csv"}, "row 2: 'Receive legs'.*row 4"),
        ({"trades": "trades_trade_is_a_type.csv"}, "'Swap' nets legs"),
        ({"trades": "trades_begun_sofr.csv", "fixings": "fixings_zero.csv"}, "row 14.*'0' is far"),
        ({"curve": "quotes_typo.csv"} | QUOTED, "row 6.*'7.32%' is far"),
        ({"curve": "quotes_other_currency.csv"} | QUOTED, "names another currency"),
    ],
)
def test_a_review_and_a_book_ask_in_the_same_words(options, cause):
    message = stopped(review, **options)
    assert re.search(cause, message)
    assert stopped(book, **options) == message
    with pytest.raises(ValueError, match="A choice is still open"):
        review(**options, **dict(re.findall(r'(\w+)="(.*?)"', message.splitlines()[-1])))
    # Some answer lets the file through as it is.
    verdicts = []
    for answer in answers(message):
        try:
            verdicts.append(review(**options, **answer).verdict)
        except ValueError:
            continue
    assert verdicts


@pytest.mark.parametrize(
    ("trades", "column_map", "net"),
    [
        ("trades_stray_cell.csv", "Leverage=gearing (see note:1)", 47_378),
        ("trades_misspelt_direction.csv", "direction=direction (recieve:receive)", -103_742),
        ("trades_two_frequencies.csv", "Payment Frequency=frequency, *=ignore", 105_121),
        ("trades_daily.csv", "frequency=frequency (daily:3M)", 162_360),
        ("trades_one_swap.csv", "Pay/Receive=fixed_direction, Fixed Rate=ignore", 105_121),
        ("trades_unit_in_format.xlsx", "", 105_121),
        ("trades_ois_name.csv", "index=index (Fed Funds OIS:EFFR)", 106_529),
        ("trades_ignored_decimals.csv", "CVA charge bp=ignore", -103_742),
        ("trades_ignored_decimals.csv", "*=ignore", -103_742),
    ],
)
def test_what_was_meant(trades, column_map, net):
    found = review(trades=trades, column_map=column_map)
    assert (found.verdict, round(found.errors.net)) == ("outside", net)


def test_a_name_that_may_be_compounded_leaves_the_review_incomplete():
    assert not review(trades="trades_ois_name.csv").complete


def test_the_reader_keeps_the_leg_between_two_ditto_marks():
    assert market.read_trades(CASES / "trades_ditto.csv")["id"].tolist() == [
        "short",
        "second",
        "long",
    ]


def test_a_type_is_no_trade():
    found = review(trades="trades_trade_is_a_type.csv", column_map="Trade=ignore")
    assert found.by_trade["status"].tolist() == ["outside"] * 2


def test_a_ten_year_leg_does_not_pass_on_our_own_volatility():
    given = files({"trades": "trades_10y.csv"})
    assert market.review(**given, paths=100).verdict == "depends"
    vols = market.EXAMPLE / "swaption_vols.csv"
    assert market.review(**given, vols=vols, paths=100).verdict == "outside"


@pytest.mark.parametrize(("name", "cause"), [("black", "average 22.5 bp"), ("typo", "row 7")])
def test_volatilities_in_doubt_are_not_fitted(name, cause):
    assert cause in stopped(review, vols=f"vols_{name}.csv")
    vols = market.read_swaption_vols(CASES / f"vols_{name}.csv")
    assert len(vols) == 15
    for use in market.calibrate_hull_white, market.implied_model:
        with pytest.raises(ValueError, match=cause):
            use(market.read_curve(CASES / "curve_flat.csv"), vols)


def test_a_slip_can_be_corrected_in_the_map():
    found = review(vols="vols_typo.csv", column_map="normal_vol=normal_vol (0.00091:0.0091)")
    assert round(found.errors.net) == 177_909
    found = review(curve="quotes_typo.csv", column_map="rate=rate (7.32%:3.72%)", **QUOTED)
    assert round(found.legs["present_value"].item()) == 30_843_298
    begun = {"trades": "trades_begun_sofr.csv", "fixings": "fixings_zero.csv"}
    found = review(**begun, column_map="SOFR=SOFR (0:4.07)")
    assert round(found.legs["present_value"].item()) == 994_039


def test_low_quotes_in_percent():
    yen = {"curve": "quotes_yen_percent.csv", "trades": "trades_yen.csv"}
    yen["valuation_date"] = "2020-06-16"
    in_percent, _ = answers(stopped(review, **yen))
    assert round(review(**yen, **in_percent).legs["present_value"].item()) == -10_036_341


def test_one_message_has_the_questions_of_every_file_and_the_map_that_was_given():
    message = stopped(
        review,
        curve="quotes_typo.csv",
        valuation_date="2025-06-16",
        trades="trades_second_sheet.xlsx",
        vols="vols_typo.csv",
        fixings="no such file.csv",
        column_map={"Desk, Side": "ignore"},
    )
    for name in "quotes_typo", "trades_second_sheet", "vols_typo", "no such file":
        assert name in message
    assert message.splitlines()[-1] == (
        'sheet="trades=<SOFR>", column_map="Desk, Side=ignore, curve:rate=rate (7.32%:<ok>), '
        'normal_vol=normal_vol (0.00091:<ok>)"'
    )
