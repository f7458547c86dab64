"""The forward from options on the compounded rate, against quadrature and models' own answers."""

import math

import numpy as np
import oracles
import pytest
from pytest import approx
from scipy.interpolate import interp1d
from scipy.optimize import brentq
from scipy.special import ndtr

import arithmetic_forwards as af

FLAT = af.FlatCurve(0.05)
PERIOD = af.Period.daily(10, 10.25)
ROWS = [row for row in oracles.reference("forwards.csv") if row["case"].startswith("table")]


def unweighted(period):
    return np.expm1(0.05 * period.tau).sum() / period.tau.sum()


def compounded(period):
    return math.expm1(0.05 * period.tau.sum()) / period.tau.sum()


def correction(period, normal_vol):
    return unweighted(period) - af.forward_from_caplets(FLAT, period, normal_vol)


def bachelier(strike, forward, deviation):
    """The option that is out of the money, by its textbook formula."""
    if deviation == 0:
        return 0
    sign = 1 if strike > forward else -1
    d = sign * (forward - strike) / deviation
    density = math.exp(-d * d / 2) / math.sqrt(2 * math.pi)
    return sign * (forward - strike) * math.erfc(-d / math.sqrt(2)) / 2 + deviation * density


def test_bacheliers_formula_is_quantlibs():
    ql = pytest.importorskip("QuantLib")
    for kind, strike in (ql.Option.Put, 0.02), (ql.Option.Call, 0.09):
        theirs = ql.bachelierBlackFormula(kind, strike, 0.05, 0.02)
        assert bachelier(strike, 0.05, 0.02) == approx(theirs, rel=1e-12)


def variance(bond_vol, period):
    """Of log(1 + τ R_g). A shock moves the days that are not yet fixed."""

    def integrand(s):
        next_fixing = period.T[np.searchsorted(period.T, s)]
        return np.sum((bond_vol(s, period.end) - bond_vol(s, next_fixing)) ** 2)

    return oracles.integral(integrand, 0, period.end, period.T)


def gaussian_smile(period, variances):
    """The smile of an equal mixture of models, in each of which 1 + τ R_g is lognormal."""
    tau = period.end - period.start
    shifted = compounded(period) + 1 / tau
    s = np.sqrt(variances)

    def vol(strike):
        offset = strike - compounded(period)
        side = 1 if offset > 0 else -1
        d = -math.log1p(offset / shifted) / s
        black = shifted * ndtr(side * (d + s / 2)) - (shifted + offset) * ndtr(side * (d - s / 2))
        price = side * black.mean()

        def miss(deviation):
            z = abs(offset) / deviation
            return deviation * (math.exp(-z * z / 2) / math.sqrt(math.tau) - z * ndtr(-z)) - price

        return brentq(miss, 1e-9, 10, xtol=1e-15) / math.sqrt(period.end)

    return np.vectorize(vol)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["case"])
def test_caplets_recover_the_notes_rows(row):
    sigma, a, eta, b, rho = (float(row[name]) for name in ("sigma", "a", "eta", "b", "rho"))
    period = af.Period.daily(int(row["start_day"]) / 360, int(row["end_day"]) / 360)
    bond_vol = oracles.sigma_P([a, b], [sigma, eta], [[1, rho], [rho, 1]])
    smile = gaussian_smile(period, [variance(bond_vol, period)])
    ours = af.forward_from_caplets(FLAT, period, smile, stressed=True)
    exact = float(row["exact"])
    assert abs(ours - exact) < abs(unweighted(period) - exact) / (2 * period.K)


def test_caplets_recover_a_mixture_and_the_money_alone_does_not():
    sigmas = (0.005, 0.015)
    variances = [variance(oracles.sigma_P([0.03], [s]), PERIOD) for s in sigmas]
    forwards = [af.arithmetic_forward(af.HullWhite(0.03, s), FLAT, PERIOD) for s in sigmas]
    exact = unweighted(PERIOD) - np.mean(forwards)
    smile = gaussian_smile(PERIOD, variances)
    assert correction(PERIOD, smile) == approx(exact, rel=2e-4)
    assert correction(PERIOD, smile(compounded(PERIOD))) < 0.85 * exact


