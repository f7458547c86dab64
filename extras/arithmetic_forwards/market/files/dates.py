"""Dates as people write them."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ... import _checks as check
from ..data.calendars import YEARS
from ..data.problems import notice
from ..data.questions import ask
from ..data.remedies import option
from .column import Stored
from .column_map import OK
from .sheet import Sheet
from .vocabulary import TRADES

Dates: TypeAlias = NDArray[np.datetime64]
Place: TypeAlias = tuple[int, str]  # a data row and a term

_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_ORDER = {True: "day-first", False: "month-first"}
# If only one date settles the order and this many fit either order, we ask. With correct dates, the
# chance of that is about 1%.
_TOO_MANY_OPEN = 6
_TRUE_DATE = re.compile(r"\d{4}-(\d\d)-(\d\d)T[\d:.]+")  # a workbook's date cell, as text
_WRITE_ISO = "Write dates as YYYY-MM-DD."
_NO_DATE = "is not a date. Write it as YYYY-MM-DD."
_EITHER_ORDER = re.compile(r"(\d{1,2}) (\d{1,2}) (\d{4}|\d{2})")
_SHORT_YEAR = re.compile(r"^(\d\d? \w+|[a-z]+ \d\d?) (\d\d)$")
_SERIAL = re.compile(r"([2-9]\d{4}|10\d{4})(\.0*)?")
_NAMED = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%Y %b %d")


def _words(cell: str) -> str:
    """Return the parts of a date separated by spaces, without any weekday or time of day."""
    text = unicodedata.normalize("NFKC", cell).casefold()
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|[t ]\d{1,2}:\d\d.*$", "", text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=sep)t(?!e)", "", text)
    return " ".join(re.findall(r"\d+|[^\W\d]+", text))


def _spelling(cell: str) -> str:
    """Return the separator between a date's first two numbers.

    Dates with different separators may come from different sources, and so have different orders.
    """
    match = re.search(r"\d\s*(\D)", unicodedata.normalize("NFKC", cell))
    return match[1] if match else ""


def calendar_date(cell: str, dayfirst: bool | None, first_year: int = 2000) -> date:
    if _ISO.fullmatch(cell):
        return date.fromisoformat(cell)
    if match := _SERIAL.fullmatch(cell):
        return date(1899, 12, 30) + timedelta(int(match[1]))
    words = _words(cell)
    if match := re.fullmatch(r"(\d{4}) (\d\d?) (\d\d?)|(\d{4})(\d\d)(\d\d)", words):
        return date(*(int(part) for part in match.groups() if part))
    if match := _SHORT_YEAR.fullmatch(words):
        year = first_year + (int(match[2]) - first_year) % 100
        words = f"{match[1]} {year}"
    if match := _EITHER_ORDER.fullmatch(words):
        first, second, year = map(int, match.groups())
        return date(year, second, first) if dayfirst else date(year, first, second)
    for form in _NAMED:
        with suppress(ValueError):
            return datetime.strptime(words, form).date()
    raise ValueError


def date_or_none(cell: str, dayfirst: bool) -> date | None:
    try:
        return calendar_date(cell, dayfirst)
    except ValueError:
        return None


def _either_order() -> str:
    return (
        f"Write dates as YYYY-MM-DD, or give {option('dayfirst', True)} or "
        f"{option('dayfirst', False)}."
    )


def _date(cell: str, dayfirst: bool | None, first_year: int = 2000) -> np.datetime64:
    match = None if _ISO.fullmatch(cell) else _EITHER_ORDER.fullmatch(_words(cell))
    if match and dayfirst is None and int(match[1]) != int(match[2]):
        raise ValueError(f"could be day-first or month-first. {_either_order()}")
    try:
        day = calendar_date(cell, dayfirst, first_year)
    except ValueError:
        raise ValueError(_NO_DATE) from None
    if day.year not in YEARS:
        raise ValueError(f"is outside the years {YEARS[0]} to {YEARS[-1]}. Correct the year.")
    return np.datetime64(day)


def is_date(cell: str) -> bool:
    """Say whether a cell is a date, in either order of day and month."""
    return any(date_or_none(cell, dayfirst) for dayfirst in (True, False))


def year_first(cell: str) -> str:
    """Rewrite `25/06/18` as `2025 06 18`. A date with a four-digit year is left as it is."""
    words = _words(cell)
    return f"20{words}" if re.fullmatch(r"\d\d \w+ \d\d?", words) else cell


def _notice_habits(sheet: Sheet, terms: Sequence[str], first_year: int) -> None:
    cells = [cell for term in terms for cell in sheet[term].cells if not _ISO.fullmatch(cell)]
    if any(_SERIAL.fullmatch(cell) for cell in cells):
        epoch = 1904 if sheet.serial_shift else 1900
        notice(f"{sheet.file}: read numbers in date columns as spreadsheet dates from {epoch}.")
    if any(_SHORT_YEAR.fullmatch(_words(cell)) for cell in cells):
        notice(f"{sheet.file}: read the last two digits of a date as a year from {first_year} on.")


def _numeric_dates(sheet: Sheet, terms: Sequence[str]) -> dict[str, dict[bool | None, list[Place]]]:
    """Find the first cell that holds each date of the form 13/01/2025.

    The places are grouped by the date's separator, and then by whether the day comes first. The
    dates that could be read either way are under None.
    """
    places: dict[str, dict[bool | None, list[Place]]] = {}
    for term in terms:
        _, first_rows = np.unique(sheet[term].codes, return_index=True)
        for i, cell in zip(first_rows.tolist(), sheet[term].cells, strict=True):
            match = None if _ISO.fullmatch(cell) else _EITHER_ORDER.fullmatch(_words(cell))
            if not match or int(match[1]) == int(match[2]):
                continue
            either = max(int(match[1]), int(match[2])) <= 12
            dayfirst = None if either else int(match[1]) > 12
            places.setdefault(_spelling(cell), {}).setdefault(dayfirst, []).append((i, term))
    return places


def _count(sheet: Sheet, places: list[Place]) -> int:
    """Count all the cells that hold the same dates as these places do."""
    codes = {term: sheet[term].codes for _, term in places}
    counts = {term: np.bincount(own) for term, own in codes.items()}
    return sum(int(counts[term][codes[term][i]]) for i, term in places)


def _orders(sheet: Sheet, terms: Sequence[str], dayfirst: bool | None) -> dict[str, bool]:
    """Return whether the day comes first, for each separator that has an unambiguous date."""
    orders = {}
    for spelling, places in _numeric_dates(sheet, terms).items():
        proven = [order for order in places if order is not None]
        if not proven:
            continue
        usual, *others = sorted(proven, key=lambda order: -len(places[order]))
        proof = places[usual][0]
        if others:
            odd = places[not usual][0]
            problem = f"is {_ORDER[not usual]} but {sheet.quote(*proof)} is {_ORDER[usual]}."
            sheet.fail(*odd, f"{sheet.quote(*odd)} {problem} {_WRITE_ISO}")
        problem = (
            f"is {_ORDER[usual]}, so the other dates with the same separator were read that way "
            "too."
        )
        one_row = len({i for i, _ in places[usual]}) == 1
        # In the trades, one mistyped date could swap the day and month of all the others. In a
        # curve or a history, the sequence of the dates would reveal that.
        alone = sheet.vocabulary is TRADES and _count(sheet, places[usual]) == 1
        one_against_many = alone and _count(sheet, places.get(None, [])) >= _TOO_MANY_OPEN
        if one_against_many and dayfirst is None:
            problem = (
                f"is {_ORDER[usual]}, but every other date fits either order, so this one may be a "
                f"typing mistake. {_either_order()}"
            )
            ask(f"{sheet.place(*proof)}: {sheet.quote(*proof)} {problem}")
        elif alone and None in places and dayfirst == (not usual):
            problem = (
                f"is {_ORDER[usual]}, but the option dayfirst says otherwise, and no other date "
                "confirms that order."
            )
            order = sheet.advice_on_unit([proof[1]], "dd/mm/yy" if usual else "mm/dd/yy")
            remedy = f"Correct it. If this file has that order, give {order}."
            sheet.fail(*proof, f"{sheet.quote(*proof)} {problem} {remedy}")
        elif one_row and None in places and dayfirst is None:
            sheet.notice(*proof, f"{problem} No other row confirms it.")
        elif dayfirst not in (None, usual):
            sheet.notice(*proof, problem)
        orders[spelling] = usual
    return orders


def _may_be_swapped(cell: str) -> bool:
    match = _TRUE_DATE.fullmatch(cell)
    return match is not None and match[1] != match[2] and int(match[2]) <= 12


def _question_half_converted(sheet: Sheet, terms: Sequence[str]) -> None:
    """Ask if a workbook mixes date cells with dates that were left as text.

    A spreadsheet that expects the month first converts 12/06 to 6 December, but leaves 18/06 as
    text. So the text is a sign that the converted dates may be wrong.
    """
    if sheet.delimiter or sheet.is_frame or any(sheet[term].confirmed.any() for term in terms):
        return
    if not any(_may_be_swapped(cell) for term in terms for cell in sheet[term].cells):
        return
    for places in _numeric_dates(sheet, terms).values():
        for dayfirst in places.keys() - {None}:
            i, term = places[dayfirst][0]
            row = np.arange(len(sheet.rows)) == i
            problem = (
                f"is text that reads {_ORDER[bool(dayfirst)]}, but other cells are stored as "
                "dates. The spreadsheet may have swapped the day and the month in those, so check "
                "them against their source, and write every date as YYYY-MM-DD. If they are all "
                f"right, give {sheet.advice_on_cells(row, term, OK)}."
            )
            ask(sheet.about(row, term, problem))


def read_dates(
    sheet: Sheet, terms: Sequence[str], dayfirst: bool | None, first_year: int = 2000
) -> list[Dates]:
    """Parse the columns of dates.

    An unambiguous date settles the order of day and month, but only for the dates that have the
    same separator.

    A year of two digits lies in the century that begins with `first_year`.
    """
    if dayfirst is not None:
        dayfirst = check.answer("dayfirst", dayfirst)
    written = [term for term in terms if not isinstance(sheet[term].values, pd.DatetimeIndex)]
    units = {unit for term in terms for unit in sheet[term].units}
    if "yearfirst" in units:
        for term in written:
            sheet[term].cells = list(map(year_first, sheet[term].cells))
    stated = units & {"dayfirst", "monthfirst"}
    if len(stated) == 1:
        dayfirst = "dayfirst" in stated
    _notice_habits(sheet, written, first_year)
    _question_half_converted(sheet, written)
    orders = _orders(sheet, written, dayfirst)

    def parser(cell: str) -> np.datetime64:
        order = orders.get(_spelling(cell), dayfirst) if orders else dayfirst
        is_serial = isinstance(cell, Stored) and _SERIAL.fullmatch(cell)
        shift = np.timedelta64(sheet.serial_shift if is_serial else 0, "D")
        return _date(cell, order, first_year) + shift

    def read(term: str) -> Dates:
        if term in written:
            return sheet.parse(term, parser, "NaT", "datetime64[D]")
        stamps = sheet[term].values.tz_localize(None)
        sheet.refuse(sheet[term].spread(~stamps.year.isin(YEARS), bool), term, _NO_DATE)
        return sheet[term].spread(stamps.to_numpy(), "datetime64[D]")

    return [read(term) for term in terms]


def as_date(name: str, value: str | date) -> date:
    """Convert an argument to a date. Text is accepted only if it can be read in just one way."""
    try:
        return date.fromisoformat(str(_date(str(value), None)))
    except ValueError:
        raise ValueError(f"{name} is {value!r}: pass a date as YYYY-MM-DD.") from None
