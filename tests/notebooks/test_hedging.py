"""The notebook on hedging, against quadrature, a ledger of trades and prices from no model."""

import csv
import math
import re

import notebook_cells
import numpy as np
import oracles
import pytest
from oracles import ROOT
from pytest import approx
from scipy.integrate import quad
from scipy.stats import norm

import arithmetic_forwards as af

pytestmark = pytest.mark.slow

HEDGING = ROOT / "notebooks/beyond/hedging.ipynb"
OTHER = {"a": 0.2, "sigma": 0.02, "rate": -0.01, "start": 2, "end": 2.1}


@pytest.fixture(scope="module")
def notebook():
    return notebook_cells.run(HEDGING, **OTHER, paths=2e3, seed=5, years=3.0, notional=1e6)


@pytest.fixture(scope="module")
def names(notebook):
    return notebook[0]


def error_by_quadrature(a, sigma, rate, start, end):
    """F_u - F_a in bp, on a flat curve."""
    vol = oracles.sigma_P([a], [sigma])
    day = 1 / 360
    fixings = start + day * np.arange(round((end - start) / day))
    log_gamma = [oracles.log_gamma(vol, u, u + day, end) for u in fixings]
    return -1e4 * np.mean(np.expm1(log_gamma)) * math.exp(rate * day) / day


def test_the_committed_table_has_the_error_by_quadrature_as_each_hedges_mean():
    with open(ROOT / "tables/hedging/hedging.csv") as file:
        rows = {row.pop("hedge"): row for row in csv.DictReader(file)}
    assert list(rows) == ["none", "static", "dynamic"]
    error = error_by_quadrature(0.03, 0.01, 0.04, 5, 5.25)
    for row in rows.values():
        assert list(row)[:4] == ["mean_bp", "stderr_bp", "deviation_bp", "share_gaining"]
        assert oracles.within(float(row["mean_bp"]), error, float(row["stderr_bp"]))
    assert float(rows["dynamic"]["stderr_bp"]) < error / 500
    assert float(rows["dynamic"]["share_gaining"]) == 1


def test_the_gains_follow_the_readers_parameters(notebook):
    names, shown = notebook
    assert not re.search(r"\b(nan|inf)\b|\.0 paths|np\.float", shown)
    error = error_by_quadrature(**OTHER)
    for gain in names["gains"].values():
        assert len(gain) == 2000
        assert oracles.within(gain.mean(), error, gain.std() / np.sqrt(2000))


def test_the_deviations_are_those_of_a_normal_rate_and_of_its_square(names):
    variance = oracles.variance(oracles.sigma_P([0.2], [0.02]), 2, 2.1)
    results = names["results"]
    assert results["none"]["deviation_bp"] == approx(1e4 * variance**0.5 / 0.1, rel=0.07)
    assert results["static"]["deviation_bp"] == approx(1e4 * variance / 2**0.5 / 0.1, rel=0.2)


def test_the_identity_holds_on_prices_from_no_model(names):
    """Each day's curve is drawn afresh, with jumps of whole percents, on days of uneven length."""
    rng = np.random.default_rng(1)
    period = af.Period(0.1 + np.cumsum(rng.choice([1, 1, 3], 30)) / 360)
    curve = af.DiscountCurve([0.15, 0.4], [1.001, 0.99])
    times = names["trading_times"](period)
    levels = dict(zip(times, rng.uniform(-0.05, 0.2, (len(times), 1)), strict=True))

    def bond(t, T):
        return curve.discount([T]) if t == 0 else np.exp(-levels[t] * (T - t) + (T - t) ** 2)

    X, interest = names["market"](bond, period)
    assert X[0, -1] == approx(math.prod(1 + interest[0]), rel=1e-14)
    on_forwards = period.tau * af.daily_forwards(curve, period)
    small = sum(r - math.log1p(r) for r in interest[0])
    small -= sum(f - math.log1p(f) for f in on_forwards)
    for trades in [0], [0, 3, 4, 20], list(range(len(times))):
        marks = X[0, [*trades, -1]]
        earned = sum(ratio - 1 - math.log(ratio) for ratio in marks[1:] / marks[:-1])
        expected = 1e4 * (earned - small) / (period.end - period.start)
        assert names["gain_bp"](X, interest, trades, curve, period) == approx([expected], abs=1e-9)


def test_a_gain_worked_by_hand(names):
    """Two half years from today. The second rate is 10%, where its forward was 4%."""
    period = af.Period([0, 0.5, 1])
    curve = af.DiscountCurve([0.5, 1], [1 / 1.02, 1 / 1.02**2])

    def bond(t, T):
        return curve.discount([T]) if t == 0 else np.array([1 / 1.05])

    case = names["market"](bond, period)
    assert names["gain_bp"](*case, [], curve, period) == approx([-300])
    assert names["gain_bp"](*case, [0], curve, period) == approx([-300 + 1e4 * 0.03 / 1.02])


def test_a_drift_acts_through_the_small_sum_and_the_volatility_through_its_square(names):
    mean = {world: gains["dynamic"].mean() for world, gains in names["in_worlds"].result.items()}
    assert mean["Half the volatility"] / mean["As priced"] == approx(0.25, abs=0.002)
    # Between drifts of opposite signs, the terms in their squares cancel.
    rise = 0.003 * 2.05
    difference = mean["Rates drift up 30 bp a year"] - mean["Rates drift down 30 bp a year"]
    assert difference / 2 == approx(-1e4 * -0.01 * rise / 360, rel=0.5)


def test_the_strip_costs_the_mean_of_what_it_pays(names):
    strikes, sides, notionals = names["strip"](names["curve"], names["period"])
    deviation = oracles.variance(oracles.sigma_P([0.2], [0.02]), 2, 2.1) ** 0.5

    def paid(z):
        rate = math.expm1(-0.01 * 0.1 + deviation * z - deviation**2 / 2) / 0.1
        return 1e4 * notionals @ np.maximum(sides * (rate - strikes), 0) * norm.pdf(z)

    kinks = (np.log1p(0.1 * strikes) + 0.001 + deviation**2 / 2) / deviation
    price = quad(paid, -9, 9, points=np.unique(kinks), limit=200)[0]
    assert names["strip_bp"](names["model"], names["curve"], names["period"]) == approx(price)
    assert names["locked"].mean() == approx(error_by_quadrature(**OTHER), rel=0.02)
    assert names["locked"].std() < names["static"].std() / 10


def test_vega_is_the_slope_of_the_error_by_quadrature(names):
    up, down = (error_by_quadrature(0.2, sigma, -0.01, 2.75, 3) for sigma in (0.0201, 0.0199))
    dollars = 1e6 * 0.25 * math.exp(0.03) * (up - down) / 2 / 1e4
    assert names["leg_vega"][-1] == approx(dollars, rel=1e-5)
    assert names["strip_vega"][-1] == approx(-dollars, rel=0.01)


def test_the_title_says_how_much_vega_narrow_strips_leave():
    names, shown = notebook_cells.run(HEDGING, sigma=0.05, start=0, end=1 / 12, paths=100)
    left = 1 + names["strip_vega"].sum() / names["leg_vega"].sum()
    assert left > 0.5
    assert f"leaves {left:.0%} of the leg's vega" in shown


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"sigma": 0}, "Use a sigma"),
        ({"end": 5.002}, "two days to five years"),
        ({"paths": 1}, "paths is 1"),
        ({"years": 0}, "years is 0"),
    ],
)
def test_it_refuses_plainly(parameters, message):
    with pytest.raises(ValueError, match=message):
        notebook_cells.run(HEDGING, **parameters)
