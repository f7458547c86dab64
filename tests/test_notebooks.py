"""Each notebook at parameters other than its defaults, as a reader would change them."""

import os
import re
import subprocess
import sys

import notebook_cells
import oracles
import pytest
from oracles import ROOT

from arithmetic_forwards import market

MARKET = {"a": 0.03, "sigma": 0.008, "rate": 0.03, "start": 2, "end": 2.05, "seed": 5}
FILES = {"curve": str(market.EXAMPLE / "curve.csv")}
SECOND = {
    "01": MARKET | {"rate": 0, "paths": 1e3},
    "02": {
        "sigma": 0.008,
        "eta": 0.004,
        "rate": 0.03,
        "lengths": 0.1,
        "paths": 1e3,
        "table_paths": 1e3,
    },
    "03": MARKET | {"paths": 1e3},
    "04": MARKET | {"fewest_paths": 1e3, "paths": 4e3, "points": 3.0},
    "05": MARKET | {"paths": [1e3, 2e3]},
    "06": MARKET | {"paths": 1e3, "ranking_paths": 3e2, "repeats": 2.0, "identity_paths": 1e3},
    "07": MARKET | {"a": 0, "rho": 1, "paths": 4e3},
    "08": MARKET | {"rate": -0.01, "paths": 1e3},
    "09": MARKET | {"paths": 1e3},
    "10": {
        "tolerance_bp": 2,
        "a": 0,
        "sigma": 0.02,
        "length": 0.5,
        "last_start": 4,
        "samples": 2e1,
    },
    "11": {"a": 0.1, "sigma": 0.005, "method": "one_point", "g2_rho": 0.2, "paths": 1e3},
    "12": FILES | {"fixings": str(market.EXAMPLE / "fixings.csv"), "months": 1.0, "paths": 1e3},
    "13": MARKET | {"eta": 0, "paths": 2e3, "timed": True},
    "14": FILES
    | {"vols": str(ROOT / "tests/released/files/swaption_vols.csv"), "kappa": 0, "years": 5.0},
    "15": {"sigma": 0.4, "bk_a": 0, "start": 0, "end": 0.1, "paths": 1e3, "titles": False},
    "16": MARKET | {"samples": 1e1},
    "17": MARKET | {"paths": 1e3},
}


def notebook(number):
    return next(ROOT.glob(f"notebooks/{number}_*.ipynb"))


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_makes_sense_at_other_parameters(path):
    _, shown = notebook_cells.run(path, **SECOND[path.name[:2]])
    assert any(map(str.isdigit, shown))
    assert not re.search(r"\b(nan|inf)\b|\.0 paths|up to 0\.0+\b|np\.float", shown)


def test_the_readers_table_follows_them_and_the_comparison_does_not():
    mine = {"models": [[0.01, 0.03, 0, 1, 0], [0.02, 0.1, 0.01, 0.5, 0.3]], "period": [5, 5.1]}
    names, shown = notebook_cells.run(notebook("02"), **SECOND["02"] | mine)
    assert "47 of the 50 published cells" in shown
    assert "**Your table:** period from 5 to 5.1 years, flat 3.0%" in shown
    loss = -oracles.log_gamma(oracles.sigma_P([0.03], [0.01]), 5, 5 + 1 / 360, 5.1) * 360 / 0.03
    first, _ = names["runs"]
    assert oracles.within(first.value[0], 1 - loss, first.stderr[0])


@pytest.mark.parametrize(
    ("number", "parameters", "message"),
    [
        ("02", {"lengths": []}, "lengths is"),
        ("03", {"rate": 0}, "rate != 0"),
        ("04", {"paths": 10_000}, "A slope needs a range"),
        ("12", {"months": 0}, "months is 0"),
        ("14", FILES, "both a curve and vols"),
    ],
)
def test_a_notebook_refuses_plainly(number, parameters, message):
    with pytest.raises(ValueError, match=message):
        notebook_cells.run(notebook(number), **parameters)


@pytest.mark.parametrize("number", ["02", "03", "04", "05", "06", "13"])
def test_after_an_interrupt_the_last_runs_numbers_keep_its_title(number):
    """The reader changes sigma and runs all; the long cell is interrupted; they run the next."""
    names, _ = notebook_cells.run(notebook(number), **SECOND[number])
    _, setup, *cells = notebook_cells.code_cells(notebook(number))
    long = next(
        i for i, cell in enumerate(cells) if re.search(r"^(title|setting), \w+", cell, re.M)
    )
    names["sigma"] = 0.0123
    notebook_cells.run_cells([setup, *cells[:long]], names)
    shown = notebook_cells.run_cells(cells[long + 1 : long + 3], names)
    assert "0.008" in shown
    assert "0.0123" not in shown


def test_figures_can_lose_their_titles_and_take_the_readers_style(tmp_path):
    (tmp_path / "matplotlibrc").write_text("font.family: serif\naxes.grid: False")
    code = """
import matplotlib
from arithmetic_forwards import show
matplotlib.rcParams["font.size"] = 14
show.titles(False)
fig, ax = show.canvas("Title")
text = ax.set_xlabel("x")
grid = matplotlib.rcParams["axes.grid"]
print(repr(fig.get_suptitle()), text.get_family(), text.get_size(), grid)
"""
    for own, expected in ("", "'' ['serif'] 14.0 False"), ("1", "'' ['sans-serif'] 9.5 True"):
        environment = os.environ | {"ARITHMETIC_FORWARDS_OWN_STYLE": own}
        run = subprocess.run(
            [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True
        )
        assert run.stdout.decode().strip() == expected
