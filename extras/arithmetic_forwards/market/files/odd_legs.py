"""Questions about legs whose terms are unlikely as we read them.

A misreading nearly always produces an unlikely value, however the file was written. So each check
looks at the value that we read, and offers an answer by which the user can confirm it.
"""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..._checks import Flags
from ..data.questions import ask
from .dates import date_or_none, year_first
from .headings import split_units
from .numerals import bare
from .sheet import Sheet

Doubt: TypeAlias = tuple[str, Flags, str]  # a term, its rows, and the question

GEARINGS = (0.05, 20)
NOTIONALS = (1e4, 1e11)  # the likely range in dollars, or in a currency of similar value
LARGEST_SCALED = 1e6  # if any notional is this large, the column is unlikely to be in thousands
# If the notionals differ by more than this factor, a wrong unit for the whole column cannot explain
# the unlikely ones.
WIDEST_RANGE = 1e4
YEN_PER_DOLLAR = 100
MONTH = np.timedelta64(31, "D")
YEAR = timedelta(371)


def unlikely(legs: pd.DataFrame) -> dict[str, Flags]:
    """Mark the legs that have an unlikely gearing, frequency or notional, for each of the three."""
    gearing = legs["gearing"].abs().to_numpy()
    notional = legs["notional"].abs().to_numpy()
    largest = NOTIONALS[1] * np.where(legs["index"] == "TONA", YEN_PER_DOLLAR, 1)
    return {
        "gearing": (gearing < GEARINGS[0]) | (gearing > GEARINGS[1]),
        "frequency": (legs["frequency"] == "1D").to_numpy(),
        "notional": (notional < NOTIONALS[0]) | (notional > largest),
    }


def _which_unit(sheet: Sheet, term: str, *units: str) -> str:
    """Return the remedy for a term that may be in any of these units.

    The last unit is the one in which we read the term. For a DataFrame we offer only that one,
    since its owner can easily rescale the column.
    """
    if sheet.is_frame:
        return f"If it is in another unit, convert it. {sheet.which_unit([term], units[-1])}"
    return sheet.which_unit([term], *units)


def _gearings(sheet: Sheet, legs: pd.DataFrame, odd: Flags) -> Iterator[Doubt]:
    column = sheet["gearing"]
    odd = odd & ~column.confirmed
    small = odd & (legs["gearing"].abs() < GEARINGS[0]).to_numpy()
    if small.any():
        one = "100%" if "%" in column.units else "1"
        problem = (
            "is a gearing so small that it would hide almost all of the leg's error. If the leg "
            f"has no gearing, write {one}"
        )
        if not sheet.is_frame:
            as_one = sheet.advice_on_cells(small, "gearing", one)
            problem += f", or give {as_one}"
        yield "gearing", small, f"{problem}. {sheet.if_right(small, 'gearing')}"
    if (odd & ~small).any() and not column.unit_given:
        remedy = _which_unit(sheet, "gearing", "%", "decimal")
        yield (
            "gearing",
            odd & ~small,
            (f"is very large for a gearing, which multiplies the rate. {remedy}"),
        )


def _frequencies(sheet: Sheet, daily: Flags) -> Iterator[Doubt]:
    daily = daily & ~sheet["frequency"].confirmed
    if daily.any():
        problem = (
            "makes the leg pay every day, so that it has nothing to average. If that is how often "
            "the rate is fixed, give a column that says how often the leg pays."
        )
        yield "frequency", daily, f"{problem} {sheet.if_right(daily, 'frequency')}"


def _notionals(sheet: Sheet, legs: pd.DataFrame, odd: Flags, running: Flags) -> Iterator[Doubt]:
    column = sheet["notional"]
    size = legs["notional"].abs().to_numpy()
    if sheet.is_frame and (size[running] == 1).all():  # a program that prices per unit
        return
    zero = odd & (size == 0) & ~column.confirmed
    if zero.any() and not column.unit_given:
        yield (
            "notional",
            zero,
            (f"gives the leg a notional of zero. Correct it. {sheet.if_right(zero, 'notional')}"),
        )
    odd = odd & (size > 0)
    if not odd.any():
        return

    # Changing the unit of the whole column cannot fix a few cells that are far from the rest.
    sizes = size[running & (size > 0)]
    problem = "is an unlikely notional as it was read"
    if sizes.max() > WIDEST_RANGE * sizes.min():
        if not (column.unit_given and "ones" in column.units):
            problem += ", and far from the others. Write every notional in single units."
            yield "notional", odd, f"{problem} {sheet.which_unit(['notional'], 'ones')}"
    elif not column.unit_given and "notional" not in sheet.units_in_doubt:
        yield "notional", odd, f"{problem}. {_which_unit(sheet, 'notional', 'm', 'k', 'ones')}"


