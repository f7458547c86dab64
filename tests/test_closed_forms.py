"""The factors and forwards, against reference values, quadrature and their own bounds."""

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import arithmetic_forwards as af

METHODS = ("exact", "unweighted", "linear", "piecewise", "takada", "takada_deterministic")
HW, FLAT, PERIOD = af.HullWhite(0.1, 0.02), af.FlatCurve(0.05), af.Period.daily(1, 1.5)

speeds = st.one_of(st.floats(-0.1, 3), st.sampled_from([0, 1e-12, -1e-9, 1e-6]))
vols, starts, lengths = st.floats(0, 0.05), st.floats(0, 20), st.floats(0.01, 1)


@pytest.mark.parametrize("row", oracles.reference("forwards.csv"), ids=lambda row: row["case"])
def test_reference_forwards(row):
    x = {name: float(value) for name, value in row.items() if name != "case"}
    models = [af.G2pp(x["sigma"], x["a"], x["eta"], x["b"], x["rho"])]
    models += [af.HullWhite(x["a"], x["sigma"])] if x["eta"] == 0 else []
    curve = af.FlatCurve(x["flat_rate"])
    period = af.Period.daily(x["start_day"] / 360, x["end_day"] / 360)
    for model in models:
        A = af.arithmetic_factors(model, curve, period)
        assert [A[0], A[period.K // 2 - 1], A[-1]] == approx([x["A_1"], x["A_m"], 1], abs=1e-11)
        for method in METHODS:
            assert af.arithmetic_forward(model, curve, period, method) == approx(
                x[method], abs=1e-13
            )


@given(speeds, speeds, vols, vols, st.floats(-0.99, 0.99), starts, lengths)
def test_proposition_5_3_by_quadrature(a, b, sigma, eta, rho, u, wait):
    model = af.G2pp(sigma=sigma, a=a, eta=eta, b=b, rho=rho)
    vol, v = oracles.sigma_P([a, b], [sigma, eta], [[1, rho], [rho, 1]]), u + 1 / 360
    for ours, theirs in [
        (model.log_gamma(u, v, v + wait), oracles.log_gamma(vol, u, v, v + wait)),
        (model.log_gamma_futures(u, v), oracles.log_gamma(vol, u, v)),
        (model.integral_variance(u, u + wait), oracles.variance(vol, u, u + wait)),
        (model.jensen_gap(u, u + wait), oracles.variance(vol, u, u + wait) / 2),
    ]:
        assert ours == approx(theirs, rel=1e-10, abs=1e-17)


def test_three_factors_with_stepped_volatilities():
    a, rho = [0.05, 0.8, -0.02], [[1, -0.5, 0.2], [-0.5, 1, 0.3], [0.2, 0.3, 1]]
    sigma = [
        af.PiecewiseConstant([0.5, 1.2], [0.01, 0.03, 0]),
        0.02,
        af.PiecewiseConstant([1], [0, 0.01]),
    ]
    plain = [lambda s: 0.01 if s < 0.5 else 0.03 if s < 1.2 else 0, 0.02, lambda s: 0.01 * (s >= 1)]
    model, vol = af.GaussianModel(a, sigma, rho), oracles.sigma_P(a, plain, rho)
    period, steps = af.Period.daily(1, 1.5, 52), [0.5, 1, 1.2]
    days = zip(period.T[:-1], period.T[1:], strict=True)
    log_gamma = np.array([oracles.log_gamma(vol, u, v, 1.5, steps) for u, v in days])
    exact = np.sum(np.expm1(0.05 * period.tau + log_gamma)) / 0.5
    assert af.arithmetic_forward(model, FLAT, period) == approx(exact, abs=1e-13)
    takada = 0.05 - oracles.variance(vol, 1, 1.5, steps)
    assert af.arithmetic_forward(model, FLAT, period, "takada") == approx(takada, abs=1e-13)


def test_the_forward_exists_where_a_daily_forward_is_zero():
    vol = oracles.sigma_P([0.1], [0.02])
    days = zip(PERIOD.T[:-1], PERIOD.T[1:], strict=True)
    expected = sum(np.expm1(oracles.log_gamma(vol, u, v, 1.5)) for u, v in days) / 0.5
    assert af.arithmetic_forward(HW, af.FlatCurve(0), PERIOD) == approx(expected, abs=1e-14)


@given(speeds, vols, starts, lengths, st.floats(0.001, 0.2), st.booleans())
def test_proposition_5_1_and_remark_5_2(a, sigma, start, length, level, negative):
    model, period = af.HullWhite(a, sigma), af.Period.daily(start, start + length)
    curve = af.FlatCurve(-level if negative else level)
    for A in af.arithmetic_factors(model, curve, period), af.plain_factors(model, curve, period):
        assert (A >= 1).all() if negative else (A <= 1).all()
        assert A[-1] == 1


@given(speeds, vols, starts, lengths, st.floats(-0.05, 0.2))
def test_order_of_the_four_quantities(a, sigma, start, length, level):
    case = af.HullWhite(a, sigma), af.FlatCurve(level), af.Period.daily(start, start + length)
    names = ("unweighted", "takada_deterministic", "exact", "takada")
    unweighted, deterministic, exact, takada = (af.arithmetic_forward(*case, m) for m in names)
    assert unweighted + 1e-13 >= max(deterministic, exact)
    assert takada - 1e-13 <= min(deterministic, exact)


def test_the_forward_converges_to_takada_with_the_length_of_a_day():
    grids = [af.Period.daily(1, 1.5, n) for n in (360, 3600, 36000)]
    takada = af.arithmetic_forward(HW, FLAT, PERIOD, "takada")
    gaps = np.array([af.arithmetic_forward(HW, FLAT, grid) - takada for grid in grids])
    assert gaps[:-1] / gaps[1:] == approx([10, 10], rel=0.01)


def test_the_central_equation_on_an_uneven_grid():
    curve = af.DiscountCurve([1, 2], [0.99, 0.94])
    period = af.Period([0.9, 0.95, 1.1, 1.15, 1.5])
    P = np.exp(np.interp(period.T, [0, 1, 2], np.log([1, 0.99, 0.94])))
    interest = P[:-1] / P[1:] - 1
    assert af.daily_forwards(curve, period) * period.tau == approx(interest, rel=1e-12)
    for method in METHODS[:4]:
        total = af.arithmetic_factors(HW, curve, period, method) @ interest / 0.6
        assert af.arithmetic_forward(HW, curve, period, method) == approx(total, abs=1e-14)
    A = af.arithmetic_factors(HW, curve, period)
    assert af.plain_factors(HW, curve, period) == approx(A * P[-1] / P[1:], rel=1e-14)
    line = A[0] + (period.T[1:] - 0.95) * (1 - A[0]) / (1.5 - 0.95)
    assert af.interpolate_factors(A, period, "linear") == approx(line, rel=1e-14)


@pytest.mark.parametrize("days", [1, 2, 3])
@pytest.mark.parametrize("method", ["linear", "piecewise"])
def test_interpolations_of_very_short_periods(days, method):
    period = af.Period.daily(1, 1 + days / 360)
    exact = af.arithmetic_factors(HW, FLAT, period)
    assert af.arithmetic_factors(HW, FLAT, period, method) == approx(exact, abs=1e-7)


def test_the_u_shape_has_its_minimum_halfway_to_the_payment():
    period = af.Period.daily(1 / 12, 4 / 12)
    A = af.arithmetic_factors(af.HullWhite(0, 0.05), FLAT, period)
    assert period.T[A.argmin()] == approx(period.end / 2, abs=1 / 360)


@given(st.floats(0, 0.1), st.floats(0.003, 0.02), st.floats(0, 30), st.integers(1, 12))
def test_the_rule_of_thumb(a, sigma, start, months):
    L = months / 12
    case = af.HullWhite(a, sigma), FLAT, af.Period.daily(start, start + L)
    error = af.arithmetic_forward(*case, "unweighted") - af.arithmetic_forward(*case)
    assert 1 <= sigma**2 * L * oracles.B(2 * a, start + L / 3) / 2 / error <= 1.12
