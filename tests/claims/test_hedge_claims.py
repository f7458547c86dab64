"""Searches for counterexamples to the claims of the notebook on hedging."""

import notebook_cells
import numpy as np
import oracles
import pytest
from oracles import ROOT
from pytest import approx

import arithmetic_forwards as af

pytestmark = pytest.mark.slow

PATHS = 400


def is_quick(case):
    """Each trade prices two bonds, and each meeting makes that slower."""
    return case.period.K < 100 and (case.period.start < 0.2 or not case.meetings)


@pytest.fixture(scope="module")
def hedged(cases):
    """For each case: its error, and on each path the cash and the identity's two sums, in bp."""
    path = ROOT / "notebooks/beyond/hedging.ipynb"
    names, _ = notebook_cells.run(path, notebook_cells.code_cells(path, only=["functions"]))

    found = []
    for seed, case in enumerate(cases(24, is_quick)):
        model, curve, period = case.given
        times = names["trading_times"](period)
        sample = af.simulate_paths(model, curve, times, PATHS, seed, measure=period.end)
        X, interest = names["market"](sample.bond, period)
        cash = names["gain_bp"](X, interest, np.arange(len(times)), curve, period)
        in_bp = 1e4 / (period.end - period.start)
        returns = X[:, 1:] / X[:, :-1] - 1
        earned = np.sum(returns - np.log1p(returns), axis=1)
        forwards = period.tau * case.F
        small = np.sum(interest - np.log1p(interest) - forwards + np.log1p(forwards), axis=1)
        found.append((1e4 * case.error("unweighted"), cash, in_bp * earned, in_bp * small))
    return found


def test_the_gain_is_half_the_realised_variance_less_the_small_sum(hedged):
    for _, cash, earned, small in hedged:
        assert cash == approx(earned - small, abs=1e-8)


def test_the_mean_gain_is_the_error(hedged):
    scores = [(cash.mean() - error) / cash.std() * PATHS**0.5 for error, cash, *_ in hedged]
    assert oracles.within(scores, 0, 1)
    oracles.assert_honest(scores)


def test_the_small_sum_is_small_on_average_and_still_makes_some_paths_lose(hedged):
    assert max(abs(small.mean()) / earned.mean() for *_, earned, small in hedged) < 0.25
    losing = [np.mean(cash < 0) for _, cash, *_ in hedged]
    assert min(losing) == 0
    assert max(losing) > 0.1
