"""Histories of overnight rates. Each rate knows its place, so that a message can point to it."""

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
SURELY_PERCENT = 0.0025  # as a decimal, 0.25 would be 25%, which none of our rates has reached


@dataclass(frozen=True, eq=False)
class Source:
    """A file's column of rates. `entry` maps it, as in `Rate=SOFR`, and `unit` is the map's."""

    file: str
    heading: str
    entry: str
    unit: str

    def advice(self, unit: str, confirmed: str = "") -> str:
        """The option that gives the column this unit, and says that these cells are right."""
        brackets = [f"({part})" for part in (unit, confirmed) if part]
        return option("column_map", " ".join([self.entry, *brackets]))


class Fixing(NamedTuple):
    """A rate, with the `word` by which the column map names its cell."""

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
    """For each index, its rates by day number, each with its place in `files`."""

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
    """The rates of these days, NaN where there is none."""
    known = fixings._history.get(index, {})
    return np.array([known[day].rate if day in known else math.nan for day in days.tolist()])


def in_order(known: dict[int, Fixing]) -> list[tuple[int, Fixing]]:
    """The days that have a rate, each with its fixing."""
    return [(day, known[day]) for day in sorted(known) if not math.isnan(known[day].rate)]


def place(fixings: Fixings, index: str, day: int) -> str:
    """Where a fixing stands, or where it would have to be added."""
    known = fixings._history.get(index, {})
    return known[day].place if day in known else f"{' and '.join(fixings.files)}, column '{index}'"


def is_hundredth(fixing: Fixing, rate: float) -> bool:
    """Whether a fixing with no unit would be about this rate, had it been meant as a decimal."""
    return not fixing.unit_stated and rate != 0 and 0.5 < 100 * fixing.rate / rate < 2


def until_today(fixings: Fixings, index: str, curve: MarketCurve) -> list[tuple[int, Fixing]]:
    """An index's fixings in order, each with its day counted from the valuation date."""
    today = int(day_numbers(curve.valuation_date))
    history = in_order(fixings._history.get(index, {}))
    return [(day - today, fixing) for day, fixing in history if day <= today]


def _notice_unused(fixings: Fixings, index: str, business: Integers) -> None:
    """Report rates dated between these business days but on none of them."""
    between = np.setdiff1d(np.arange(business[0], business[-1]), business)
    unused = between[np.isfinite(_lookup(fixings, index, between))]
    if len(unused):
        notice(
            f"{place(fixings, index, unused[0])}: ignored the rate of {iso(unused[0])}, which is "
            f"not a business day for {index}. There are {len(unused)} such rates in the periods "
            "priced."
        )


def past_rates(fixings: Fixings, index: str, days: Integers, business: Integers) -> Array:
    """The rates of these days, NaN where there is none, checked against the calendar."""
    _notice_unused(fixings, index, business[(days[0] <= business) & (business <= days[-1])])
    rates = _lookup(fixings, index, days)
    if index in fixings._faults and np.isnan(rates).any():
        raise ValueError(fixings._faults[index])
    return rates
