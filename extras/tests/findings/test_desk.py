"""Which method a desk's own values show, when the desk does not share our model."""

import re

import numpy as np
import pandas as pd
import pytest
from book_oracles import CASES, trade
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import market
from arithmetic_forwards.market import prose
from arithmetic_forwards.market.findings.desk import compare_desk
from arithmetic_forwards.market.report import page

CURVE = market.EXAMPLE / "curve.csv"
DISCOUNTS = market.read_curve(CURVE)
LEGS = pd.concat(
    [
        trade("2025-07-01", "2045-07-01", id="a", frequency="3M", payment_lag=2),
        trade("2025-07-01", "2035-07-01", id="b", frequency="1Y", notional=-6e7),
        trade("2026-01-05", "2031-01-05", id="c", frequency="6M", index="EFFR", lockout=2),
        trade("2025-09-02", "2028-09-02", id="d", frequency="1M", notional=3e8),
        trade("2030-03-01", "2050-03-01", id="e", frequency="6M", notional=-2e7),
    ],
    ignore_index=True,
)
FLOORED = LEGS.assign(floor=[0.02, np.nan, 0.0, np.nan, np.nan])


def values(method, a=0.03, sigma=0.01, legs=LEGS):
    """Those of a system with this method and model. The review's has a = 0.03 and sigma = 0.01."""
    priced = market.Book(legs, DISCOUNTS).legs(af.HullWhite(a, sigma))
    return priced["present_value"] + priced.get(f"{method}_error_money", 0)


@pytest.fixture
def review(write):
    def review(desk_pv, legs=LEGS, **options):
        trades = write(legs.assign(desk_pv=desk_pv).to_csv(index=False))
        return market.review(CURVE, trades, paths=100, **{"sigma": 0.01} | options)

    return review


@pytest.mark.parametrize(
    ("legs", "sigma"), [(LEGS, 0.0098), (LEGS, 0.0102), (FLOORED, 0.012), (LEGS[:1], 0.0098)]
)
def test_an_exact_system_at_another_volatility_is_not_blamed(review, legs, sigma):
    found = review(values("exact", sigma=sigma, legs=legs).round(), legs)
    assert (found.desk.match, found.desk.averaging) == ("exact", 0)
    assert found.desk.outliers == {}
    assert found.desk.implied.sigma == approx(sigma, abs=5e-6)  # as shown, to 0.1 bp
    assert "adjusted methods cannot be told apart" in prose.desk(found)
    assert f"imply a volatility of {1e4 * sigma:.1f} bp" in prose.desk(found)
    assert "not those of unweighted averaging" in prose.summary(found).splitlines()[1]
    box = re.search(r'<section id="verdict".*?</section>', page.render(found), re.S)[0]
    assert "not those of unweighted averaging" in box
    assert "The book is" not in box


def test_nor_is_one_with_another_mean_reversion(review):
    found = review(values("exact", a=0.12, sigma=0.015).round(2))
    assert found.desk.match == "exact"
    assert [found.desk.implied.a, found.desk.implied.sigma] == approx([0.12, 0.015], rel=1e-3)


def test_a_volatility_far_from_ours_is_given_beside_ours(review):
    found = review(values("exact", sigma=0.005))
    assert re.search("a volatility of 50.0 bp.*model's volatility is 100.0", prose.desk(found))
    assert "match no method" in prose.desk(review(values("exact", sigma=0.04)))


def case(name):
    return market.review(CASES / "curve_flat.csv", CASES / f"trades_desk_{name}.csv", paths=100)


def test_floors_that_are_priced_by_strike_do_not_hide_the_method(review):
    smile = np.array([40_000, 0, -3_000, 0, 0])
    found = review((values("unweighted", legs=FLOORED) + smile).round(2), FLOORED)
    assert (found.desk.match, found.desk.legs, found.desk.floored_legs) == ("unweighted", 3, 2)
    assert (prose.cautions(found), found.desk.largest) == ([], {})
    assert found.legs["desk_unexplained"].tolist() == approx(smile, abs=0.01)
    assert re.search("On 3 legs with no floor.*On 2 floored legs", prose.desk(found))


def test_with_a_floor_on_every_leg_we_cannot_tell(review):
    legs = LEGS.assign(floor=0.01)
    found = review(values("unweighted", legs=legs), legs)
    assert (found.desk.match, found.desk.legs, found.desk.floored_legs) == ("", 0, 5)
    for text in prose.summary(found), page.render(found):
        assert "cannot tell" in text
        assert "match no method" not in text


@pytest.mark.parametrize("method", ["unweighted", "exact"])
def test_signs_that_are_all_reversed_are_said_to_be(review, method):
    found = review(-values(method).round())
    assert (found.desk.signs_reversed, found.desk.match_if_reversed) == (True, method)
    assert (found.desk.match, found.desk.largest, found.desk.outliers) == ("", {}, {})
    assert "opposite sign" in prose.cautions(found)[0]
    assert f"they match the {method} method" in page.render(found)


def test_no_leg_is_blamed_for_a_trivial_sum(review):
    found = review((values("unweighted") + np.array([0, 0, 12, 0, 0])).round(2))
    assert (found.desk.match, found.desk.largest, found.desk.outliers) == ("unweighted", {}, {})


def test_no_leg_is_blamed_where_one_volatility_explains_them_all():
    found = case("high_vol")
    assert (found.desk.match, found.desk.implied.sigma) == ("exact", approx(0.016, rel=1e-3))
    assert not re.search(r"\by\d", prose.summary(found))


