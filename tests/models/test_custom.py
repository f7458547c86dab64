"""A reader's own log γ, against the built-in models that have the same one."""

import math

import numpy as np
import oracles
import pytest
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards.factors import FORWARD_METHODS

A, SIGMA = 0.1, 0.02
FLAT = af.FlatCurve(0.05)
PERIOD = af.Period.daily(1, 1.5)


def hull_white(u, v, p):
    """As a reader would write it, with four terms that cancel."""
    variance = SIGMA**2 * (1 - np.exp(-2 * A * u)) / (2 * A)
    b_v = (1 - np.exp(-A * (v - u))) / A
    b_p = (1 - np.exp(-A * (p - u))) / A
    return variance * ((b_p - b_v) ** 2 - b_p**2 + b_v**2) / 2


OWN = af.CustomModel(hull_white)
HW = af.HullWhite(A, SIGMA)


@pytest.mark.parametrize("method", FORWARD_METHODS)
@pytest.mark.parametrize("dates", [(1, 1.5), (0, 0.25), (0.1, 1.1), (30, 32.5), (2, 2.003)])
def test_every_method_gives_the_built_in_models_forward(method, dates):
    period = af.Period.daily(*dates)
    expected = af.arithmetic_forward(HW, FLAT, period, method)
    assert af.arithmetic_forward(OWN, FLAT, period, method) == approx(expected, abs=1e-11)


def test_takadas_gap_is_half_the_variance_by_quadrature():
    variance = oracles.variance(oracles.sigma_P([A], [SIGMA]), 3, 3.25)
    assert OWN.jensen_gap(3, 3.25) == approx(variance / 2, rel=1e-8)


def test_a_model_that_is_not_gaussian():
    cir = af.CIRpp(0.3, 0.04, 0.08, 0.03)
    own = af.CustomModel(cir.log_gamma)
    assert af.plain_factors(own, FLAT, PERIOD) == approx(af.plain_factors(cir, FLAT, PERIOD))
    assert own.jensen_gap(1, 1.5) == approx(cir.jensen_gap(1, 1.5), rel=1e-7)


def test_the_function_sees_flat_arrays_that_it_may_change():
    def in_place(u, v, p):
        assert u.ndim == 1
        p -= v
        return -u * p * (v - u) / 1024

    p = np.array([[2.0], [3.0]])
    found = af.CustomModel(in_place).log_gamma(1, [1, 1.5], p)
    assert (1024 * found).tolist() == [[0, -0.25], [0, -0.75]]
    assert p.tolist() == [[2], [3]]


def test_no_convexity_may_be_a_plain_zero():
    none = af.CustomModel(lambda u, v, p: 0)
    assert af.arithmetic_factors(none, FLAT, PERIOD).tolist() == [1] * PERIOD.K


@pytest.mark.parametrize(
    "call",
    [
        lambda: af.simulate_forward(OWN, FLAT, PERIOD),
        lambda: af.simulate_factors(OWN, FLAT, PERIOD),
        lambda: af.simulate_paths(OWN, FLAT, [1]),
        lambda: af.bond_price(OWN, FLAT, 1, 2, [0]),
        lambda: OWN.log_gamma_futures(1, 1.1),
        lambda: OWN.log_gamma(1, 1.1, 1.05, early=True),
    ],
)
def test_what_needs_more_refuses_it_by_name(call):
    with pytest.raises(ValueError, match="CustomModel"):
        call()


@pytest.mark.parametrize("method", ["exact", "one_point", "takada"])
@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda u, v, p: np.exp(hull_white(u, v, p)), "is 1 at .*return log γ, and not γ"),
        (lambda u, v, p: -1e-4 * u * (v - u) * (p - u), "paid on time"),
        (lambda u, v, p: math.expm1(v - p), "np.vectorize"),
        (lambda u, v, p: 0 if p == v else -1e-7, "np.vectorize"),
        (lambda u, v, p: hull_white(u, v, p).sum(), r"shape \(\)"),
        (lambda u, v, p: hull_white(u, v, p)[:, None], r"shape \(\d+, 1\)"),
        (lambda u, v, p: np.sqrt(v - p), "is nan at u = 1"),
        (lambda u, v, p: None, "None or complex numbers"),
        (lambda u, v, p: 1j * u, "None or complex numbers"),
    ],
)
def test_a_faulty_function_is_refused(function, message, method):
    with pytest.raises(ValueError, match=message):
        af.arithmetic_forward(af.CustomModel(function), FLAT, PERIOD, method)


