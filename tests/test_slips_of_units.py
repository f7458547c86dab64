"""Slips of units are refused in every model and wherever times enter, and true input is priced."""

from itertools import product

import numpy as np
import oracles
import pytest
from oracles import B
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import published

FLAT = af.FlatCurve(0.04)
QUARTER = af.Period.daily(5, 5.25)
MARKET = af.HullWhite(0.03, 0.01)


def custom(a, sigma):
    def log_gamma(u, v, p):
        return -(sigma**2) * B(2 * a, u) * B(a, v - u) * np.exp(-a * (v - u)) * B(a, p - v)

    return af.CustomModel(np.vectorize(log_gamma, otypes=[float]))


HULL_WHITES = {
    "HullWhite": af.HullWhite,
    "G2pp": lambda a, sigma: af.G2pp(0, 1, sigma, a, 0),
    "GaussianModel": lambda a, sigma: af.GaussianModel([a, a], [0.6 * sigma, 0.8 * sigma]),
    "GaussianHJM": lambda a, sigma: af.GaussianHJM(lambda s, T: sigma * B(a, T - s)),
    "LGM": lambda a, s: af.LGM(lambda t: -np.exp(-a * t) / a, lambda t: s**2 * B(-2 * a, t)),
    "CustomModel": custom,
}


def by_quadrature(vol, period, steps=()):
    days = zip(period.T[:-1], period.T[1:], strict=True)
    log_gamma = np.array([oracles.log_gamma(vol, u, v, period.end, steps) for u, v in days])
    return approx(np.expm1(0.04 * period.tau + log_gamma).sum() / period.tau.sum(), abs=1e-12)


@pytest.mark.parametrize("family", HULL_WHITES)
@pytest.mark.parametrize("method", ["exact", "one_point", "takada"])
@pytest.mark.parametrize(
    ("a", "sigma", "start"),
    [(0.03, 0.8, 5), (0.03, 0.8, 0), (1, 0.8, 20), (-0.2, 0.01, 30)],
    ids=["percent", "from today", "hidden by mean reversion", "explosive"],
)
def test_a_rate_that_moves_too_much_is_refused(family, method, a, sigma, start):
    period = af.Period.daily(start, start + 0.25, 12)
    with pytest.raises(ValueError, match=r"standard deviation of .*decimal"):
        af.arithmetic_forward(HULL_WHITES[family](a, sigma), FLAT, period, method)


@pytest.mark.parametrize("family", HULL_WHITES)
@pytest.mark.parametrize(("a", "sigma"), [(0.03, 0.008), (0.01, 0.05), (-0.05, 0.01), (3, 0.25)])
def test_a_rate_within_the_limit_is_priced(family, a, sigma):
    period = af.Period.daily(30, 30.25, 12)
    forward = af.arithmetic_forward(HULL_WHITES[family](a, sigma), FLAT, period)
    assert forward == by_quadrature(oracles.sigma_P([a], [sigma]), period)


def test_cir_is_judged_by_the_moves_of_its_rate_and_not_by_sigma():
    with pytest.raises(ValueError, match=r"standard deviation.*theta, sigma and x0"):
        af.CIRpp(kappa=0.3, theta=0.9, sigma=0.5, x0=0.8)
    model = af.CIRpp(kappa=0.3, theta=0.04, sigma=0.5, x0=0.03)
    assert af.arithmetic_forward(model, FLAT, QUARTER) == approx(0.04, abs=0.002)


@pytest.mark.parametrize(
    "ask",
    [
        lambda model: af.simulate_forward(model, FLAT, af.Period([30, 30.01, 30.25]), 1000),
        lambda model: af.simulate_paths(model, FLAT, [1, 30]),
        lambda model: af.bond_price(model, FLAT, 30, 31, [0]),
        lambda model: af.expected_rates(model, 30, 30.01, 30.25, 0.04, 0.01),
        lambda model: model.log_gamma_futures(30, 30.01),
    ],
    ids=["simulator", "paths", "bond", "rates", "future"],
)
def test_a_model_that_goes_wild_late_is_refused_only_then(ask):
    model = af.HullWhite(0.03, af.PiecewiseConstant([10], [0.008, 0.8]))
    with pytest.raises(ValueError, match="by year 30"):
        ask(model)
    expected = by_quadrature(oracles.sigma_P([0.03], [0.008]), QUARTER)
    assert af.arithmetic_forward(model, FLAT, QUARTER) == expected


