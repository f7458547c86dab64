"""The note's expressions for 𝒜_k. None of them uses the closed form for γ.

"a" and "b" are an equation's first and second form.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from .._checks import Array
from .day import Day


class Ratio(NamedTuple):
    """A fraction of expectations.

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
    """(4), with the known forward below."""
    return Ratio(above=[day.under_T_e.R()])


def quotient_common(day: Day) -> Ratio:
    """(4), with both means on common random numbers."""
    return Ratio(above=[day.under_T_e.R()], below=[day.under_T_k.R()])


def eq7(day: Day) -> Ratio:
    """(7): under the T_e-forward measure, with the bonds of the day's end."""
    R = day.under_T_e.R()
    L = day.under_T_e.L_at_end()
    return Ratio(above=[R, L], below=[R * L])


def eq8a(day: Day) -> Ratio:
    """(8), first form: with the bonds of the day's start, whose mean is known to be 1."""
    R = day.under_T_e.R()
    L = day.under_T_e.L_at_start()
    return Ratio(above=[R], below=[R * L])


def product(day: Day) -> Ratio:
    """(8), second form."""
    R = day.under_T_e.R()
    L = day.under_T_e.L_at_start()
    return Ratio(above=[R, L], below=[R * L])


def eq10a(day: Day) -> Ratio:
    """(10), first form as corrected: under the T_k-forward measure, with the known F_k below."""
    return Ratio(above=[day.under_T_k.R() / day.under_T_k.L_at_start()])


def eq10b(day: Day) -> Ratio:
    """(10), second form: the same, with the bonds of the day's end."""
    return Ratio(above=[day.under_T_k.R() / day.under_T_k.L_at_end()])


def eq11a(day: Day) -> Ratio:
    """(11), first form: (10) with both variables normalised by their means."""
    R = day.under_T_k.R()
    L = day.under_T_k.L_at_start()
    return Ratio(above=[R / L], below=[R, 1 / L])


def eq11b(day: Day) -> Ratio:
    """(11), second form."""
    R = day.under_T_k.R()
    L = day.under_T_k.L_at_end()
    return Ratio(above=[R / L], below=[R, 1 / L])


def risk_neutral(day: Day) -> Ratio:
    """The definition in (4): the rate discounted from T_e, over the rate discounted from T_k."""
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
UNWEIGHTED = (quotient, quotient_common)  # all the others weigh each path, by L or its discount
