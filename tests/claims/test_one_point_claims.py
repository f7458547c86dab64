"""What its notebook and the README say of the one-point approximation."""

import notebook_cells
import numpy as np
import oracles
import pytest
import wide
from oracles import ROOT
from pytest import approx
from wide import DAY

import arithmetic_forwards as af
from arithmetic_forwards.models import B

pytestmark = pytest.mark.slow

SWAPTIONS = "swaption_vols_2024-06-10.csv"


@pytest.fixture(scope="module")
def names():
    """The notebook's functions, without its searches and figures."""
    path = ROOT / "notebooks/beyond/one_point.ipynb"
    return notebook_cells.run(path, notebook_cells.code_cells(path, only=["functions"]))[0]


def is_hull_white(case):
    return len(case.a) == 1 and not case.meetings


def test_the_notebooks_rule_is_the_packages(cases, names):
    for case in cases(50):
        c = names["adjustments"](*case.given)
        rates = case.F + names["one_weight"](c, case.period, case.period.T[:-1])
        ours = af.arithmetic_forward(*case.given, "one_point")
        assert np.average(rates, weights=case.period.tau) == approx(ours, abs=1e-15), case


def test_in_a_markets_hull_white_it_nearly_always_leaves_under_a_thousandth():
    left = [abs(case.left("one_point")) for case in wide.market(400, is_hull_white)]
    assert np.quantile(left, 0.99) < 0.001
    assert max(left) < 0.003
    assert np.median(left) < 0.0002


def test_in_a_markets_g2pp_it_nearly_always_leaves_under_a_fiftieth():
    found = wide.market(400, lambda case: len(case.a) == 2 and not case.meetings)
    left = [abs(case.left("one_point")) for case in found]
    assert np.quantile(left, 0.99) < 0.02
    assert np.median(left) < 0.0005


def test_fast_or_cancelling_factors_can_leave_a_tenth_or_more():
    year = af.FlatCurve(0.04), af.Period.daily(0, 1)
    fast = wide.Case([5], [0.01], 0, False, True, *year)
    cancelling = wide.Case([0.05, 1.5], [0.006, 0.01], -1, False, True, *year)
    assert abs(fast.left("one_point")) > 0.1
    assert abs(cancelling.left("one_point")) > 0.1
    stressed = wide.stress(300, lambda case: not case.meetings)
    left = [abs(case.left("one_point")) for case in stressed]
    assert np.median(left) < 0.01 < 0.1 < max(left)


def test_three_terms_give_its_error_in_hull_white(cases, names):
    for case in cases(200, is_hull_white):
        terms = names["error_terms"](case.a[0], case.curve, case.period)
        size = np.abs(terms).sum()
        assert sum(terms) == approx(-case.left("one_point"), abs=0.1 * size + 1e-5), case


def left_by(names, c, case, n):
    return abs(case.period.tau @ names["one_weight"](c, case.period, n) / (case.period.tau @ c) - 1)


def by_time_and_by_variance(names, model, case):
    c = names["adjustments"](model, case.curve, case.period)
    scales = case.period.T[:-1], names["variances"](model, case.period)
    return [left_by(names, c, case, n) for n in scales]


def test_with_any_term_structure_the_variance_is_the_scale(names):
    rng = np.random.default_rng(1)
    left = []
    for case in wide.market(300, is_hull_white):
        sigma = af.PiecewiseConstant([0.1, 0.25, 0.5, 1, 2, 5, 10], rng.uniform(0.005, 0.02, 8))
        left.append(by_time_and_by_variance(names, af.HullWhite(case.a[0], sigma), case))
    by_time, by_variance = np.max(left, axis=0)
    assert by_variance < 0.002
    assert by_time > 0.1


def test_on_a_volatility_that_is_bootstrapped_to_swaptions_time_leaves_percents(names, real):
    """A one-year swap rate moves by about B(a, 1) times the short rate."""
    quotes = [row for row in oracles.reference(SWAPTIONS, real) if row["tenor"] == "1Y"]
    months = [int(row["expiry"][:-1]) * {"M": 1, "Y": 12}[row["expiry"][-1]] for row in quotes]
    T = np.array(months) / 12
    y = T * (np.array([float(row["normal_vol"]) for row in quotes]) / B(0.03, 1)) ** 2
    steps = np.diff(T, prepend=0)
    sigma = np.sqrt((y - np.r_[0, y[:-1]] * np.exp(-0.06 * steps)) / B(0.06, steps))
    assert [sigma[0], sigma.max(), sigma[-1]] == approx([0.0073, 0.0145, 0.0102], abs=5e-5)

    model = af.HullWhite(0.03, af.PiecewiseConstant(T[:-1], sigma))
    cases = wide.market(400, is_hull_white)
    left = np.array([by_time_and_by_variance(names, model, case) for case in cases])
    soon = [case.period.start < 1 for case in cases]
    assert np.median(left[:, 0]) < 0.001
    assert 0.01 < np.median(left[soon, 0]) < 0.03
    assert 0.05 < left[:, 0].max() < 0.1
    assert left[:, 1].max() < 0.0005


def test_at_meetings_their_count_stands_in_for_the_variance(names):
    left = []
    for case in wide.market(300, lambda case: case.meetings and len(case.a) == 1):
        c = names["adjustments"](*case.given)
        count = np.searchsorted(case.steps[1::2], case.period.T[:-1] + DAY / 2)
        left.append([left_by(names, c, case, count)])
        left[-1] += by_time_and_by_variance(names, case.model, case)
    by_count, by_time, by_variance = np.max(left, axis=0)
    assert by_variance < 0.002
    assert by_count < 0.02
    assert by_time > 0.3


def is_positive_and_near(case):
    return case.F.min() > 0.005 and case.period.start < 5


def test_in_black_karasinski_the_scale_needs_the_two_forwards(names):
    left = []
    for case in wide.market(100, lambda case: is_positive_and_near(case) and not case.flat):
        c = names["black_karasinski"](case.curve, case.period)
        scales = case.period.T[:-1], names["lognormal_scale"](case.curve, case.period)
        left.append([left_by(names, c, case, n) for n in scales])
    assert np.median(left, axis=0)[0] > 0.01
    assert np.max(left, axis=0)[1] < 0.002


def test_the_lattice_gives_the_covariances_of_lognormal_rates(names):
    """That sum is of first order, and leaves out the change of measure."""
    for case in wide.market(20, is_positive_and_near):
        u = case.period.T[:-1]
        variance = -(0.25**2) * np.expm1(-0.06 * u) / 0.06
        covariance = np.expm1(variance[:, None] * np.exp(-0.03 * (u - u[:, None])))
        losses = case.F * (np.triu(covariance, 1) @ (case.period.tau * case.F))
        c = names["black_karasinski"](case.curve, case.period)
        assert -c.sum() == approx(losses.sum(), rel=0.002 + 2 * case.F.max() * variance[-1] * u[-1])
