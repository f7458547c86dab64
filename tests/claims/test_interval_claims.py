"""A 95% interval that is given holds the answer nearly that often.

Each case takes about the fewest paths that get a standard error, where it is least reliable.
"""

import re

import numpy as np
import pytest
import wide
from oracles import within
from wide import log_uniform

import arithmetic_forwards as af

pytestmark = pytest.mark.slow

FLAT = af.FlatCurve(0.04)
CLAIMED = 0.93  # the least share of the intervals that hold, as docs/claims.md states it


def draw(rng):
    """A model and the first day of a period, from a month ahead to 40 years."""
    model = af.HullWhite(rng.uniform(0, 0.1), log_uniform(rng, 0.005, 0.02))
    start = rng.uniform(0.1, 40)
    return model, FLAT, af.Period([start, start + 0.01, start + log_uniform(rng, 0.1, 10)])


def draw_market(rng):
    """The first day of a market's case. Meetings would only slow the simulation."""
    while True:
        case = wide.draw_market(rng)
        if case.period.start > 0 and not case.meetings:
            return case.model, case.curve, af.Period(case.period.T[[0, 1, -1]])


def paths_asked_for(run):
    found = re.search(r"Use ([\d,]+) paths", run.reason)
    return int(found[1].replace(",", "")) if found else np.inf


def simulated(draw, rng, estimator, sampling, most=20_000):
    while True:
        case = draw(rng)
        paths = paths_asked_for(af.simulate_forward(*case, 200, 1, estimator, sampling))
        if paths <= most:
            seed = rng.integers(2**32)
            return case, af.simulate_forward(*case, paths, seed, estimator, sampling, workers=1)


def from_paths(draw, rng):
    model, curve, period = case = draw(rng)
    count = round(log_uniform(rng, 300, 5000))
    paths = af.simulate_paths(model, curve, period.T, count, rng.integers(2**32), workers=1)
    bonds = np.transpose([paths.bond(*period.T[:2]), paths.bond(*period.T[1:])])
    rates = (1 / bonds - 1) / period.tau
    return case, af.forward_from_paths(curve, period, rates, 1 / paths.bank_account[:, 0])


def held(trials):
    """For each run that has an interval, whether that holds the closed form."""
    given = [(af.arithmetic_forward(*case), run) for case, run in trials if not run.reason]
    return [within(run.value, exact, run.stderr, 1.96) for exact, run in given]


def test_intervals_of_the_simulator():
    rng = np.random.default_rng(1)
    hits = []
    for case, sampling in (draw, "plain"), (draw, "antithetic"), (draw_market, "plain"):
        estimators = ["risk_neutral", "risk_neutral", "product"] * 200
        hits += held(simulated(case, rng, estimator, sampling) for estimator in estimators)
    assert len(hits) == 1800
    assert np.mean(hits) >= CLAIMED


def test_intervals_from_a_readers_paths():
    rng = np.random.default_rng(1)
    hits = held(from_paths(case, rng) for case in [draw, draw_market] * 1000)
    assert len(hits) > 1200
    assert np.mean(hits) >= CLAIMED