@pytest.mark.parametrize(
    "theirs",
    [
        (0.1, 0.01, 0.3, 0.008, -0.7),
        (0.1, 0.01, 0.1, 0.01, -0.75),
        (0.5, 0.05, 0.1, 0.04, 0),
        (0.05, 0.0094, 0.05, 0.0094, -0.76),  # slow factors, which look like the note's sigmas
        (0.03, 0.01, 0.05, 0, 0),
    ],
)
def test_quantlibs_order_of_g2_is_refused_and_ours_is_named(theirs):
    with pytest.raises(ValueError, match=r"G2pp\(sigma, a, eta, b, rho\), where QuantLib's is"):
        af.G2pp(*theirs)
    a, sigma, b, eta, rho = theirs
    model = af.G2pp(a=a, sigma=sigma, b=b, eta=eta, rho=rho)
    vol = oracles.sigma_P([a, b], [sigma, eta], [[1, rho], [rho, 1]])
    assert af.arithmetic_forward(model, FLAT, QUARTER) == by_quadrature(vol, QUARTER)


def test_a_negative_mean_reversion_by_position_gets_its_own_remedy():
    with pytest.raises(ValueError, match="If a or b is negative"):
        af.arithmetic_forward(af.G2pp(0.01, -0.2, 0.01, 0.5, 0), FLAT, af.Period.daily(30, 30.25))


def test_named_arguments_are_never_second_guessed():
    model = af.G2pp(sigma=0.11, a=0.02, eta=0.01, b=0.03, rho=0)
    vol = oracles.sigma_P([0.02, 0.03], [0.11, 0.01], np.eye(2))
    assert af.arithmetic_forward(model, FLAT, QUARTER) == by_quadrature(vol, QUARTER)
    with pytest.raises(ValueError, match="as decimals") as refusal:
        af.G2pp(sigma=0.8, a=0.02, eta=0.01, b=0.03, rho=0)
    assert "name" not in str(refusal.value)


def test_the_notes_rows_are_priced_wherever_their_rounding_puts_them():
    for number, rows in published.TABLES.items():
        period = af.Period.daily(*published.PERIODS[number])
        for (row, printed), moves in product(rows, product([-0.005, 0.005], repeat=5)):
            model = af.G2pp(*np.add(row, moves))
            forward = af.arithmetic_forward(model, af.FlatCurve(published.RATE), period)
            assert 0.05 - forward == approx(0.05 - printed[1], rel=0.5, abs=2e-5)


@pytest.mark.parametrize(("start", "end"), [(1, 1.5), (10, 11), (30, 30.5)])
def test_the_most_volatile_mix_of_the_notes_parameters_is_priced(start, end):
    period = af.Period.daily(start, end, 12)
    vol = oracles.sigma_P([0.01, 0.01], [0.09, 0.09], [[1, 0.63], [0.63, 1]])
    model = af.G2pp(sigma=0.09, a=0.01, eta=0.09, b=0.01, rho=0.63)
    assert af.arithmetic_forward(model, FLAT, period) == by_quadrature(vol, period)


def test_a_jump_at_a_meeting_is_priced_though_its_volatility_is_huge():
    steps = [2 / 360, 3 / 360]
    sigma = af.PiecewiseConstant(steps, [0, 0.9, 0])
    period = af.Period.daily(0, 7 / 360)
    expected = by_quadrature(oracles.sigma_P([0.03], [sigma]), period, steps)
    assert af.arithmetic_forward(af.HullWhite(0.03, sigma), FLAT, period) == expected


@pytest.mark.parametrize(
    "ask",
    [
        af.arithmetic_forward,
        lambda *case: af.arithmetic_forward(*case, "takada"),
        lambda *case: af.simulate_forward(*case, 1000, estimator="quotient"),
    ],
    ids=["exact", "takada", "simulated"],
)
def test_a_model_and_a_period_that_are_absurd_only_together(ask):
    with pytest.raises(ValueError, match=r"percentage points.*shorter or earlier period"):
        ask(af.HullWhite(0, 0.1), FLAT, af.Period.daily(30, 35, 4))


