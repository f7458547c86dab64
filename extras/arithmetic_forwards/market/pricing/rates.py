"""The fixing or the forward of each day that some period reads."""

from dataclasses import dataclass, replace

import numpy as np

from ... import _checks as check
from ..._checks import Array, Flags, Integers
from ..data.calendars import day_numbers, iso
from ..data.curve import MarketCurve, check_reach, years
from ..data.fixings import Fixings, past_rates, place
from ..data.indices import INDICES
from ..data.odd_fixings import question_fixings
from ..data.problems import refuse_first
from .windows import Windows


@dataclass(frozen=True)
class DailyRates:
    """The rates of a table of business days.

    In each row, `rate` accrues for the year fraction `tau`, from model time u to model time v.
    """

    u: Array
    v: Array
    tau: Array
    rate: Array


def _refuse_missing(windows: Windows, fixings: Fixings | None, index: str, rows: Integers) -> None:
    if not len(rows):
        return
    k = rows[0]
    day = windows.date[k]
    later = f", as are {len(rows) - 1} later ones" if len(rows) > 1 else ""
    remedy = (
        f"Add what is missing to {place(fixings, index, day)}"
        if fixings
        else "Give a file of fixings"
    )
    problem = f"the {index} fixing of {iso(day)} is missing{later}. {remedy}."
    refuse_first((windows.first <= k) & (k <= windows.last), "start", problem)


def daily_rates(windows: Windows, curve: MarketCurve, fixings: Fixings | None) -> DailyRates:
    """Return the fixing or the forward of each day that a period reads.

    Each fixing that enters a price is checked here, and may raise a question.
    """
    if fixings is not None:
        check.instance("fixings", fixings, Fixings, "the result of market.read_fixings")
    today = int(day_numbers(curve.valuation_date))
    ends = windows.until[windows.last]
    check_reach(curve, np.where(windows.unfixed <= windows.last, ends, today))
    horizon = ends.max(initial=today)
    u = years(curve, np.clip(windows.date, today, horizon))
    v = years(curve, np.clip(windows.until, today, horizon))
    tau, rate = np.full((2, len(u)), np.nan)
    in_use = windows.in_use()
    for index, rows in windows.rows_of.items():
        tau[rows] = windows.span[rows] / INDICES[index].year
        used = rows[in_use[rows]]
        past = used[windows.date[used] < today]
        future = used[windows.date[used] >= today]
        if len(future):
            forward = curve.for_index(index).forward(u[future], v[future])
            rate[future] = forward * (v - u)[future] / tau[future]
        if len(past) and fixings:
            rate[past] = past_rates(fixings, index, windows.date[past], windows.date[rows])
            question_fixings(fixings, index, windows.date[past], curve)
        _refuse_missing(windows, fixings, index, past[np.isnan(rate[past])])
    return DailyRates(u, v, tau, rate)


def shifted_rates(rates: DailyRates, is_forward: Flags, shift: float) -> DailyRates:
    """Return the rates after every continuously compounded zero rate has risen by `shift`."""
    # 1 + τF grows by the factor exp(shift (v - u)), and a fixing stays as it is.
    rise = (rates.rate + 1 / rates.tau) * np.expm1(shift * (rates.v - rates.u))
    return replace(rates, rate=np.where(is_forward, rates.rate + rise, rates.rate))
