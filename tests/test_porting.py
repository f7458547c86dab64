"""The porting guide and its tables. `make` compares tables to six digits, and these to twelve."""

import math
import re
import shutil
import subprocess

import numpy as np
import oracles
import pytest
from oracles import ROOT
from pytest import approx

GUIDE = (ROOT / "docs/porting.md").read_text(encoding="utf-8")
INPUTS = ["a", "sigma", "u", "v", "p", "tau", "F"]
G2PP_INPUTS = ["sigma", "a", "eta", "b", "rho", "u", "v", "p", "tau", "F"]
VECTORS, G2PP, DAYS = (
    np.genfromtxt(ROOT / f"tables/test_vectors/{name}.csv", delimiter=",", names=True)
    for name in ("test_vectors", "test_vectors_g2pp", "test_coupon_days")
)
MAIN = """
#include <cstdio>
int main() {
    double x[10];
    int count;
    while (std::scanf("%d", &count) == 1) {
        for (int i = 0; i < count; i++)
            if (std::scanf("%lf", x + i) != 1) return 1;
        std::printf("%.17g\\n", count == 7
            ? expected_rate(x[0], x[1], x[2], x[3], x[4], x[5], x[6])
            : expected_rate_g2pp(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9]));
    }
}
"""


def rate_by_quadrature(vol, u, v, p, tau, F):
    return math.expm1(math.log1p(tau * F) + oracles.log_gamma(vol, u, v, p)) / tau


def by_quadrature(a, sigma, *day):
    return rate_by_quadrature(oracles.sigma_P([a], [sigma]), *day)


def test_the_vectors_are_proposition_5_3_by_quadrature():
    assert list(VECTORS.dtype.names) == [*INPUTS, "expected"]
    expected = [by_quadrature(*row) for row in VECTORS[INPUTS].tolist()]
    assert VECTORS["expected"].tolist() == approx(expected, rel=1e-12, abs=0)


def g2pp_by_quadrature(sigma, a, eta, b, rho, *day):
    # oracles.sigma_P takes a Cholesky factor, which does not exist at a correlation of ±1.
    def vol(s, T):
        second = eta * oracles.B(b, T - s)
        return np.array([sigma * oracles.B(a, T - s) + rho * second, (1 - rho**2) ** 0.5 * second])

    return rate_by_quadrature(vol, *day)


def test_the_g2pp_vectors_are_proposition_5_3_by_quadrature():
    assert list(G2PP.dtype.names) == [*G2PP_INPUTS, "expected"]
    expected = [g2pp_by_quadrature(*row) for row in G2PP[G2PP_INPUTS].tolist()]
    assert G2PP["expected"].tolist() == approx(expected, rel=1e-12, abs=0)
    assert (G2PP["expected"] > G2PP["F"]).any()


@pytest.mark.parametrize("method", ["linear", "piecewise"])
def test_the_guides_steps_give_the_coupons_lines_and_other_readings_do_not(method):
    n = len(DAYS)
    knots = np.array([1, n] if method == "linear" else [1, n // 2, n]) - 1
    factors = (DAYS["exact"] / DAYS["F"])[knots]

    def largest_miss(x):
        return np.abs(DAYS["F"] * np.interp(x, x[knots], factors) - DAYS[method]).max()

    assert largest_miss(DAYS["v"]) < 1e-15
    misses = [round(1e4 * largest_miss(x), 2) for x in (np.arange(n), DAYS["u"])]
    assert "miss the test vectors by {} to {} bp".format(*misses) in GUIDE


def test_the_vectors_cover_the_awkward_days():
    days = np.round(365 * (VECTORS["v"] - VECTORS["u"]))
    wait = np.round(365 * (VECTORS["p"] - VECTORS["v"]))
    assert len(set(VECTORS.tolist())) >= 20
    for awkward in VECTORS["a"] == 0, VECTORS["F"] < 0, days == 3, wait == 2:
        assert (awkward & (VECTORS["expected"] != VECTORS["F"])).any()


def test_the_coupons_days_are_proposition_5_3_by_quadrature():
    expected = [by_quadrature(*row) for row in DAYS[INPUTS].tolist()]
    assert DAYS["exact"].tolist() == approx(expected, abs=1e-14)


def test_the_listing_compiles_and_gives_the_tables(tmp_path):
    compiler = shutil.which("c++") or shutil.which("g++") or shutil.which("clang++")
    if not compiler:
        pytest.skip("needs a C++ compiler")
    listing = "".join(re.findall(r"```cpp\n(.*?)```", GUIDE, re.S))
    source = tmp_path / "port.cpp"
    source.write_text(listing + MAIN)
    program = tmp_path / "port"
    subprocess.run([compiler, "-std=c++11", "-Wall", "-Werror", source, "-o", program], check=True)
    rng = np.random.default_rng(1)
    low = [0, -0.05, 0, -0.05, -1, 0, 1, 0, -0.02]
    high = [0.03, 1, 0.03, 5, 1, 30, 4, 1, 0.1]
    random = [
        (*model, u, u + days / 365, u + days / 365 + delay, days / 360, F)
        for *model, u, days, delay, F in rng.uniform(low, high, (50, 9)).tolist()
    ]
    rows = VECTORS[INPUTS].tolist() + DAYS[INPUTS].tolist() + G2PP[G2PP_INPUTS].tolist() + random
    lines = "\n".join(" ".join(map(repr, (len(row), *row))) for row in rows)
    run = subprocess.run([program], input=lines, capture_output=True, text=True, check=True)
    expected = [*VECTORS["expected"], *DAYS["exact"], *G2PP["expected"]]
    expected += [g2pp_by_quadrature(*row) for row in random]
    assert list(map(float, run.stdout.split())) == approx(expected, abs=1e-14)
