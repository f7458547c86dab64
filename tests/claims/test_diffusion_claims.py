"""Proposition 5.1 for every one-factor diffusion, on the ladders of the notebook on bounds."""

import notebook_cells
import numpy as np
import pytest
from oracles import ROOT
from pytest import approx

import arithmetic_forwards as af

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def names():
    return notebook_cells.run(ROOT / "notebooks/checks/bounds.ipynb", samples=1)[0]


def test_the_theorem_holds_on_any_ladder_whose_rates_are_in_order(cases, names):
    """Each case lends its period. Some rates are negative, and some states share one."""
    rng = np.random.default_rng(1)
    ratios = []
    for case in cases(200):
        rates = np.sort(rng.uniform(-0.03, 0.15, rng.integers(3, 20))).round(2)
        up, down = np.exp(rng.uniform(-4, 5, (2, len(rates))))
        c, error, bound = names["on_a_ladder"](rates, up, down, case.period)
        assert c.max() < 1e-13, case
        assert -1e-13 < error < bound + 1e-13, case
        if error > 1e-9:
            ratios.append(bound / error)
    assert min(ratios) < 1.01


def test_a_move_that_is_reversed_by_a_jump_makes_days_gain(names):
    rates = np.array([0.05, 0.0275, 0.03, 0.0325, 0.01])
    up, down = np.array([[0, 0, 100, 2, 0], [0, 2, 100, 0, 0]])
    period = af.Period.daily(0, 0.5)
    assert names["on_a_ladder"](rates, up, down, period)[0].max() > 1e-6
    assert names["on_a_ladder"](np.sort(rates), up, down, period)[0].max() < 1e-13


def test_a_rate_that_is_the_square_of_a_diffusion_makes_days_gain(names):
    """From 0.1, x drifts through zero, so a lower rate today foretells a higher one."""
    x = np.linspace(-0.3, 0.5, 201)
    period = af.Period.daily(0, 1)
    for rates, gains in [(0.01 + x**2, True), (0.01 + x * abs(x), False)]:
        c, _, _ = names["on_a_ladder"](*names["ladder"](x, rates, -0.2 - x, 0.06), period)
        assert (c.max() > 1e-12) == gains


X = np.linspace(-0.06, 0.06, 121)
ROOTS = np.linspace(0.05, 0.35, 121)  # of a CIR rate, which by Itô move with half its volatility
PEERS = {
    "Hull-White": (af.HullWhite(0.1, 0.01), X, 0.04 + X, -0.1 * X, 0.01),
    "CIR": (
        af.CIRpp(0.1, 0.04, 0.05, 0.04),
        ROOTS,
        ROOTS**2,
        (0.1 * (0.04 - ROOTS**2) - 0.05**2 / 4) / (2 * ROOTS),
        0.05 / 2,
    ),
}


@pytest.mark.parametrize("name", PEERS)
def test_a_fine_ladder_gives_the_closed_forms(names, name):
    model, *diffusion = PEERS[name]
    period = names["weekdays"](2, 13)
    _, error, bound = names["on_a_ladder"](*names["ladder"](*diffusion), period)
    case = model, af.FlatCurve(0.04), period
    closed = af.arithmetic_forward(*case, "unweighted") - af.arithmetic_forward(*case)
    assert error == approx(closed, rel=1e-3)
    assert bound == approx(model.jensen_gap(2, period.end) / (period.end - 2), rel=0.01)
