"""The interest period [T_s, T_e] and its days."""

import math

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array
from ._limits import LAST_YEAR, LONGEST_PERIOD, check_length, check_year

MAX_DAYS = 1_000_000
# A period of one fixing may be this many years long: more than a holiday weekend, and less than a
# week.
LONGEST_LONE_DAY = 6.5 / 360


def _check_in_years(start: float, end: float) -> None:
    if end - start > LONGEST_PERIOD or end > LAST_YEAR:  # a quick test, which most periods pass
        name = f"The period from {start:g} to {end:g}"
        check_length(name, end - start)
        check_year(name, end)


class Period:
    """An interest period, as the grid T_0 = T_s < T_1 < ... < T_K = T_e.

    Day k's rate is fixed at T_{k-1} and accrues until T_k. The coupon is paid at T_e.

    `times` lists the time of each fixing and then the period's end, in years from today. To give
    only a start and an end, use `Period.daily`. A period that is over 10 years long, or ends beyond
    year 100, raises a ValueError, since its times are probably not in years.

    Attributes
    ----------
    T : the K + 1 times, in years from today.
    tau : the lengths τ_k of the K days, in years.
    K, start, end : the number of days, T_s and T_e.
    """

    def __init__(self, times: ArrayLike) -> None:
        T = check.time_grid("times", times, at_least=2)
        start, end = float(T[0]), float(T[-1])
        _check_in_years(start, end)
        if len(T) == 2 and end - start > LONGEST_LONE_DAY:
            raise ValueError(
                "times has only a start and an end, so the whole period would be a single fixing, "
                f"with no convexity adjustment: use Period.daily({start:g}, {end:g}), or list the "
                "time of every fixing."
            )
        self._set_grid(T)

    def _set_grid(self, T: Array) -> None:
        self.T = T
        self.tau = T[1:] - T[:-1]
        self.T.flags.writeable = self.tau.flags.writeable = False
        self.start, self.end = float(T[0]), float(T[-1])
        self.K = len(self.tau)

    @classmethod
    def daily(cls, start: float, end: float, days_per_year: float = 360) -> "Period":
        """Return the period from `start` to `end`, in years from today, split into equal days.

        The number of days is (end - start) x days_per_year, rounded, and is at least 1. A start in
        the past, or an end that is not after the start, raises a ValueError.
        """
        start = check.number("start", start)
        end = check.number("end", end)
        if start < 0:
            raise ValueError(f"start is {start:g}, in the past: start the period at 0 or later.")
        if end <= start:
            raise ValueError(f"end {end:g} is not after start {start:g}: pass a later end.")
        _check_in_years(start, end)
        days = (end - start) * check.number("days_per_year", days_per_year)
        if not 0 < days <= MAX_DAYS:
            raise ValueError(
                f"days_per_year is {days_per_year:g}: pass a positive number that gives "
                f"at most {MAX_DAYS:,} days."
            )
        K = max(round(days), 1)
        day = (end - start) / K
        if day < 4 * math.ulp(end):
            raise ValueError("The days are too short to tell apart: pass a lower days_per_year.")
        T = np.arange(K + 1.0) * day + start
        T[-1] = end
        period = cls.__new__(cls)  # this grid needs no second check
        period._set_grid(T)
        return period

    def __repr__(self) -> str:
        return f"Period({self.start:g} to {self.end:g}, {self.K} days)"


def check_period(period: Period) -> None:
    check.instance("period", period, Period, "a period such as Period.daily(1.0, 1.5)")