def doubts(
    sheet: Sheet, legs: pd.DataFrame, running: Flags, answers: Mapping[str, Flags]
) -> list[Doubt]:
    """Return the unlikely values of `running` legs that neither the map nor `answers` confirms."""
    odd = {term: rows & running for term, rows in unlikely(legs).items()}
    for term in odd.keys() & answers.keys():
        odd[term] &= ~answers[term]
    return [
        *_gearings(sheet, legs, odd["gearing"]),
        *_frequencies(sheet, odd["frequency"]),
        *_notionals(sheet, legs, odd["notional"], running),
    ]


def question_running_legs(
    sheet: Sheet, legs: pd.DataFrame, today: date, answers: Mapping[str, Flags]
) -> None:
    """Ask about the unlikely values of the legs that we would price, and that end after today."""
    uncapped = (legs["cap"] == "").to_numpy()
    running = sheet.active & uncapped & (legs["end"] > pd.Timestamp(today)).to_numpy()
    for term, rows, problem in doubts(sheet, legs, running, answers):
        ask(sheet.about(rows, term, problem))


def question_single_periods(sheet: Sheet, legs: pd.DataFrame) -> None:
    """Ask about a frequency of T or Z that would make a single period of over a year.

    These letters usually mean a single period, but a system may use them for something else.
    """
    long_period = (legs["frequency"] == "once") & (legs["end"] - legs["start"] > YEAR)
    by_initial = sheet.parse("frequency", lambda cell: cell.upper() in ("T", "Z"), dtype=bool)
    problem = (
        "may mean that the leg pays only once, which would make a single period of over a year. "
        "Say how often the leg pays."
    )
    sheet.ask_if_right(long_period.to_numpy() & by_initial & sheet.active, "frequency", problem)


def question_hidden_unit(sheet: Sheet, legs: pd.DataFrame) -> None:
    """Ask for the unit of small notionals if the file has a title, or brackets in their heading.

    Either may give the unit in words that we do not know.
    """
    column = sheet["notional"]
    if column.unit_given or "notional" in sheet.units_in_doubt:
        return
    has_title = any(sheet.titles)  # title 0 is only a sheet's name
    may_have_unit = has_title or split_units(column.heading)[0].endswith((")", "]"))
    size = legs["notional"].abs().to_numpy()
    if may_have_unit and np.nanmax(size, initial=0) < LARGEST_SCALED:
        rows = bare(sheet, "notional") & sheet.active & (size > 0)
        problem = "is an unlikely notional as it was read."
        sheet.ask_unit(rows, "notional", problem, "m", "k", "ones")


def question_year_first(sheet: Sheet, legs: pd.DataFrame) -> None:
    """Ask if a leg would run far longer with its two-digit years read first.

    For example, 25/06/18 to 30/06/18 is five days if the year comes last, and five years if it
    comes first.
    """
    if (sheet["start"].units | sheet["end"].units) & {"dayfirst", "monthfirst", "yearfirst"}:
        return
    other = {}
    for term in ("start", "end"):
        cells = sheet[term].cells
        turned = {cell for cell in cells if year_first(cell) != cell}
        days = [date_or_none(year_first(cell), True) if cell in turned else None for cell in cells]
        as_read = legs[term].to_numpy("datetime64[D]")
        by_row = sheet[term].spread(days, "datetime64[D]")
        other[term] = np.where(sheet[term].rows_with(turned), by_row, as_read)
    length = other["end"] - other["start"]
    if (length > np.timedelta64(0, "D"))[sheet.active].all():
        longer = length > (legs["end"] - legs["start"]).to_numpy() + MONTH
        longer &= other["end"] > legs["end"].to_numpy()
        problem = (
            "may have its year first or last, and the leg would run far longer if the year came "
            "first."
        )
        sheet.ask_unit(longer & sheet.active, "end", problem, "yy/mm/dd", "dd/mm/yy")
