"""Each notebook at parameters other than its defaults, as a reader would change them."""

import functools
import os
import re
import subprocess
import sys

import notebook_cells
import numpy as np
import oracles
import pytest
from fixtures import needs_market
from notebook_cells import notebook
from oracles import ROOT

import arithmetic_forwards as af
from arithmetic_forwards import published

EXAMPLE = ROOT / "extras/arithmetic_forwards/market/example"
MARKET = {"a": 0.03, "sigma": 0.008, "rate": 0.03, "start": 2, "end": 2.05, "seed": 5}
FILES = {"curve": str(EXAMPLE / "curve.csv")}
FIXINGS = str(EXAMPLE / "fixings.csv")
SECOND = {
    "tour": MARKET | {"rate": 0, "paths": 1e3},
    "approximations": {
        "sigma": 0.008,
        "eta": 0.004,
        "rate": 0.03,
        "lengths": 0.1,
        "paths": 1e3,
        "table_paths": 1e3,
        "models": [[0.01, 0.03, 0, 1, 0], [0.02, 0.1, 0.01, 0.5, 0.3]],
        "period": [5, 5.1],
        "table_1_rows": [0.02, 0.1, 0, 1, 0],
        "table_1_period": [2, 2.05],
    },
    "published_cells": {"paths": 2e3, "seed": 5},
    "convergence": MARKET | {"paths": 1e3},
    "relative_errors": MARKET | {"fewest_paths": 1e3, "paths": 4e3, "points": 3.0},
    "u_shape": MARKET | {"paths": [1e3, 2e3]},
    "estimators": MARKET
    | {"paths": 1e3, "ranking_paths": 3e2, "repeats": 2.0, "identity_paths": 1e3},
    "gaussian_hjm": MARKET | {"a": 0, "rho": 1, "paths": 4e3},
    "takada": MARKET | {"rate": -0.01, "paths": 1e3},
    "errata": MARKET | {"paths": 1e3, "samples": 1e1},
    "when_is_it_safe": {
        "tolerance_bp": 2,
        "a": 0,
        "sigma": 0.02,
        "length": 0.5,
        "last_start": 4,
        "samples": 2e1,
        "map_starts": 3,
    },
    "your_book": {"a": 0.1, "sigma": 0.005, "method": "one_point", "g2_rho": 0.2, "paths": 1e3},
    "futures": FILES | {"fixings": FIXINGS, "sigma": 0.02, "months": 3.0, "paths": 1e3},
    "bounds": MARKET | {"samples": 1e1, "map_points": 5},
    "model_equations": MARKET | {"paths": 1e3},
}


@functools.cache
def changed(subject):
    return notebook_cells.run(notebook(subject), **SECOND[subject])


@pytest.mark.parametrize(
    "subject",
    [pytest.param(n, marks=needs_market) if n in ("your_book", "futures") else n for n in SECOND],
)
def test_a_notebook_reads_well_at_other_parameters(subject):
    _, shown = changed(subject)
    assert not re.search(r"\b(nan|inf)\b|\.0 paths|up to 0\.0+\b|np\.float", shown)
    given = SECOND[subject]
    for a, sigma in re.findall(r"Hull-White \$a\$ = ([\d.]+), \$\\sigma\$ = (\d+\.\d+)", shown):
        assert (float(a), float(sigma)) == (given.get("a", 0.03), given.get("sigma", 0.01))


@pytest.mark.parametrize(
    ("subject", "few"),
    [
        *((subject, {"paths": 200}) for subject in ("tour", "u_shape", "convergence")),
        ("approximations", {"paths": 100, "table_paths": 100}),
        ("gaussian_hjm", {"paths": 400}),
    ],
)
def test_with_too_few_paths_a_notebook_says_why_it_has_no_standard_error(subject, few):
    _, shown = notebook_cells.run(notebook(subject), **SECOND[subject] | few)
    assert "would be too low here" in shown
    assert not re.search(r"\bnan\b", shown)


