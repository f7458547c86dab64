"""For each notebook, parameters at which it runs quickly."""

import pytest
from fixtures import needs_market
from oracles import ROOT

EXAMPLE = ROOT / "extras/arithmetic_forwards/market/example"
CURVE = str(EXAMPLE / "curve.csv")
SHORT = {"start": 1.0, "end": 1.03}
SMALL = {
    "tour": SHORT | {"paths": 1000},
    "u_shape": SHORT | {"paths": [1000]},
    "approximations": {"lengths": [0.03], "paths": 1000, "table_paths": 1000}
    | {"models": [[0.01, 0.1, 0.01, 0.5, 0.2]], "period": [1.0, 1.03], "random_rows": 1}
    | {f"table_{n}_rows": [[0.02, 0.1, 0.01, 0.5, 0.2]] for n in (1, 2)}
    | {f"table_{n}_period": [1.0, 1.03] for n in (1, 2)},
    "when_is_it_safe": {"samples": 10, "last_start": 2.0, "length": 0.03, "map_starts": 3},
    "hedging": {"start": 1.0, "end": 1.25, "paths": 100, "years": 2, "cost_bp": 5.0},
    "convergence": SHORT | {"paths": [1000]},
    "relative_errors": SHORT | {"fewest_paths": 1000, "paths": 4000, "points": 2},
    "published_cells": {"paths": 1000, "fit_steps": 1},
    "estimators": SHORT
    | {"paths": 1000, "ranking_paths": 1000, "repeats": 2, "identity_paths": 300},
    "model_equations": SHORT | {"paths": 300},
    "gaussian_hjm": SHORT | {"paths": 1000},
    "bounds": SHORT | {"samples": 5, "map_points": 5},
    "takada": SHORT | {"paths": 300},
    "errata": SHORT | {"paths": 1000, "samples": 5},
    "caplets": SHORT | {"paths": 300},
    "one_point": SHORT | {"paths": 1100, "samples": 3},
    "other_models": {"years": 2, "curve": CURVE, "vols": str(EXAMPLE / "swaption_vols.csv")},
    "basis_curve": {"years": [1], "paths": 300},
    "futures": {"months": 3, "paths": 1000},
    "test_vectors": {},
    "your_own_model": SHORT | {"paths": 1000, "repeats": 2},
    "your_book": {"curve": CURVE, "paths": 1000, "a": 0.03, "sigma": 0.01}
    | {"trades": str(ROOT / "extras/tests/cases/trades_merged_cells.xlsx")}
    | {"g2_sigma": 0.01, "g2_a": 0.03, "g2_eta": 0.01, "g2_b": 0.5, "g2_rho": -0.5},
}
NEED_THE_EXTRA = ("other_models", "futures", "your_book")


def each_of(paths):
    """The notebooks' names as cases of a test. Those that need the extra skip without it."""
    names = [path.stem for path in paths]
    return [pytest.param(name, marks=[needs_market] * (name in NEED_THE_EXTRA)) for name in names]
