"""Fixing histories, as their publishers serve them or as `date,SOFR`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array, Integers
from ..data.calendars import as_dates, day_numbers, iso
from ..data.curve import MarketCurve
from ..data.indices import INDICES
from ..data.problems import notice, other_rows
from ..data.questions import Question, reading
from .column import Column
from .column_map import ColumnMap, as_typed
from .dates import date_or_none, read_dates
from .headings import is_blank, key
from .index_names import overnight
from .layout import read_sheet
from .numerals import RATE_UNITS, Kind, bare, read_numbers
from .sheet import ColumnError, Sheet, headings
from .source import FilePath
from .titles import question_rate_unit
from .unread import question_columns
from .vocabulary import FIXINGS

FIRST_YEAR = 1970  # of a date such as 02 Jan 97
RECENT = 10  # days
SURELY_PERCENT = 0.0025  # as a decimal, 0.25 would be 25%, which none of our rates has reached


def _doubt(value: Decimal) -> str | None:
    return "is too large for a rate in percent. Write 5.33 for 5.33%." if abs(value) > 30 else None


_PERCENT = Kind(RATE_UNITS, bare=-2, blank=math.nan, is_blank=is_blank, doubt=_doubt)


class Fixing(NamedTuple):
    """A rate, which stands in data row `i` of a sheet, in the column of `term`."""

    rate: float  # as a decimal, or NaN
    unit_stated: bool
    sheet: Sheet
    term: str
    i: int

    @property
    def row(self) -> int:
        return int(self.sheet.rows[self.i])

    @property
    def column(self) -> Column:
        return self.sheet[self.term]

    @property
    def place(self) -> str:
        return self.sheet.place(self.i, self.term)

    def advice(self, unit: str) -> str:
        return self.sheet.advice_on_unit([self.term], unit)


@dataclass(frozen=True, eq=False)
class Fixings:
    """For each index, its rates by day number, each with its place in `files`."""

    _history: dict[str, dict[int, Fixing]]
    files: tuple[str, ...]
    _faults: dict[str, str] = field(default_factory=dict)  # why an index's rates were left out
    questions: tuple[Question, ...] = ()  # nothing is priced on the fixings while there are any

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


def _in_order(known: dict[int, Fixing]) -> list[tuple[int, Fixing]]:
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
    history = _in_order(fixings._history.get(index, {}))
    return [(day - today, fixing) for day, fixing in history if day <= today]


def _notice_unused(fixings: Fixings, index: str, business: Integers) -> None:
    """Report rates dated between these business days but on none of them."""
    between = np.setdiff1d(np.arange(business[0], business[-1]), business)
    unused = between[np.isfinite(_lookup(fixings, index, between))]
    if len(unused):
        notice(
            f"{place(fixings, index, unused[0])}: ignored the rate of {iso(unused[0])}, which is "
            f"no {index} business day. There are {len(unused)} such rates in the periods priced."
        )


def past_rates(fixings: Fixings, index: str, days: Integers, business: Integers) -> Array:
    """The rates of these days, NaN where there is none, checked against the calendar."""
    _notice_unused(fixings, index, business[(days[0] <= business) & (business <= days[-1])])
    rates = _lookup(fixings, index, days)
    if index in fixings._faults and np.isnan(rates).any():
        raise ValueError(fixings._faults[index])
    return rates


def _refuse_mixed_units(known: dict[int, Fixing]) -> None:
    """No rate moves a hundredfold overnight, to or from over 1%."""
    slips = {}
    for (day, fixing), (next_day, following) in pairwise(_in_order(known)):
        for low, high in (fixing, following), (following, fixing):
            if next_day - day <= RECENT and high.rate > 0.01 and is_hundredth(low, high.rate):
                slips[low] = high
    if not slips:
        return
    low, high = next(iter(slips.items()))
    remedy = "Write it in percent."
    if low.column is not high.column:
        remedy = f"If the column holds decimals, give {low.advice('decimal')}."
    raise ValueError(
        f"{low.place}: {100 * low.rate:g} looks like a decimal beside {100 * high.rate:g} in "
        f"{high.place}, but fixings are in percent. {remedy}"
        + other_rows([slip.row for slip in slips if slip.column is low.column])
    )


def _refuse_nameless(sheet: Sheet) -> None:
    """The remedy leaves the index open, since a guess would be followed."""
    others = [c for c in sheet.columns if c is not sheet["date"] and any(c.cells)]
    column = sheet["rate"] if "rate" in sheet else others[0] if len(others) == 1 else "Its heading"
    sheet.fail(
        None,
        column,
        f"no column names an index, among {headings(sheet.columns)}. Give "
        f"{sheet.advice(column, 'NAME')}, where NAME is the one of {', '.join(INDICES)} whose "
        "daily rate it is. If each row names its index, map that column to 'rate type' and the "
        "rates to 'rate'.",
    )


def _rate_columns(sheet: Sheet) -> dict[str, Any]:
    """The terms that hold rates, each with the index of every row, or None for a row to skip."""
    if "rate type" in sheet and "rate" in sheet:
        sheet.select(["date", "rate", "rate type"])
        if others := sorted(cell for cell in sheet["rate type"].cells if not overnight(cell)):
            names = ", ".join(map(repr, others[:20])) + (" and more" if others[20:] else "")
            notice(f"{sheet.file}: ignored the rows of rate types {names}.")
        indices = sheet.parse("rate type", overnight)
        sheet.excused = pd.isna(indices)
        return {"rate": indices}
    terms = [name for name in INDICES if name in sheet]
    if not terms:
        _refuse_nameless(sheet)
    sheet.select(["date", *terms])
    return {term: [term] * len(sheet.rows) for term in terms}


def _is_ores_decimals(sheet: Sheet, rates: Array) -> bool:
    """The Open Source Risk Engine writes decimals, under these two headings."""
    its_headings = [key(sheet[term].heading) for term in ("rate type", "rate")]
    if its_headings != ["fixingid", "fixingvalue"] or not bare(sheet, "rate").any():
        return False
    return not (np.abs(rates[sheet.active]) >= SURELY_PERCENT).any()


def _column_entries(
    sheet: Sheet, term: str, indices: Any, days: list[int], rates: Array
) -> Iterator[tuple[str, int, Fixing]]:
    """The index, the day and the fixing of each rate in one column."""
    stated = ~bare(sheet, term)
    if term == "rate" and _is_ores_decimals(sheet, rates):
        notice(f"{sheet.file}: read '{sheet[term].name}' as decimals, which ORE's files hold.")
        rates = np.where(stated, rates, np.round(100 * rates, 14))
    else:
        question_rate_unit(sheet, [term], "%")
    for i, index in enumerate(indices):
        if index:
            yield index, days[i], Fixing(rates[i].item(), stated[i], sheet, term, i)


def _question_other_dates(sheet: Sheet, first: date) -> None:
    """A second column of other dates may be those of the rates, and the first of publication."""
    for column in sheet.extras(sheet.terms):
        claim = sheet.vocabulary.claim(column.heading)
        days = [date_or_none(column.cells[0], dayfirst) for dayfirst in (True, False)]
        other_day = any(days) and first not in days and not sheet["date"].mapped
        if claim and claim.term == "date" and other_day:
            question_columns(sheet, [column])


def _entries(
    sheet: Sheet, dayfirst: bool | None, decimal: str | None, faults: dict[str, str]
) -> Iterator[tuple[str, int, Fixing]]:
    """Those of every column. One of an index that cannot be read goes into `faults`."""
    columns = _rate_columns(sheet)
    if "rate" in columns and sheet.called("Volume ($Billions)"):
        dayfirst = False  # the New York Fed's export
    (dates,) = read_dates(sheet, ["date"], dayfirst, FIRST_YEAR)
    days = day_numbers(dates).tolist()
    _question_other_dates(sheet, dates[0].item())
    for term, indices in columns.items():
        try:
            sheet.refuse_repeat(term)
            rates = read_numbers(sheet, {term: _PERCENT}, decimal)[term]
        except ColumnError as fault:
            if term == "rate":
                raise
            faults[term] = str(fault)
        else:
            yield from _column_entries(sheet, term, indices, days, rates)


def _merged(index: str, entries: list[tuple[int, Fixing]]) -> dict[int, Fixing]:
    """One index's fixings from all the files, which must agree."""
    known: dict[int, Fixing] = {}
    conflicts = []
    for day, fixing in entries:
        if day not in known or math.isnan(known[day].rate):
            known[day] = fixing
        elif abs(fixing.rate - known[day].rate) > 1e-9:
            conflicts.append((day, fixing))
    if conflicts:
        day, fixing = conflicts[0]
        raise ValueError(
            f"{fixing.place}: {index} for {iso(day)} is {100 * fixing.rate:g}, in conflict with "
            f"{100 * known[day].rate:g} in {known[day].place}. Remove the wrong one."
            + other_rows(sorted({fixing.row for _, fixing in conflicts}))
        )
    _refuse_mixed_units(known)
    return known