def test_the_functions_own_error_reaches_its_author():
    with pytest.raises(ValueError, match="could not convert"):
        af.CustomModel(lambda u, v, p: float("sigma")).log_gamma(1, 2, 3)


@pytest.mark.parametrize("given", [0.01, HW, lambda u, v: 0])
def test_it_takes_a_function_of_three_times(given):
    with pytest.raises(ValueError, match=r"a function of \(u, v, p\)"):
        af.CustomModel(given)


def test_a_wrong_wait_is_seen_in_a_period_from_today():
    waits_from_the_fixing = af.CustomModel(lambda u, v, p: -1e-4 * u * (v - u) * (p - u))
    with pytest.raises(ValueError, match="paid on time"):
        af.arithmetic_forward(waits_from_the_fixing, FLAT, af.Period.daily(0, 0.25))


def test_values_that_np_vectorize_cut_to_integers_are_refused():
    def scalar(u, v, p):
        return 0 if u == 0 else float(hull_white(u, v, p))

    from_today = af.Period.daily(0, 0.5)
    with pytest.raises(ValueError, match=r"returned integers.*otypes=\[float\]"):
        af.arithmetic_forward(af.CustomModel(np.vectorize(scalar)), FLAT, from_today)
    mended = af.CustomModel(np.vectorize(scalar, otypes=[float]))
    expected = af.arithmetic_forward(HW, FLAT, from_today)
    assert af.arithmetic_forward(mended, FLAT, from_today) == approx(expected, abs=1e-13)


def at_meetings(times, jumps):
    """The rate moves only at these times, by normal jumps of these sizes, and never reverts."""

    def log_gamma(u, v, p):
        variance = (u[:, None] >= times) @ jumps**2
        return -variance * (v - u) * (p - v)

    return af.CustomModel(log_gamma)


def test_takadas_gap_holds_where_the_variance_jumps():
    rng = np.random.default_rng(1)
    for _ in range(60):
        times = rng.uniform(0, 45 / 360) + np.arange(30) * rng.choice([7, 45]) / 360
        jumps = rng.uniform(0, 0.0035, 30)
        start = rng.choice([0, rng.uniform(0, 1)])
        end = start + rng.choice([1 / 12, 1 / 4, 1])
        held_for = np.clip(end - times, 0, end - start)
        expected = np.sum((jumps * held_for) ** 2) / 2
        assert at_meetings(times, jumps).jensen_gap(start, end) == approx(expected, rel=1e-6, abs=0)


def test_takadas_gap_holds_for_a_volatility_that_spikes_on_single_days():
    days = np.ravel([(day, day + 1) for day in range(20, 400, 45)]) / 360
    levels = [0, 0.0035 * np.sqrt(360)] * (len(days) // 2) + [0]
    spiky = af.HullWhite(0.03, af.PiecewiseConstant(days, levels))
    start, end = np.array([0, 0, 0.5, 1]), np.array([1 / 12, 0.25, 1, 1])
    ours = af.CustomModel(spiky.log_gamma).jensen_gap(start, end)
    assert ours == approx(spiky.jensen_gap(start, end), rel=1e-6, abs=0)


def test_a_function_too_noisy_to_integrate_is_refused():
    rng = np.random.default_rng(1)
    noisy = af.CustomModel(lambda u, v, p: (v - p) * (v - u) * rng.uniform(size=len(u)))
    with pytest.raises(ValueError, match=r"too noisy to integrate.*expm1"):
        noisy.jensen_gap(1, 2)