def first_factor(a, sigma, rate, start, end, **_):
    """By quadrature of Proposition 5.3."""
    day = 1 / 360
    log_gamma = oracles.log_gamma(oracles.sigma_P([a], [sigma]), start, start + day, end)
    return np.exp(log_gamma) + np.expm1(log_gamma) / np.expm1(rate * day)


@pytest.mark.parametrize(
    ("subject", "digits"),
    [("convergence", 6), ("estimators", 6), ("gaussian_hjm", 10), ("errata", 9)],
)
def test_a_notebook_shows_the_first_factor_of_the_readers_model(subject, digits):
    _, shown = changed(subject)
    assert f"{first_factor(**SECOND[subject]):.{digits}f}" in shown


@pytest.mark.parametrize("subject", ["relative_errors", "u_shape"])
def test_a_notebook_simulates_the_readers_model(subject):
    names, _ = changed(subject)
    runs = names["runs"]
    largest = runs[5].result[-1] if subject == "relative_errors" else runs[-1].result
    product = largest["product"]
    assert oracles.within(product.value[0], first_factor(**MARKET), product.stderr[0])
    assert not oracles.within(product.value[0], 1, product.stderr[0])


def test_the_fit_to_the_published_cells_stays_in_the_rounding_and_finds_the_least_squares():
    from scipy.optimize import least_squares

    names, _ = changed("published_cells")
    for (n, row), (parameters, printed) in names["rows"].items():
        assert np.all(abs(names["fits"]["Both", n, row] - parameters) < 0.005 + 1e-12)

        def misses(x, n=n, row=row, printed=printed):
            return (names["cells"](n, x, holds=1, late=1) - printed) / names["noise"][n, row]

        peer = least_squares(misses, parameters, bounds=(parameters - 0.005, parameters + 0.005))
        assert np.sum(names["z"]["Both", n, row] ** 2) < 2 * peer.cost + 0.3


def test_with_no_shift_the_detective_reads_the_notes_formulas():
    names, _ = changed("published_cells")
    parameters = (0.03, 0.2, 0.01, 0.7, -0.4)
    case = af.G2pp(*parameters), af.FlatCurve(0.05), names["periods"][1]
    _, F_a, *errors = names["cells"](1, parameters)
    assert F_a == pytest.approx(af.arithmetic_forward(*case), rel=1e-12)
    for method, error in zip(("unweighted", "linear", "piecewise"), errors, strict=True):
        assert F_a * (1 + error) == pytest.approx(af.arithmetic_forward(*case, method), rel=1e-12)


def test_the_audit_agrees_with_the_saved_comparison():
    """Two notebooks find the same ranges and verdicts, each with its own code."""
    other, _ = changed("approximations")
    ranges = [
        np.transpose(other["exact_range"](parameters, other["note_periods"][n]))
        for n, table in published.TABLES.items()
        for parameters, _ in table
    ]
    names, _ = changed("published_cells")
    saved = oracles.reference("published_cells/published_comparison.csv", ROOT / "tables")
    saved_ranges = [(float(cell["low"]), float(cell["high"])) for cell in saved]
    assert np.concatenate(ranges) == pytest.approx(np.array(saved_ranges), rel=1e-4)
    for shown, cell in zip(names["audit"], saved, strict=True):
        _, verdict, *values, stderr, distance = shown
        assert verdict == cell["verdict"]
        expected = [float(cell[key]) for key in ("published", "low", "high", "exact")]
        assert values == pytest.approx(expected, rel=1e-4)
        assert stderr == pytest.approx(float(cell["stderr"]) * (1e5 / 2e3) ** 0.5, rel=0.2)
        assert abs(distance) < 4.5


