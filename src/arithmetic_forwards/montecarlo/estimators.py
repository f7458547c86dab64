"""The note's expressions for 𝒜_k. None of them uses the closed form for γ.

"a" and "b" are an equation's first and second form.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from .._checks import Array
from .day import Day


class Ratio(NamedTuple):
    """The product of the means `above`, over that of the means `below` or else the known F_k."""

    above: Sequence[Array]
    below: Sequence[Array] = ()


Estimator: TypeAlias = Callable[[Day], Ratio]


def quotient(day: Day) -> Ratio:
    """(4), with the known forward below."""
    return Ratio(above=[day.R("T_e")])


def quotient_common(day: Day) -> Ratio:
    """(4), with both means on common random numbers."""
    return Ratio(above=[day.R("T_e")], below=[day.R("T_k")])


def eq7(day: Day) -> Ratio:
    R, L = day.R("T_e"), day.L("T_k", "T_e")
    return Ratio(above=[R, L], below=[R * L])


def eq8a(day: Day) -> Ratio:
    R, L = day.R("T_e"), day.L("T_k-1", "T_e")
    return Ratio(above=[R], below=[R * L])


def product(day: Day) -> Ratio:
    """(8), second form."""
    R, L = day.R("T_e"), day.L("T_k-1", "T_e")
    return Ratio(above=[R, L], below=[R * L])


def eq10a(day: Day) -> Ratio:
    return Ratio(above=[day.R("T_k") / day.L("T_k-1", "T_k")])


def eq10b(day: Day) -> Ratio:
    return Ratio(above=[day.R("T_k") / day.L("T_k", "T_k")])


def eq11a(day: Day) -> Ratio:
    R, L = day.R("T_k"), day.L("T_k-1", "T_k")
    return Ratio(above=[R / L], below=[R, 1 / L])


def eq11b(day: Day) -> Ratio:
    R, L = day.R("T_k"), day.L("T_k", "T_k")
    return Ratio(above=[R / L], below=[R, 1 / L])


def risk_neutral(day: Day) -> Ratio:
    """The definition in (4): the rate discounted from T_e, over the rate discounted from T_k."""
    R = day.R("Q")
    return Ratio(above=[R * day.deflator("T_e")], below=[R * day.deflator("T_k")])


def late_less_prompt(day: Day) -> Ratio:
    """Ours: F_k, plus what the rate is worth when paid late less when paid on time."""
    wait = day.deflator("T_e") - day.deflator("T_k")
    return Ratio(above=[day.coefficients.F[day.k] + day.R("Q") * wait])


def undiscounted(day: Day) -> Ratio:
    """Ours: the rate of a future."""
    return Ratio(above=[day.R("Q")])


NEED_BANK_ACCOUNT = (risk_neutral, late_less_prompt)
BY_NAME: dict[str, Estimator] = {f.__name__: f for f in (quotient, quotient_common, eq7, eq8a)}
BY_NAME |= {"product": product, "eq9a": product, "eq9b": eq7}  # (9) restates (8) and (7)
BY_NAME |= {f.__name__: f for f in (eq10a, eq10b, eq11a, eq11b, risk_neutral)}
ESTIMATORS = tuple(BY_NAME)
