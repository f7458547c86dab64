"""Models given as functions, against the closed form and against quadrature."""

import math

import numpy as np
import oracles
import pytest
from oracles import B

import arithmetic_forwards as af

CURVE, PERIOD = af.FlatCurve(0.04), af.Period.daily(5, 5.1)
METHODS = ("exact", "linear", "piecewise", "takada", "takada_deterministic")


def assert_same(model, other):
    A = [af.arithmetic_factors(m, CURVE, PERIOD) for m in (model, other)]
    np.testing.assert_allclose(*A, rtol=0, atol=1e-10)
    for method in METHODS:
        forwards = [af.arithmetic_forward(m, CURVE, PERIOD, method) for m in (model, other)]
        np.testing.assert_allclose(*forwards, rtol=0, atol=1e-12)
    futures = [m.log_gamma_futures(5, 5.01) for m in (model, other)]
    np.testing.assert_allclose(*futures, rtol=1e-9)


@pytest.mark.parametrize("a", [0.1, 0, -0.05])
@pytest.mark.parametrize("step", [1.234, 4.999, 5.05])
def test_hull_white_in_three_descriptions(a, step):
    """A step just before the fixing is one that open quadrature rules miss."""
    model = af.HullWhite(a, af.PiecewiseConstant([step], [0.01, 0.03]))

    def zeta(t):
        early = B(-2 * a, min(t, step))
        return 0.01**2 * early + 0.03**2 * (B(-2 * a, t) - early)

    assert_same(af.LGM(lambda t: B(a, t), zeta), model)
    assert_same(af.GaussianHJM(lambda s, T: [(0.01 if s < step else 0.03) * B(a, T - s)]), model)


def test_two_factors_in_three_descriptions():
    a, sigma, rho = [0.05, 0.6], np.array([0.01, 0.02]), np.array([[1, -0.8], [-0.8, 1]])
    model = af.G2pp(0.01, 0.05, 0.02, 0.6, -0.8)

    def zeta(t):
        return rho * np.outer(sigma, sigma) * [[B(-i - j, t) for j in a] for i in a]

    assert_same(af.LGM(lambda t: [B(k, t) for k in a], zeta), model)
    assert_same(af.GaussianHJM(oracles.sigma_P(a, sigma, rho)), model)
    assert_same(af.GaussianHJM(model.bond_volatility), model)


def test_a_volatility_that_is_not_separable():
    def vol(s, T):
        return np.array([0.02 * math.log1p(T - s), 0.004 * (T - s) * math.cos(s * T / 20)])

    days = zip(PERIOD.T[:-1], PERIOD.T[1:], strict=True)
    log_gamma = np.array([oracles.log_gamma(vol, u, v, PERIOD.end) for u, v in days])
    expected = np.expm1(0.04 * PERIOD.tau + log_gamma) / np.expm1(0.04 * PERIOD.tau)
    model = af.GaussianHJM(vol)
    np.testing.assert_allclose(
        af.arithmetic_factors(model, CURVE, PERIOD), expected, atol=1e-10, rtol=0
    )
    takada = 0.04 - oracles.variance(vol, 5, 5.1) / 0.2
    assert af.arithmetic_forward(model, CURVE, PERIOD, "takada") == pytest.approx(takada, abs=1e-12)


def test_lgm_refuses_when_h_has_levelled_off_and_its_remedy_works():
    period = af.Period.daily(30, 30.25)

    def forward(H):
        return af.arithmetic_forward(af.LGM(H, lambda t: 1e-4 * B(-2, t)), CURVE, period)

    with pytest.raises(ValueError, match="subtract its limit"):
        forward(lambda t: B(1, t))
    exact = af.arithmetic_forward(af.HullWhite(1, 0.01), CURVE, period)
    assert forward(lambda t: -math.exp(-t)) == pytest.approx(exact, abs=1e-14)


@pytest.mark.parametrize("method", ["exact", "takada"])
def test_lgm_refuses_when_h_is_flat_to_its_last_bit(method):
    model = af.LGM(lambda t: B(3, t), lambda t: 0.02**2 * B(-6, t))
    with pytest.raises(ValueError, match="subtract its limit"):
        af.arithmetic_forward(model, CURVE, af.Period.daily(15, 15.25), method)


@pytest.mark.parametrize("question", ["log_gamma", "log_gamma_futures", "jensen_gap"])
def test_lgm_is_right_until_it_refuses(question):
    def ask(model, year):
        payment = [year + 0.25] if question == "log_gamma" else []
        return 360 * getattr(model, question)(year, year + 1 / 360, *payment)

    lgm, exact = af.LGM(lambda t: B(1, t), lambda t: 1e-4 * B(-2, t)), af.HullWhite(1, 0.01)
    year = 5
    with pytest.raises(ValueError, match="subtract its limit"):  # noqa: PT012
        while year <= 40:
            assert ask(lgm, year) == pytest.approx(ask(exact, year), abs=1e-10)
            year += 1
    assert year > 15
