"""Files that once gave a wrong number. Each stops the run, or gives what was meant."""

import re

import pandas as pd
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
    with pytest.raises(ValueError, match=r"give|Give|map") as stop:
        run(**options)
    return str(stop.value)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"trades": "trades_two_frequencies.csv"}, "Either column may give the 'frequency'"),
        ({"trades": "trades_one_swap.csv"}, "every sign may be reversed"),
        ({"trades": "trades_ditto.csv"}, "row 3: a quotation mark opens"),
        ({"trades": "trades_second_sheet.xlsx"}, "'More' has dates"),
        ({"trades": "trades_sections.csv"}, "row 2: 'Receive legs'.*row 4"),
        ({"trades": "trades_blank_flag.csv"}, "row 2, column 'Averaged': an empty cell"),
        ({"trades": "trades_basis_unsaid.csv"}, "neither leg says whether it averages"),
        ({"trades": "trades_in_thousands.csv"}, "'Notionals in thousands' may give the unit"),
        ({"trades": "trades_half_swapped.xlsx"}, "'18/06/2025' is text that reads day-first"),
        ({"trades": "trades_begun_sofr.csv", "fixings": "fixings_zero.csv"}, "row 14.*'0' is far"),
        ({"curve": "quotes_typo.csv"} | QUOTED, "row 6.*'7.32%' is far"),
        ({"curve": "quotes_other_currency.csv"} | QUOTED, "names a different currency"),
    ],
)
def test_a_review_and_a_book_ask_in_the_same_words(options, cause):
    message = stopped(review, **options)
    assert re.search(cause, message)
    assert stopped(book, **options) == message
    # Some answer lets the file through as it is.
    verdicts = []
    for answer in answers(message):
        try:
            if "column_map" in answer:
                answer["column_map"] += ", *=ignore"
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
        ("trades_diluted.csv", "", 27_256),
        ("trades_blank_flag.csv", "Averaged=is_averaged (blank:no)", 162_318),
        ("trades_in_thousands.csv", "notional=notional (k)", 162_360),
        ("trades_leg_type.csv", "Leg Type=averaging", 162_360),
        ("trades_desk_other_curve.csv", "", 416_525),
    ],
)
def test_what_was_meant(trades, column_map, net):
    found = review(trades=trades, column_map=column_map)
    assert (found.verdict, round(found.errors.net)) == ("outside", net)


def test_a_name_that_may_be_compounded_leaves_the_review_incomplete():
    assert not review(trades="trades_ois_name.csv").complete


def test_a_type_that_passes_for_a_trade_clears_no_leg():
    found = review(trades="trades_trade_is_a_type.csv")
    assert (found.verdict, found.legs["status"].tolist()) == ("outside", ["outside"] * 2)


@pytest.mark.parametrize(
    ("options", "heading"),
    [
        ({"trades": "trades_leg_type.csv"}, "Leg Type"),
        ({"trades": "trades_unread_terms.csv"}, "Cap Strike"),
        ({"trades": "trades_floor_in_percent.csv"}, "Floor"),
        ({"trades": "trades_two_legs_a_row.csv"}, "B Index"),
    ],
)
def test_no_message_offers_an_entry_that_ignores(options, heading):
    message = stopped(review, **options)
    assert f"'{heading}'" in message
    assert "=ignore" not in message


def test_the_terms_that_an_ignoring_answer_would_have_lost():
    terms = "Cap Strike=cap, Floor Strike=floor, RateCutOffDays=lockout"
    found = review(trades="trades_unread_terms.csv", column_map=terms)
    assert (found.complete, round(found.errors.net)) == (False, 27_184)
    in_percent, _ = answers(stopped(review, trades="trades_floor_in_percent.csv"))
    assert round(review(trades="trades_floor_in_percent.csv", **in_percent).errors.net) == 27_107


def test_zero_rates_are_not_offered_a_map():
    with pytest.raises(
        ValueError, match=r"not read zero or forward rates.*discount factors"
    ) as stop:
        review(curve="curve_zero_rates.csv", valuation_date="2025-03-03")
    assert answers(stop.value) == []


def test_black_volatilities_at_low_rates(write):
    leg = {"trades": "trades_30y_from_june.csv"}
    options = leg | {"curve": "curve_low.csv", "vols": "vols_black_low_rates.csv"}
    message = stopped(review, **options)
    assert "as plausible for Black volatilities in percent" in message
    assert round(review(**options, **answers(message)[0]).errors.net) == 45_954
    with pytest.raises(ValueError, match="as plausible for Black"):
        market.read_swaption_vols(CASES / options["vols"])
    # A title settles it, and so do rates at which Black volatilities would be absurd.
    titled = write("Normal volatilities\n" + (CASES / options["vols"]).read_text())
    assert round(review(**options | {"vols": titled}).errors.net) == 45_954
    assert round(review(**leg, vols="vols_in_years.csv").errors.net) == 186_584
    assert "as plausible" in stopped(review, curve="curve_low.csv", vols="vols_in_years.csv")


def test_a_ten_year_leg_does_not_pass_on_our_own_volatility():
    given = files({"trades": "trades_10y.csv"})
    assert market.review(**given, paths=100).verdict == "depends"
    vols = market.EXAMPLE / "swaption_vols.csv"
    assert market.review(**given, vols=vols, paths=100).verdict == "outside"


@pytest.mark.parametrize(("name", "cause"), [("black", "are of another kind"), ("typo", "row 7")])
def test_the_reader_of_volatilities_raises_its_own_questions(name, cause):
    with pytest.raises(ValueError, match=cause):
        market.read_swaption_vols(CASES / f"vols_{name}.csv")


@pytest.mark.parametrize("use", [market.calibrate_hull_white, market.implied_model])
def test_volatilities_that_are_too_low_for_the_curve_are_caught_in_a_joined_table(write, use):
    path = write(
        (CASES / "vols_black.csv").read_text().split("\n", 1)[1].replace("Implied", "Normal")
    )
    curve = market.read_curve(CASES / "curve_flat.csv")

    def joined(**options):
        vols = market.read_swaption_vols(path, **options)
        return pd.concat([vols[:5], pd.DataFrame(vols[5:].to_dict("list"))])

    with pytest.raises(ValueError, match=r"average 22\.5 bp"):
        use(curve, joined())
    heading = path.read_text().splitlines()[0].split(",")[-1]
    assert use(curve, joined(column_map=f"{heading}=normal_vol (bp)"))
    assert use(curve, joined().assign(answered_columns='["normal_vol"]'))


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


def test_one_message_has_the_questions_of_every_file():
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
    assert answers(message) == [
        {"column_map": "curve:rate=rate (7.32%:ok)"},
        {"sheet": "trades=SOFR"},
        {"column_map": "vols:normal_vol=normal_vol (0.00091:ok)"},
    ]
