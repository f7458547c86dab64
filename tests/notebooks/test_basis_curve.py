"""The notebook on a Fed Funds curve, away from its defaults."""

import re

import notebook_cells
import numpy as np
import oracles
import pytest
from oracles import ROOT, within
from pytest import approx

import arithmetic_forwards as af

NOTEBOOK = ROOT / "notebooks/practice/basis_curve.ipynb"
YEARS = [0.5, 1.25, 3]
BASIS_BP = [-2, 1, 6]


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    market = {"a": 0.1, "sigma": 0.02, "rate": 0.01, "years": YEARS, "basis_bp": BASIS_BP}
    folder = tmp_path_factory.mktemp("basis")
    names, shown = notebook_cells.run(NOTEBOOK, **market, paths=2e3, output=folder)
    assert not re.search(r"\b(nan|inf)\b|np\.float", shown)
    return names


def test_both_curves_reprice_the_swaps_by_quadrature(names):
    volatility = oracles.sigma_P([0.1], [0.02])
    fixings = np.arange(3 * 360) / 360
    payments = (np.arange(3 * 360) // 90 + 1) / 4
    days = zip(fixings, payments, strict=True)
    gamma = np.exp([oracles.log_gamma(volatility, u, u + 1 / 360, p) for u, p in days])
    stretch = np.searchsorted(YEARS, payments)
    for spreads, late in (names["exact"], gamma), (names["shortcut"], 1):
        interest = late * np.exp((0.01 + spreads[stretch]) / 360) - 1
        for n, basis in enumerate(BASIS_BP):
            net = interest + basis / 1e4 / 360 - np.expm1(0.01 / 4) / 90
            value = np.sum(np.exp(-0.01 * payments) * net, where=stretch <= n)
            assert value == approx(0, abs=1e-11)


def test_the_table_has_each_maturitys_shift(names):
    rows = oracles.reference("basis_curve/basis_curve.csv", names["output"] / "tables")
    assert [float(row["years"]) for row in rows] == YEARS
    shifts = [float(row["shift_bp"]) for row in rows]
    assert shifts == approx(1e4 * (names["shortcut"] - names["exact"]), abs=1e-6)
    # The formula reads the variance at the middle of a coupon, and not a third of the way in.
    assert shifts == approx([float(row["predicted_bp"]) for row in rows], rel=0.05, abs=0.03)


def test_only_legs_like_the_quoted_ones_are_right(names):
    error = {name: error for name, _, _, error, *_ in names["errors"]}
    assert error["The quoted swap"] == approx(0, abs=1e-12)
    assert error["Forward start, from quote to quote"] == approx(0, abs=1e-12)
    assert error["Forward start, compounded"] < error["Compounded"] < -1e-5
    assert error["Averaged monthly"] == approx(2 / 3 * error["Compounded"], rel=0.05)
    assert error["Averaged yearly"] == approx(-3 * error["Compounded"], rel=0.25)
    assert error["Forward start, off the quotes"] > 1e-6


def test_the_hedge_and_the_caplets_give_the_error_at_any_correlation(names):
    found = np.transpose([*names["by_correlation"].values()])
    forwards, errors, caplets, hedges, stderrs, _ = found
    assert np.ptp(forwards) > 10e-4
    assert errors == approx(errors[0], rel=1e-3)
    assert caplets == approx(errors, rel=1e-3)
    assert within(hedges, errors, stderrs)


@pytest.mark.parametrize("rho", [0.5, -1])
def test_the_compounded_forward_is_the_discounted_mean_of_the_growth(names, rho):
    """The notebook's change of measure against discounting by the bank account."""
    case = names["model"], names["sofr"], [*names["times"], names["quarter"].end], names["paths"]
    sample, other = (af.simulate_paths(*case, seed) for seed in (1, 2))
    x = rho * sample.x[:, :-1, 0] + np.sqrt(1 - rho**2) * other.x[:, :-1, 0]
    X, _ = names["forward_growth"](x, rho)
    growth = np.exp(np.sum(0.01 + x[:, -90:], axis=1) / 360)
    assert X[:, -1] == approx(growth, rel=1e-12)

    discounts = np.exp(0.05) / sample.bank_account[:, -1]
    shift = (discounts - 1) * (growth - growth.mean())
    X_independent, _ = names["forward_growth"](x, 0)
    assert within(shift.mean(), X[0, 0] - X_independent[0, 0], shift.std() / np.sqrt(len(shift)))


def test_with_no_volatility_the_two_curves_are_one():
    names, shown = notebook_cells.run(NOTEBOOK, sigma=0, years=0.25, basis_bp=0, paths=300)
    assert names["shortcut"] == approx(names["exact"], abs=1e-12)
    assert not re.search(r"\b(nan|inf)\b", shown)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"years": [5, 2]}, "rising order"),
        ({"years": [1.1]}, "whole quarters"),
        ({"years": [1, 2], "basis_bp": [1, 2, 3]}, "one for each of the 2"),
    ],
)
def test_it_refuses_plainly(parameters, message):
    with pytest.raises(ValueError, match=message):
        notebook_cells.run(NOTEBOOK, **parameters)
