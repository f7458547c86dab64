"""Dated curves."""

from dataclasses import dataclass, field, replace
from datetime import date

from ... import _checks as check
from ..._checks import Array, Integers
from ...curves import DiscountCurve
from .bootstrap import bootstrap
from .calendars import MODEL_YEAR, day_numbers, iso
from .indices import BY_CURRENCY, INDICES
from .problems import refuse_first
from .questions import Unanswered

SINGLE = "discount_factor"


@dataclass(frozen=True, eq=False)
class MarketCurve:
    """The curves of one file, with times in ACT/365 years from `valuation_date`.

    `curves` has an entry for each column, and `discount` names the one that discounts payments.
    `currency` is empty until the file, an option or a book settles it. `quotes` are the par rates
    behind a bootstrapped curve. `doubts` maps a currency to the question that we ask if the curve
    is used for it, because the file seems to be meant for another currency or to be in another
    unit.
    """

    valuation_date: date
    end_date: date
    curves: dict[str, DiscountCurve]
    discount: str
    file: str
    currency: str = ""
    quotes: dict[str, float] = field(default_factory=dict, repr=False)
    doubts: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def index(self) -> str:
        """The index whose conventions apply to swaps on this curve, which is SOFR by default."""
        of_discount = INDICES[self.discount].currency if self.discount in INDICES else "USD"
        return BY_CURRENCY[self.currency or of_discount].name

    def for_index(self, index: str) -> DiscountCurve:
        """Return the curve that projects an index: its own column, or else `discount_factor`."""
        if index not in self.curves and SINGLE not in self.curves:
            raise ValueError(
                f"{self.file} has no curve for {index}. Add a column '{index}', or name a column "
                f"'{SINGLE}' to use it for every index."
            )
        return self.curves.get(index) or self.curves[SINGLE]


def nearest_curve(curve: MarketCurve, index: str) -> DiscountCurve:
    """Return the curve that projects an index, or the discount curve if there is none."""
    return curve.curves.get(index) or curve.curves.get(SINGLE) or curve.curves[curve.discount]


def dated_curves(days: Integers, columns: dict[str, Array]) -> dict[str, DiscountCurve]:
    return {name: DiscountCurve((days - days[0]) / MODEL_YEAR, P) for name, P in columns.items()}


def in_currency(curve: MarketCurve, currency: str) -> MarketCurve:
    """Return the curve as it applies to legs in one currency.

    A column of that currency discounts the payments. If the file held par quotes, they are
    bootstrapped with the conventions of that currency's swaps.
    """
    own = [n for n in curve.curves if n == SINGLE or INDICES[n].currency == currency]
    if not own or curve.currency not in ("", currency):
        raise ValueError(
            f"{curve.file} discounts with '{curve.discount}', which is not a {currency} curve. "
            f"Give a {currency} curve, in a column headed '{BY_CURRENCY[currency].name}'."
        )
    if currency in curve.doubts:
        raise Unanswered([curve.doubts[currency]])
    if curve.quotes and BY_CURRENCY[currency].name != curve.index:
        days, P, _ = bootstrap(curve.quotes, BY_CURRENCY[currency], curve.valuation_date)
        end = date.fromisoformat(iso(days[-1]))
        curve = replace(curve, curves=dated_curves(days, {SINGLE: P}), end_date=end)
    discount = curve.discount if curve.discount in own else own[0]
    return replace(curve, currency=currency, discount=discount)


def years(curve: MarketCurve, days: Integers) -> Array:
    """Convert day numbers to model time, which is ACT/365 from the valuation date."""
    return (days - day_numbers(curve.valuation_date)) / MODEL_YEAR


def check_market_curve(curve: MarketCurve) -> None:
    check.instance("curve", curve, MarketCurve, "the result of market.read_curve")


def check_reach(curve: MarketCurve, days: Integers) -> None:
    remedy = f"past the end of {curve.file} on {curve.end_date}. Extend the curve"
    refuse_first(
        days > day_numbers(curve.end_date),
        "end",
        lambda c: f"this needs the curve up to {iso(days[c])}, {remedy}: it is never extrapolated.",
    )
