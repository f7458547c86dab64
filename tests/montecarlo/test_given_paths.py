"""Estimates from a reader's own paths."""

import numpy as np
import pytest
from oracles import assert_honest, within
from pytest import approx
from scipy.optimize import brentq

import arithmetic_forwards as af

HW = af.HullWhite(0.1, 0.02)
FLAT = af.FlatCurve(0.05)
STEEP = af.DiscountCurve([2, 2.2, 2.35, 2.5], np.exp(-np.cumsum([0.04, 0.004, 0.006, 0.012])))
PERIOD = af.Period.daily(2, 2.5, 52)
UNEVEN = af.Period(2 + np.cumsum([0, *[1, 1, 1, 1, 3] * 4]) / 60)
APPROXIMATIONS = ["unweighted", "linear", "piecewise", "one_point"]


def paths(curve, n=2000, seed=1, model=HW, period=PERIOD):
    run = af.simulate_paths(model, curve, period.T, n, seed)
    bonds = [run.bond(*day) for day in zip(period.T[:-1], period.T[1:], strict=True)]
    return (1 / np.transpose(bonds) - 1) / period.tau, 1 / run.bank_account[:, 0]


def lognormal_paths(sigma, period, n):
    """A rate whose log is a Brownian motion, scaled at each step to reprice FLAT."""
    rng = np.random.default_rng(1)
    times = np.r_[np.linspace(0, period.start, 20, endpoint=False), period.T]
    x = np.zeros(n)
    discounts = [np.ones(n)]
    rates = []

    def miss(shift, t, dt):
        rate = np.exp(np.minimum(x + shift, 6))
        return np.mean(discounts[-1] * np.exp(-dt * rate)) - FLAT.discount(t + dt)

    for t, dt in zip(times[:-1], np.diff(times), strict=True):
        rate = np.exp(np.minimum(x + brentq(miss, -30, 10, args=(t, dt)), 6))
        if t >= period.start:
            rates.append(np.expm1(dt * rate) / dt)
        discounts.append(discounts[-1] * np.exp(-dt * rate))
        x += sigma * np.sqrt(dt) * rng.standard_normal(n)
    return np.transpose(rates), discounts[20]


RATES, DISCOUNTS = paths(FLAT)


@pytest.mark.slow
def test_given_paths_recover_the_closed_form_with_honest_errors():
    A, F_a = af.arithmetic_factors(HW, FLAT, PERIOD), af.arithmetic_forward(HW, FLAT, PERIOD)
    scores = []
    for seed in range(150):
        given = FLAT, PERIOD, *paths(FLAT, seed=seed)
        factors, forward = af.factors_from_paths(*given), af.forward_from_paths(*given)
        scores.append(
            [(factors.value[0] - A[0]) / factors.stderr[0], (forward.value - F_a) / forward.stderr]
        )
    for column in np.transpose(scores):
        assert_honest(column)
    assert (factors.value[-1], factors.paths) == (1, 2000)


def test_the_forward_exists_on_a_zero_curve():
    zero = af.FlatCurve(0)
    given = zero, PERIOD, *paths(zero, 20_000)
    run = af.forward_from_paths(*given)
    assert within(run.value, af.arithmetic_forward(HW, zero, PERIOD), run.stderr)
    assert not within(run.value, 0, run.stderr)
    with pytest.raises(ValueError, match="F_k is zero"):
        af.factors_from_paths(*given)


def test_paths_that_miss_the_curve_are_refused():
    for curve, discounts in (af.FlatCurve(0.045), DISCOUNTS), (FLAT, 1 / DISCOUNTS):
        with pytest.raises(ValueError, match="fit the model to the curve"):
            af.forward_from_paths(curve, PERIOD, RATES, discounts)
    certain = af.factors_from_paths(FLAT, PERIOD, *paths(FLAT, model=af.HullWhite(0, 0)))
    assert certain.value == pytest.approx(1, abs=1e-13)