def test_a_period_from_today_is_off_by_one_part_in_twice_its_days():
    period = af.Period.daily(0, 1 / 12)
    smile = gaussian_smile(period, [variance(oracles.sigma_P([0], [0.01]), period)])
    exact = unweighted(period) - af.arithmetic_forward(af.HullWhite(0, 0.01), FLAT, period)
    assert correction(period, smile) / exact - 1 == approx(1 / 60, rel=0.1)


@pytest.mark.parametrize(
    "period",
    [PERIOD, af.Period.daily(0, 1 / 52), af.Period([29, 29.1, 29.15, 29.7, 30])],
    ids=["quarter", "this week", "uneven"],
)
@pytest.mark.parametrize(
    "vols",
    [(0.01, 0.01, 0.01, 0.01), (0.012, 0.008, 0.009, 0.016), (0, 0.01, 0.01, 0)],
    ids=["flat", "kinked", "dying"],
)
def test_the_integral_is_that_of_adaptive_quadrature(period, vols):
    strikes = [0.01, 0.047, 0.06, 0.11]
    tau = period.end - period.start
    forward = compounded(period)

    def integrand(k):
        deviation = np.interp(k, strikes, vols) * math.sqrt(period.end)
        return bachelier(k, forward, deviation) / (1 + tau * k) ** 2

    reach = 9 * max(vols) * math.sqrt(period.end)
    steps = sorted([forward, *strikes])
    integral = oracles.integral(integrand, forward - reach, forward + reach, steps)
    expected = (1 - np.sum(period.tau**2) / tau**2) * tau * integral
    assert correction(period, lambda k: np.interp(k, strikes, vols)) == approx(expected, rel=2e-6)


def test_a_number_is_a_flat_smile():
    expected = af.forward_from_caplets(FLAT, PERIOD, lambda k: np.full(len(k), 0.01))
    assert af.forward_from_caplets(FLAT, PERIOD, 0.01) == expected
    assert af.forward_from_caplets(FLAT, PERIOD, lambda k: 0.01) == expected


@pytest.mark.parametrize("normal_vol", [0, 1e-300, np.zeros_like])
def test_no_volatility_leaves_the_unweighted_forward(normal_vol):
    assert correction(PERIOD, normal_vol) == approx(0, abs=1e-13)


def test_a_single_day_is_paid_on_time():
    assert correction(af.Period.daily(5, 5.25, 1), 0.01) == approx(0, abs=1e-15)


def test_a_smile_may_change_its_argument():
    def in_place(k):
        k -= 0.05
        return 0.01 + 0.002 * np.tanh(50 * k)

    assert correction(PERIOD, in_place) == correction(PERIOD, lambda k: in_place(k.copy()))


def test_a_smile_is_not_asked_about_worthless_strikes():
    def within_12_deviations(k):
        return np.where(np.abs(k - 0.05) < 12 * 0.01 * math.sqrt(10.25), 0.01, np.nan)

    assert correction(PERIOD, within_12_deviations) == correction(PERIOD, 0.01)


@pytest.mark.parametrize(
    ("normal_vol", "message"),
    [
        (0.8, "0.8 at the money, which looks like percent"),
        (lambda k: 80 + 0 * k, "80 at the money, which looks like percent"),
        (0.2, "lognormal"),
        (-0.01, "normal_vol is -0.01"),
        (np.nan, "normal_vol is nan"),
        ([0.01, 0.02], "one finite number"),
        (None, "one finite number"),
        (lambda k: np.where(k < 0, np.nan, 0.01), "nan at the strike -"),
        (lambda k: 0.01 + 0.2 * (k - 0.05) - 0.01 * (k < 0.03), "is -.* at the strike"),
        (lambda k: [0.01, 0.02], "one volatility for each strike"),
        (lambda k: 0.01 if k > 0 else 0.02, "np.vectorize"),
        (lambda k, expiry: 0.01, "failed on an array of strikes"),
        (interp1d([0, 0.1], [0.01, 0.01]), "beyond the last quotes"),
        (lambda k: 0.01 + 0.2 * np.maximum(k - 0.05, 0), "does not converge.* caplets"),
        (lambda k: 0.01 + 0.2 * np.maximum(0.05 - k, 0), "does not converge.* floorlets"),
    ],
)
def test_a_volatility_with_no_answer_is_refused(normal_vol, message):
    with pytest.raises(ValueError, match=message):
        af.forward_from_caplets(FLAT, PERIOD, normal_vol)


