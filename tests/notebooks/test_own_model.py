"""The notebooks on a reader's own model and on test vectors, as a reader would change them."""

import re

import notebook_cells
import numpy as np
import oracles
import pytest
from oracles import ROOT
from pytest import approx

import arithmetic_forwards as af

OWN_MODEL = ROOT / "notebooks/practice/your_own_model.ipynb"
VECTORS = ROOT / "notebooks/practice/test_vectors.ipynb"
QUICK = {"paths": 2e3, "repeats": 2.0}
NONSENSE = r"\b(nan|inf)\b|\.0 (paths|runs)|np\.float"
HO_LEE = """
@dataclass
class HoLee:
    volatility: float
    name = "Ho-Lee"
    x0 = 0

    def step(self, x, dt, rng):
        return x + self.volatility * np.sqrt(dt) * rng.standard_normal(len(x))

    def short_rate(self, x, phi):
        return x + phi


own = HoLee(0.02)
"""


def test_a_period_from_today_has_the_u_shape():
    changes = {"sigma": 0.4, "bk_a": 0, "start": 0, "end": 0.1, "volatilities": 0.02}
    _, shown = notebook_cells.run(OWN_MODEL, **QUICK | changes, titles=False)
    assert "the U shape is there" in shown
    assert not re.search(NONSENSE, shown)


def test_a_rising_curve_is_not_called_a_u():
    names, shown = notebook_cells.run(OWN_MODEL, **QUICK | {"paths": 5e3}, start=1, end=1.5)
    assert "show no U shape" in shown
    for _, whole, mean_of_parts in names["forwards"]:
        assert whole == approx(mean_of_parts, abs=1e-7)


def run_with(model, **parameters):
    """The notebook, with a reader's code in the cell that they are told to replace."""
    cells = notebook_cells.tagged_cells(OWN_MODEL)
    cells = [model if "your-model" in tags else code for code, tags in cells]
    return notebook_cells.run(OWN_MODEL, cells, **QUICK | {"start": 0.25, "end": 0.3} | parameters)


def test_a_readers_model_is_priced_under_its_own_name():
    names, shown = run_with(HO_LEE, end=0.5)
    assert "Ho-Lee, volatility = 0.02" in shown
    assert "Karasinski" not in shown
    given = af.HullWhite(0, 0.02), names["curve"], names["period"]
    exact = af.arithmetic_forward(*given)
    for method, error in names["errors"].items():
        expected = af.arithmetic_forward(*given, method) - exact
        assert oracles.within(error.value, expected, error.stderr)


def test_a_step_may_draw_one_number_for_each_of_the_paths():
    assert run_with(HO_LEE.replace("len(x)", "paths"))[1] == run_with(HO_LEE)[1]


@pytest.mark.parametrize(
    ("line", "title"),
    [
        ('name = "From $1 to $_2"', r"From \$1 to \$_2, volatility = 0.02"),
        ("", "Your model, volatility = 0.02"),
    ],
)
def test_the_reader_names_their_model(line, title):
    _, shown = run_with(HO_LEE.replace('name = "Ho-Lee"', line))
    assert title in shown
    assert "Karasinski" not in shown


def test_another_coupon_is_written_to_the_readers_folder_with_all_its_inputs(tmp_path):
    rng = np.random.default_rng(1)
    for _ in range(5):
        a, sigma, rate, slope = rng.uniform([-0.05, 0.003, -0.02, -0.002], [1, 0.03, 0.08, 0.002])
        lookback, lockout, payment_lag = rng.integers(0, 6, 3).tolist()
        terms = {"lookback": lookback, "lockout": lockout, "payment_lag": payment_lag}
        model = {"a": a, "sigma": sigma, "rate": rate, "slope": slope}
        notebook_cells.run(VECTORS, output=tmp_path, **model, **terms)

        (coupon,) = oracles.reference("test_coupon.csv", tmp_path / "tables/test_vectors")
        assert int(coupon["lookback"]) == lookback
        for row in oracles.reference("test_coupon_days.csv", tmp_path / "tables/test_vectors")[
            ::10
        ]:
            u, v, p, tau, F = (float(row[name]) for name in ("u", "v", "p", "tau", "F"))
            sigma_P = oracles.sigma_P([float(row["a"])], [float(row["sigma"])])
            expected = F + np.expm1(oracles.log_gamma(sigma_P, u, v, p)) * (F + 1 / tau)
            assert float(row["exact"]) == approx(expected, abs=1e-13)


def test_rates_that_explode_are_priced_with_no_standard_error():
    changes = {"bk_sigma": 4, "bk_a": 0, "start": 2, "end": 2.05}
    names, shown = notebook_cells.run(OWN_MODEL, **QUICK | changes)
    assert names["rates"].max() > 1e6
    assert (names["discounts"] == 0).any()
    assert np.isfinite(names["errors"]["unweighted"].value)
    assert "would be too low" in shown
    assert "From the smallest clear error" not in shown


@pytest.mark.parametrize(
    ("path", "changes", "message"),
    [
        (OWN_MODEL, {"rate": 0}, "rate above 0"),
        (OWN_MODEL, {"end": 0.255}, "four days"),
        (VECTORS, {"start": "15/01/2030"}, "start is '15/01/2030': write a date"),
        (VECTORS, {"end": "2030-01-10"}, "four business days"),
        (VECTORS, {"valuation_date": "2030-01-14"}, "A fixing is in the past"),
        (VECTORS, {"rate": 0, "slope": 0}, "nonzero forward"),
        (VECTORS, {"rate": 3}, "percent"),
        (VECTORS, {"lookback": -1}, "lookback is -1"),
    ],
)
def test_a_notebook_refuses_plainly(path, changes, message):
    with pytest.raises(ValueError, match=message):
        notebook_cells.run(path, **changes)
