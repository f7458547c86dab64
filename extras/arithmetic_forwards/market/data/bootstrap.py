"""Bootstrap discount factors from par OIS quotes, with QuantLib."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import QuantLib as ql

from ..._checks import Array, Integers
from .calendars import QL_EPOCH, day_counter, quantlib_calendar, valued_on
from .indices import OvernightIndex
from .problems import RowError

# One-day deposits, and the number of days after today on which each starts.
_DEPOSITS = {"ON": 0, "TN": 1}
SAME_QUOTE = 2e-4  # how far two quotes may differ if their swaps end on the same day


def _swap(
    index: OvernightIndex, tenor: str, rate: float, pillar: Any = ql.Pillar.LastRelevantDate
) -> Any:
    # QuantLib stores fixings by the index's name, so a name of our own keeps the user's out.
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
    """Return the swaps in order of maturity, keyed by the positions of their quotes.

    If two swaps end on the same day, only the first is kept.
    """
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
        # A swap's node is at its payment date. If the next swap matures by then, the node moves
        # back to the maturity date, so that the next quote can still be fitted.
        if last is not None and maturity <= swaps[last].pillarDate():
            kept[last] = _swap(index, tenors[last], rates[last], ql.Pillar.MaturityDate)
        kept[i] = swaps[i]
        last = i
    return kept


def bootstrap(
    quotes: Mapping[str, float], index: OvernightIndex, today: date
) -> tuple[Integers, Array, list[int]]:
    """Return the days and discount factors of the curve's nodes, and the quotes behind them.

    The first node is today. The third result has the position of the quote behind each later node.
    """
    with valued_on(today) as start:
        try:
            swaps = _distinct_swaps(quotes, index)
            curve = ql.PiecewiseLogLinearDiscount(start, list(swaps.values()), day_counter(365))
            dates, P = zip(*curve.nodes(), strict=True)
        except RuntimeError as error:
            raise ValueError(f"no curve fits the quotes ({error}). Check them.") from None
    return np.array([day.serialNumber() - QL_EPOCH for day in dates]), np.array(P), list(swaps)
