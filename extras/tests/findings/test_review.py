"""A review's findings, and the sentences that report them."""

import re
import shutil
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from book_oracles import CASES, trade
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import market
from arithmetic_forwards.market import prose
from arithmetic_forwards.market.findings import checks, versions
from arithmetic_forwards.market.findings.sensitivity import most_adverse
from arithmetic_forwards.market.pricing import averages
from arithmetic_forwards.market.report import page

CURVE, VOLS = market.EXAMPLE / "curve.csv", market.EXAMPLE / "swaption_vols.csv"
LONG = trade("2025-07-01", "2045-07-01", id="long", frequency="3M", roll="modified_following")
SHORT = trade("2025-07-01", "2026-07-01", id="short", frequency="1M", notional=-5e7, index="EFFR")
PAID = trade("2024-01-02", "2025-01-02", id="paid")
HW = af.HullWhite(0.03, 0.01)


@pytest.fixture
def review(write):
    def review(*legs, curve=CURVE, **options):
        trades = write(pd.concat(legs).to_csv(index=False), "trades.csv")
        given = {} if "vols" in options else {"sigma": 0.01}
        return market.review(curve, trades, paths=2000, **given | options)

    return review


def priced(legs, model=HW):
    return market.Book(legs, market.read_curve(CURVE)).legs(model)


def verdict_box(found):
    return re.search(r'<section id="verdict".*?</section>', page.render(found), re.S)[0]


def test_the_verdict_counts_live_trades_only(review):
    found = review(LONG, SHORT, PAID)
    assert found.legs["status"].tolist() == ["outside", "within", "paid off"]
    assert (found.verdict, found.complete, found.passed) == ("outside", True, False)
    assert "1 of 2 legs miss" in prose.verdict(found)
    money = priced(pd.concat([LONG, SHORT]))["unweighted_error_money"]
    assert [found.errors.net, found.errors.gross] == approx([money.sum(), money.abs().sum()])
    assert found.maturities["net"].sum() == approx(money.sum())
    assert review(LONG, SHORT, method="one_point").passed


def test_legs_that_cancel_within_a_trade_still_fail(review):
    legs = [LONG, LONG.assign(id="back", notional=-1e8), SHORT, PAID]
    found = review(*(leg.assign(trade="t", averaging="arithmetic") for leg in legs))
    assert (found.verdict, found.errors.outside) == ("outside", 2)
    assert "2 of 3 legs miss" in prose.verdict(found)
    assert found.by_trade[["trade", "status"]].to_numpy().tolist() == [["t", "outside"]]
    money = found.legs["unweighted_error_money"]
    assert found.by_trade["unweighted_error_money"].item() == approx(money[2])
    assert found.errors.gross == approx(money.abs().sum())
    for table in found.methods[:1], found.models, found.shifts:
        assert (table["outside"] == 2).all()


def test_a_floored_leg_and_its_hedge_do_not_cancel(review):
    loan = LONG.assign(trade="t", frequency="1Y", floor="3.5%")
    found = review(loan, loan.assign(id="hedge", notional=-1e8, floor=""))
    assert found.verdict == "outside"
    assert found.errors.net < 0
    assert found.maturities["net"].sum() == approx(found.errors.net)
    assert found.check.coupon["id"] == "hedge"


def test_a_trade_that_is_set_aside_keeps_its_own_currency(review):
    sterling = LONG.assign(id="sterling", index="SONIA")
    fixed = LONG.assign(id="fixed", index="FIXED")
    euros = fixed.assign(id="euros", currency="EUR")
    found = review(SHORT, sterling, fixed, euros, currency="USD")
    assert found.by_trade["currency"].tolist() == ["USD", "GBP", "", "EUR"]