@pytest.mark.parametrize("end", [26, 30], ids=["barely", "by far"])
def test_a_normal_law_that_reaches_the_pole_is_refused(end):
    with pytest.raises(ValueError, match=r"does not converge.* floorlets"):
        af.forward_from_caplets(FLAT, af.Period.daily(20, end), 0.01)


def test_arguments_in_the_wrong_order_are_refused():
    with pytest.raises(ValueError, match="curve has type Period"):
        af.forward_from_caplets(PERIOD, FLAT, 0.01)


@pytest.mark.parametrize(
    "smile",
    [
        lambda k: 0.01 + (k - 0.04) ** 2,
        lambda k: np.interp(k, [0.04, 0.1, 0.12], [0.01, 0.01, 0.1]),
    ],
)
def test_a_wing_that_regains_value_is_refused(smile):
    with pytest.raises(ValueError, match="does not converge"):
        af.forward_from_caplets(af.FlatCurve(0.04), af.Period.daily(0.25, 0.5), smile)


def test_a_black_volatility_is_refused_and_its_conversion_is_priced():
    period = af.Period.daily(5, 5.25)
    for black in 0.14, lambda k: 0.14 + 0 * k:
        with pytest.raises(ValueError, match=r"1400 bp a year.*Black.*stressed=True"):
            af.forward_from_caplets(FLAT, period, black)
    half_the_variance = 0.25 * (0.14 * 0.05) ** 2 * 5.25 / 2
    assert correction(period, 0.14 * 0.05) == approx(half_the_variance, rel=0.05)


def test_stressed_does_not_let_percent_through():
    with pytest.raises(ValueError, match="looks like percent"):
        af.forward_from_caplets(FLAT, PERIOD, 0.8, stressed=True)


@pytest.mark.parametrize("error", [RuntimeError, ZeroDivisionError, KeyError])
def test_a_smile_that_raises_below_its_shift_gets_a_remedy_that_works(error):
    def smile(strikes):
        if (strikes < -0.02).any():
            raise error("strike + shift must be positive")
        return np.full_like(strikes, 0.01)

    with pytest.raises(ValueError, match=r"must be positive.*np\.clip"):
        correction(PERIOD, smile)
    assert correction(PERIOD, lambda k: smile(np.clip(k, -0.01, 0.1))) == correction(PERIOD, 0.01)


def test_quantlibs_sabr_is_priced_by_following_the_message():
    ql = pytest.importorskip("QuantLib")
    F_g = compounded(PERIOD)

    def sabr(k):
        terms = 0.04, 0.5, 0.3, -0.2, 0.02  # alpha, beta, nu, rho and the shift
        return ql.shiftedSabrVolatility(k, F_g, PERIOD.end, *terms, ql.Normal)

    with pytest.raises(ValueError, match=r"np\.vectorize"):
        correction(PERIOD, sabr)
    smile = np.vectorize(sabr, otypes=[float])
    with pytest.raises(ValueError, match=r"np\.clip"):
        correction(PERIOD, smile)
    clipped = correction(PERIOD, lambda k: smile(np.clip(k, -0.01, 0.12)))
    quotes = smile(np.linspace(-0.01, 0.12, 50))
    assert correction(PERIOD, quotes.min()) < clipped < correction(PERIOD, quotes.max())


def test_a_smile_that_np_vectorize_cut_to_integers_is_refused():
    with pytest.raises(ValueError, match="otypes"):
        correction(PERIOD, np.vectorize(lambda k: 0 if k < 0.03 else 0.01))
