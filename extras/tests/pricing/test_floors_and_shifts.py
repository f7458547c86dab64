"""A method's error on a floored leg, and a book under a shifted curve."""

from datetime import date

import book_oracles
import numpy as np
import oracles
import pandas as pd
import pytest
from book_oracles import trade
from pytest import approx
from scipy.stats import norm

import arithmetic_forwards as af
from arithmetic_forwards import market

CURVE = market.read_curve(market.EXAMPLE / "curve.csv")
FIXINGS = market.read_fixings(market.EXAMPLE / "fixings.csv")
TODAY = CURVE.valuation_date
HW = af.HullWhite(0.03, 0.01)
VOL = oracles.sigma_P([0.03], [0.01])
B = np.vectorize(oracles.B)
APPROXIMATIONS = ["unweighted", "linear", "piecewise", "takada", "one_point"]


def test_each_methods_floored_error_against_its_daily_means():
    start, end, payment = date(2035, 1, 16), date(2035, 7, 16), date(2035, 7, 18)
    days = book_oracles.weights_by_calendar_day("SOFR", start, end)
    log_P = CURVE.curves["SOFR"].log_discount
    F, exact = book_oracles.expected_rates("SOFR", days, TODAY, log_P, {}, VOL, payment)
    n = np.array(list(days.values()))
    tau = n / 360
    u = np.array([(day - TODAY).days for day in days]) / 365
    v = u + n / 365
    scale = u * ((payment - TODAY).days / 365 - v)
    j = round(np.average(range(len(n)), weights=n * scale))
    means = {"unweighted": F, "one_point": F + (exact - F)[j] * scale / scale[j]}
    for method, knots in ("linear", [0, -1]), ("piecewise", [0, len(n) // 2 - 1, -1]):
        means[method] = F * np.interp(v, v[knots], (exact / F)[knots])
    gap = oracles.variance(VOL, u[0], v[-1]) / 2
    means["takada"] = np.log1p(tau * F) / tau - gap / tau.sum()

    def floored(mean):
        """The floor plus Black's call, where the code has the rate plus a put."""
        s = 0.01 * B(0.03, n / 365) * B(0.06, u) ** 0.5
        forward, strike = 1 + tau * mean, 1 + tau * 0.04
        d = np.log(forward / strike) / s
        calls = forward * norm.cdf(d + s / 2) - strike * norm.cdf(d - s / 2)
        return 0.04 + np.average(calls / tau, weights=n)

    book = market.Book(trade(start, end, payment_lag=2, floor=0.04, gearing=2), CURVE)
    leg = book.legs(HW).iloc[0]
    coupon = book.coupons(HW).iloc[0]
    for method, mean in means.items():
        assert coupon[f"{method}_floored"] == approx(floored(mean), abs=1e-12)
        error = 2e4 * (floored(mean) - floored(exact))
        assert leg[f"{method}_error_bp"] == approx(error, abs=1e-7)


@pytest.mark.parametrize("method", APPROXIMATIONS)
def test_a_floor_out_of_reach_changes_no_error_and_one_that_always_binds_leaves_none(method):
    leg = trade("2025-05-01", "2026-05-01", frequency="3M", lockout=2, payment_lag=2)
    legs = [leg, leg.assign(id="low", floor=-0.1), leg.assign(id="high", floor=0.1)]
    errors = market.Book(pd.concat(legs), CURVE, FIXINGS).legs(HW, method=method)
    plain, low, high = errors[f"{method}_error_money"]
    assert abs(plain) > 1e-3
    assert low == approx(plain, abs=1e-6)
    assert high == approx(0, abs=1e-5)


def test_legs_with_different_floors_do_not_share_a_price():
    plain = trade("2030-03-15", "2030-06-17")
    legs = [plain.assign(floor=0.0), plain.assign(id="y", floor=0.05), plain.assign(id="z")]
    alone = [market.Book(leg, CURVE).legs(HW)["floor_value"].item() for leg in legs]
    assert alone[1] > 10 * alone[0] > alone[2] == 0
    together = market.Book(pd.concat(legs), CURVE).legs(HW)["floor_value"]
    assert together.tolist() == approx(alone)


@pytest.mark.parametrize("today", ["2025-06-16", "2025-06-14"])  # a Monday and a Saturday
def test_a_shift_gives_what_a_shifted_curve_file_gives(write, today):
    def book(shift):
        days = np.array([0, 400, 4000])
        curve = pd.DataFrame({"date": np.datetime64(today) + days})
        curve["SOFR"] = np.exp(-(np.array([0, 0.043, 0.039]) + shift) * days / 365)
        curve["EFFR"] = curve["SOFR"] * np.exp(-0.001 * days / 365)
        legs = [
            trade("2025-05-01", "2030-05-01", frequency="6M", floor=0.03),
            trade("2026-01-05", "2035-01-05", frequency="1Y", id="y", index="EFFR"),
        ]
        curves = market.read_curve(write(curve.to_csv(index=False)))
        in_percent = "SOFR=SOFR (%), EFFR=EFFR (%)"  # though a shifted curve starts far from them
        fixings = market.read_fixings(market.EXAMPLE / "fixings.csv", column_map=in_percent)
        return market.Book(pd.concat(legs), curves, fixings)

    base = book(0)
    before = base.trades(HW)
    for method in None, "piecewise":
        shifted = base.trades(HW, method=method, shift_bp=-150)
        expected = book(-0.015).trades(HW, method=method)
        pd.testing.assert_frame_equal(shifted, expected, rtol=1e-9, atol=1e-5)
    pd.testing.assert_frame_equal(base.trades(HW), before)