def test_only_an_averaged_leg_that_is_set_aside_makes_the_verdict_incomplete(review):
    assert review(SHORT, LONG.assign(averaging="compounded"), PAID.assign(cap="5%")).passed
    capped = LONG.assign(cap="5%", averaging="arithmetic")
    found = review(SHORT.assign(trade="t"), capped.assign(trade="t"), capped.assign(id="z"))
    assert (found.verdict, found.complete, found.passed) == ("within", False, False)
    assert prose.headline(found).startswith("Incomplete")
    assert found.by_trade["status"].tolist() == ["incomplete", "set aside"]
    assert found.by_trade["set_aside"][1].startswith("z: It has a cap")


def test_a_book_with_nothing_to_price_still_gets_its_page(review):
    found = review(LONG.assign(averaging="compounded"), vols=VOLS)
    assert (found.verdict, found.passed) == ("nothing", True)
    assert "Nothing to judge." in page.render(found)
    with pytest.raises(ValueError, match="Every coupon is paid"):
        review(PAID)


def test_a_method_with_no_value_is_not_called_outside(review, write):
    zero = write("date,discount_factor\n2025-06-16,1\n2055-06-16,1")
    found = review(LONG, curve=zero, method="linear")
    text = page.render(found)
    assert (prose.headline(found), found.passed) == ("No value.", False)
    assert not re.search(r"Outside tolerance|stays within tolerance|\bnan\b", text)


@pytest.mark.parametrize("method", ["unweighted", "takada"])
def test_the_sentences_on_volatility_are_computed(review, method):
    found = review(LONG, method=method, tolerance_bp=0.3)
    now, more, tenth = (
        priced(LONG, af.HullWhite(0.03, s))[f"{method}_error_money"].item()
        for s in (0.01, 0.0101, 0.011)
    )
    assert f"is {abs(tenth / now) - 1:.1%} more gross error" in prose.volatility(found)
    assert found.volatility.one_more_bp == approx(more - now)
    at_the_limit = priced(LONG, af.HullWhite(0.03, found.volatility.breaks_at))
    assert abs(at_the_limit[f"{method}_error_bp"].item()) == approx(0.3, rel=1e-3)


def test_the_range_over_models_and_the_most_adverse(review, write):
    found, vols = review(LONG, vols=VOLS), market.read_swaption_vols(VOLS)
    fit, curve = found.calibration, market.read_curve(CURVE)
    quotes = vols[vols["strike_offset_bp"] == 0], vols
    models = [
        fit.model,
        *(market.implied_model(curve, q, fit.a) for q in quotes),
        af.HullWhite(fit.a, fit.sigma + 1e-4),
    ]
    assert found.models["net"].tolist() == approx(
        [priced(LONG, m)["unweighted_error_money"].item() for m in models]
    )
    assert found.reserve["model"] == "Smile"
    assert "G2++" not in page.render(found)

    fewer = review(
        LONG, vols=write("expiry,tenor,normal_vol\n1Y,5Y,0.01\n5Y,5Y,0.009"), g2_rho=-0.5
    )
    assert fewer.models["in_range"].tolist() == [True, False, False]
    assert "no swaptions on one-year swaps" in " ".join(fewer.missing_models)
    assert "rho = -0.5" in page.render(fewer)


def test_the_desks_values_stand_beside_ours_with_no_conclusion(review):
    legs = pd.concat([LONG, SHORT], ignore_index=True)
    ours = priced(legs)
    exact = ours["present_value"]
    unweighted = exact + ours["unweighted_error_money"]
    found = review(legs.assign(desk_pv=unweighted + np.array([40, np.nan])))
    assert found.legs["desk_difference_unweighted"].tolist() == approx([40, np.nan], nan_ok=True)
    assert found.legs["desk_difference"][0] == approx(40 + ours["unweighted_error_money"][0])
    assert (
        "On 1 leg, your system's values differ from our unweighted ones by +40 USD"
        in prose.desk(found)
    )

    # Whatever the values are, the verdict reads the same.
    boxes = {verdict_box(review(legs.assign(desk_pv=pv))) for pv in (exact, unweighted, -exact)}
    assert boxes == {verdict_box(review(legs))}
    for text in prose.summary(found), page.render(found), page.render(review(legs)):
        assert "change the volatility in your own system" in text


