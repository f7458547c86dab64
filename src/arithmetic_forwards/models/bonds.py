"""Bond prices in the model (12), as functions of its factors."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._limits import LAST_MATURITY, check_year
from ..curves import Curve, check_curve
from .base import B, Model
from .gaussian import GaussianModel


def check_simulable(model: GaussianModel) -> None:
    remedy = "a HullWhite, G2pp or GaussianModel, which have Gaussian factors to simulate"
    if isinstance(model, Model):
        remedy += ". If you can simulate this model yourself, give its paths to factors_from_paths"
    check.instance("model", model, GaussianModel, remedy)


def bond_times(t: float, maturity: float) -> tuple[Array, Array]:
    if check.number("maturity", maturity) < check.number("t", t):
        raise ValueError(f"maturity {maturity:g} is before t = {t:g}: pass a later maturity.")
    check_year("t", t)
    check_year("maturity", maturity, LAST_MATURITY)
    return np.asarray(t, dtype=float), np.asarray(maturity, dtype=float)


def log_bond(
    model: GaussianModel, curve: Curve, t: Array, T: Array, covariance: Array
) -> tuple[Array, Array]:
    """Return c and b such that log P(t, T) = c + b·x(t), from equations (16) and (17).

    `covariance` is `model.covariance(0, t)`, the costly part, which all bonds at t share.
    V(0,T) - V(0,t) - V(t,T) is computed as B'yB + 2 B·Cov(x(t), ∫Σx), to avoid cancellation.
    """
    loading = B(model.a, (T - t)[..., None])
    variance = np.einsum("...i,...ij,...j->...", loading, covariance[..., :-1, :-1], loading)
    drift = np.sum(loading * covariance[..., :-1, -1], axis=-1)
    return curve.log_discount(T) - curve.log_discount(t) - variance / 2 - drift, -loading


def bond_price(
    model: GaussianModel, curve: Curve, t: float, maturity: float, x: ArrayLike
) -> Array:
    """Return the zero-coupon bond price P(t, maturity) of (16), given the model's factors at t.

    Parameters
    ----------
    model : a `HullWhite`, `G2pp` or `GaussianModel`. Any other raises a ValueError.
    t, maturity : times in years from today, with t <= maturity.
    x : the values of the n factors at t, along the last axis. The result has the other axes.
    """
    check_simulable(model)
    check_curve(curve)
    factors = check.numbers("x", x)
    if factors.shape[-1:] != (model.n,):
        raise ValueError(
            f"x has shape {factors.shape}: put the {model.n} factors on its last axis."
        )
    times = bond_times(t, maturity)
    model.check_moves(t)
    c, b = log_bond(model, curve, *times, model.covariance(0, t))
    return np.asarray(np.exp(c + factors @ b))