def test_the_readers_table_follows_them_and_the_comparison_does_not():
    names, shown = changed("approximations")
    assert "47 of the 50 published cells" in shown
    assert "**Your table:** period from 5 to 5.1 years, flat 3.0%" in shown
    loss = -oracles.log_gamma(oracles.sigma_P([0.03], [0.01]), 5, 5 + 1 / 360, 5.1) * 360 / 0.03
    (_, first), _ = names["your_table"]
    assert oracles.within(first.result.value[0], 1 - loss, first.result.stderr[0])


def test_the_rows_and_dates_of_the_notes_tables_are_parameters():
    _, shown = changed("approximations")
    assert "**Table 1:** period from 2 to 2.05 years, flat 3.0%" in shown
    A_1 = re.search(r"\| \(0.02, 0.1, 0, 1, 0\) \| (\S+)", shown)[1]
    assert float(A_1) == pytest.approx(first_factor(0.1, 0.02, 0.03, 2, 2.05), abs=2e-4)
    assert "(0.03, 0.29, 0.05, 0.78, -0.22)" not in shown


def own_table(folder, **parameters):
    """Run only what the reader's own table needs, and return its saved rows."""
    path = notebook("approximations")
    sizes = {"lengths": 0.01, "paths": 100, "table_paths": 2000, "period": [1, 1.03]}
    cells = notebook_cells.code_cells(path, only=["own-table"])
    notebook_cells.run(path, cells, **sizes | parameters, output=folder)
    return oracles.reference("your_table.csv", folder / "tables/approximations")


def test_random_rows_come_from_the_seed_and_follow_the_given_ones(tmp_path):
    def models(**parameters):
        rows = own_table(tmp_path, random_rows=3, **parameters)
        return [[float(row[key]) for key in published.PARAMETERS] for row in rows]

    drawn = models()
    assert len(drawn) == len({tuple(row) for row in drawn}) == 3
    assert np.all(np.array(drawn) >= [0.01, 0.01, 0.01, 0.01, -0.73])
    assert np.all(np.array(drawn) <= [0.09, 0.97, 0.09, 0.97, 0.63])
    assert models(seed=2) != drawn
    assert models(models=[0.01, 0.1, 0.02, 0.5, 0]) == [[0.01, 0.1, 0.02, 0.5, 0], *drawn]


def test_the_standard_errors_of_the_readers_table_are_its_spread_over_seeds(tmp_path):
    rows = [own_table(tmp_path, seed=seed)[0] for seed in range(60)]
    for quantity in published.QUANTITIES:
        spread = np.std([float(row[quantity]) for row in rows], ddof=1)
        stderr = np.mean([float(row[f"{quantity}_stderr"]) for row in rows])
        assert spread / stderr == pytest.approx(1, abs=4.5 / np.sqrt(2 * 59))
    digits, power = f"{float(rows[-1]['A_1_stderr']):.1e}".split("e")
    latex = (tmp_path / "tables/approximations/your_table.tex").read_text()
    assert rf"Standard error & ${digits}\times10^{{{int(power)}}}$" in latex


@pytest.mark.parametrize(
    ("subject", "parameters", "message"),
    [
        ("approximations", {"lengths": []}, "lengths is"),
        ("approximations", {"table_1_rows": []}, "table_1_rows is empty"),
        ("approximations", {"table_2_rows": [[0.01] * 5, [0.01]]}, "each of table_2_rows as"),
        ("approximations", {"table_2_period": [1]}, "table_2_period as"),
        ("relative_errors", {"fewest_paths": 100, "paths": 400}, "Raise `fewest_paths` to 320"),
        ("published_cells", {"paths": 100}, r"too low here. Raise `paths` to \d+\.$"),
        ("convergence", {"rate": 0}, "rate != 0"),
        ("relative_errors", {"paths": 10_000}, "A slope needs a range"),
        pytest.param("futures", {"months": 0}, "months is 0", marks=needs_market),
    ],
)
def test_a_notebook_refuses_plainly(subject, parameters, message):
    with pytest.raises(ValueError, match=message):
        notebook_cells.run(notebook(subject), **parameters)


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