def test_it_says_when_fed_funds_borrow_the_sofr_curve(review):
    def said(**options):
        return "EFFR is projected on the SOFR curve" in " ".join(
            prose.assumptions(review(SHORT, **options))
        )

    assert said(curve=CASES / "quotes_4w_1m.csv", valuation_date="2025-07-01")
    assert not said()


def test_an_ignored_column_is_copied_and_stays_text(review, recwarn):
    legs = SHORT.assign(status="Live", **{"Bob's <i>$HOME</i>": "x"})
    with pytest.raises(ValueError, match="'status': Live"):
        review(legs)
    found = review(legs, column_map="status=ignore, Bob's i HOME i=ignore")
    assert [str(w.message) for w in recwarn] == []
    assert found.legs.iloc[0, -3:].tolist() == ["Live", "x", "within"]
    assert list(found.legs)[-3::2] == ["status (given)", "status"]
    assert "<i>" not in page.render(review(legs, column_map="*=ignore"))


def test_with_no_volatility_a_verdict_holds_at_all_of_them_or_is_none(review):
    month = trade("2025-07-01", "2025-08-01", id="month")
    yearly = trade("2035-07-02", "2050-07-01", id="yearly", frequency="1Y")
    found = review(month, LONG, yearly, sigma=None)
    assert found.by_trade["status"].tolist() == ["within", "depends", "outside"]
    assert (found.verdict, found.assumed_range) == ("outside", (0.0045, 0.025))
    for sigma in np.linspace(0.0045, 0.025, 7):
        errors = priced(pd.concat([month, yearly]), af.HullWhite(0.03, sigma))[
            "unweighted_error_bp"
        ]
        assert errors[0] < 0.5 < errors[1]
    # At the assumed volatility two legs fail, but every count is of the one that always does.
    assert (found.errors.outside, found.methods["outside"][0]) == (1, 2)
    assert "1 of 3 legs miss the exact value by more than 0.5 bp at every" in prose.verdict(found)
    text = page.render(found)
    failing = re.search(r'<section id="failing".*?</section>', text, re.S)[0]
    assert re.findall(r'"Leg">(\w+)', failing) == ["yearly"]
    assert "Legs outside<" not in text
    assert review(month, sigma=None).passed
    assert "assumed_sigma" not in review(month).legs


def test_a_verdict_that_depends_names_the_level_at_which_it_turns(review):
    found = review(LONG, sigma=None, a=0.05)
    assert (found.verdict, found.complete, found.passed) == ("depends", True, False)
    level = float(re.search(r"reaches the tolerance at ([\d.]+) bp", prose.verdict(found))[1]) / 1e4
    verdicts = [review(LONG, a=0.05, sigma=level + step).verdict for step in (-1e-5, 1e-5)]
    assert verdicts == ["within", "outside"]
    assert "not a swaption quote" in prose.verdict(found)
    assert prose.totals(found).startswith("At an assumed volatility of 100 bp a year")
    assert "money on this page is at an assumed volatility" in verdict_box(found)
    assert "verdict unsure" in verdict_box(found)


def test_a_pass_holds_under_flat_quotes_at_the_top_of_the_range(review, write):
    leg = trade("2025-07-01", "2038-07-01", frequency="2W")
    vols = write("expiry,1Y,5Y\n1Y,240,240\n5Y,240,240\n10Y,240,240", "vols.csv")
    assert review(leg, sigma=0.025).verdict == "within"
    assert review(leg, vols=vols).verdict == "outside"
    assert review(leg, sigma=None).verdict == "depends"


def test_low_rates_widen_the_volatilities_that_are_tried(review, write):
    curve = write("date,df\n2025-06-16,1\n2056-06-16,0.85")
    assert review(LONG, curve=curve, sigma=None).assumed_range == (0.001, 0.025)


