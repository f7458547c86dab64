"""Discount factors from par OIS quotes, by QuantLib."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import QuantLib as ql

from ..._checks import Array, Integers
from .calendars import QL_EPOCH, day_counter, quantlib_calendar, valued_on
from .indices import OvernightIndex
from .problems import RowError

_DEPOSITS = {"ON": 0, "TN": 1}  # one day, from so many days after today
SAME_QUOTE = 2e-4  # how far two quotes may differ if their swaps end on the same day


def _swap(
    index: OvernightIndex, tenor: str, rate: float, pillar: Any = ql.Pillar.LastRelevantDate
) -> Any:
    # A name of our own keeps the user's fixing history out of the curve.
    calendar = quantlib_calendar(index.swap_calendar)
    overnight = ql.OvernightIndex(
        "arithmetic-forwards", 0, ql.Currency(), calendar, day_counter(index.year)
    )
    # At a month's end, the usual rules would roll a few days' swap back onto its own start.
    forwards_only = {"convention": ql.Following, "endOfMonth": False}
    if tenor in _DEPOSITS:
        return ql.OISRateHelper(_DEPOSITS[tenor], ql.Period("1D"), rate, overnight, **forwards_only)
    terms = {"paymentLag": index.payment_lag, "pillar": pillar}
    if tenor.endswith("D") and int(tenor[:-1]) < 7:
        terms |= forwards_only
    return ql.OISRateHelper(index.spot_lag, ql.Period(tenor), rate, overnight, **terms)


def _distinct_swaps(quotes: Mapping[str, float], index: OvernightIndex) -> dict[int, Any]:
    """The swaps in order of maturity, by their quotes' positions. Of two on one day, one stays."""
    tenors = list(quotes)
    rates = list(quotes.values())
    swaps = []
    for i, tenor in enumerate(tenors):
        try:
            swaps.append(_swap(index, tenor, rates[i]))
        except RuntimeError as error:
            raise RowError(
                i,
                "tenor",
                f"QuantLib cannot work out the dates of a {tenor} swap ({error}). Remove this "
                "quote.",
            ) from None

    kept: dict[int, Any] = {}
    last = None
    for i in sorted(range(len(swaps)), key=lambda i: swaps[i].maturityDate()):
        maturity = swaps[i].maturityDate()
        if last is not None and maturity == swaps[last].maturityDate():
            if abs(rates[i] - rates[last]) > SAME_QUOTE:
                problem = (
                    f"this swap ends on the same day as the {tenors[last]} swap, but their rates "
                    "are over 2 bp apart. Keep only one of them."
                )
                raise RowError(i, "tenor", problem)
            continue
        # A node stands at a swap's payment, unless that would leave the next swap no freedom.
        if last is not None and maturity <= swaps[last].pillarDate():
            kept[last] = _swap(index, tenors[last], rates[last], ql.Pillar.MaturityDate)
        kept[i] = swaps[i]
        last = i
    return kept


def bootstrap(
    quotes: Mapping[str, float], index: OvernightIndex, today: date
) -> tuple[Integers, Array, list[int]]:
    """The nodes' days and discount factors from today on, and the quote behind each later one."""
    with valued_on(today) as start:
        try:
            swaps = _distinct_swaps(quotes, index)
            curve = ql.PiecewiseLogLinearDiscount(start, list(swaps.values()), day_counter(365))
            dates, P = zip(*curve.nodes(), strict=True)
        except RuntimeError as error:
            raise ValueError(f"no curve fits the quotes ({error}). Check them.") from None
    return np.array([day.serialNumber() - QL_EPOCH for day in dates]), np.array(P), list(swaps)
