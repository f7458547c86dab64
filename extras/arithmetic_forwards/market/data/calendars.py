"""Business days, and conversions to QuantLib. Inside the package, a date is a count of days."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache, reduce
from threading import RLock
from typing import Any

import numpy as np
import QuantLib as ql
from numpy.typing import ArrayLike

from ..._checks import Integers
from ...curves import DiscountCurve

CALENDARS = {
    "sofr": ql.UnitedStates(ql.UnitedStates.SOFR),
    "new_york": ql.UnitedStates(ql.UnitedStates.FederalReserve),
    "target": ql.TARGET(),
    "london": ql.UnitedKingdom(ql.UnitedKingdom.Exchange),
    "toronto": ql.Canada(),
    "tokyo": ql.Japan(),
}
MODEL_YEAR = 365
YEARS = range(1950, 2191)  # inside QuantLib's range, with room for lags and lookbacks
QL_EPOCH = ql.Date(1, 1, 1970).serialNumber()
_EVALUATION_DATE = RLock()


def day_numbers(dates: ArrayLike | date) -> Integers:
    """Convert dates to the number of days since 1 January 1970."""
    return np.asarray(dates, dtype="datetime64[D]").astype(np.int64)


def as_dates(days: Integers) -> Any:
    """Convert day numbers to dates, in the resolution that pandas stores."""
    return (days * 86_400).astype("datetime64[s]")


def iso(day: Any) -> str:
    return str(np.datetime64(int(day), "D"))


@cache
def quantlib_calendar(calendar: str) -> Any:
    """Return one of CALENDARS, or a joint calendar for several names that are joined by +.

    A joint calendar is open only on the days when all of its parts are.
    """
    return reduce(ql.JointCalendar, (CALENDARS[name] for name in calendar.split("+")))


def day_counter(year: int) -> Any:
    return {360: ql.Actual360, 365: ql.Actual365Fixed}[year]()


def quantlib_curve(curve: DiscountCurve, today: Any) -> Any:
    """Return a QuantLib curve with the same nodes and the same interpolation."""
    dates = [today + round(t * MODEL_YEAR) for t in curve.times.tolist()]
    return ql.DiscountCurve(dates, curve.discounts.tolist(), day_counter(MODEL_YEAR))


@cache
def _holidays(calendar: str, year: int) -> list[date]:
    days = quantlib_calendar(calendar).holidayList(ql.Date(1, 1, year), ql.Date(31, 12, year))
    return [day.to_date() for day in days]


def _calendar(calendar: str, days: Any) -> np.busdaycalendar:
    """Return a NumPy calendar with QuantLib's holidays in the years of these days.

    NumPy can apply it to whole arrays at once.
    """
    if not days.size:
        return np.busdaycalendar()
    years = range(days.min().item().year, days.max().item().year + 2)
    return np.busdaycalendar(holidays=[day for year in years for day in _holidays(calendar, year)])


def business_days(calendar: str, first: int, last: int) -> Integers:
    """Return the business days from a year before day `first` to a year after day `last`."""
    days = np.arange(first - 366, last + 366).astype("datetime64[D]")
    return day_numbers(days[np.is_busday(days, busdaycal=_calendar(calendar, days))])


def rolled(calendar: str, days: Integers, roll: str) -> Integers:
    """Adjust each day by the convention "following", "modified_following" or "unadjusted"."""
    if roll == "unadjusted":
        return days
    dates = days.astype("datetime64[D]")
    rule: Any = roll.replace("_", "")
    return day_numbers(np.busday_offset(dates, 0, rule, busdaycal=_calendar(calendar, dates)))


@contextmanager
def valued_on(day: date) -> Iterator[Any]:
    """Set QuantLib's evaluation date for the length of a block, and then restore the user's.

    The date is global, so a lock keeps other threads out in the meantime.
    """
    with _EVALUATION_DATE:
        settings = ql.Settings.instance()
        before = settings.evaluationDate
        settings.evaluationDate = ql.Date.from_date(day)
        try:
            yield settings.evaluationDate
        finally:
            if before == ql.Date.todaysDate():  # QuantLib's default, which follows the clock
                settings.resetEvaluationDate()
            else:
                settings.evaluationDate = before