def test_only_a_verdict_of_outside_says_what_to_do(review):
    outside = review(LONG)
    for text in prose.summary(outside), verdict_box(outside):
        assert re.search("porting guide.*closed form", text)
    assert "porting" not in prose.summary(review(SHORT))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "exact"}, "Unknown method"),
        ({"tolerance_bp": 0}, "positive"),
        ({"tolerence": 1}, "Unknown option"),
        ({"vols": VOLS, "a": 0.1}, "not both"),
        ({"g2_rho": 2}, "g2_ parameters"),
        ({"dayfirst": "maybe"}, "yes or no"),
        ({"column_map": "Size=notionel"}, "Unknown term"),
        ({"sheet": "legs=A"}, "Unknown role"),
    ],
)
def test_is_refused(review, options, message):
    with pytest.raises(ValueError, match=message):
        review(LONG, **options)


def test_a_pass_that_another_model_fails_says_so(review):
    failing = review(LONG, vols=VOLS)
    worst = failing.models.set_index("model")["worst_bp"]
    assert prose.cautions(failing) == []
    found = review(LONG, vols=VOLS, tolerance_bp=worst["Smile"] - 0.001)
    assert found.passed
    said = f"fails under Smile (1 leg outside, the worst at {worst['Smile']:.3f} bp)."
    assert said in prose.summary(found)
    assert said in verdict_box(found)
    assert "verdict good" not in verdict_box(found)
    # A model that is fitted to nothing is no part of the range.
    assert "verdict good" in verdict_box(review(LONG, vols=VOLS, tolerance_bp=2, g2_sigma=0.03))


@pytest.mark.parametrize(
    ("nets", "adverse"), [([5, -9, 7], 7), ([-5, -9, -7], -9), ([np.nan, -9, 1], 1)]
)
def test_the_most_adverse_model_overstates_most_or_else_understates_most(nets, adverse):
    models = pd.DataFrame({"net": [*nets, 99], "in_range": [True, True, True, False]})
    assert most_adverse(models)["net"] == adverse


def test_a_reserve_is_advised_where_the_book_is_overstated(review):
    received = review(LONG)
    paid = review(LONG.assign(notional=-1e8))
    assert "The method overstates the book" in prose.reserve(received)
    assert "This method overstates the book" in verdict_box(received)
    assert "does not overstate the book" in prose.reserve(paid)
    assert "This method understates the book" in verdict_box(paid)


def test_the_shifts_are_the_reviews_of_shifted_curves(review, write):
    def on_flat_curve(rate):
        curve = write(f"date,SOFR\n2025-06-16,1\n2055-06-09,{np.exp(-30 * rate)}")  # 10,950 days
        return review(LONG, curve=curve, tolerance_bp=0.73)

    found = on_flat_curve(0.04)
    assert found.shifts["shift_bp"].tolist() == [-200, -100, 0, 100, 200]
    assert found.shifts["outside"].nunique() == 2
    text = page.render(found)
    for row in found.shifts.iloc[[0, 3]].itertuples():
        expected = on_flat_curve(0.04 + row.shift_bp / 1e4).errors
        assert (row.net, row.outside) == (approx(expected.net), expected.outside)
        assert f">{expected.net:+,.0f}<" in text


def test_a_wrong_closed_form_fails_both_checks_beside_the_verdict(review, monkeypatch):
    assert review(LONG).check.passed
    convexity = averages.convexity
    monkeypatch.setattr(averages, "convexity", lambda *terms: 2 * convexity(*terms))
    found = review(LONG, tolerance_bp=5)
    assert (found.check.passed, found.peer.passed) == (False, False)
    for words in "The check fails.", "own pricer differs from ours":
        assert words in prose.summary(found)
        assert words in verdict_box(found)


@pytest.mark.parametrize("a", [0.03, 0, -0.02])
def test_quantlib_agrees_once_what_differs_by_design_is_left_out(review, a):
    terms = {"payment_lag": 5, "lookback": 2, "lockout": 2, "floor": "3%"}
    before = ql.Settings.instance().evaluationDate
    found = review(LONG.assign(roll="unadjusted", **terms), SHORT, a=a)
    assert ql.Settings.instance().evaluationDate == before
    sample = found.peer.coupons
    assert (len(sample), set(sample["index"])) == (checks.SAMPLE, {"SOFR", "EFFR"})
    assert sample["end"].iloc[-1].year >= 2044
    assert sample["exact"].tolist() == approx(sample["quantlib_exact"].tolist(), abs=1e-11)
    assert (sample["quantlib_unweighted"] > sample["quantlib_exact"]).all()
    assert found.peer.passed
    assert ("Both use a = 0.0001" in prose.peer(found)) == (a == 0)


