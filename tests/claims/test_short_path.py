"""Searches for counterexamples to the claims on the path of one hour."""

from itertools import product

import numpy as np
import oracles
import pytest
import wide
from pytest import approx
from wide import DAY

import arithmetic_forwards as af

pytestmark = pytest.mark.slow


def length(case):
    return case.period.end - case.period.start


def losses(case):
    """Each day's F_k - E[R_k]."""
    u, v = case.period.T[:-1], case.period.T[1:]
    return case.F - af.expected_rates(case.model, u, v, case.period.end, case.F, case.period.tau)


def left_by_the_lines(case):
    """The shares of the unweighted error that the line and the two lines leave."""
    exact, unweighted, *lines = (
        af.arithmetic_forward(*case.given, method)
        for method in ("exact", "unweighted", "linear", "piecewise")
    )
    return (np.array(lines) - exact) / (unweighted - exact)


def rule_of_thumb(case):
    """With the volatility that the short rate has today."""
    variance = np.array(case.sigma) @ case.correlation @ case.sigma
    return variance * length(case) * (case.period.start + length(case) / 3) / 2


@pytest.fixture(scope="module")
def searched():
    """Cases of every kind, each with its unweighted error."""
    return [(case, case.error("unweighted")) for case in wide.cases(300)]


def test_a_day_loses_a_covariance_on_any_tree():
    """Each node has a rate and odds of its own, so no model is behind the prices."""
    rng = np.random.default_rng(1)
    K = 6
    branches = np.array(list(product([0, 1], repeat=K)))
    for _ in range(50):
        tau = rng.uniform(0.01, 0.5, K)
        R = np.empty((2**K, K))
        odds = np.ones(2**K)
        for k in range(K):
            parent = np.arange(2**K) >> (K - k)
            up = rng.uniform(0.05, 0.95, 2**k)[parent]
            odds *= np.where(branches[:, k], up, 1 - up)
            R[:, k] = rng.uniform(-0.1, 0.3, (2**k, 2))[parent, branches[:, k]]
        discounts = 1 / np.cumprod(1 + tau * R, axis=1)
        period = af.Period(np.r_[0, np.cumsum(tau)])
        F = af.daily_forwards(af.DiscountCurve(period.T[1:], odds @ discounts), period)
        weights = odds * discounts[:, -1] / (odds @ discounts[:, -1])
        for k in range(K):
            G = np.prod(1 + (tau * R)[:, k + 1 :], axis=1)
            covariance = np.cov(R[:, k], G, aweights=weights, bias=True)[0, 1]
            assert weights @ R[:, k] - F[k] == approx(-covariance / (weights @ G), abs=1e-13)


def test_the_unweighted_average_is_too_high_by_a_little_under_half_a_variance(searched):
    shares = []
    for case, error in searched:
        half_variance = case.model.jensen_gap(case.period.start, case.period.end) / length(case)
        shares.append(error / half_variance)
    assert 0.7 < min(shares) < max(shares) < 1
    assert np.median(shares) > 0.98


def test_moves_that_undo_themselves_within_days_turn_the_sign():
    vol = oracles.sigma_P([50, 100], [0.01, 0.02], [[1, -1 + 1e-12], [-1 + 1e-12, 1]])
    fixings = 1 + DAY * np.arange(180)
    log_gamma = [oracles.log_gamma(vol, u, u + DAY, 1.5, steps=[u - 0.3]) for u in fixings]
    error = -np.mean(np.expm1(log_gamma)) * np.exp(0.05 * DAY) / DAY
    case = af.G2pp(0.01, 50, 0.02, 100, -1), af.FlatCurve(0.05), af.Period.daily(1, 1.5)
    assert error < 0
    found = af.arithmetic_forward(*case, "unweighted") - af.arithmetic_forward(*case)
    assert found == approx(error, rel=1e-4)


def test_a_day_gains_only_with_opposed_factors():
    gaining = [case for case in wide.cases(800) if losses(case).min() < -1e-14]
    assert gaining
    assert max(case.rho for case in gaining) < 0


