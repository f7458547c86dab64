"""The calculator's formulas, run in a browser, against the package and the stored references."""

import csv

import numpy as np
import pytest
from oracles import ROOT

import arithmetic_forwards as af

METHODS = ("exact", "unweighted", "linear", "piecewise", "one_point")
CASE = """({sigma, a, eta, b, rho, rate, start, end}) => {
    const model = eta ? Forwards.g2pp(sigma, a, eta, b, rho) : Forwards.hullWhite(a, sigma);
    const days = Forwards.dailyGrid(model, rate, start, end);
    const each = (find) => Object.fromEntries(Forwards.METHODS.map((m) => [m, find(days, m)]));
    return {forwards: each(Forwards.forward), weights: each(Forwards.weights)};
}"""
PLAIN = {"sigma": 0.02, "a": 0.1, "eta": 0, "b": 0, "rho": 0, "rate": 0.04, "start": 1, "end": 1.5}


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page(offline=True)
    page.add_script_tag(path=ROOT / "docs/site/static/forwards.js")
    return page


def rows(path):
    with (ROOT / path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def in_python(sigma, a, eta, b, rho, rate, start, end):
    model = af.G2pp(sigma=sigma, a=a, eta=eta, b=b, rho=rho) if eta else af.HullWhite(a, sigma)
    return model, af.FlatCurve(rate), af.Period.daily(start, end)


def assert_same_forwards(page, case, methods=METHODS):
    found = page.evaluate(f"(inputs) => ({CASE})(inputs).forwards", case)
    for method in methods:
        expected = af.arithmetic_forward(*in_python(**case), method)
        assert found[method] == pytest.approx(expected, rel=0, abs=1e-12), (method, case)
    return found


@pytest.mark.parametrize(
    ("name", "column"), [("test_vectors", "expected"), ("test_coupon_days", "exact")]
)
def test_the_test_vectors(page, name, column):
    vectors = rows(f"tables/test_vectors/{name}.csv")
    inputs = [
        [float(row[key]) for key in ["a", "sigma", "u", "v", "p", "tau", "F"]] for row in vectors
    ]
    found = page.evaluate(
        """(rows) => rows.map(([a, sigma, ...day]) =>
            Forwards.expectedRate(Forwards.hullWhite(a, sigma), ...day))""",
        inputs,
    )
    assert len(found) > 10
    assert found == pytest.approx([float(row[column]) for row in vectors], rel=0, abs=1e-13)


def test_the_g2pp_test_vectors(page):
    vectors = [
        list(map(float, r.values())) for r in rows("tables/test_vectors/test_vectors_g2pp.csv")
    ]
    found = page.evaluate(
        """(rows) => rows.map((row) =>
            Forwards.expectedRate(Forwards.g2pp(...row.slice(0, 5)), ...row.slice(5, 10)))""",
        vectors,
    )
    assert len(found) > 10
    assert found == pytest.approx([row[-1] for row in vectors], rel=0, abs=1e-13)


def test_the_values_from_quadrature(page):
    for row in rows("tests/reference/forwards.csv"):
        case = {key: float(row[key]) for key in ("sigma", "a", "eta", "b", "rho")}
        case["rate"] = float(row["flat_rate"])
        case["start"] = int(row["start_day"]) / 360
        case["end"] = int(row["end_day"]) / 360
        found = page.evaluate(CASE, case)["forwards"]
        for method in METHODS[:4]:
            assert found[method] == pytest.approx(float(row[method]), rel=0, abs=1e-12), row["case"]


def random_case(rng):
    def reversion():
        return float(rng.choice([0, 1e-9, rng.uniform(-0.1, 0), rng.uniform(0, 3)]))

    start = float(rng.choice([0, rng.uniform(0, 1), rng.uniform(0, 30)]))
    return {
        "sigma": float(rng.choice([0, rng.uniform(0, 0.02), rng.uniform(0, 0.09)])),
        "a": reversion(),
        "eta": float(rng.choice([0, rng.uniform(0, 0.09)])),
        "b": reversion(),
        "rho": float(rng.choice([-1, 1, rng.uniform(-1, 1), rng.uniform(-1, 1)])),
        "rate": float(rng.choice([rng.uniform(-0.02, 0), 1e-6, rng.uniform(0, 0.15)])),
        "start": start,
        "end": start + float(rng.choice([rng.uniform(0.001, 0.02), rng.uniform(0.02, 2)])),
    }


@pytest.mark.slow
def test_seeded_random_inputs(page):
    rng = np.random.default_rng(1)
    compared = 0
    for _ in range(400):
        case = random_case(rng)
        try:
            af.arithmetic_forward(*in_python(**case))
        except ValueError:  # beyond the limits, which the calculator's own tests compare
            continue
        assert_same_forwards(page, case)
        compared += 1
    assert compared > 380


@pytest.mark.parametrize("days", [0.2, 1, 1.5, 2, 2.5, 3, 4, 4.5, 5, 22.5, 3600])
def test_the_shortest_and_longest_periods_and_half_days(page, days):
    assert_same_forwards(page, PLAIN | {"start": 0, "end": days / 360})


def test_opposite_mean_reversions(page):
    assert_same_forwards(page, PLAIN | {"eta": 0.01, "b": -PLAIN["a"], "rho": 0.5})


@pytest.mark.parametrize("rate", [0, 1e-13])
def test_at_a_zero_rate_the_lines_have_no_forward_as_in_the_package(page, rate):
    case = PLAIN | {"rate": rate}
    found = assert_same_forwards(page, case, ("exact", "unweighted", "one_point"))
    for method in ("linear", "piecewise"):
        assert np.isnan(found[method])
        with pytest.raises(ValueError, match="is zero"):
            af.arithmetic_forward(*in_python(**case), method)


@pytest.mark.parametrize("change", [{}, {"rate": -0.01, "a": -0.05}, {"eta": 0.03, "rho": -0.9}])
def test_the_weights(page, change):
    found = page.evaluate(CASE, PLAIN | change)["weights"]
    for method in METHODS:
        expected = af.arithmetic_factors(*in_python(**PLAIN | change), method)
        assert found[method] == pytest.approx(expected, rel=0, abs=1e-12), method


def test_the_rule_of_thumb_is_half_the_length_times_the_variance(page):
    found = page.evaluate("Forwards.ruleOfThumb(Forwards.g2pp(0.01, 0.1, 0.02, 0, -0.4), 10, 10.3)")
    variance = af.G2pp(0.01, 0.1, 0.02, 0, -0.4).y(10.1).sum()
    assert found == pytest.approx(0.3 * variance / 2, rel=1e-12)
