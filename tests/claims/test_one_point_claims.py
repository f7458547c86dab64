"""What its notebook and the README say of one weight, and of its remedies at meetings."""

import dataclasses
import itertools

import notebook_cells
import numpy as np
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
    parameters, setup, *rest = notebook_cells.code_cells(ROOT / "notebooks/beyond/one_point.ipynb")
    needed = ("def weights_and_g(", "def between_meetings(", "def correlated_adjustments(")
    cells = [cell for cell in rest if cell.startswith(needed)]
    notebook_cells.run_cells([parameters, setup, *cells], names := {})
    return names


def share_left(method, *given):
    exact = af.arithmetic_forward(*given)
    error = af.arithmetic_forward(*given, method) - exact
    return abs(error / (af.arithmetic_forward(*given, "unweighted") - exact))


def slow_reversion(case):
    return max(case.a) * (case.period.end - case.period.start) <= 1


def test_one_point_removes_nine_tenths_under_its_conditions():
    def suitable(case):
        return slow_reversion(case) and case.rho >= 0 and not case.meetings

    assert max(share_left("one_point", *case.given) for case in wide.cases(300, suitable)) < 0.1


def test_it_does_so_at_the_edge_of_its_conditions_and_not_on_a_week():
    def at_the_edge(days, start):
        period = af.Period.daily(start, start + days * DAY)
        return share_left("one_point", af.HullWhite(360 / days, 0.01), af.FlatCurve(0.05), period)

    edge = itertools.product([28, 29, 30, 31, 91, 358, 359, 360], [0, DAY, 30])
    assert max(at_the_edge(*each) for each in edge) < 0.1
    assert at_the_edge(7, 0) > 0.2


def test_at_meetings_one_point_loses_on_about_half_of_the_quarters():
    losses = []
    for case in wide.cases(200, lambda case: case.meetings and case.period.K >= 90):
        quarter = af.Period.daily(case.period.start, case.period.start + 0.25)
        case = dataclasses.replace(case, period=quarter)
        losses.append(abs(case.error("one_point")) > abs(case.error("piecewise")))
    assert 0.4 < np.mean(losses) < 0.6


def test_one_day_between_independent_meetings_leaves_under_a_hundredth(names):
    def suitable(case):
        return case.meetings and max(case.a) <= 1 and case.rho >= 0

    for case in wide.cases(100, suitable):
        w, g = names["weights_and_g"](*case.given)
        meetings = np.round(np.array(case.steps[::2]) / DAY)
        fixings = np.round(case.period.T[:-2] / DAY)
        read = names["between_meetings"](w, g, fixings, meetings)
        assert w @ read == approx(-case.error("unweighted"), rel=0.01), case


def correlated_cases(count):
    """Uneven calendars, and decisions that are correlated either way."""
    rng = np.random.default_rng(1)
    for _ in range(count):
        first_day = rng.choice([0, rng.integers(1, 720)])
        fixings = first_day + np.arange(rng.integers(28, 361))
        meetings = rng.integers(1, 21) + np.r_[0, np.cumsum(rng.integers(28, 61, 40))]
        yield meetings[meetings < fixings[-1]], fixings, rng.uniform(-0.9, 0.99)


def test_correlated_decisions_obey_proposition_5_3(names):
    """Each meeting's news is a factor. It moves all later decisions, by Cholesky's loadings."""
    for meetings, fixings, phi in correlated_cases(30):
        order = np.arange(len(meetings))
        loadings = 0.0035 * np.linalg.cholesky(phi ** abs(order[:, None] - order))
        dates = np.append(fixings, fixings[-1] + 1)
        sigma_P = np.maximum(dates[:, None] - meetings - 1, 0) * DAY @ loadings
        log_gamma = -np.sum(np.diff(sigma_P, axis=0) * (sigma_P[-1] - sigma_P[1:]), axis=1)
        c, _ = names["correlated_adjustments"](meetings, fixings, phi)
        assert c == approx(np.expm1(log_gamma) * 360 * np.exp(0.05 * DAY), rel=1e-8, abs=1e-18)


def test_correlated_decisions_take_two_days_between_meetings(names):
    left_by_one = []
    for meetings, fixings, phi in correlated_cases(200):
        c, seen = names["correlated_adjustments"](meetings, fixings, phi)
        assert names["between_two_days"](c, seen) == approx(c.sum(), rel=1e-5)
        wait = fixings[-1] - fixings[:-1]
        read = names["between_meetings"](wait, c[:-1] / wait, fixings[:-1], meetings)
        left_by_one.append(abs(wait @ read / c.sum() - 1))
    assert max(left_by_one) > 0.01