def test_with_one_factor_the_lowest_day_is_from_a_third_to_half_of_the_way_to_the_payment():
    rng = np.random.default_rng(1)
    places = []
    for _ in range(300):
        model = af.HullWhite(wide.log_uniform(rng, 0.001, 10), wide.log_uniform(rng, 0.003, 0.05))
        period = wide.draw_period(rng, latest=2)
        A = af.arithmetic_factors(model, af.FlatCurve(rng.uniform(0.001, 0.1)), period)
        lowest = period.T[A.argmin()]
        earliest, latest = np.maximum(period.end / np.array([3, 2]), period.start)
        assert earliest - DAY <= lowest <= latest + DAY
        places.append(lowest / period.end)
    assert min(places) < 0.4


def test_meetings_and_a_second_factor_move_the_worst_day_out_of_that_range():
    from_today = wide.cases(150, lambda case: case.period.start == 0)
    outside = [
        case
        for case in from_today
        if not 1 / 3 - 0.04 < losses(case).argmax() / case.period.K < 1 / 2 + 0.04
    ]
    assert {case.meetings for case in outside} == {True, False}
    assert all(case.meetings or len(case.a) == 2 for case in outside)


def test_the_middle_knot_gains_four_on_a_flat_curve_with_constant_and_slow_factors(searched):
    gains = {}
    for case, _ in searched:
        if case.rho < 0:
            continue
        broken = not case.flat, case.meetings, max(case.a) * length(case) >= 1
        linear, piecewise = left_by_the_lines(case)
        gains.setdefault(broken, []).append(linear / piecewise)
    assert len(gains[False, False, False]) > 30
    assert 3.8 < min(gains[False, False, False]) < max(gains[False, False, False]) < 4.1
    for one_broken in np.eye(3, dtype=bool):
        assert not all(3.8 < gain < 4.1 for gain in gains[tuple(one_broken)])


def test_without_mean_reversion_the_line_leaves_its_share():
    for case in wide.cases(60, lambda case: case.flat and not case.meetings):
        case.a = [0] * len(case.a)
        share = length(case) / (3 * case.period.start + length(case))
        assert left_by_the_lines(case)[0] == approx(share, rel=0.08)


def is_far_ahead_and_away_from_zero(case):
    ratios = case.F / case.F[np.abs(case.F).argmax()]
    return case.period.start >= 4 * length(case) and ratios.min() >= 0.5


def test_the_lines_remove_most_of_the_error_far_ahead_and_away_from_zero():
    def conditions(case):
        return not case.meetings and case.rho >= 0 and is_far_ahead_and_away_from_zero(case)

    left = np.abs([left_by_the_lines(case) for case in wide.cases(200, conditions)])
    assert np.all(left.max(axis=0) < [1 / 3, 1 / 8])
    assert np.median(left, axis=0) == approx([0.05, 0.01], rel=0.3)


def test_with_meetings_the_two_lines_can_leave_more():
    found = wide.cases(100, lambda case: case.meetings and is_far_ahead_and_away_from_zero(case))
    assert max(abs(left_by_the_lines(case)[1]) for case in found) > 1 / 8


def test_the_line_can_do_harm_where_a_forward_crosses_zero():
    crossing = wide.cases(30, lambda case: case.F.min() < 0 < case.F.max())
    assert max(abs(left_by_the_lines(case)[0]) for case in crossing) > 2


def test_the_rule_of_thumb_is_safe_unless_factors_oppose_each_other(searched):
    steady = [(case, error) for case, error in searched if not case.meetings]
    too_low = [case for case, error in steady if rule_of_thumb(case) < error]
    assert sum(case.rho >= 0 for case, _ in steady) > 100
    assert too_low
    assert max(case.rho for case in too_low) < 0


def test_the_rule_of_thumb_is_the_error_without_mean_reversion():
    """The days are not infinitely short, which is worth about three parts in their number."""
    for case in wide.cases(60, lambda case: not case.meetings):
        case.a = [0] * len(case.a)
        case.sigma = [sigma / 5 for sigma in case.sigma]
        assert 1 - 3.5 / case.period.K < case.error("unweighted") / rule_of_thumb(case) < 1