def test_quantlibs_side_has_its_known_values(review, write):
    """Fed Funds on a flat 4% curve, as QuantLib 1.44 prices it with its own index and curve."""
    curve = write(f"date,EFFR\n2025-01-15,1\n2035-01-13,{np.exp(-0.4)}")  # 3,650 days
    found = review(trade("2030-01-15", "2030-04-15", index="EFFR", payment_lag=2), curve=curve)
    theirs = found.peer.coupons.loc[0, ["quantlib_unweighted", "quantlib_exact"]]
    assert theirs.tolist() == approx([0.03945637872331, 0.03940443315259], abs=1e-13)


def test_a_coupon_that_ends_on_a_sunday_is_not_given_to_quantlib(review):
    found = review(trade("2030-01-15", "2030-04-14"))
    assert found.peer is None
    assert "nothing to compare" in page.render(found)


def test_the_stamp_follows_the_code_and_not_its_place(review, tmp_path):
    stamp = review(SHORT).versions["source"]
    copy = tmp_path / "copy"
    for folder in versions.FOLDERS:  # a wheel has them as one
        shutil.copytree(folder, copy, dirs_exist_ok=True)
    source = copy / "factors.py"
    source.write_bytes(source.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    for extra in "notebooks/tour.ipynb", ".ipynb_checkpoints/factors-checkpoint.py":
        (copy / extra).parent.mkdir(exist_ok=True)
        (copy / extra).write_text("x")
    stamps = [versions.source_stamp([copy])]
    for name in "factors.py", "market/report/page.html":
        (copy / name).write_bytes((copy / name).read_bytes() + b" ")
        stamps.append(versions.source_stamp([copy]))
    assert stamps[0] == stamp
    assert len(set(stamps)) == 3


def test_the_docstring_lists_every_finding():
    entries = re.findall(r"^\s*([\w, ]+) : ", market.Review.__doc__, re.M)
    properties = [name for name, x in vars(market.Review).items() if isinstance(x, property)]
    names = [field.name for field in fields(market.Review)] + properties
    assert sorted(", ".join(entries).split(", ")) == sorted(names)


def test_the_run_says_how_often_the_quoted_swaps_pay(review, write):
    """At 3%, half-yearly payments compound to 2.25 bp more a year than annual ones."""
    quotes = write("tenor,rate\n1Y,3%\n2Y,3%\n30Y,3%", "quotes.csv")
    found = review(LONG.assign(index="CORRA"), curve=quotes, valuation_date="2025-06-16")
    for text in prose.summary(found), page.render(found):
        assert re.search("quoted CORRA swaps to pay once a year.*half-yearly", text)
    curve = found.book.curve.curves["discount_factor"]
    assert curve.discount(10) / curve.discount(11) == approx(1.03, abs=2e-5)
    assert "quoted" not in prose.summary(review(LONG))


def test_a_long_name_ends_in_an_ellipsis(review):
    found = review(SHORT.assign(Counterparty="Banque " * 10))
    assert f"{'Banque ' * 5}Banq…" in page.render(found)


def test_a_swap_from_a_months_last_business_day_ends_on_one(review, write):
    """Spot is Friday 28 February 2025. Without the rule, this swap would end on 28 March."""
    quotes = write("tenor,rate\n1M,4%\n30Y,4%", "quotes.csv")
    found = review(LONG, curve=quotes, valuation_date="2025-02-26")
    times = found.book.curve.curves["discount_factor"].times
    paid = np.datetime64("2025-02-26") + round(365 * times[times > 0][0])
    assert str(paid) == "2025-04-02"  # two business days after 31 March
    assert "rolls on month ends" in prose.summary(found)
