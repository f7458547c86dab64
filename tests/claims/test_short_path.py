"""Searches for counterexamples to the claims of the five notebooks to read first."""

from dataclasses import replace
from itertools import product

import numpy as np
import oracles
import pytest
import wide
from pytest import approx
from wide import DAY

import arithmetic_forwards as af

pytestmark = pytest.mark.slow


def losses(case):
    """Each day's F_k - E[R_k]."""
    u, v = case.period.T[:-1], case.period.T[1:]
    return case.F - af.expected_rates(case.model, u, v, case.period.end, case.F, case.period.tau)


def left_by_the_lines(case):
    """The shares of the unweighted error that the line and the two lines leave."""
    return np.array([case.left("linear"), case.left("piecewise")])


def rule_of_thumb(case):
    """With the volatility that the short rate has today."""
    variance = np.array(case.sigma) @ case.correlation @ case.sigma
    return variance * case.length * (case.period.start + case.length / 3) / 2


@pytest.fixture(scope="module")
def searched(cases):
    """Cases of every kind, each with its unweighted error."""
    return [(case, case.error("unweighted")) for case in cases(300)]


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
        half_variance = case.model.jensen_gap(case.period.start, case.period.end) / case.length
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
    gaining = [case for case in wide.stress(800) if losses(case).min() < -1e-14]
    assert gaining
    assert max(case.rho for case in gaining) < 0


def test_in_a_market_a_day_seldom_gains_and_then_by_next_to_nothing():
    gains = np.array([-losses(case).min() for case in wide.market(500)])
    assert np.mean(gains > 1e-14) < 0.01
    assert gains.max() < 0.1e-4

    # The draws seldom reach the corner of their ranges, where a day gains most.
    corner = af.G2pp(0.01, 0, 0.02, 1.5, -1)
    u = np.arange(1, 720) * DAY
    assert 0.02e-4 < np.expm1(corner.log_gamma(u, u + DAY, u + 1)).max() / DAY < 0.1e-4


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


def test_meetings_and_a_second_factor_move_the_worst_day_out_of_that_range(cases):
    def is_outside(case):
        fixing = case.period.T[losses(case).argmax()]
        slack = case.period.tau.max()  # a day, or a long weekend
        return not case.length / 3 - slack <= fixing <= case.length / 2 + slack

    outside = list(filter(is_outside, cases(150, lambda case: case.period.start == 0)))
    assert {case.meetings for case in outside} == {True, False}
    assert all(case.meetings or len(case.a) == 2 for case in outside)


def test_the_middle_knot_gains_four_on_a_flat_curve_with_constant_and_slow_factors():
    gains = {}
    for case in wide.stress(300):
        if case.rho < 0:
            continue
        broken = not case.flat, case.meetings, max(case.a) * case.length >= 1
        linear, piecewise = left_by_the_lines(case)
        gains.setdefault(broken, []).append(linear / piecewise)
    assert len(gains[False, False, False]) > 30
    assert 3.8 < min(gains[False, False, False]) < max(gains[False, False, False]) < 4.1
    for one_broken in np.eye(3, dtype=bool):
        assert not all(3.8 < gain < 4.1 for gain in gains[tuple(one_broken)])


def test_on_a_flat_curve_with_weekends_it_still_typically_gains_four():
    found = wide.market(100, lambda case: case.flat and not case.meetings)
    gains = [np.divide(*left_by_the_lines(case)) for case in found]
    assert np.median(gains) == approx(4, rel=0.1)
    assert max(gains) > 5


def test_without_mean_reversion_the_line_leaves_its_share(cases):
    for case in cases(60, lambda case: case.flat and not case.meetings):
        case = replace(case, a=[0] * len(case.a))
        share = case.length / (3 * case.period.start + case.length)
        # The line runs between the ends of the first day and the last, which may be long.
        slack = 2.5 * case.period.tau.max() / case.length
        if case.equal_days:
            slack = min(slack, 0.08)
        assert case.left("linear") == approx(share, rel=slack)


def test_the_lines_remove_most_of_the_error_from_a_year_ahead_on_forwards_above_one_percent():
    found = wide.market(500, lambda case: case.period.start >= 1 and case.F.min() > 0.01)
    left = np.abs([left_by_the_lines(case) for case in found])
    assert np.all(np.quantile(left, 0.95, axis=0) < [1 / 4, 1 / 10])
    assert left.max() < 1
    assert np.median(left, axis=0) == approx([0.05, 0.015], rel=0.3)


def test_a_step_in_low_forwards_makes_the_lines_leave_far_more():
    period = af.Period.daily(2, 2.25)
    forwards = np.where(np.arange(90) < 7, 0.0026, 0.005)
    curve = af.DiscountCurve(period.T, np.exp(-np.cumsum(np.r_[0.0052, forwards * DAY])))
    case = wide.Case([0.03], [0.01], 0, False, False, curve, period)
    assert np.abs(left_by_the_lines(case)) == approx([0.72, 0.30], abs=0.005)


def test_fast_mean_reversion_makes_the_line_leave_more_even_on_a_flat_curve():
    case = wide.Case([5], [0.01], 0, False, True, af.FlatCurve(0.05), af.Period.daily(4, 5))
    assert case.left("linear") == approx(0.38, abs=0.005)


def test_the_line_can_do_harm_where_a_forward_crosses_zero(cases):
    crossing = cases(30, lambda case: case.F.min() < 0 < case.F.max())
    assert max(abs(left_by_the_lines(case)[0]) for case in crossing) > 2


def test_the_rule_of_thumb_is_safe_unless_factors_oppose_each_other(searched):
    steady = [(case, error) for case, error in searched if not case.meetings]
    too_low = [case for case, error in steady if rule_of_thumb(case) < error]
    assert sum(case.rho >= 0 for case, _ in steady) > 100
    assert too_low
    assert max(case.rho for case in too_low) < 0


def test_in_a_markets_g2pp_the_rule_of_thumb_is_too_low_about_a_third_of_the_time():
    found = wide.market(300, lambda case: case.rho < 0 and not case.meetings)
    too_low = [rule_of_thumb(case) < case.error("unweighted") for case in found]
    assert np.mean(too_low) == approx(1 / 3, abs=0.1)


def test_the_rule_of_thumb_is_the_error_without_mean_reversion(cases):
    """The days are not infinitely short, which is worth about three parts in their number."""
    for case in cases(60, lambda case: not case.meetings):
        case = replace(case, a=[0] * len(case.a), sigma=[sigma / 5 for sigma in case.sigma])
        days = case.length / np.average(case.period.tau, weights=case.period.tau)
        assert 1 - 3.5 / days < case.error("unweighted") / rule_of_thumb(case) < 1
