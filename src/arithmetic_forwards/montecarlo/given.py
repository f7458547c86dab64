"""Factors and forwards from the risk-neutral paths of any model. This is not in the note.

Roll each path's discount factor through the period, D_k = D_{k-1} / (1 + τ_k R_k). The convexity
adjustment of day k is then

    c_k = E^{T_e}[R_k] - F_k = mean(D_K R_k) / mean(D_K) - mean(D_k R_k) / mean(D_k)

and most of the noise in the rate cancels between the two terms. Every method is linear in the c_k.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from ..approximations import METHODS, check_nonzero
from ..curves import Curve
from ..factors import FACTOR_METHODS, KNOT_METHODS, daily_forwards
from ..periods import Period
from .draws import MAX_GROUPS
from .estimate import Estimate, combined, divided, from_sums, withheld
from .given_checks import as_paths, doubt, refuse_off_curve, refuse_percent


def _by_group(values: Array) -> Array:
    """Sum the rows in groups of an even size, so that neighbouring antithetic paths stay together.

    The groups come out on the last axis.
    """
    paths = len(values)
    size = 2 * math.ceil(paths / (2 * MAX_GROUPS))
    return np.add.reduceat(values, np.arange(0, paths, size)).T


def _late_less_prompt(means: Any) -> Any:
    late_rate, late_bond, prompt_rate, prompt_bond = means
    return late_rate / late_bond - prompt_rate / prompt_bond


def _adjustments(
    curve: Curve, period: Period, rates: ArrayLike, discounts: ArrayLike
) -> Estimate[Array]:
    """Estimate the convexity adjustments c_k of all K days, after checking the paths."""
    R, D_0 = as_paths(period, rates, discounts)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        D = D_0[:, None] / np.cumprod(1 + period.tau * R, axis=1)
    D_K = D[:, -1]
    refuse_percent(R, D, daily_forwards(curve, period))
    if not D_K.any():
        raise ValueError(
            f"rates reach {R.max():.3g}, and discount every path to 0 by the period's end: "
            "pass simple overnight rates, from a model that fits the curve."
        )

    counts = _by_group(np.ones(len(R)))
    bonds = np.vstack([_by_group(D_0), _by_group(D)])
    refuse_off_curve(curve, period, bonds, counts, D_K)

    late_rate = _by_group(D_K[:, None] * R)
    late_bond = np.broadcast_to(bonds[-1], late_rate.shape)
    prompt_rate = _by_group(D * R)
    prompt_bond = bonds[1:]
    sums = np.stack([late_rate, late_bond, prompt_rate, prompt_bond])
    return withheld(from_sums(_late_less_prompt, sums, counts), *doubt(D_0, D_K))


def _weights(method: str, period: Period, F: Array) -> Array:
    """Return the weight of each day's adjustment c_k in a method's forward."""
    weights = np.zeros(period.K)
    chosen = METHODS[method]
    weights[chosen.knots(period)] = chosen.forward_weights(period, F)
    return weights


def factors_from_paths(
    curve: Curve, period: Period, rates: ArrayLike, discounts: ArrayLike, method: str = "exact"
) -> Estimate[Array]:
    """Return an `Estimate` of the K factors 𝒜_k, from your own model's risk-neutral paths.

    The paths must be independent. If they are too few for a reliable standard error, it is NaN, and
    the estimate's `reason` says why.

    Parameters
    ----------
    rates : the simple overnight rates R_k as decimals, with a row for each of at least 100 paths
        and a column for each of the period's K days.
    discounts : each path's discount factor from today to the start of the period, 1 / B(T_s).
    method : one of those of `arithmetic_factors`. An approximation estimates only the days that it
        needs from the paths, and the standard error leaves out the approximation's own error.

    Raises
    ------
    ValueError : if the paths do not reprice the curve, if the rates look like percent, or if a
        forward F_k that the method divides by is zero.
    """
    check.choice("method", method, FACTOR_METHODS)
    F = daily_forwards(curve, period)
    c = _adjustments(curve, period, rates, discounts)
    if method == "exact":
        check_nonzero(F, range(period.K))
        excess = divided(c, F)
    else:
        knots = METHODS[method].knots(period)
        effects = np.zeros((period.K, len(knots)))  # of each knot's c_k, on each day's factor
        for j, unit in enumerate(np.eye(len(knots))):
            effects[:, j] = METHODS[method].factors(period, F, unit) - 1
        excess = combined(c, knots, effects)
    return replace(excess, value=1 + excess.value)


def forward_from_paths(
    curve: Curve, period: Period, rates: ArrayLike, discounts: ArrayLike, method: str = "exact"
) -> Estimate[float]:
    """Return an `Estimate` of the arithmetic forward F_a, from your own risk-neutral paths.

    The arguments and the refusals are those of `factors_from_paths`, except that "exact" and
    "one_point" also work where a forward F_k is zero.
    """
    check.choice("method", method, FACTOR_METHODS)
    F = daily_forwards(curve, period)
    c = _adjustments(curve, period, rates, discounts)
    unweighted = float(np.average(F, weights=period.tau))
    return c.weighted(_weights(method, period, F), plus=unweighted)


def errors_from_paths(
    curve: Curve, period: Period, rates: ArrayLike, discounts: ArrayLike
) -> dict[str, Estimate[float]]:
    """Estimate each approximation's forward minus the exact one, from your own paths.

    The arguments are those of `factors_from_paths`. The result maps "unweighted", "linear",
    "piecewise" and "one_point" to an `Estimate`, as a decimal rate. Both forwards come from the
    same paths, and the standard error is that of their difference.
    """
    F = daily_forwards(curve, period)
    c = _adjustments(curve, period, rates, discounts)
    exact = _weights("exact", period, F)
    methods = ("unweighted", *KNOT_METHODS)
    return {method: c.weighted(_weights(method, period, F) - exact) for method in methods}