IN_DAYS = {
    "a quarter": lambda: af.Period.daily(30, 120),
    "a grid": lambda: af.Period(np.arange(92)),
    "a year ahead": lambda: af.Period.daily(365, 455),
    "a week far ahead": lambda: af.Period.daily(365, 372),
    "a wait": lambda: af.expected_rates(MARKET, 30, 31, 90, 0.04, 1),
    "a payment": lambda: af.expected_rates(MARKET, 365, 366, 372, 0.04, 1),
    "paths": lambda: af.simulate_paths(MARKET, FLAT, [30, 90, 180]),
    "blocks": lambda: af.simulate_path_blocks(MARKET, FLAT, [30, 90, 180]),
    "a measure": lambda: af.simulate_paths(MARKET, FLAT, [1], measure=365),
    "a bond": lambda: af.bond_price(MARKET, FLAT, 30, 365, [0]),
    "a path's bond": lambda: af.simulate_paths(MARKET, FLAT, [1], 10).bond(1, 365),
    "steps": lambda: af.PiecewiseConstant([90, 180], [0.01, 0.02, 0.01]),
    "log γ": lambda: MARKET.log_gamma(365, 366, 455),
    "a future": lambda: MARKET.log_gamma_futures(365, 366),
    "a gap": lambda: MARKET.jensen_gap(365, 455),
}


@pytest.mark.parametrize("slip", IN_DAYS)
def test_times_in_days_are_refused(slip):
    with pytest.raises(ValueError, match=r"times in years.*days / 365"):
        IN_DAYS[slip]()


@pytest.mark.parametrize("end", [10.25, 10 + 7 / 365])
def test_a_start_and_an_end_alone_are_not_taken_for_one_long_day(end):
    with pytest.raises(ValueError, match=r"use Period\.daily\(10, 10\."):
        af.Period([10, end])
    assert af.Period([10, 10 + 5 / 365]).K == af.Period.daily(10, end, days_per_year=1).K == 1


@pytest.mark.parametrize("year", [365, 360])
def test_ten_calendar_years_are_priced(year):
    period = af.Period.daily(1, 1 + 3653 / year, 1)
    expected = by_quadrature(oracles.sigma_P([0.03], [0.01]), period)
    assert af.arithmetic_forward(MARKET, FLAT, period) == expected
    assert af.expected_rates(MARKET, 1, 1.01, period.end, 0.04, 0.01) < 0.04
    assert af.Period.daily(99, 36525 / 365).K == 385
    with pytest.raises(ValueError, match="over 10"):
        af.Period.daily(1, 11.25)


def test_the_longest_and_latest_period_is_priced():
    period = af.Period.daily(90, 100, 1)
    expected = by_quadrature(oracles.sigma_P([0.03], [0.01]), period)
    assert af.arithmetic_forward(MARKET, FLAT, period) == expected


@pytest.mark.parametrize("days", [[30, 90, 180], [0, 1, 7, 30, 60], [91.25, 182.5, 365]])
@pytest.mark.parametrize("rate", [0.04, 0.001, -0.005, 0.25])
def test_a_curve_in_days_is_refused_and_the_remedy_works(days, rate):
    years = np.divide(days, 365)
    with pytest.raises(ValueError, match=r"look like days.*days / 365"):
        af.DiscountCurve(days, np.exp(-rate * years))
    assert af.DiscountCurve(years, np.exp(-rate * years)).instantaneous_forward(0.1) == approx(rate)


@pytest.mark.parametrize(
    ("years", "rates"),
    [
        ([30, 90, 150], 0.04),
        ([30, 90, 150], 0),
        ([30, 90, 150], -0.001),
        ([1, 10, 30, 50], 0.0001),
        ([1, 10, 60, 150], [-0.005, -0.002, 0.0001, 0.0001]),
    ],
)
def test_a_true_curve_is_kept(years, rates):
    discounts = np.exp(-np.multiply(rates, years))
    assert af.DiscountCurve(years, discounts).discount(years) == approx(discounts)