def read_fixings(
    *paths: FilePath | Sequence[FilePath],
    dayfirst: bool | None = None,
    decimal: str | None = None,
    column_map: ColumnMap = None,
    sheet: str | list[str] | None = None,
) -> Fixings:
    """Read overnight rates in percent from one or more files, which may overlap if they agree.

    The options are those of `read_trades`.
    """
    files: list[Any] = []
    for path in paths:
        files += path if isinstance(path, list | tuple | Iterator) else [path]
    entries: dict[str, list[tuple[int, Fixing]]] = {}
    faults: dict[str, str] = {}
    with reading(as_typed(column_map)) as questions:
        for file in files:
            # The same heading may stand for another index in the next file.
            table = read_sheet(file, FIXINGS, column_map, sheet, among_several=len(files) > 1)
            for index, day, fixing in _entries(table, dayfirst, decimal, faults):
                entries.setdefault(index, []).append((day, fixing))
    history = {}
    for index, of_index in entries.items():
        try:
            history[index] = _merged(index, of_index)
        except ValueError as fault:
            faults[index] = str(fault)
    for index, problem in faults.items():
        if not history:
            raise ValueError(problem)
        notice(f"{problem} These {index} rates were left out. A leg that needs one is refused.")
    return Fixings(history, tuple(map(str, files)), faults, tuple(questions))
