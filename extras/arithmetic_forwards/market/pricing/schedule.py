"""Work out the dates of the unpaid coupons, with QuantLib's schedules."""

from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql

from ..._checks import Integers
from ..data.calendars import QL_EPOCH, business_days, day_numbers, quantlib_calendar, rolled
from ..data.indices import INDICES
from ..data.problems import RowError, refuse_first

MAX_COUPONS = 2_000_000
_ROLLS = {
    "modified_following": ql.ModifiedFollowing,
    "following": ql.Following,
    "unadjusted": ql.Unadjusted,
}
_UNITS = {"D": ("days", 1), "W": ("weeks", 7), "M": ("months", 365.25 / 12), "Y": ("years", 365.25)}


@dataclass(frozen=True)
class Coupons:
    """Each coupon's dates, and the position of its `leg` among the trades."""

    leg: Integers
    start: Integers
    end: Integers
    payment: Integers


def _count(trades: pd.DataFrame, starts: Integers, ends: Integers) -> Integers:
    """Return each leg's number of coupons, which is exact if it is 1 and approximate otherwise."""
    count = np.ones(len(trades), dtype=np.int64)
    codes, frequencies = pd.factorize(trades["frequency"])
    for code, frequency in enumerate(frequencies):
        if frequency == "once":
            continue
        legs = codes == code
        n = int(frequency[:-1])
        unit, days = _UNITS[frequency[-1]]
        step: dict[str, Any] = {unit: n}
        several = day_numbers(trades["end"][legs] - pd.DateOffset(**step)) > starts[legs]
        rough = np.ceil((ends - starts)[legs] / (n * days) - 0.1)
        count[legs] = np.where(several, np.maximum(rough, 2), 1)
    if count.sum() > MAX_COUPONS:
        first_past = int(np.argmax(np.cumsum(count) > MAX_COUPONS))
        problem = f"the book passes the limit of two million coupons, with about {count.sum():,}."
        raise RowError(first_past, "frequency", f"{problem} Split the file.")
    return count


def _quantlib_dates(trades: pd.DataFrame, given: Integers, legs: Integers) -> list[list[int]]:
    """Return these legs' adjusted dates, counted back from their ends, as QuantLib serials."""
    period = cache(ql.Period)
    terms = trades.iloc[legs][["calendar", "frequency", "roll", "end_of_month"]].to_numpy().tolist()
    serials = (given[legs] + QL_EPOCH).tolist()
    dates = []
    for leg, (start, end), own in zip(legs.tolist(), serials, terms, strict=True):
        calendar, frequency, roll, end_of_month = own
        try:
            schedule = ql.Schedule(
                ql.Date(start),
                ql.Date(end),
                period(frequency),
                quantlib_calendar(calendar),
                _ROLLS[roll],
                _ROLLS[roll],
                ql.DateGeneration.Backward,
                end_of_month,
            )
        except RuntimeError as error:
            problem = f"no schedule fits the dates and the frequency ({error}). Correct them."
            raise RowError(leg, "frequency", problem) from None
        dates.append([day.serialNumber() for day in schedule.dates()])
    return dates


def _period_ends(trades: pd.DataFrame) -> tuple[Integers, Integers]:
    """Return every leg's adjusted dates in order, with the position of the leg for each date."""
    given = np.stack([day_numbers(trades["start"]), day_numbers(trades["end"])], axis=1)
    ends = given.copy()
    groups: Any = trades.groupby(["calendar", "roll"]).indices
    for (calendar, roll), legs in groups.items():
        ends[legs] = rolled(calendar, given[legs], roll)
    problem = "start and end roll to the same day. Set roll to unadjusted."
    refuse_first(ends[:, 0] >= ends[:, 1], "end", problem)

    # A leg of one coupon has just those two dates, and needs no call to QuantLib.
    month_end = (trades["end_of_month"] & (trades["frequency"] != "once")).to_numpy()
    single = (_count(trades, *given.T) == 1) & ~month_end
    several = np.flatnonzero(~single)
    schedules = _quantlib_dates(trades, given, several)
    counts = np.array([len(dates) for dates in schedules], dtype=int)
    serials = np.fromiter(chain.from_iterable(schedules), dtype=np.int64)

    leg = np.r_[np.repeat(np.flatnonzero(single), 2), np.repeat(several, counts)]
    days = np.r_[ends[single].ravel(), serials - QL_EPOCH]
    order = np.argsort(leg, kind="stable")
    return leg[order], days[order]


def unpaid_coupons(trades: pd.DataFrame, today: int) -> Coupons:
    """Return the coupons that are paid after `today`.

    A leg with no calendar uses the calendar of its index.
    """
    of_index = trades["index"].map({name: index.calendar for name, index in INDICES.items()})
    trades = trades.assign(calendar=trades["calendar"].where(trades["calendar"] != "", of_index))
    owner, days = _period_ends(trades)
    is_coupon = (owner[:-1] == owner[1:]) & (days[:-1] < days[1:])
    leg = owner[1:][is_coupon]
    start = days[:-1][is_coupon]
    end = days[1:][is_coupon]

    lags = trades["payment_lag"].to_numpy()[leg]
    payment = np.empty_like(end)
    for calendar in trades["calendar"].unique():
        own = (trades["calendar"] == calendar).to_numpy()[leg]
        business = business_days(calendar, end[own].min(), end[own].max())
        # A payment lag counts from the end date itself. With no lag, the end date rolls forward.
        on_or_after = np.searchsorted(business, end[own], side="left")
        after = np.searchsorted(business, end[own], side="right")
        payment[own] = business[np.where(lags[own] > 0, after + lags[own] - 1, on_or_after)]
    unpaid = payment > today
    return Coupons(leg[unpaid], start[unpaid], end[unpaid], payment[unpaid])
