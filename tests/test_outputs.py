"""The committed tables and notebooks, and the check that keeps them current."""

import csv
import json
import re
import shutil

import numpy as np
import oracles
import pytest
from compare_outputs import differences, outputs
from notebook_cells import LISTED, NOTEBOOKS
from oracles import ROOT

from arithmetic_forwards.cli.notebooks import last_saved
from arithmetic_forwards.cli.paper.outputs import outputs_in

KINDS = (".pdf", ".png", ".csv")


@pytest.mark.parametrize("number", [1, 2])
def test_the_notes_tables_are_near_the_reference_values(number):
    with open(ROOT / f"tables/table_{number}.csv") as file:
        rows = list(csv.DictReader(file))
    with open(ROOT / "tables/published_cells/published_comparison.csv") as file:
        stderr = {
            (c["table"], c["row"], c["quantity"]): float(c["stderr"]) for c in csv.DictReader(file)
        }
    assert (
        ",".join(rows[0])
        == "sigma,a,eta,b,rho,A_1,F_a,unweighted_error,linear_error,piecewise_error"
    )
    cases = [
        r for r in oracles.reference("forwards.csv") if r["case"].startswith(f"table_{number}")
    ]
    for i, (row, case) in enumerate(zip(rows, cases, strict=True), 1):
        exact = {"A_1": float(case["A_1"]), "F_a": float(case["exact"])}
        exact |= {
            f"{m}_error": float(case[m]) / exact["F_a"] - 1
            for m in ("unweighted", "linear", "piecewise")
        }
        for name, value in exact.items():
            assert oracles.within(float(row[name]), value, stderr[str(number), str(i), name])


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_committed_with_clean_outputs(path):
    text = path.read_text(encoding="utf-8")
    code = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert code[0]["metadata"]["tags"] == ["parameters"]
    for cell in code:
        is_plumbing = not {"hide-input", "solution"}.isdisjoint(cell["metadata"].get("tags", ()))
        assert cell["metadata"].get("jupyter") == ({"source_hidden": True} if is_plumbing else None)
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert not re.search(r'"stderr",\n\s*"output_type"|<progress|site-packages|ipykernel_\d', text)


def test_the_notes_outputs_lie_alone_and_the_rest_in_a_folder_for_each_notebook():
    *drawn, table_1, table_2 = (output.name for output in outputs_in(ROOT))
    panels = {name.replace(".pdf", kind) for name in drawn for kind in KINDS}
    tables = {
        name.replace(".tex", kind) for name in (table_1, table_2) for kind in (".tex", ".csv")
    }
    assert {name for name in outputs(ROOT) if name.count("/") == 1} == panels | tables
    saved = {path.stem: last_saved([path]) for path in LISTED}
    for name in outputs(ROOT) - panels - tables:
        _, folder, _ = name.split("/")
        assert name in saved[folder]


def test_the_comparison_sees_a_changed_digit_and_a_missing_file(tmp_path):
    for kind in ("figures", "tables"):
        shutil.copytree(ROOT / kind, tmp_path / kind)
    assert not list(differences(tmp_path, ROOT))
    table = tmp_path / "tables/table_2.csv"
    table.write_text(table.read_text().replace("0.06,", "0.060001,", 1))
    (tmp_path / "figures/tour/tour_paths.pdf").unlink()
    points = tmp_path / "figures/figure_1b_factors_6m.csv"
    points.write_text(points.read_text().replace("Linear,1,0.899", "Linear,1,0.898", 1))
    missing, moved, changed = differences(tmp_path, ROOT)
    assert "figure_1b_factors_6m.csv, line" in moved
    assert "tour_paths.pdf was not written" in missing
    assert "table_2.csv, line 2" in changed


def test_a_figures_points_are_those_that_it_plots():
    points = oracles.reference("figure_2c_convergence_1000000_paths.csv", ROOT / "figures")
    line = [point for point in points if (point["panel"], point["series"]) == ("1", "Closed form")]
    x, y = np.array([(point["x"], point["y"]) for point in line], dtype=float).T
    u, vol = 1 + (x - 1) / 360, oracles.sigma_P([0.3], [0.05])
    growth = np.array([0.05 / 360 + oracles.log_gamma(vol, t, t + 1 / 360, 1.25) for t in u])
    assert len(line) == 90
    assert y == pytest.approx(np.expm1(growth) / np.expm1(0.05 / 360), abs=1e-8)
