"""Fixing histories: the New York Fed's export, FRED's, or `date,SOFR`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array, Integers
from ..calendars import as_dates, day_numbers, iso
from ..curve import MarketCurve
from ..indices import INDICES
from ..problems import notice
from .dates import read_dates
from .numerals import RATE_UNITS, Kind, read_numbers
from .sheet import FilePath, Sheet, key, read_sheet

_COLUMNS = {
    "date": ("effective date", "observation date", "fixing date"),
    "SOFR": ("SOFR rate",),
    "EFFR": ("EFFR rate", "DFF"),
    "rate type": ("index",),
    "rate": (),
}


def _doubt(value: Decimal) -> str | None:
    """Rates of 0.05% did occur, but they are published to two decimals and 0.0533 has four."""
    if abs(value) < Decimal("0.2") and abs(value - round(value, 2)) > Decimal("1e-7"):
        return (
            f"looks like a decimal, but fixings are in percent. Write {value.scaleb(2):f}, "
            "or add a % sign if it is that low."
        )
    return "is too large for a rate in percent. Write 5.33 for 5.33%." if abs(value) > 30 else None


_NO_RATE = ("", ".", "-", "na", "n/a", "#n/a", "nd", "nan")
_PERCENT = Kind(RATE_UNITS, bare=-2, blank=math.nan, blanks=_NO_RATE, doubt=_doubt)


@dataclass(frozen=True, eq=False)
class Fixings:
    """For each index, its rates by day number as decimals, each with its place in `files`."""

    _history: dict[str, dict[int, tuple[float, str]]]
    files: tuple[str, ...]
    _in_percent: set[str]  # the indices whose files leave no doubt about the unit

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
    return np.array([known.get(day, (math.nan, ""))[0] for day in days.tolist()], dtype=float)


def place(fixings: Fixings, index: str, day: int) -> str:
    """Where a fixing stands, or where it would have to be added."""
    known = fixings._history.get(index, {})
    return known[day][1] if day in known else f"{' and '.join(fixings.files)}, column '{index}'"


def _notice_unused(fixings: Fixings, index: str, business: Integers) -> None:
    """Report rates dated between these business days but on none of them."""
    between = np.setdiff1d(np.arange(business[0], business[-1]), business)
    if len(unused := between[np.isfinite(_lookup(fixings, index, between))]):
        notice(
            f"{place(fixings, index, unused[0])}: ignored the rate of {iso(unused[0])}, which is "
            f"no {index} business day. There are {len(unused)} such rates in the periods priced."
        )


def past_rates(
    fixings: Fixings, index: str, days: Integers, business: Integers, curve: MarketCurve
) -> Array:
    """The rates of these days, NaN where there is none, checked against calendar and curve."""
    rates = _lookup(fixings, index, days)
    _notice_unused(fixings, index, business[(days[0] <= business) & (business <= days[-1])])
    # 0.05 may be a rate in percent, and only the curve can tell that it is not.
    now = float(curve.curves[curve.discount].instantaneous_forward(0))
    recent = day_numbers(curve.valuation_date) - days[-1] < 10 and index not in fixings._in_percent
    if recent and now > 0.01 and now / 200 < rates[-1] < now / 50:
        raise ValueError(
            f"{place(fixings, index, days[-1])}: {100 * rates[-1]:g} looks like a decimal, as the "
            f"curve starts at {now:.2%}. Write fixings in percent, or add a % sign."
        )
    return rates


def _entries(
    sheet: Sheet, dayfirst: bool | None, decimal: str | None
) -> Iterator[tuple[str, int, str, int, float]]:
    """Index, data row, column, day and rate."""
    by_type = {"rate type", "rate"} <= {*sheet.position}
    columns = ["rate"] if by_type else [name for name in INDICES if name in sheet.position]
    if not columns:
        sheet.fail(None, "SOFR", "missing. Name the column of rates SOFR or EFFR.")
    sheet.select(["date", *columns], ["rate type"] if by_type else INDICES)
    if by_type and "volumebillions" in map(key, sheet.header):
        dayfirst = False  # the New York Fed's export
    days = day_numbers(read_dates(sheet, ["date"], dayfirst)[0]).tolist()
    types = [key(cell).upper() for cell in sheet.text("rate type")]
    if by_type and (others := sorted(set(types) - set(INDICES))):
        notice(f"{sheet.file}: ignored the rows of rate types {', '.join(map(repr, others))}.")
    for column, rates in read_numbers(sheet, dict.fromkeys(columns, _PERCENT), decimal).items():
        for i, rate in enumerate(rates.tolist()):
            if (index := types[i] if by_type else column) in INDICES:
                yield index, i, column, days[i], rate


def read_fixings(
    *paths: FilePath | Sequence[FilePath], dayfirst: bool | None = None, decimal: str | None = None
) -> Fixings:
    """Read overnight rates in percent from one or more files, which may overlap if they agree.

    `dayfirst` and `decimal` settle the order of day and month, and the decimal mark, where a file
    leaves them open.
    """
    files: list[Any] = [
        f for p in paths for f in (p if isinstance(p, list | tuple | Iterator) else [p])
    ]
    in_percent = set()
    history: dict[str, dict[int, tuple[float, str]]] = {}
    for file in files:
        sheet = read_sheet(file, _COLUMNS)
        for index, i, column, day, rate in _entries(sheet, dayfirst, decimal):
            known = history.setdefault(index, {})
            at = sheet.position[column]
            if abs(rate) >= 0.002 or "%" in "".join(sheet.cells[i][at : at + 1]):
                in_percent.add(index)
            earlier, where = known.get(day, (math.nan, ""))
            if abs(rate - earlier) > 1e-9:
                sheet.fail(
                    i,
                    column,
                    f"{index} for {iso(day)} is {100 * rate:g}, in conflict with "
                    f"{100 * earlier:g} in {where}. Remove the wrong one.",
                )
            if math.isnan(earlier):
                known[day] = rate, f"{sheet.file}, row {sheet.rows[i]}, column '{sheet.header[at]}'"
    return Fixings(history, tuple(map(str, files)), in_percent)
