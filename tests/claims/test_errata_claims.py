"""The errata and our comments. Erratum 6 and comment B share the other files' searches."""

import itertools
from dataclasses import replace

import numpy as np
import oracles
import pytest
import wide
from pytest import approx

import arithmetic_forwards as af

pytestmark = pytest.mark.slow


def late_day(case):
    """The fixing, end and payment of a day that waits a week, and is uncertain in every case."""
    T = case.period.T
    return T[-8], T[-7], T[-1]


def root(covariance):
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0))


class Day:
    """The factors at both ends of that day, on a Gauss-Hermite grid under a forward measure."""

    def __init__(self, case, maturity):
        self.case = case
        u, v, _ = late_day(case)
        model = case.model
        n = len(case.a)
        nodes, weights = np.polynomial.hermite_e.hermegauss(7)
        grid = np.array(list(itertools.product(range(7), repeat=2 * n)))
        z = nodes[grid]
        self.weights = (weights / weights.sum())[grid].prod(axis=1)
        x_u = z[:, :n] @ root(model.y(u)).T
        shock = z[:, n:] @ root(model.covariance(u, v)[:n, :n]).T
        x_v = x_u * np.exp(-model.a * (v - u)) + shock
        self.x = {u: x_u + model.mean(u, maturity)[:n], v: x_v + model.mean(v, maturity)[:n]}
        self.R = (1 / self.P(u, v) - 1) / (v - u)

    def P(self, t, T):
        return af.bond_price(self.case.model, self.case.curve, t, T, self.x[t])

    def E(self, values):
        return self.weights @ values

    def bar(self, values):
        return values / self.E(values)


def test_errata_1_and_2_give_the_closed_form(cases):
    for case in cases(40):
        u, v, p = late_day(case)
        P = case.curve.discount
        e = Day(case, p)
        k = Day(case, v)
        suggested = {
            1: 1 / e.E(e.bar(e.R) * e.bar(1 / e.P(v, p))),
            2: k.E(k.bar(k.R) * k.P(u, p) * P(v) / (k.P(u, v) * P(p))),
        }
        excess = af.arithmetic_factors(*case.given)[-7] - 1
        for erratum, A in suggested.items():
            assert A - 1 == approx(excess, rel=1e-6, abs=1e-12), (erratum, case)


def test_erratum_3_gives_the_second_order_term():
    rng = np.random.default_rng(1)
    delta = 1e-6
    for x, y, a, b in rng.uniform([-0.1, -0.1, -0.1, 0], [0.1, 0.1, 1, 20], (200, 4)):
        bond_less_one = np.expm1(-oracles.B(a, delta) * x - oracles.B(b, delta) * y)
        remainder = (bond_less_one + (x + y) * delta) / delta**2
        assert remainder == approx((a * x + b * y + (x + y) ** 2) / 2, abs=1e-5)


def test_erratum_4_leads_the_proof_to_its_statement(cases):
    for case in cases(30):
        u, v, p = late_day(case)

        def exponent(s, vol=case.sigma_P, u=u, v=v, p=p):
            before, after, paid = vol(s, u), vol(s, v), vol(s, p)
            step = after - before
            return step @ step / 2 - step @ paid + step @ (after + before) / 2

        followed = oracles.integral(exponent, 0, u, case.steps)
        assert followed == approx(case.model.log_gamma(u, v, p), rel=1e-8, abs=0), case


def test_erratum_5_gives_the_hull_white_formula(cases):
    def hull_white(case):
        return len(case.a) == 1 and not case.meetings and case.a[0] > 0.1

    for case in cases(30, hull_white):
        u, v, p = late_day(case)
        (a,), (sigma,) = case.a, case.sigma
        nodes, weights = np.polynomial.legendre.leggauss(60)
        s = u * (nodes + 1) / 2
        terms = np.exp(-a * (np.c_[[2 * v, v + p, u + v, u + p]] - 2 * s))
        log_gamma = (sigma / a) ** 2 * u / 2 * np.array([1, -1, -1, 1]) @ terms @ weights
        assert log_gamma == approx(case.model.log_gamma(u, v, p), rel=1e-7, abs=0), case


def smooth(case):
    return not case.meetings and case.rho >= 0


def test_comment_a_the_line_is_an_upper_bound_under_its_conditions():
    for case in wide.stress(300, lambda case: smooth(case) and case.flat and case.F[0] > 0):
        line = af.arithmetic_factors(*case.given, "linear")
        assert np.all(af.arithmetic_factors(*case.given) <= line + 1e-12), case


def test_comment_a_weekends_lift_a_day_above_the_line_by_a_hair():
    shares = []
    for case in wide.market(100, lambda case: smooth(case) and case.flat and case.F[0] > 0):
        A = af.arithmetic_factors(*case.given)
        shares.append(np.max(A - af.arithmetic_factors(*case.given, "linear")) / (1 - A.min()))
    assert 1e-5 < max(shares) < 0.01


def test_comment_a_the_rules_do_no_harm_if_the_forwards_are_within_a_factor_of_two(cases):
    def within_a_factor_of_two(case):
        ratios = case.F / case.F[0]
        return smooth(case) and ratios.max() < 2 * ratios.min()

    for case in cases(300, within_a_factor_of_two):
        for method in "linear", "piecewise":
            assert abs(case.error(method)) <= case.error("unweighted") + 1e-15, (method, case)


def test_comment_a_its_counterexample_holds_by_quadrature():
    sigma_P = oracles.sigma_P([0.05, 3], [0.01, 0.02], [[1, -0.95], [-0.95, 1]])
    T = af.Period.daily(1 / 12, 13 / 12).T
    first, tenth = (oracles.log_gamma(sigma_P, T[k], T[k + 1], T[-1]) for k in (0, 9))
    assert np.expm1(tenth) > np.expm1(first) * (T[-1] - T[10]) / (T[-1] - T[1])


def test_comment_c_only_the_unweighted_average_keeps_to_one_side(cases):
    cases = cases(200)
    takada = np.array([case.error("takada_deterministic") for case in cases])
    unweighted = np.array([case.error("unweighted") for case in cases])
    assert np.all(unweighted >= takada)
    assert takada.min() < 0 < takada.max()


def test_comment_c_the_dropped_term_is_of_the_order_of_a_days_interest(cases):
    for case in cases(100, lambda case: abs(case.F).min() > 0.005):
        ratios = []
        for days_per_year in 360, 3600:
            grid = af.Period.daily(case.period.start, case.period.end, days_per_year)
            interest = grid.tau * af.daily_forwards(case.curve, grid)
            dropped = np.exp(interest.sum()) - np.prod(1 + interest)
            ratios.append(dropped / abs(interest).max())
        assert ratios[1] == approx(ratios[0], rel=0.01), case


def test_erratum_7_the_gap_goes_with_the_variance_and_not_with_the_sign(cases):
    found = cases(30)
    assert min(case.F.max() for case in found) < 0
    for case in found:
        gap = case.error("takada_deterministic") - case.error("takada")
        variance = oracles.variance(case.sigma_P, case.period.start, case.period.end, case.steps)
        assert 0 < gap == approx(variance / 2 / case.length, rel=1e-6), case
        certain = replace(case, sigma=[0] * len(case.a))
        assert certain.error("takada_deterministic") == certain.error("takada"), case
