"""Our one-point rule, and simulation of the knots alone."""

import numpy as np
import oracles
import pytest
from oracles import assert_honest, within
from pytest import approx

import arithmetic_forwards as af

HW, FLAT, PERIOD = af.HullWhite(0.1, 0.02), af.FlatCurve(0.05), af.Period.daily(1, 1.5)
ROWS = [row for row in oracles.reference("forwards.csv") if row["case"].startswith("table")]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["case"])
def test_one_point_leaves_a_quarter_of_a_percent_at_most_on_the_notes_rows(row):
    model = af.G2pp(*(float(row[name]) for name in ("sigma", "a", "eta", "b", "rho")))
    period = af.Period.daily(int(row["start_day"]) / 360, int(row["end_day"]) / 360)
    ours, exact = af.arithmetic_forward(model, FLAT, period, "one_point"), float(row["exact"])
    assert abs(ours - exact) < 0.0025 * (float(row["unweighted"]) - exact)
    assert 10 * abs(ours - exact) < abs(float(row["piecewise"]) - exact)


def test_one_point_scales_one_day_by_the_time_to_the_fixing_and_the_wait():
    """The mean of k under (360 + k)(179 - k), counted from 0, is 63.6."""
    j = 64
    F = np.expm1(0.05 / 360) * 360
    s = (360 + np.arange(180)) * np.arange(179, -1, -1)
    log_gamma = oracles.log_gamma(oracles.sigma_P([0.1], [0.02]), *PERIOD.T[j : j + 2], 1.5)
    rates = F + np.expm1(log_gamma) * (F + 360) * s / s[j]
    assert af.arithmetic_factors(HW, FLAT, PERIOD, "one_point") == approx(rates / F, abs=1e-11)
    assert af.arithmetic_forward(HW, FLAT, PERIOD, "one_point") == approx(rates.mean(), abs=1e-13)


@pytest.mark.parametrize("levels", [(0, 0), (-0.01, 0.01)])
def test_one_point_works_where_forwards_are_or_cross_zero(levels):
    forwards = np.linspace(*levels, PERIOD.K)
    curve = af.DiscountCurve(PERIOD.T, np.exp(-np.cumsum(np.r_[0, forwards * PERIOD.tau])))
    exact, ours, unweighted = (
        af.arithmetic_forward(HW, curve, PERIOD, m) for m in ("exact", "one_point", "unweighted")
    )
    assert abs(ours - exact) < abs(unweighted - exact) / 500


@pytest.mark.parametrize("days", [1, 2])
@pytest.mark.parametrize("method", ["one_point", "linear", "piecewise"])
def test_a_period_with_at_most_one_wait_is_exact(days, method):
    period = af.Period.daily(1, 1 + days / 360)
    exact = af.arithmetic_forward(HW, FLAT, period)
    assert af.arithmetic_forward(HW, FLAT, period, method) == approx(exact, abs=1e-15)
    run = af.simulate_forward(HW, FLAT, period, 1000, method=method)
    assert within(run.value, exact, run.stderr)


@pytest.mark.slow
@pytest.mark.parametrize("estimator", ["product", "quotient", "eq7", "risk_neutral"])
@pytest.mark.parametrize("method", ["one_point", "linear", "piecewise"])
def test_simulated_knots_have_an_honest_error(method, estimator):
    closed = af.arithmetic_forward(HW, FLAT, PERIOD, method)
    runs = (
        af.simulate_forward(HW, FLAT, PERIOD, 4096, seed, estimator, method=method)
        for seed in range(100)
    )
    assert_honest([(run.value - closed) / run.stderr for run in runs])


def test_simulated_knots_on_a_zero_curve():
    zero = af.FlatCurve(0)
    run = af.simulate_forward(HW, zero, PERIOD, method="one_point")
    assert within(run.value, af.arithmetic_forward(HW, zero, PERIOD), run.stderr)
    with pytest.raises(ValueError, match="F_k is zero"):
        af.simulate_forward(HW, zero, PERIOD, method="linear")


def test_only_the_knots_are_simulated():
    """Every day of this period would be refused as too many."""
    period = af.Period.daily(1, 1.5, 200_000)
    run = af.simulate_forward(HW, FLAT, period, method="one_point")
    assert within(run.value, af.arithmetic_forward(HW, FLAT, period, "takada"), run.stderr)


@pytest.mark.parametrize("start", [0, 1 / 360, 30])
@pytest.mark.parametrize("days", [3, 7, 30, 360])
def test_with_no_mean_reversion_on_a_flat_curve_it_is_exact(start, days):
    case = af.HullWhite(0, 0.01), FLAT, af.Period.daily(start, start + days / 360)
    exact = af.arithmetic_factors(*case) - 1
    assert af.arithmetic_factors(*case, "one_point") - 1 == approx(exact, rel=1e-5, abs=1e-15)


def test_two_days_from_today_have_no_day_to_compute():
    """The first is fixed today, and the second is paid on time."""
    case = HW, FLAT, af.Period.daily(0, 2 / 360)
    assert af.arithmetic_factors(*case, "one_point").tolist() == [1, 1]
    run = af.simulate_forward(*case, 1000, method="one_point")
    assert within(run.value, af.arithmetic_forward(*case), run.stderr)


def exact_days(period):
    ours, exact = (af.arithmetic_factors(HW, FLAT, period, m) for m in ("one_point", "exact"))
    return np.flatnonzero(abs(ours - exact) < 1e-15).tolist()


def test_a_centre_that_lies_halfway_goes_to_the_earlier_day():
    """From today the weights are symmetric, so rounding alone would choose between two days."""
    for days in range(4, 200, 2):
        assert exact_days(af.Period.daily(0, days / 360)) == [0, days // 2 - 1, days - 1]


def test_a_long_day_pulls_the_point_towards_itself():
    """The weights τ_k s_k centre on day 6, and the scales alone on day 3."""
    period = af.Period(1 + np.array([0, 0.001, 0.002, 0.003, 0.004, 0.005, 0.305, 0.61]))
    assert exact_days(period) == [5, 6]
