"""Dated curves, and their bootstrap from par OIS quotes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import QuantLib as ql

from .. import _checks as check
from .._checks import Array, Integers
from ..curves import DiscountCurve
from .calendars import CALENDARS, MODEL_YEAR, QL_EPOCH, day_numbers, iso, valued_on
from .problems import refuse_first

SINGLE = "discount_factor"


@dataclass(frozen=True, eq=False)
class MarketCurve:
    """The curves of one file, in ACT/365 years from `valuation_date`.

    `curves` has an entry for each column, and `discount` names the one that discounts payments.
    `index` is the overnight rate whose currency and swap conventions apply.
    """

    valuation_date: date
    end_date: date
    curves: dict[str, DiscountCurve]
    discount: str
    file: str
    index: str = "SOFR"

    def for_index(self, index: str) -> DiscountCurve:
        """The curve that projects SOFR or EFFR: its own column, or else `discount_factor`."""
        if index not in self.curves and SINGLE not in self.curves:
            raise ValueError(
                f"{self.file} has no curve for {index}. Add a column '{index}', or name a column "
                f"'{SINGLE}' to use it for every index."
            )
        return self.curves.get(index) or self.curves[SINGLE]


def years(curve: MarketCurve, days: Integers) -> Array:
    """Model time: ACT/365 from the valuation date."""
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


def bootstrap(tenors: Sequence[str], rates: Array, today: date) -> tuple[Integers, Array]:
    """Days and discount factors, from SOFR swaps that settle and pay annually, two days late."""
    with valued_on(today) as start:
        # A name of our own keeps the user's fixing history out of the curve.
        conventions = ql.USDCurrency(), CALENDARS["sofr"], ql.Actual360()
        index = ql.OvernightIndex("arithmetic-forwards", 0, *conventions)
        helpers = [
            ql.OISRateHelper(2, ql.Period(name), rate, index, paymentLag=2)
            for name, rate in zip(tenors, rates.tolist(), strict=True)
        ]
        dates, P = zip(
            *ql.PiecewiseLogLinearDiscount(start, helpers, ql.Actual365Fixed()).nodes(), strict=True
        )
    return np.array([day.serialNumber() - QL_EPOCH for day in dates]), np.array(P)