def random_book(rng, floored):
    n = rng.choice([1, 2, 4, 9])
    legs = pd.concat([trade("2025-07-01", f"{2026 + y}-07-01") for y in rng.integers(0, 15, n)])
    return legs.reset_index(drop=True).assign(
        id=range(n),
        frequency=rng.choice(["3M", "6M", "1Y"], n),
        notional=1e7 * rng.choice([-1, 1], n) * rng.integers(1, 30, n),
        payment_lag=rng.choice([0, 2, 5], n),
        floor=rng.choice([0, 0.02, np.nan], n) if floored else np.nan,
    )


@pytest.mark.slow
@pytest.mark.parametrize("floored", [False, True])
def test_the_wrong_method_is_never_named_on_random_books(floored):
    rng = np.random.default_rng(int(floored))
    told = 0
    for method in ["exact", "unweighted"] * 4 + ["takada", "linear"]:
        legs = random_book(rng, floored)
        desk_pv = values(method, rng.uniform(0, 0.12), rng.uniform(0.006, 0.017), legs).round()
        book = market.Book(legs.assign(desk_pv=desk_pv), DISCOUNTS)
        found, _ = compare_desk(book, book.legs(af.HullWhite(0.03, 0.01)), "unweighted", 0.03, 0.01)
        assert found.match == method or method in found.alike or (found.alike and not found.match)
        assert (found.outliers, found.largest) == ({}, {})
        told += found.match != ""
    assert told  # or the test would pass on never telling


@pytest.mark.parametrize(
    ("method", "legs"),
    [("linear", LEGS), ("piecewise", LEGS), ("takada", LEGS)],
)
def test_a_shortcut_is_named_at_its_own_volatility(review, method, legs):
    found = review(values(method, sigma=0.0105, legs=legs).round(2), legs, method=method)
    assert found.desk.match == method
    assert found.desk.implied.sigma == approx(0.0105, abs=5e-6)
    assert prose.cautions(found) == []


def test_the_exact_method_is_not_named_where_only_a_shortcut_fits(review):
    """On short periods with a long lag, Takada keeps much of the unweighted error."""
    terms = {"frequency": "1M", "payment_lag": [0, 20, 0, 20, 0]}
    legs = LEGS.assign(end="2035-07-01", start="2025-07-01", notional=1e8, **terms)
    noise = 0.03 * (values("unweighted", legs=legs) - values("exact", legs=legs))
    found = review(values("takada", legs=legs) + noise * [1, -1, -1, 1, 0], legs)
    assert (found.desk.match, "takada" in found.desk.alike) == ("", True)


def test_another_shortcut_than_the_judged_one_is_said_beside_the_verdict(review):
    found = review(values("unweighted").round(), method="linear")
    assert (found.desk.match, found.desk.implied, found.passed) == ("unweighted", None, True)
    (caution,) = prose.cautions(found)
    assert "not those of linear averaging: they match the unweighted method" in caution


@pytest.mark.parametrize("written", [lambda x: round(x, -4), lambda x: float(f"{x:.4g}")])
def test_rounding_hides_an_adjusted_method_but_not_the_unweighted_one(review, written):
    assert review(values("piecewise").map(written)).desk.match == "exact"
    assert review(values("unweighted").map(written)).desk.match == "unweighted"


def test_rounding_that_happens_to_hit_a_shortcut_does_not_name_it(review):
    leg = trade("2025-07-01", "2026-07-01", frequency="3M")
    leg["notional"] *= 4_001_000 / values("unweighted", legs=leg).item()
    found = review(4_001_000, leg)
    assert (found.desk.match, found.desk.implied) == ("", None)
    assert "cannot tell" in prose.cautions(found)[0]
    assert "too coarsely rounded" in prose.desk(found)
    assert "no averaging error" not in prose.summary(found)


def test_a_flipped_sign_is_named(review):
    desk_pv = values("unweighted")
    found = review(desk_pv * [1, 1, -1, 1, np.nan])
    assert (found.desk.legs, found.desk.match) == (4, "")
    assert found.desk.largest == approx({"c": -2 * desk_pv[2]})
    assert f"100% of the gross is in c ({-2 * desk_pv[2]:+,.0f} USD)" in prose.desk(found)


def test_a_flipped_sign_does_not_hide_that_the_other_legs_are_exact(review):
    found = review(values("exact", sigma=0.0102).round() * [1, 1, -1, 1, 1])
    assert (found.desk.match_of_rest, found.desk.averaging) == ("exact", 0)
    assert prose.cautions(found)[0].endswith("fit the exact method, except on c.")


def test_a_wrong_leg_is_named_though_the_volatility_moves_others_more(review):
    found = review(values("exact", sigma=0.012).round() + np.array([0, 0, 0, 900, 0]))
    assert found.desk.match == "exact"
    assert "d" not in found.desk.largest
    assert found.desk.outliers == approx({"d": 900}, abs=1)  # the values are whole dollars
    assert "nearly all that is left is in d (+" in prose.desk(found)


def test_misses_that_offset_are_given_gross(review):
    found = review(values("unweighted") + np.array([0, 5e5, 0, -5e5, 0]))
    assert "+0 USD net, and 1,000,000 USD gross" in prose.desk(found)
    assert found.desk.largest == approx({"b": 5e5, "d": -5e5})


def test_with_no_volatility_or_no_value_the_comparison_still_reads(review, write):
    zero = write("date,discount_factor\n2025-06-16,1\n2055-06-16,1", "zero.csv")
    trades = write(LEGS.assign(desk_pv=0).to_csv(index=False), "trades.csv")
    no_value = market.review(zero, trades, method="linear", paths=100)
    assert no_value.desk.match == "unweighted"
    for found in no_value, review(values("exact"), sigma=0):
        assert not re.search(r"\b(nan|inf)\b", prose.summary(found) + page.render(found))
