"""Dates and tenors as people write them."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..problems import notice
from .sheet import Sheet

Dates: TypeAlias = NDArray[np.datetime64]

YEARS = range(1950, 2191)  # inside QuantLib's range, with room for lags and lookbacks
_EITHER_ORDER = re.compile(r"(\d{1,2}) (\d{1,2}) (\d{4}|\d{2})")
_SHORT_YEAR = re.compile(r"^(\d\d? \w+|[a-z]+ \d\d?) (\d\d)$")
_SERIAL = re.compile(r"([2-9]\d{4}|10\d{4})(\.0*)?")
_NAMED = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%Y %b %d")


def _words(cell: str) -> str:
    """The date's parts with spaces between, less any weekday and time of day."""
    text = unicodedata.normalize("NFKC", cell).casefold()
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|[t ]\d{1,2}:\d\d.*$", "", text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=sep)t(?!e)", "", text)
    return " ".join(re.findall(r"\d+|[^\W\d]+", text))


def _calendar_date(cell: str, dayfirst: bool | None) -> date:
    if match := _SERIAL.fullmatch(cell):
        return date(1899, 12, 30) + timedelta(int(match[1]))
    words = _words(cell)
    if match := re.fullmatch(r"(\d{4}) (\d\d?) (\d\d?)|(\d{4})(\d\d)(\d\d)", words):
        return date(*(int(part) for part in match.groups() if part))
    words = _SHORT_YEAR.sub(r"\1 20\2", words)
    if match := _EITHER_ORDER.fullmatch(words):
        first, second, year = map(int, match.groups())
        return date(year, second, first) if dayfirst else date(year, first, second)
    for form in _NAMED:
        with suppress(ValueError):
            return datetime.strptime(words, form).date()
    raise ValueError


def _date(cell: str, dayfirst: bool | None) -> np.datetime64:
    match = _EITHER_ORDER.fullmatch(_words(cell))
    if match and dayfirst is None and int(match[1]) != int(match[2]):
        raise ValueError(
            "could be day-first or month-first. Write dates as YYYY-MM-DD, or give the option "
            "dayfirst (True or False; DAYFIRST=yes or no for make)."
        )
    try:
        day = _calendar_date(cell, dayfirst)
    except ValueError:
        raise ValueError("is not a date. Write it as YYYY-MM-DD.") from None
    if day.year not in YEARS:
        raise ValueError(f"is outside the years {YEARS[0]} to {YEARS[-1]}. Correct the year.")
    return np.datetime64(day)


def _order(sheet: Sheet, columns: Sequence[str], option: bool | None) -> bool | None:
    """Whether the day comes first: by the file's own dates, or else by the option."""
    proof: dict[bool, str] = {}
    habits = set()
    for column in columns:
        cells = sheet.text(column)
        for cell in dict.fromkeys(cells):
            if _SERIAL.fullmatch(cell):
                habits.add("numbers in date columns as spreadsheet dates, counted from 1900")
            if _SHORT_YEAR.fullmatch(words := _words(cell)):
                habits.add("the last two digits of a date as a year from 2000 on")
            if not (match := _EITHER_ORDER.fullmatch(words)):
                continue
            if max(int(match[1]), int(match[2])) > 12:
                proof.setdefault(int(match[1]) > 12, cell)
            if len(proof) == 2:
                sheet.fail(
                    cells.index(cell),
                    column,
                    f"{proof[True]!r} is day-first but {proof[False]!r} month-first. "
                    "Write dates as YYYY-MM-DD.",
                )
    for dayfirst, cell in proof.items():
        if option not in (None, dayfirst):
            habits.add(f"dates as {'day' if dayfirst else 'month'}-first, since {cell!r} is")
        option = dayfirst
    for habit in sorted(habits):
        notice(f"{sheet.file}: read {habit}.")
    return option


def read_dates(sheet: Sheet, columns: Sequence[str], dayfirst: bool | None) -> list[Dates]:
    """Parse date columns, which share one order of day and month."""
    if dayfirst not in (None, True, False):
        raise ValueError(f"dayfirst is {dayfirst!r}: pass True or False.")
    parser = partial(_date, dayfirst=_order(sheet, columns, dayfirst))
    return [np.array(sheet.parse(column, parser), dtype="datetime64[D]") for column in columns]


def as_date(name: str, value: str | date) -> date:
    """An argument that is a date, or text with only one reading."""
    try:
        return date.fromisoformat(str(_date(str(value), None)))
    except ValueError:
        raise ValueError(f"{name} is {value!r}: pass a date as YYYY-MM-DD.") from None


def tenor(cell: str) -> str:
    """`3m`, `3 months` and `3M` all become `3M`, and `12M` becomes `1Y`."""
    text = unicodedata.normalize("NFKC", cell).upper().rstrip(".")
    match = re.fullmatch(r"([1-9]\d{0,2}) *(D(AY)?|W(K|EEK)?|M(O|ONTH)?|Y(R|EAR)?)S?", text)
    if not match or (match[2][0] == "Y" and int(match[1]) > 100):
        raise ValueError("is not a tenor of at most 100 years. Write one such as 2W, 3M or 10Y.")
    count, unit = int(match[1]), match[2][0]
    return f"{count // 12}Y" if unit == "M" and count % 12 == 0 else f"{count}{unit}"


def tenor_years(name: str) -> float:
    """The length of a tenor in its standard form. A month is a twelfth of a year."""
    return int(name[:-1]) / {"D": 365, "W": 365 / 7, "M": 12, "Y": 1}[name[-1]]
