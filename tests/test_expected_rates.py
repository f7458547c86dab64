"""E^p[R] on a reader's own arrays."""

import math

import numpy as np
import oracles
import pytest
from pytest import approx

import arithmetic_forwards as af

HW = af.HullWhite(0.03, 0.01)
DAY = {"u": 5, "v": 5 + 3 / 365, "p": 5.25, "F": 0.04, "tau": 3 / 360}


def test_arrays_broadcast_and_match_quadrature():
    model = af.G2pp(0.01, 0.05, 0.02, 0.7, -0.6)
    vol = oracles.sigma_P([0.05, 0.7], [0.01, 0.02], [[1, -0.6], [-0.6, 1]])
    u = np.array([2, 2.1, 2.2])
    days = np.array([1, 3, 4])
    v = u + days / 365
    tau = days / 360
    F = [0.04, 0, -0.005]
    payments = [2.25, 3]
    rates = af.expected_rates(model, u, v, np.c_[payments], F, tau)
    assert rates.shape == (2, 3)
    for (i, k), rate in np.ndenumerate(rates):
        log_gamma = oracles.log_gamma(vol, u[k], v[k], payments[i])
        assert rate == approx(math.expm1(math.log1p(tau[k] * F[k]) + log_gamma) / tau[k], abs=1e-14)


def test_a_known_fixing_and_a_prompt_payment_have_no_adjustment():
    assert af.expected_rates(HW, **DAY | {"u": 0, "v": 0}) == 0.04
    assert af.expected_rates(HW, **DAY | {"p": DAY["v"]}) == 0.04


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p": 5.001}, "u <= v <= p"),
        ({"u": -0.1}, "0 <= u"),
        ({"F": 4}, "F reaches 4.*percent"),
        ({"F": [0.04, -1.5]}, "percent"),
        ({"F": math.nan}, "F holds NaN"),
        ({"tau": 3}, "tau is 3, which cannot be"),
        ({"tau": 0, "u": 0, "v": 0}, "tau is 0"),
        ({"u": 1825, "v": 1828, "p": 1916}, "times in years"),
        ({"F": [0.04] * 3, "p": [6, 7]}, r"shapes do not match.*p \(2,\), F \(3,\)"),
    ],
)
def test_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        af.expected_rates(HW, **DAY | change)
