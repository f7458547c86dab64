"""The interest period [T_s, T_e] and its days."""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._limits import check_length, check_year

MAX_DAYS = 1_000_000


def _check_in_years(start: float, end: float) -> None:
    name = f"The period from {start:g} to {end:g}"
    check_length(name, end - start)
    check_year(name, end)


class Period:
    """The grid T_0 = T_s < T_1 < ... < T_K = T_e. Day k runs from T_{k-1} to T_k.

    Attributes
    ----------
    T : the K + 1 times, in years from today
    tau : the K day lengths
    K, start, end : the number of days, T_s and T_e
    """

    def __init__(self, times: ArrayLike) -> None:
        self.T = check.time_grid("times", times, at_least=2)
        self.start, self.end = float(self.T[0]), float(self.T[-1])
        _check_in_years(self.start, self.end)
        self.tau = check.numbers("times", np.diff(self.T))
        self.K = len(self.tau)

    @classmethod
    def daily(cls, start: float, end: float, days_per_year: float = 360) -> "Period":
        """Split [start, end] into equal days. Their number is rounded, and is at least 1."""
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
        return cls(np.linspace(start, end, max(round(days), 1) + 1))

    def __repr__(self) -> str:
        return f"Period({self.start:g} to {self.end:g}, {self.K} days)"


def check_period(period: Period) -> None:
    check.instance("period", period, Period, "a period such as Period.daily(1.0, 1.5)")
