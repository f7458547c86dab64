"""Could the notebook on the published cells see a shifted knot where there is none?"""

import notebook_cells
import numpy as np
import pytest
from oracles import ROOT

import arithmetic_forwards as af

pytestmark = pytest.mark.slow

KEYS = [(2, row) for row in range(1, 6)]


@pytest.fixture(scope="module")
def names():
    path = ROOT / "notebooks/checks/published_cells.ipynb"
    return notebook_cells.run(path, notebook_cells.code_cells(path, before="fits"), paths=4000)[0]


def test_by_the_notes_formulas_the_ratio_is_four(names):
    rng = np.random.default_rng(1)
    for _ in range(300):
        parameters = rng.uniform([0.005, 0, 0.005, 0, -1], [0.1, 1, 0.1, 1, 1])
        assert 3.9 < names["ratio"](names["cells"](2, parameters)) < 4.1


def test_the_count_prefers_adjustments_that_are_too_large(names):
    assert names["inside"]() == 47
    assert [names["inside"](scale=scale) for scale in (1.1, 1.125, 1.15)] == [50, 50, 50]


def noise_of_the_cells(names, parameters):
    """A square root of the covariance of a row's five cells, on the note's 100,000 paths."""
    run = af.simulate_factors(af.G2pp(*parameters), names["curve"], names["periods"][2], 4000, 2)
    bumped = [names["columns"](A) for A in run.value + 1e-6 * np.eye(len(run.value))]
    gradients = ((bumped - names["columns"](run.value)) / 1e-6).T
    covariance = [
        [(run.weighted(g + h).stderr ** 2 - run.weighted(g - h).stderr ** 2) / 4 for g in gradients]
        for h in gradients
    ]
    values, vectors = np.linalg.eigh(np.array(covariance) * run.paths / 100_000)
    return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T


def test_tables_by_the_notes_formulas_do_not_ask_for_the_shifted_knot(names, monkeypatch):
    def misfit(key, **shifts):
        fitted = names["cells"](2, names["fit"](*key, **shifts), **shifts)
        return np.sum(((names["rows"][key][1] - fitted) / names["noise"][key]) ** 2)

    def gain_from_the_knot():
        return sum(misfit(key) - misfit(key, holds=1) for key in KEYS)

    published = gain_from_the_knot()
    roots = {key: noise_of_the_cells(names, names["rows"][key][0]) for key in KEYS}
    rng = np.random.default_rng(1)
    for _ in range(12):
        shared = rng.standard_normal(5)
        for key in KEYS:
            rounded, _ = names["rows"][key]
            cells = names["cells"](2, rounded + rng.uniform(-0.005, 0.005, 5))
            printed = np.round(cells + roots[key] @ shared, 5)
            monkeypatch.setitem(names["rows"], key, (rounded, printed))
        assert gain_from_the_knot() < published / 2
