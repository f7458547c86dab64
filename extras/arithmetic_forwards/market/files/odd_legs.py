"""Questions on legs whose terms are unlikely as they were read.

A misread nearly always leaves an unlikely result, however the file was spelt. So each check looks
at a result, and has an answer that lets a true one through.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from ..._checks import Flags
from ..data.curve import MarketCurve
from ..data.questions import Question, ask
from .column_map import OK
from .dates import DAYFIRST, date_or_none, year_first
from .headings import split_units
from .numerals import bare
from .origin import Origin
from .sheet import Sheet

GEARINGS = (0.05, 20)
NOTIONALS = (1e4, 1e11)  # in dollars, or in any currency of about that worth
LARGEST_SCALED = 1e6  # if one notional is this large, they are hardly in thousands
WIDEST_RANGE = 1e4  # of notionals that one mistaken unit for the whole column would explain
YEN_PER_DOLLAR = 100
MONTH = timedelta(31)
YEAR = timedelta(371)


def _gearings(sheet: Sheet, legs: pd.DataFrame, running: Flags) -> None:
    size = legs["gearing"].abs().to_numpy()
    one = "100%" if "%" in sheet["gearing"].units else "1"
    problem = (
        f"leaves a running leg with next to no error. Choose {one} if it means that there is no "
        "gearing, or ok if it is right."
    )
    sheet.ask_meaning(running & (size < GEARINGS[0]), "gearing", problem, one, OK)
    if not sheet["gearing"].unit_given:
        large = running & (size > GEARINGS[1]) & ~sheet["gearing"].confirmed
        problem = "multiplies the rate, and is very large. Is it in percent, or a decimal?"
        sheet.ask_unit(large, "gearing", problem, "%", "decimal")


def _frequencies(sheet: Sheet, legs: pd.DataFrame, running: Flags) -> None:
    daily = (legs["frequency"] == "1D").to_numpy()
    problem = (
        "makes the leg pay every day, so that it has nothing to average. If that is how often the "
        "rate is fixed, say how often the leg pays. If it does pay daily, choose ok."
    )
    sheet.ask_meaning(daily & running, "frequency", problem, "1M", "3M", "6M", "1Y", OK)

    long_period = (legs["frequency"] == "once") & (legs["end"] - legs["start"] > YEAR)
    by_initial = sheet.parse("frequency", lambda cell: len(cell) == 1, dtype=bool)
    problem = "may mean once, which makes one period of over a year. Say how often the leg pays."
    once = long_period.to_numpy() & by_initial & running
    sheet.ask_meaning(once, "frequency", problem, "once", "3M", "6M", "1Y")


def _notionals(sheet: Sheet, legs: pd.DataFrame, running: Flags, currency: str) -> None:
    column = sheet["notional"]
    size = legs["notional"].abs().to_numpy()
    if sheet.is_frame and (size[running] == 1).all():  # a program that prices per unit
        return
    largest = NOTIONALS[1] * (YEN_PER_DOLLAR if currency == "JPY" else 1)
    if not column.unit_given:
        problem = "is no notional. Correct it, or choose ok if it is right."
        sheet.ask_meaning(running & (size == 0), "notional", problem, OK)
    running = running & (size > 0)
    odd = running & ((size < NOTIONALS[0]) | (size > largest))

    # No unit for the whole column mends a few cells that are far from the rest.
    sizes = size[running]
    if odd.any() and sizes.max() > WIDEST_RANGE * sizes.min():
        problem = (
            "is an unlikely notional as it was read, and far from the others. Write every "
            "notional in single units. If they are so already, choose ones."
        )
        if not (column.unit_given and "ones" in column.units):
            sheet.ask_unit(odd, "notional", problem, "ones")
        return

    if column.unit_given or sheet.asks_unit("notional"):
        return
    # A title, or the brackets of a heading, may give a unit in any language. Title 0 is a name.
    may_have_unit = any(sheet.titles) or split_units(column.heading)[0].endswith((")", "]"))
    if may_have_unit and np.nanmax(size, initial=0) < LARGEST_SCALED:
        odd |= bare(sheet, "notional")
    problem = (
        "is an unlikely notional as it was read. Is the column in millions (m), in thousands (k), "
        "or in single units (ones)?"
    )
    sheet.ask_unit(odd & running, "notional", problem, "m", "k", "ones")


def _floors(sheet: Sheet, legs: pd.DataFrame, running: Flags, curve: MarketCurve) -> None:
    """A floor above every forward all but fixes the rate, and so hides most of the error."""
    if "floor" not in sheet or sheet["floor"].unit_given:
        return
    if is_numeric_dtype(sheet["floor"].values):  # in Python, every rate is a decimal
        return
    highest = max(own.instantaneous_forward(own.times).max() for own in curve.curves.values())
    above = (legs["floor"] > max(highest, 0) + 0.005).to_numpy()
    problem = "is above every forward rate if it is a decimal. Is it in percent, or a decimal?"
    sheet.ask_unit(above & bare(sheet, "floor") & running, "floor", problem, "%", "decimal")


def question_legs(
    sheet: Sheet, origin: Origin | None, legs: pd.DataFrame, curve: MarketCurve, currency: str
) -> None:
    """A leg that is priced, and still runs, can have an error of a likely size.

    One whose terms are still as they were read is judged by its file's cells, and any other by
    those of `sheet`, which are a DataFrame's.
    """
    running = (
        (legs["reason"] == "") & (legs["end"] > pd.Timestamp(curve.valuation_date))
    ).to_numpy()
    cases = []
    if origin:
        read = origin.table
        terms = [
            term for term in ("id", "frequency", "notional", "gearing", "floor") if term in read
        ]
        now, then = (
            pd.MultiIndex.from_frame(table[terms].fillna(np.inf)) for table in (legs, read)
        )
        cases.append((origin.sheet, read, then.isin(now[running])))
        running = running & ~now.isin(then)
    for cells, table, rows in [*cases, (sheet, legs, running)]:
        if rows.any():
            _gearings(cells, table, rows)
            _frequencies(cells, table, rows)
            _notionals(cells, table, rows, currency)
            _floors(cells, table, rows, curve)


def _revived(
    origin: Origin, today: date, reading: dict[str, date | None], objections: int
) -> Flags:
    """The legs that are paid off, or all but, and that run on if the dates have this reading.

    There are none if more than `objections` rows make no sense under it.
    """
    sheet = origin.sheet
    legs = origin.table
    now = np.datetime64(today)
    start, end = (
        sheet[term].spread([reading[cell] for cell in sheet[term].cells], "datetime64[D]")
        for term in ("start", "end")
    )
    if (~(start < end) & sheet.active).sum() > objections:
        return np.zeros(len(legs), dtype=bool)
    over = (legs["end"] <= now) | (legs["end"] - legs["start"] <= MONTH)
    lasts = (end > now) & (end > legs["end"].to_numpy()) & (end - start > np.timedelta64(MONTH))
    no_error = legs["averaging"].isin(["fixed", "compounded"]) if "averaging" in legs else False
    return np.asarray(over & lasts & np.logical_not(no_error))


def question_dates(origin: Origin, today: date) -> None:
    """No guess at the order of a date's parts decides that a leg is paid off."""
    sheet = origin.sheet
    if (sheet["start"].units | sheet["end"].units) & {"dayfirst", "monthfirst", "yearfirst"}:
        return
    as_read: dict[str, date | None] = {}
    for term in ("start", "end"):
        days = origin.table[term].to_numpy().astype("datetime64[D]").tolist()
        as_read |= dict(zip(sheet.text(term), days, strict=True))

    with_year_first = {cell: date_or_none(year_first(cell), True) for cell in as_read}
    with_year_first |= {cell: day for cell, day in as_read.items() if year_first(cell) == cell}
    problem = "ends a leg that would still run if the year came first. What is the order?"
    revived = _revived(origin, today, with_year_first, objections=0)
    sheet.ask_unit(revived, "end", problem, "yy/mm/dd", "dd/mm/yy")

    # One row that fixes the order of day and month for all the others may be the odd one out.
    if origin.dayfirst is None:
        swapped = {
            cell: date_or_none(cell, dayfirst=date_or_none(cell, True) != day)
            for cell, day in as_read.items()
        }
        problem = (
            "ends a leg that would still run with its day and month swapped, and only one row says "
            "which comes first. If that row is right, give dayfirst to match it. If not, write the "
            "dates as YYYY-MM-DD."
        )
        if (revived := _revived(origin, today, swapped, objections=1)).any():
            ask(Question(sheet.about(revived, "end", problem), options=[DAYFIRST]))
