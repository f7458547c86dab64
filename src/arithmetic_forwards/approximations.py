"""The approximations of the factors 𝒜_k: one function for each, and the table of their names.

Each method computes the convexity adjustment c_k = (𝒜_k - 1) F_k exactly on a few days, called its
knots, and infers it on the others. The last day has no payment delay, so every method has 𝒜_K = 1
and c_K = 0. Days are counted from 0 in the code, and from 1 in the note.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ._checks import Array, Integers
from .periods import Period

ZERO_FORWARD = 1e-12  # a smaller daily forward is only rounding in the discount factors
# A shift, in days, that sends a centre halfway between two days to the earlier one, however it was
# rounded.
TIE = 1e-9


def every_day(period: Period) -> range:
    return range(period.K)


def no_day(period: Period) -> list[int]:
    return []


def first_day(period: Period) -> list[int]:
    return [0] if period.K > 1 else []


def first_and_middle_day(period: Period) -> list[int]:
    """Return the first day and the middle day, which is m = K // 2 when counted from 1.

    With fewer than four days, the first day is the only knot.
    """
    return [0, period.K // 2 - 1] if period.K > 3 else first_day(period)


def scale(u: Array, v: Array, p: Array | float) -> Array:
    """Return s = u (p - v), by which the one-point approximation scales a day's adjustment.

    This is the time u to the rate's fixing, multiplied by its payment delay, from the end v of its
    accrual to the payment at p. For day k of a period, s_k = T_{k-1} (T_e - T_k).
    """
    return u * (p - v)


def nearest_to_the_centre(mass: Array) -> Integers:
    """Return the day that is nearest to the centre of mass, among those with positive mass.

    The days run along the last axis of `mass`.
    """
    days = np.arange(mass.shape[-1], dtype=float)
    total = mass.sum(axis=-1)
    centre = mass @ days / np.where(total > 0, total, np.inf)
    distance = np.abs(days - (centre[..., None] - TIE))
    return np.asarray(np.where(mass > 0, distance, np.inf).argmin(axis=-1))


def central_day(period: Period) -> list[int]:
    """Return the one-point approximation's knot: the day at the centre of the weights τ_k s_k.

    The list is empty if every rate is either fixed today or has no payment delay.
    """
    s = scale(period.T[:-1], period.T[1:], period.end)
    return [int(nearest_to_the_centre(period.tau * s))] if s.any() else []


def _straight_lines(period: Period, knots: list[int], excess: Array) -> Array:
    """Interpolate in T_k, through the knots' values of 𝒜_k - 1 and then the last day's 0."""
    T = period.T[1:]
    return np.asarray(np.interp(T, T[[*knots, -1]], np.append(excess, 0)))


def exact(period: Period, c: Array) -> Array:
    """Return the adjustments c_k unchanged, since the exact method computes every one."""
    return c


def unweighted(period: Period, excess: Array) -> Array:
    """Return 𝒜_k - 1 = 0 on every day, which gives the unweighted average of the forwards (3)."""
    return np.zeros(period.K)


def linear(period: Period, excess: Array) -> Array:
    """Return 𝒜^lin - 1 of Section 4: one line, from the first day's value to 0 on the last day."""
    return _straight_lines(period, first_day(period), excess)


def piecewise(period: Period, excess: Array) -> Array:
    """Return 𝒜^pw - 1 of Section 4: two lines, which meet at the middle day's value."""
    return _straight_lines(period, first_and_middle_day(period), excess)


def one_point(period: Period, c: Array) -> Array:
    """Return c_k = c_j s_k / s_j, the one-point approximation, which is not in the note.

    Here j is the `central_day`, `c` holds its convexity adjustment c_j alone, and s is `scale`.
    """
    s = scale(period.T[:-1], period.T[1:], period.end)
    if not s.any():
        return s
    (j,) = central_day(period)
    return np.asarray(c[0] * s / s[j])


def check_nonzero(F: Array, days: Sequence[int]) -> None:
    """Refuse a factor on any of these days whose forward is zero."""
    zero = np.abs(F[days]) < ZERO_FORWARD
    if zero.any():
        k = days[int(zero.argmax())]
        raise ValueError(
            f"The curve's forward F_k is zero on day k = {k + 1} of the period, so that day's "
            "factor, which divides by F_k, is undefined: ask for the forward itself, from "
            "arithmetic_forward or simulate_forward with method='exact'."
        )


@dataclass(frozen=True)
class Method:
    """An approximation: the days that it computes exactly, and its rule for all the other days.

    The note's rules interpolate the excess 𝒜_k - 1, and have `on_excess` set. The others work on
    the convexity adjustment c_k, which is defined even where F_k = 0.
    """

    knots: Callable[[Period], Sequence[int]]
    rule: Callable[[Period, Array], Array]
    on_excess: bool

    def _excess(self, period: Period, F: Array, c: Array) -> Array:
        knots = self.knots(period)
        check_nonzero(F, knots)
        return self.rule(period, c / F[knots])

    def adjustments(self, period: Period, F: Array, c: Array) -> Array:
        """Return every day's adjustment c_k, given the adjustments `c` at the knots."""
        if self.on_excess:
            return self._excess(period, F, c) * F
        return self.rule(period, c)

    def factors(self, period: Period, F: Array, c: Array) -> Array:
        """Return every day's factor 𝒜_k, given the adjustments `c` at the knots."""
        if self.on_excess:
            return 1 + self._excess(period, F, c)
        check_nonzero(F, range(period.K))
        return 1 + self.rule(period, c) / F

    def forward_weights(self, period: Period, F: Array) -> Array:
        """Return the weight of each knot's c_k in the forward F_a, which is linear in them."""
        weights = period.tau / (period.end - period.start)
        if self.rule is exact:  # avoids building a K x K matrix
            return weights
        units = np.eye(len(self.knots(period)))
        return np.array([weights @ self.adjustments(period, F, unit) for unit in units])


METHODS = {
    "exact": Method(every_day, exact, on_excess=False),
    "unweighted": Method(no_day, unweighted, on_excess=True),
    "linear": Method(first_day, linear, on_excess=True),
    "piecewise": Method(first_and_middle_day, piecewise, on_excess=True),
    "one_point": Method(central_day, one_point, on_excess=False),
}
