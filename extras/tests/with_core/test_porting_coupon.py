"""The porting guide's dated coupon, against calendars, a book and QuantLib."""

import csv
import math
import re
from datetime import date, timedelta

import book_oracles
import notebook_cells
import numpy as np
import oracles
import pandas as pd
import pytest
import QuantLib as ql
from oracles import ROOT
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import market

GUIDE = (ROOT / "docs/porting.md").read_text(encoding="utf-8")
VECTORS = ROOT / "notebooks/practice/test_vectors.ipynb"
METHODS = ["exact", "unweighted", "linear", "piecewise", "one_point", "takada"]
EXACTLY = dict.fromkeys(["F", *METHODS], float)  # pandas may round the last bits
DAYS = pd.read_csv(ROOT / "tables/test_vectors/test_coupon_days.csv", converters=EXACTLY)
(COUPON,) = csv.DictReader((ROOT / "tables/test_vectors/test_coupon.csv").read_text().splitlines())


def log_P(t):
    return -(float(COUPON["rate"]) * t + float(COUPON["slope"]) * t**2 / 2)


def test_the_coupons_days_follow_from_its_terms():
    today, start, end, payment = (
        date.fromisoformat(COUPON[name]) for name in ("valuation_date", "start", "end", "payment")
    )
    assert payment == book_oracles.advance("SOFR", end, int(COUPON["payment_lag"]))
    weights = book_oracles.weights_by_calendar_day(
        "SOFR", start, end, lookback=int(COUPON["lookback"]), lockout=int(COUPON["lockout"])
    )
    assert DAYS["fixing_date"].tolist() == list(map(str, weights))
    assert DAYS["days"].tolist() == list(weights.values())

    vol = oracles.sigma_P([float(COUPON["a"])], [float(COUPON["sigma"])])
    F, exact = book_oracles.expected_rates("SOFR", weights, today, log_P, {}, vol, payment)
    assert DAYS["F"].tolist() == approx(F, abs=1e-13)
    assert DAYS["exact"].tolist() == approx(exact, abs=1e-13)


def test_the_coupon_is_what_a_book_gives_under_every_method(write):
    today = date.fromisoformat(COUPON["valuation_date"])
    span = (date.fromisoformat(COUPON["payment"]) - today).days
    lines = [f"{today + timedelta(n)},{math.exp(log_P(n / 365))!r}" for n in range(span + 1)]
    curve = market.read_curve(write("\n".join(["date,discount_factor", *lines])))
    terms = {name: int(COUPON[name]) for name in ("payment_lag", "lookback", "lockout")}
    book = market.Book(book_oracles.trade(COUPON["start"], COUPON["end"], **terms), curve)
    priced = book.coupons(af.HullWhite(float(COUPON["a"]), float(COUPON["sigma"])))
    for method in METHODS:
        rate = float(COUPON[method])
        assert rate == approx(priced[method].item(), abs=1e-14), method
        assert rate == approx(np.average(DAYS[method], weights=DAYS["days"]), abs=1e-15), method


@pytest.mark.parametrize(
    "changes",
    [
        {"start": "2027-03-06", "end": "2027-04-04", "payment_lag": 0, "lookback": 0, "lockout": 0},
        {"start": "2026-06-01", "end": "2026-07-01", "a": 0, "rate": -0.01, "lookback": 2.0},
    ],
)
def test_another_coupon_is_that_of_the_calendar_and_quadrature(changes):
    holidays = ["2026-05-25", "2026-06-19", "2026-07-03", "2027-03-26"]
    names, shown = notebook_cells.run(VECTORS, holidays=holidays, **changes)
    assert not re.search(r"\b(nan|inf)\b|np\.float", shown)

    start = date.fromisoformat(changes["start"])
    end = date.fromisoformat(changes["end"])
    lag = names["payment_lag"]
    payment = book_oracles.advance("SOFR", end, lag or 1)  # the first case ends on a Sunday
    terms = {"lookback": names["lookback"], "lockout": names["lockout"]}
    weights = book_oracles.weights_by_calendar_day("SOFR", start, end, **terms)
    _, exact = book_oracles.expected_rates(
        "SOFR",
        weights,
        date.fromisoformat(names["valuation_date"]),
        lambda t: -(names["rate"] * t + names["slope"] * t**2 / 2),
        {},
        oracles.sigma_P([names["a"]], [names["sigma"]]),
        payment,
    )
    average = np.average(exact, weights=list(weights.values()))
    assert names["averages"]["exact"] == approx(average, abs=1e-14)


def quantlib_and_ours(a=0.03, takada=False, last_day=15, lag=0, **terms):
    """The guide's coupon: by QuantLib's default pricer, by its Hull-White one, and by us."""
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today = ql.Date(15, 1, 2025)
        curve = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, ql.Actual365Fixed()))
        start = ql.Date(15, 1, 2030)
        end = ql.Date(last_day, 4, 2030)
        terms["averagingMethod"] = ql.RateAveraging.Simple
        coupon = ql.OvernightIndexedCoupon(end + lag, 1, start, end, ql.FedFunds(curve), **terms)
        unweighted = coupon.rate()
        coupon.setPricer(ql.ArithmeticAveragedOvernightIndexedCouponPricer(a, 0.01, takada))
        theirs = coupon.rate()
    weights = book_oracles.weights_by_calendar_day("EFFR", start.to_date(), end.to_date())
    u = np.array([(day - today.to_date()).days for day in weights]) / 365
    length = np.array([(book_oracles.advance("EFFR", day, 1) - day).days for day in weights])
    v = u + length / 365
    p = max((end + lag - today) / 365, v[-1])
    tau = length / 360
    F = np.expm1(0.04 * length / 365) / tau
    rates = af.expected_rates(af.HullWhite(a, 0.01), u, v, p, F, tau)
    return unweighted, theirs, np.average(rates, weights=list(weights.values()))


def test_a_plain_coupon_is_quantlibs():
    _, theirs, ours = quantlib_and_ours()
    assert theirs == approx(ours, abs=1e-13)


@pytest.mark.skipif(ql.__version__ != "1.44", reason="the guide describes QuantLib 1.44")
def test_what_the_guide_says_that_quantlib_leaves_out():
    def excess_bp(**terms):
        _, theirs, ours = quantlib_and_ours(**terms)
        return 1e4 * (theirs - ours)

    unweighted, _, ours = quantlib_and_ours()
    assert f"The convexity is {1e4 * (unweighted - ours):.2f} bp" in GUIDE
    assert f"its rate is {excess_bp(lag=2):.3f} bp too high" in GUIDE
    assert f"`a=1e-6` | Is {excess_bp(a=1e-6, takada=True):.0f} bp too high" in GUIDE
    assert f"14 April | Is {excess_bp(last_day=14, takada=True):.1f} bp too high" in GUIDE
    assert math.isnan(excess_bp(a=0))
    for term in "lookbackDays", "lockoutDays":
        with pytest.raises(RuntimeError, match="lookback or lockout"):
            excess_bp(**{term: 2})