@pytest.mark.parametrize(
    ("rates", "discounts", "message"),
    [
        (RATES.T, DISCOUNTS, "rates has shape.*26 days"),
        (RATES[0], DISCOUNTS, "rates has shape"),
        (RATES[:50], DISCOUNTS[:50], "at least 100 paths"),
        (RATES, DISCOUNTS[1:], "discounts has shape"),
        (RATES, -DISCOUNTS, "positive"),
        (np.where(RATES > 0.1, np.nan, RATES), DISCOUNTS, "rates holds NaN"),
        (100 * RATES, DISCOUNTS, "percent"),
        (RATES, 0 * DISCOUNTS, "discounts holds 0"),
        (np.where(RATES < 0, -60, RATES), DISCOUNTS, "whole principal"),
        (np.where(np.arange(26) > 23, 1e300, RATES), DISCOUNTS, "rates"),
    ],
    ids=range(10),
)
def test_is_refused(rates, discounts, message):
    with pytest.raises(ValueError, match=message):
        af.forward_from_paths(FLAT, PERIOD, rates, discounts)


def test_low_rates_in_percent_are_refused_too():
    low = af.FlatCurve(0.001)
    rates, discounts = paths(low, model=af.HullWhite(0.1, 0.0005))
    with pytest.raises(ValueError, match="percent"):
        af.factors_from_paths(low, PERIOD, 100 * rates, discounts)


def test_rates_in_percent_are_refused_on_a_zero_curve():
    zero = af.FlatCurve(0)
    rates, discounts = paths(zero)
    with pytest.raises(ValueError, match="percent"):
        af.forward_from_paths(zero, PERIOD, 100 * rates, discounts)


@pytest.mark.slow
def test_each_method_and_its_error_match_the_closed_form_with_honest_errors():
    exact = af.arithmetic_forward(HW, STEEP, UNEVEN)
    scores = []
    for seed in range(100):
        given = STEEP, UNEVEN, *paths(STEEP, seed=seed, period=UNEVEN)
        errors = af.errors_from_paths(*given)
        row = []
        for method in APPROXIMATIONS:
            forward = af.arithmetic_forward(HW, STEEP, UNEVEN, method)
            row.append((errors[method].value - (forward - exact)) / errors[method].stderr)
            if method != "unweighted":
                run = af.forward_from_paths(*given, method)
                row.append((run.value - forward) / run.stderr)
                A = af.arithmetic_factors(HW, STEEP, UNEVEN, method)
                run = af.factors_from_paths(*given, method)
                row.append((run.value[13] - A[13]) / run.stderr[13])
        scores.append(row)
    assert list(errors) == APPROXIMATIONS
    for column in np.transpose(scores):
        assert_honest(column)


@pytest.mark.parametrize("method", APPROXIMATIONS)
def test_a_methods_factors_forward_and_error_are_one_estimate(method):
    given = STEEP, UNEVEN, *paths(STEEP, period=UNEVEN)
    interest = UNEVEN.tau * af.daily_forwards(STEEP, UNEVEN) / (UNEVEN.end - UNEVEN.start)
    summed = af.factors_from_paths(*given, method=method).weighted(interest)
    forward = af.forward_from_paths(*given, method=method)
    assert summed.value == approx(forward.value, rel=1e-13)
    assert summed.stderr == approx(forward.stderr, rel=1e-9)
    error = forward.value - af.forward_from_paths(*given).value
    assert af.errors_from_paths(*given)[method].value == approx(error, abs=1e-15)


def test_only_the_methods_that_divide_by_a_zero_forward_refuse_it():
    zero = af.FlatCurve(0)
    given = zero, PERIOD, *paths(zero)
    run = af.forward_from_paths(*given, "one_point")
    assert within(run.value, af.arithmetic_forward(HW, zero, PERIOD, "one_point"), run.stderr)
    with pytest.raises(ValueError, match="F_k is zero"):
        af.forward_from_paths(*given, "linear")
    with pytest.raises(ValueError, match="F_k is zero"):
        af.errors_from_paths(*given)


@pytest.mark.parametrize("function", [af.factors_from_paths, af.forward_from_paths])
def test_an_unknown_method_is_refused(function):
    with pytest.raises(ValueError, match=r"method 'takada'.*one_point"):
        function(FLAT, PERIOD, RATES, DISCOUNTS, "takada")


def test_one_day_has_nothing_to_approximate():
    day = af.Period([2, 2.01])
    given = FLAT, day, *paths(FLAT, period=day)
    assert [error.value for error in af.errors_from_paths(*given).values()] == [0] * 4
    assert af.factors_from_paths(*given, "piecewise").value == [1]


def far_out(start, n, sigma=0.01):
    model = af.HullWhite(0.03, sigma)
    period = af.Period.daily(start, start + 0.25, 16)
    return FLAT, period, *paths(FLAT, n, model=model, period=period)


