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
VECTORS, DAYS = (
    np.genfromtxt(ROOT / f"tables/test_vectors/{name}.csv", delimiter=",", names=True)
    for name in ("test_vectors", "test_coupon_days")
)
MAIN = """
#include <cstdio>
int main() {
    double x[7];
    while (std::scanf("%lf %lf %lf %lf %lf %lf %lf", x, x+1, x+2, x+3, x+4, x+5, x+6) == 7)
        std::printf("%.17g\\n", expected_rate(x[0], x[1], x[2], x[3], x[4], x[5], x[6]));
}
"""


def by_quadrature(a, sigma, u, v, p, tau, F):
    log_gamma = oracles.log_gamma(oracles.sigma_P([a], [sigma]), u, v, p)
    return math.expm1(math.log1p(tau * F) + log_gamma) / tau


def test_the_vectors_are_proposition_5_3_by_quadrature():
    assert list(VECTORS.dtype.names) == [*INPUTS, "expected"]
    expected = [by_quadrature(*row) for row in VECTORS[INPUTS].tolist()]
    assert VECTORS["expected"].tolist() == approx(expected, rel=1e-12, abs=0)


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
    (listing,) = re.findall(r"```cpp\n(.*?)```", GUIDE, re.S)
    source = tmp_path / "port.cpp"
    source.write_text(listing + MAIN)
    program = tmp_path / "port"
    subprocess.run([compiler, "-std=c++11", "-Wall", "-Werror", source, "-o", program], check=True)
    rows = "\n".join(
        " ".join(map(repr, row)) for row in VECTORS[INPUTS].tolist() + DAYS[INPUTS].tolist()
    )
    run = subprocess.run([program], input=rows, capture_output=True, text=True, check=True)
    expected = [*VECTORS["expected"], *DAYS["exact"]]
    assert list(map(float, run.stdout.split())) == approx(expected, abs=1e-14)
