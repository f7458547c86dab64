"""Expiries and tenors of swaptions that are written as bare numbers, such as 0.5 and 10."""

import re
from typing import Any

from numpy.typing import NDArray

from ..data.remedies import option
from ..data.tenors import tenor
from .sheet import Sheet

_BARE = re.compile(r"\d{1,3}([.,]\d+)?")
ROUNDING = 0.05  # in months, so that 0.083 years counts as one month


def _number(cell: str) -> float:
    return float(cell.replace(",", "."))


def _could_be_months(term: str, numbers: list[float]) -> bool:
    """Say whether these numbers could all be counts of months.

    An option may expire after any whole number of months, but a swap runs for whole years.
    """
    step = 1 if term == "expiry" else 12
    return all(number % step == 0 for number in numbers)


def read_tenors(sheet: Sheet, term: str) -> NDArray[Any]:
    """Read the column `expiry` or `tenor`.

    Numbers with no unit are read as years, but are refused if they could all be months.
    """
    column = sheet[term]
    numbers = [_number(cell) for cell in column.cells if _BARE.fullmatch(cell)]
    unit = column.entry(term).unit
    if numbers and not unit and _could_be_months(term, numbers):
        in_years, in_months = (sheet.advice_on_unit([term], each) for each in ("years", "months"))
        problem = (
            "could be years or months. Write it with its unit, as in 1Y or 6M, or give "
            f"{in_years} or {in_months}."
        )
        sheet.refuse(column.spread([*map(_BARE.fullmatch, column.cells)], bool), term, problem)

    def parse(cell: str) -> str:
        if not _BARE.fullmatch(cell):
            return tenor(cell)
        months = _number(cell) * (1 if unit == "months" else 12)
        return tenor(f"{round(months) if abs(months - round(months)) < ROUNDING else months}M")

    return sheet.parse(term, parse)


def name_bare_tenors(sheet: Sheet) -> None:
    """Read the numbers along the top of a matrix as its tenors, in years."""
    columns = [c for c in sheet.extras(sheet.terms) if _BARE.fullmatch(c.heading)]
    if not columns or "tenor" in sheet:
        return
    numbers = [_number(column.heading) for column in columns]
    if _could_be_months("tenor", numbers):
        example = option("column_map", f"{columns[0].heading}={numbers[0]:g}M")
        problem = (
            "the tenors could be years or months. Head each column with its unit, as in 1Y, or "
            f"map each one, as in {example}."
        )
        sheet.fail(None, columns[0], problem)
    for column, years in zip(columns, numbers, strict=True):
        try:
            name = tenor(f"{years}Y")
        except ValueError as error:
            sheet.fail(None, column, f"it {error}")
        if name in sheet:
            sheet.fail(None, column, f"'{sheet[name].name}' has the same tenor. Keep one of them.")
        sheet.terms[name] = column