@pytest.mark.parametrize(
    ("start", "n", "sigma", "cause"),
    [
        (1, 100, 0.01, "100 paths would be too low"),
        (50, 1000, 0.01, "dominate the mean discount"),
        (30, 10_000, 0.02, "dominate the mean discount"),
    ],
)
def test_a_standard_error_that_would_be_too_low_is_nan_with_its_reason(start, n, sigma, cause):
    given = far_out(start, n, sigma)
    runs = [
        af.forward_from_paths(*given),
        af.factors_from_paths(*given),
        af.factors_from_paths(*given, "linear"),
        *af.errors_from_paths(*given).values(),
    ]
    for run in runs:
        assert np.isfinite(run.value).all()
        assert np.isnan(run.stderr).all()
        assert cause in run.reason


def test_more_paths_bring_the_standard_error_back():
    given = far_out(30, 10_000)
    run = af.forward_from_paths(*given)
    exact = af.arithmetic_forward(af.HullWhite(0.03, 0.01), *given[:2])
    assert within(run.value, exact, run.stderr)


def test_a_skewed_rate_needs_more_paths():
    period = af.Period.daily(1, 1.25, 16)
    skewed = af.forward_from_paths(FLAT, period, *lognormal_paths(1, period, 1000))
    assert np.isnan(skewed.stderr)
    assert "rates' variance" in skewed.reason
    assert af.forward_from_paths(FLAT, period, *lognormal_paths(0.2, period, 1000)).stderr > 0


def test_rates_that_miss_the_curve_are_refused_where_the_discounts_are_noisy():
    curve, period, rates, discounts = far_out(20, 2000)
    with pytest.raises(ValueError, match=r"back to year 20 is.*fit the model"):
        af.forward_from_paths(curve, period, rates / 360, discounts)


def test_heavy_paths_that_miss_the_curve_are_refused_too():
    curve, period, rates, discounts = far_out(30, 10_000, sigma=0.02)
    with pytest.raises(ValueError, match="fit the model"):
        af.forward_from_paths(curve, period, rates, 1 / discounts)


def test_a_miss_as_small_as_a_time_steps_is_priced():
    """From today and with little volatility, it is many standard errors."""
    model = af.HullWhite(0.1, 1e-4)
    period = af.Period.daily(0, 0.25, 52)
    rates, discounts = paths(FLAT, model=model, period=period)
    run = af.forward_from_paths(FLAT, period, rates + 5e-5, discounts)
    assert within(run.value, af.arithmetic_forward(model, FLAT, period), run.stderr)


def test_lognormal_paths_that_explode_are_priced():
    period = af.Period.daily(40, 40.25, 16)
    rates, discounts = lognormal_paths(0.5, period, 40_000)
    assert rates.mean() > 100
    assert (discounts == 0).any()
    run = af.forward_from_paths(FLAT, period, rates, discounts)
    # These paths reprice the curve exactly, so the discounted payoff has the same mean.
    D_K = discounts * np.exp(-np.log1p(period.tau * rates).sum(axis=1))
    payoff = D_K * rates.mean(axis=1) / FLAT.discount(period.end)
    assert run.value == approx(payoff.mean(), rel=1e-9)
    assert run.value < af.daily_forwards(FLAT, period).mean()


def test_neighbouring_paths_may_depend_on_each_other():
    """As antithetic pairs do. Here each pair is one path twice, which adds no information."""
    once = af.forward_from_paths(FLAT, PERIOD, RATES[:500], DISCOUNTS[:500])
    pairs = np.repeat(np.arange(500), 2)
    twice = af.forward_from_paths(FLAT, PERIOD, RATES[pairs], DISCOUNTS[pairs])
    # Each standard error is good to about 10%. Counting a pair as two would take off 29%.
    assert twice.stderr == approx(once.stderr, rel=0.15)


def test_a_few_tiny_discounts_are_no_heavy_tail():
    discounts = DISCOUNTS[:500] * np.where(np.arange(500) % 50 == 0, 1e-30, 50 / 49)
    assert af.forward_from_paths(FLAT, PERIOD, RATES[:500], discounts).reason == ""


def test_paths_that_all_end_worthless_are_refused():
    period = af.Period.daily(0, 10, 4)
    rates = np.full((100, period.K), 0.05)
    rates[:, -2:] = 1e300
    with pytest.raises(ValueError, match="discount every path to 0"):
        af.forward_from_paths(FLAT, period, rates, np.ones(100))
