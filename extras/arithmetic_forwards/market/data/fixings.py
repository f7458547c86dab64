"""Histories of overnight rates.

Each rate records where it was read, so that a message can point to its cell.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array, Integers
from .calendars import as_dates, day_numbers, iso
from .curve import MarketCurve
from .problems import notice
from .remedies import option

RECENT = 10  # days
# A fixing of 0.25 or more must be in percent, since none of our rates has reached 25%.
SURELY_PERCENT = 0.0025


@dataclass(frozen=True, eq=False)
class Source:
    """The column of a file from which some rates were read.

    `entry` is an entry of the column map for that column, such as `Rate=SOFR`. `unit` is the unit
    that the user's map gave it, if any.
    """

    file: str
    heading: str
    entry: str
    unit: str

    def advice(self, unit: str, confirmed: str = "") -> str:
        """Return the option that gives the column this unit and marks these cells as correct."""
        brackets = [f"({part})" for part in (unit, confirmed) if part]
        return option("column_map", " ".join([self.entry, *brackets]))


class Fixing(NamedTuple):
    """One day's rate, and where it was read.

    `word` is the cell's text, as an entry of the column map would name it.
    """

    rate: float  # as a decimal, or NaN
    unit_stated: bool
    confirmed: bool
    source: Source
    row: int
    word: str

    @property
    def place(self) -> str:
        return f"{self.source.file}, row {self.row}, column '{self.source.heading}'"


@dataclass(frozen=True, eq=False)
class Fixings:
    """The past rates of each index by day number, and the `files` from which they were read."""

    _history: dict[str, dict[int, Fixing]]
    files: tuple[str, ...]
    _faults: dict[str, str] = field(default_factory=dict)  # why an index's rates were left out

    @property
    def rates(self) -> pd.DataFrame:
        """The fixings as decimals, with a row for each date and a column for each index."""
        days = np.array(sorted({day for known in self._history.values() for day in known}), int)
        columns = {index: _lookup(self, index, days) for index in self._history}
        return pd.DataFrame(columns, pd.Index(as_dates(days), name="date")).dropna(how="all")

    def __repr__(self) -> str:
        return f"Fixings(files={self.files})"


def _lookup(fixings: Fixings, index: str, days: Integers) -> Array:
    """Return the rates of these days, with NaN where there is none."""
    known = fixings._history.get(index, {})
    return np.array([known[day].rate if day in known else math.nan for day in days.tolist()])


def in_order(known: dict[int, Fixing]) -> list[tuple[int, Fixing]]:
    """Return the days that have a rate, in order, each with its fixing."""
    return [(day, known[day]) for day in sorted(known) if not math.isnan(known[day].rate)]


def place(fixings: Fixings, index: str, day: int) -> str:
    """Describe where a fixing is in its file, or where a missing one would have to be added."""
    known = fixings._history.get(index, {})
    return known[day].place if day in known else f"{' and '.join(fixings.files)}, column '{index}'"


def is_hundredth(fixing: Fixing, rate: float) -> bool:
    """Say whether a fixing with no unit would be near `rate` if it were meant as a decimal."""
    return not fixing.unit_stated and rate != 0 and 0.5 < 100 * fixing.rate / rate < 2


def until_today(fixings: Fixings, index: str, curve: MarketCurve) -> list[tuple[int, Fixing]]:
    """Return an index's fixings up to the valuation date, with days counted from that date."""
    today = int(day_numbers(curve.valuation_date))
    history = in_order(fixings._history.get(index, {}))
    return [(day - today, fixing) for day, fixing in history if day <= today]


def _notice_unused(fixings: Fixings, index: str, business: Integers) -> None:
    """Give a notice if any rates are dated on the holidays between these business days."""
    between = np.setdiff1d(np.arange(business[0], business[-1]), business)
    unused = between[np.isfinite(_lookup(fixings, index, between))]
    if len(unused):
        notice(
            f"{place(fixings, index, unused[0])}: ignored the rate of {iso(unused[0])}, which is "
            f"not a business day for {index}. There are {len(unused)} such rates in the periods "
            "priced."
        )


def past_rates(fixings: Fixings, index: str, days: Integers, business: Integers) -> Array:
    """Return the rates of these days, with NaN where there is none.

    Rates that are dated on holidays are reported in a notice.
    """
    _notice_unused(fixings, index, business[(days[0] <= business) & (business <= days[-1])])
    rates = _lookup(fixings, index, days)
    if index in fixings._faults and np.isnan(rates).any():
        raise ValueError(fixings._faults[index])
    return rates
