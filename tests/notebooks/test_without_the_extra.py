"""The half on CIR++ of the notebook on other models needs no extras/, pandas or QuantLib."""

import csv
import subprocess
import sys

import notebook_cells
import oracles
import pytest
from oracles import ROOT

MODELS = ROOT / "notebooks/beyond/other_models.ipynb"
FIRST_HALF = notebook_cells.code_cells(MODELS, before="needs-market")
# A module that is None in sys.modules cannot be imported.
WITHOUT_THE_EXTRA = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "QuantLib", "arithmetic_forwards.market"]))
"""


@pytest.mark.slow
def test_the_half_on_cir_writes_its_table_without_the_extra(tmp_path):
    program = "\n".join([WITHOUT_THE_EXTRA, FIRST_HALF[0], "output = '.'", *FIRST_HALF[1:]])
    run = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()

    with open(tmp_path / "tables/other_models/models_cir.csv") as file:
        written = list(csv.DictReader(file))
    committed = oracles.reference("other_models/models_cir.csv", ROOT / "tables")
    for row, expected in zip(written, committed, strict=True):
        for column, value in expected.items():
            assert float(row[column]) == pytest.approx(float(value), rel=1e-7)


def test_both_halves_have_the_same_made_up_curve():
    market = pytest.importorskip("arithmetic_forwards.market")
    names, _ = notebook_cells.run(MODELS, notebook_cells.code_cells(MODELS, only=["setup"]))
    example = market.read_curve(market.EXAMPLE / "curve.csv").curves["SOFR"]
    assert names["spot_curve"].times == pytest.approx(example.times, abs=1e-14)
    assert names["spot_curve"].discounts == pytest.approx(example.discounts, abs=1e-14)


def test_with_a_tiny_volatility_the_money_misses_no_variance():
    names, _ = notebook_cells.run(MODELS, FIRST_HALF, sigma=1e-7)
    assert names["missing"] == [0] * len(names["starts"])
