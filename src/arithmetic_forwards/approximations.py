"""The approximations of the factors 𝒜_k: one function for each, and the table of their names.

Each computes the adjustment c_k = (𝒜_k - 1) F_k on a few days, its knots, and infers the rest.
Every method knows that the last day is paid on time, so that 𝒜_K = 1 and c_K = 0.
Days are counted from 0 here, and from 1 in the note.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ._checks import Array, Integers
from .periods import Period

ZERO_FORWARD = 1e-12  # a daily forward below this is rounding in the discount factors
TIE = 1e-9  # of a day. A centre that lies halfway goes to the earlier day, however it was rounded


def every_day(period: Period) -> range:
    return range(period.K)


def no_day(period: Period) -> list[int]:
    return []


def first_day(period: Period) -> list[int]:
    return [0] if period.K > 1 else []


def first_and_middle_day(period: Period) -> list[int]:
    """The middle day is the note's m = K // 2. With under four days, it is the first."""
    return [0, period.K // 2 - 1] if period.K > 3 else first_day(period)


def scale(u: Array, v: Array, p: Array | float) -> Array:
    """s_k = T_{k-1} (T_e - T_k): the time to a rate's fixing at u, times its wait from v to p."""
    return u * (p - v)


def nearest_to_the_centre(mass: Array) -> Integers:
    """Along the last axis, the day with some mass that lies nearest to the centre of all of it."""
    days = np.arange(mass.shape[-1], dtype=float)
    total = mass.sum(axis=-1)
    centre = mass @ days / np.where(total > 0, total, np.inf)
    distance = np.abs(days - (centre[..., None] - TIE))
    return np.asarray(np.where(mass > 0, distance, np.inf).argmin(axis=-1))


def central_day(period: Period) -> list[int]:
    """The day at the centre of the weights τ_k s_k. There is none if no uncertain rate waits."""
    s = scale(period.T[:-1], period.T[1:], period.end)
    return [int(nearest_to_the_centre(period.tau * s))] if s.any() else []


def _straight_lines(period: Period, knots: list[int], excess: Array) -> Array:
    """Interpolate in T_k, through the knots' values of 𝒜_k - 1 and then the last day's 0."""
    T = period.T[1:]
    return np.asarray(np.interp(T, T[[*knots, -1]], np.append(excess, 0)))


def exact(period: Period, c: Array) -> Array:
    """No approximation: every c_k is computed."""
    return c


def unweighted(period: Period, excess: Array) -> Array:
    """(3): 𝒜_k - 1 = 0 on every day."""
    return np.zeros(period.K)


def linear(period: Period, excess: Array) -> Array:
    """𝒜^lin - 1 of Section 4: one line, from the first day's value to 0."""
    return _straight_lines(period, first_day(period), excess)


def piecewise(period: Period, excess: Array) -> Array:
    """𝒜^pw - 1 of Section 4: two lines, which meet at the middle day's value."""
    return _straight_lines(period, first_and_middle_day(period), excess)


def one_point(period: Period, c: Array) -> Array:
    """Ours: c_k = c_j s_k / s_j, from the central day j."""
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
    """The days that a method computes, and the rule that takes their values to every day's.

    The note's rules work on the excess 𝒜_k - 1. The others work on c_k, which exists at F_k = 0.
    """

    knots: Callable[[Period], Sequence[int]]
    rule: Callable[[Period, Array], Array]
    on_excess: bool

    def _excess(self, period: Period, F: Array, c: Array) -> Array:
        knots = self.knots(period)
        check_nonzero(F, knots)
        return self.rule(period, c / F[knots])

    def adjustments(self, period: Period, F: Array, c: Array) -> Array:
        """Every day's c_k, from the `c` of the knots."""
        if self.on_excess:
            return self._excess(period, F, c) * F
        return self.rule(period, c)

    def factors(self, period: Period, F: Array, c: Array) -> Array:
        """Every day's 𝒜_k, from the `c` of the knots."""
        if self.on_excess:
            return 1 + self._excess(period, F, c)
        check_nonzero(F, range(period.K))
        return 1 + self.rule(period, c) / F

    def forward_weights(self, period: Period, F: Array) -> Array:
        """What each knot's c_k counts for in the forward, which is linear in them."""
        weights = period.tau / (period.end - period.start)
        if self.rule is exact:  # spares a K x K matrix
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
