"""The approximations of `factors`, for many periods at once. Each array has a row per period.

A knot is a day whose convexity adjustment is computed exactly. Each method replaces the weighted
sum of the adjustments of all the days by a weighted sum over its knots alone. `interpolation` and
`one_point` return the knots' days, and their weights in that sum. A floor is not linear in the
rate, so to price one we need the method's adjustment for every day.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from ..._checks import Array, Integers
from ...approximations import METHODS, ZERO_FORWARD, nearest_to_the_centre
from ...periods import Period


@cache
def _knots(method: str, K: int) -> list[int]:
    """Return the positions of a method's knots among K fixings, followed by the last fixing.

    The positions depend only on K, and not on the dates.
    """
    return [*METHODS[method].knots(Period.daily(0, 1, days_per_year=K)), K - 1]


def row_sums(a: Array, b: Array) -> Array:
    """Return the sum of a x b along the last axis."""
    return np.asarray(np.einsum("...k,...k->...", a, b))


def per_forward(values: Array, F: Array) -> Array:
    """Return values / F, with NaN where the forward is zero."""
    return values / np.where(np.abs(F) < ZERO_FORWARD, np.nan, F)


def interpolation(method: str, weights: Array, F: Array, v: Array) -> tuple[Integers, Array]:
    """Return the knots and their weights for "linear" or "piecewise", on days that end at v."""
    knots = _knots(method, K=weights.shape[1])
    interest = weights * F
    # The interest to which each knot's factor applies.
    shares = np.zeros((len(weights), len(knots)))
    shares[:, 0] = interest[:, 0]
    for n, (left, right) in enumerate(pairwise(knots)):
        days = slice(left + 1, right + 1)
        rise = (v[:, days] - v[:, [left]]) / (v[:, [right]] - v[:, [left]])
        to_the_right = row_sums(interest[:, days], rise)
        shares[:, n + 1] += to_the_right
        shares[:, n] += interest[:, days].sum(axis=1) - to_the_right
    return np.broadcast_to(knots, shares.shape), per_forward(shares, F[:, knots])


def _central_day(weights: Array, s: Array) -> tuple[Integers, Array]:
    """Return the day j that the one-point approximation uses, and its scale s_j.

    If no uncertain rate has a payment delay, s_j is returned as infinite, so that day j gets no
    weight.
    """
    # The last day has a negative payment delay if it is paid before its accrual ends.
    j = nearest_to_the_centre(weights * np.abs(s))[:, None]
    s_j = np.take_along_axis(s, j, axis=1)
    return j, np.where(s_j != 0, s_j, np.inf)


def one_point(weights: Array, s: Array) -> tuple[Integers, Array]:
    """Return the knot and its weight for the one-point approximation, given the days' scales s."""
    j, s_j = _central_day(weights, s)
    return j, row_sums(weights, s)[:, None] / s_j


def interpolated_adjustments(method: str, exact: Array, F: Array, v: Array) -> Array:
    """Return every day's adjustment under "linear" or "piecewise".

    It is interpolated from the `exact` adjustments at the knots.
    """
    knots = _knots(method, K=exact.shape[1])
    excess = np.where(exact == 0, 0, per_forward(exact, F))  # 𝒜 - 1
    line = excess.copy()
    for left, right in pairwise(knots):
        days = slice(left + 1, right)
        rise = (v[:, days] - v[:, [left]]) / (v[:, [right]] - v[:, [left]])
        line[:, days] = (1 - rise) * excess[:, [left]] + rise * excess[:, [right]]
    return np.asarray(line * F)


def one_point_adjustments(exact: Array, weights: Array, s: Array) -> Array:
    """Return every day's adjustment under "one_point", which is the knot's times s / s_j."""
    j, s_j = _central_day(weights, s)
    return np.asarray(np.take_along_axis(exact, j, axis=1) * s / s_j)
