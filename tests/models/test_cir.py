"""CIR++, against its Riccati equations and the reference values."""

import numpy as np
import oracles
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import arithmetic_forwards as af

NAMES = ("kappa", "theta", "sigma", "x0")
CIR, FLAT = af.CIRpp(0.3, 0.04, 0.08, 0.03), af.FlatCurve(0.05)


@pytest.mark.parametrize("row", oracles.reference("cir.csv"), ids=lambda row: row["kappa"])
def test_cir_reference_values(row):
    x = {name: float(value) for name, value in row.items()}
    model, curve = af.CIRpp(*map(x.get, NAMES)), af.FlatCurve(x["rate"])
    period = af.Period.daily(x["start"], x["end"])
    assert af.arithmetic_forward(model, curve, period) == approx(x["exact"], abs=2e-12)
    growth = x["rate"] * period.tau + model.log_gamma_futures(period.T[:-1], period.T[1:])
    assert np.mean(np.expm1(growth) / period.tau) == approx(x["futures"], abs=2e-12)


def riccati(kappa, theta, sigma, t, z):
    """A and b of E[exp(-∫x - z x(t))] = exp(-A - b x0), and their derivatives in z."""

    def slopes(_, y):
        drift = -(kappa + sigma**2 * y[1]) * y[3]
        return (
            kappa * theta * y[1],
            1 - kappa * y[1] - sigma**2 * y[1] ** 2 / 2,
            kappa * theta * y[3],
            drift,
        )

    return solve_ivp(slopes, (0, t), [0, z, 0, 1], "DOP853", rtol=1e-13, atol=1e-16).y[:, -1]


@pytest.mark.parametrize(
    "parameters",
    [(0.3, 0.04, 0.08, 0.03), (1, 0.02, 0.9, 0.01), (1e-9, 0.04, 0.1, 0.03), (20, 0.04, 1, 0)],
    ids=["usual", "Feller broken", "tiny kappa", "fast"],
)
def test_takada_is_the_mean_of_the_continuous_average(parameters):
    """E^T[x(t)] is a derivative of the Riccati solution, with no use of γ."""
    (*dynamics, x0), start, end = parameters, 0.5, 2.2

    def mean(t):
        _, _, dA, db = riccati(*dynamics, t, riccati(*dynamics, end - t, 0)[1])
        return dA + db * x0

    nodes, weights = np.polynomial.legendre.leggauss(40)
    average = weights @ [mean(start + (end - start) * (n + 1) / 2) for n in nodes] / 2
    at_start, at_end = (riccati(*dynamics, t, 0)[:2] @ [1, x0] for t in (start, end))
    expected = 0.05 + average - (at_end - at_start) / (end - start)
    ours = af.arithmetic_forward(af.CIRpp(*parameters), FLAT, af.Period.daily(start, end), "takada")
    assert ours == approx(expected, abs=1e-11)


@pytest.mark.parametrize("dynamics", [(0.3, 0.04, 0.08), (1, 0.02, 0.9)], ids=["usual", "Feller"])
def test_log_gamma_is_three_values_of_the_riccati_solution(dynamics):
    def K(z):
        at_z = riccati(*dynamics, 5, z)[:2]
        at_zero = riccati(*dynamics, 5, 0)[:2]
        return (at_zero - at_z) @ [1, 0.03]

    b_v = riccati(*dynamics, 0.25, 0)[1]
    b_p = riccati(*dynamics, 2, 0)[1]
    expected = K(b_p - b_v) - K(b_p) + K(b_v)
    assert af.CIRpp(*dynamics, 0.03).log_gamma(5, 5.25, 7) == approx(expected, rel=1e-7)


@pytest.mark.parametrize("kappa", [0, 1e-12, 0.3])
@pytest.mark.parametrize("sigma", [1e-4, 1e-9, 0])
def test_a_tiny_volatility_gives_hull_white(kappa, sigma):
    cir, gaussian = af.CIRpp(kappa, 0.04, sigma, 0.04), af.HullWhite(kappa, sigma * 0.2)
    assert cir.log_gamma(5, 5.01, 6) == approx(gaussian.log_gamma(5, 5.01, 6), rel=1e-5, abs=0)
    assert cir.jensen_gap(5, 6) == approx(gaussian.jensen_gap(5, 6), rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: af.CIRpp(-0.1, 0.04, 0.1, 0.03), "kappa .*negative"),
        (lambda: af.CIRpp(0.1, 4, 0.1, 0.03), "theta .*percent"),
        (lambda: af.CIRpp(0.1, 0.04, 0.1, np.nan), "x0 is nan"),
        (lambda: af.simulate_forward(CIR, FLAT, af.Period.daily(1, 2)), "factors_from_paths"),
        (lambda: af.simulate_paths(CIR, FLAT, [1]), "factors_from_paths"),
    ],
)
def test_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
