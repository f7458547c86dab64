"""The note's expressions for 𝒜_k, as Monte Carlo estimators. None uses the closed form for γ.

R is day k's rate, F_k its forward, and L the likelihood ratio L_t^k of Section 3.2. E^{T_e},
E^{T_k} and E^Q are means under the two forward measures and the risk-neutral one. In a name, "a"
and "b" stand for an equation's first and second form.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from .._checks import Array
from .day import Day


class Ratio(NamedTuple):
    """A ratio of products of expectations.

    The numerator is the product of the means of the variables `above`. The denominator is the same
    for those `below`, or the known F_k if there are none.
    """

    above: Sequence[Array]
    below: Sequence[Array] = ()

    @property
    def variables(self) -> list[Array]:
        return [*self.above, *self.below]


Estimator: TypeAlias = Callable[[Day], Ratio]


def quotient(day: Day) -> Ratio:
    """Return E^{T_e}[R] / F_k, which is (4) with the known forward as its denominator."""
    return Ratio(above=[day.under_T_e.R()])


def quotient_common(day: Day) -> Ratio:
    """Return E^{T_e}[R] / E^{T_k}[R], which is (4) with both means on common random numbers."""
    return Ratio(above=[day.under_T_e.R()], below=[day.under_T_k.R()])


def eq7(day: Day) -> Ratio:
    """Return E[R] E[L] / E[R L] under the T_e-forward measure, with L at T_k: equation (7)."""
    R = day.under_T_e.R()
    L = day.under_T_e.L_at_end()
    return Ratio(above=[R, L], below=[R * L])


def eq8a(day: Day) -> Ratio:
    """Return E[R] / E[R L] under the T_e-forward measure, with L at T_{k-1}.

    This is the first form of (8), which uses the fact that E[L] = 1.
    """
    R = day.under_T_e.R()
    L = day.under_T_e.L_at_start()
    return Ratio(above=[R], below=[R * L])


def product(day: Day) -> Ratio:
    """Return E[R] E[L] / E[R L] under the T_e-forward measure, with L at T_{k-1}.

    This is the second form of (8), in which both variables are normalised by their means.
    """
    R = day.under_T_e.R()
    L = day.under_T_e.L_at_start()
    return Ratio(above=[R, L], below=[R * L])


def eq10a(day: Day) -> Ratio:
    """Return E^{T_k}[R / L] / F_k, with L at T_{k-1}.

    This is the first form of (10), with its misprint corrected: P(T_k) in place of P(T_{k-1}).
    """
    return Ratio(above=[day.under_T_k.R() / day.under_T_k.L_at_start()])


def eq10b(day: Day) -> Ratio:
    """Return E^{T_k}[R / L] / F_k, with L at T_k: the second form of (10)."""
    return Ratio(above=[day.under_T_k.R() / day.under_T_k.L_at_end()])


def eq11a(day: Day) -> Ratio:
    """Return E[R / L] / (E[R] E[1 / L]) under the T_k-forward measure, with L at T_{k-1}.

    This is the first form of (11), which is (10) with both variables normalised by their means.
    """
    R = day.under_T_k.R()
    L = day.under_T_k.L_at_start()
    return Ratio(above=[R / L], below=[R, 1 / L])


def eq11b(day: Day) -> Ratio:
    """Return the same ratio as `eq11a`, with L at T_k: the second form of (11)."""
    R = day.under_T_k.R()
    L = day.under_T_k.L_at_end()
    return Ratio(above=[R / L], below=[R, 1 / L])


def risk_neutral(day: Day) -> Ratio:
    """Return E^Q[R / B(T_e)] P(T_k) / (E^Q[R / B(T_k)] P(T_e)), from the definition in (4).

    B is the simulated bank account, and P is today's discount factor.
    """
    R = day.under_Q.R()
    return Ratio(above=[R * day.deflator_from_T_e()], below=[R * day.deflator_from_T_k()])


BY_NAME: dict[str, Estimator] = {
    "quotient": quotient,
    "quotient_common": quotient_common,
    "eq7": eq7,
    "eq8a": eq8a,
    "product": product,
    "eq9a": product,  # (9) restates (8) and (7)
    "eq9b": eq7,
    "eq10a": eq10a,
    "eq10b": eq10b,
    "eq11a": eq11a,
    "eq11b": eq11b,
    "risk_neutral": risk_neutral,
}
ESTIMATORS = tuple(BY_NAME)
# These estimators give every path the same weight. All the others weight each path by its
# likelihood ratio or its discount factor.
UNWEIGHTED = (quotient, quotient_common)
