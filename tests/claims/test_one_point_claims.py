"""What its notebook and the README say of one weight."""

import notebook_cells
import numpy as np
import oracles
import pytest
import wide
from oracles import ROOT
from pytest import approx
from wide import DAY

import arithmetic_forwards as af

pytestmark = pytest.mark.slow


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


def test_at_meetings_their_count_is_the_clock(names):
    by_count, by_time = [], []
    for case in wide.market(300, lambda case: case.meetings and len(case.a) == 1):
        c = names["adjustments"](*case.given)
        count = np.searchsorted(case.steps[1::2], case.period.T[:-1] + DAY / 2)
        inferred = names["one_weight"](c, case.period, count)
        by_count.append(abs(case.period.tau @ inferred / (case.period.tau @ c) - 1))
        by_time.append(abs(case.left("one_point")))
    assert max(by_count) < 0.02
    assert max(by_time) > 0.3


def test_correlated_surprises_of_any_size_obey_proposition_5_3(names):
    """Each meeting's news is a factor. It moves all later decisions, by Cholesky's loadings."""
    rng = np.random.default_rng(1)
    for case in wide.market(20, lambda case: case.period.start < 5):
        T = case.period.T
        phi = rng.uniform(-0.9, 0.9)
        meetings = (np.arange(3, 360 * T[-1], 45) + 0.5) * DAY
        sizes = rng.uniform(0.5, 1.5, len(meetings))
        order = np.arange(len(meetings))
        loadings = np.linalg.cholesky(phi ** abs(order[:, None] - order)) * 0.0035 * sizes[:, None]

        # How far each decision moves each day's rate, and so the bonds
        age = T[:-1, None] - meetings
        moves = np.exp(-0.03 * age) * (age > 0)
        sigma_P = np.cumsum(np.vstack([0 * order, case.period.tau[:, None] * moves]), 0) @ loadings
        log_gamma = -np.sum(np.diff(sigma_P, axis=0) * (sigma_P[-1] - sigma_P[1:]), axis=1)
        c, _ = names["at_meetings"](case.curve, case.period, 3, sizes, phi)
        assert c == approx(np.expm1(log_gamma) * (case.F + 1 / case.period.tau), abs=1e-14)


def test_independent_surprises_are_hull_white_with_its_volatility_at_the_meetings(names):
    """There the variance is spread over the meeting's day, and fades inside each day too."""
    period = af.Period.daily(1, 1.25)
    sigma = wide.at_meetings(0.0035 * np.sqrt(360 / 45), 3, 45, period.end)
    volatility = oracles.sigma_P([0.03], [sigma])
    log_gamma = oracles.log_gamma(volatility, *period.T[30:32], period.end, list(sigma.times))
    c, _ = names["at_meetings"](af.FlatCurve(0), period, 3)
    assert c[30] == approx(360 * np.expm1(log_gamma), rel=1e-3)
