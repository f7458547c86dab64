"""Fixing histories, as their publishers serve them or as `date,SOFR`."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array
from ..data.calendars import day_numbers, iso
from ..data.fixings import RECENT, SURELY_PERCENT, Fixing, Fixings, Source, in_order, is_hundredth
from ..data.indices import INDICES
from ..data.problems import notice, other_rows
from ..data.questions import answered
from .column_map import ColumnMap, word
from .dates import date_or_none, read_dates
from .headings import is_blank, key
from .index_names import overnight
from .layout import read_sheet
from .numerals import RATE_UNITS, Kind, bare, read_numbers
from .sheet import ColumnError, Sheet, headings
from .source import FilePath
from .titles import question_rate_unit
from .unread import question_rival
from .vocabulary import FIXINGS

FIRST_YEAR = 1970  # the earliest year that a date such as 02 Jan 97 can mean


def _doubt(value: Decimal) -> str | None:
    return "is too large for a rate in percent. Write 5.33 for 5.33%." if abs(value) > 30 else None


_PERCENT = Kind(RATE_UNITS, bare=-2, blank=math.nan, is_blank=is_blank, doubt=_doubt)


def _refuse_mixed_units(known: dict[int, Fixing]) -> None:
    """Refuse a history that mixes decimals with rates in percent.

    The sign of this is a hundredfold jump to or from a rate above 1%, which no real rate makes
    overnight.
    """
    slips = {}
    for (day, fixing), (next_day, following) in pairwise(in_order(known)):
        for low, high in (fixing, following), (following, fixing):
            if next_day - day <= RECENT and high.rate > 0.01 and is_hundredth(low, high.rate):
                slips[low] = high
    if not slips:
        return
    low, high = next(iter(slips.items()))
    remedy = "Write it in percent."
    if low.source is not high.source:
        remedy = f"If the column holds decimals, give {low.source.advice('decimal')}."
    raise ValueError(
        f"{low.place}: {100 * low.rate:g} looks like a decimal beside {100 * high.rate:g} in "
        f"{high.place}, but fixings are in percent. {remedy}"
        + other_rows([slip.row for slip in slips if slip.source is low.source])
    )


def _refuse_nameless(sheet: Sheet) -> None:
    """Refuse a file in which no column names an index.

    The message does not guess the index, because users would follow a wrong guess.
    """
    others = [c for c in sheet.columns if c is not sheet["date"] and any(c.cells)]
    column = sheet["rate"] if "rate" in sheet else others[0] if len(others) == 1 else "Its heading"
    sheet.fail(
        None,
        column,
        f"no column names an index, among {headings(sheet.columns)}. Give "
        f"{sheet.advice(column, 'NAME')}, where NAME is the index whose daily rates the column "
        f"holds: one of {', '.join(INDICES)}. If each row names its index, map that column to "
        "'rate type' and the rates to 'rate'.",
    )


def _rate_columns(sheet: Sheet) -> dict[str, Any]:
    """Return the terms that hold rates, each with the index of every row.

    The index is None in a row that is to be skipped.
    """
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
    """Say whether the file has the headings and the decimals of the Open Source Risk Engine."""
    its_headings = [key(sheet[term].heading) for term in ("rate type", "rate")]
    if its_headings != ["fixingid", "fixingvalue"] or not bare(sheet, "rate").any():
        return False
    return not (np.abs(rates[sheet.active]) >= SURELY_PERCENT).any()


def _column_entries(
    sheet: Sheet, term: str, indices: Any, days: list[int], rates: Array
) -> Iterator[tuple[str, int, Fixing]]:
    """Yield the index, the day and the fixing of each rate in one column."""
    stated = ~bare(sheet, term)
    if term == "rate" and _is_ores_decimals(sheet, rates):
        notice(
            f"{sheet.file}: read '{sheet[term].name}' as decimals, since the file has the layout "
            "of the Open Source Risk Engine (ORE)."
        )
        rates = np.where(stated, rates, np.round(100 * rates, 14))
    else:
        question_rate_unit(sheet, [term], "%")
    column = sheet[term]
    source = Source(sheet.file, column.name, sheet.entry(term, term), column.entry(term).unit)
    confirmed = column.confirmed
    words = column.spread([word(cell) for cell in column.cells])
    for i, index in enumerate(indices):
        if index:
            fixing = Fixing(
                rates[i].item(), stated[i], confirmed[i], source, sheet.rows[i], words[i]
            )
            yield index, days[i], fixing


def _question_other_dates(sheet: Sheet, first: date) -> None:
    """Ask about a second column of dates that differ from those in the first.

    One may hold the dates of the rates, and the other the dates of their publication.
    """
    for column in sheet.extras(sheet.terms):
        claim = sheet.vocabulary.claim(column.heading)
        days = [date_or_none(column.cells[0], dayfirst) for dayfirst in (True, False)]
        other_day = any(days) and first not in days and not sheet["date"].mapped
        if claim and claim.term == "date" and other_day:
            question_rival(sheet, column, "date")


def _entries(
    sheet: Sheet, dayfirst: bool | None, decimal: str | None, faults: dict[str, str]
) -> Iterator[tuple[str, int, Fixing]]:
    """Yield the index, the day and the fixing of every rate in the sheet.

    If an index's column cannot be read, record the reason in `faults` and go on.
    """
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
    """Merge one index's fixings from all the files, and refuse any that disagree."""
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
    with answered():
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
        notice(
            f"{problem} These {index} rates were left out. The run stops if a leg needs one of "
            "them."
        )
    return Fixings(history, tuple(map(str, files)), faults)
