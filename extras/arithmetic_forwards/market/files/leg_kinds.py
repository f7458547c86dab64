"""Decide whether we price a leg, from its index, its averaging and the flags that rule it out."""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._checks import Flags
from ..data.questions import ask
from . import words
from .column import Column
from .column_map import OK
from .headings import does_not_apply, key, spaced
from .index_names import IndexName, index_name, names_an_index
from .sheet import Sheet

_AVERAGING = {
    "averaging": words.averaging,
    "is_averaged": words.is_averaged,
    "is_compounded": words.is_compounded,
}
# The words that say, in each of those columns, that a leg averages and that it compounds
_ANSWERS = {
    "averaging": ("arithmetic", "compounded"),
    "is_averaged": ("yes", "no"),
    "is_compounded": ("no", "yes"),
}


def settle_roll_convention(sheet: Sheet) -> None:
    """Decide whether the column `roll_convention` holds `roll_day` or `roll`.

    As in FpML, it is the day of the month, unless its cells name a business-day convention.
    """
    if "roll_convention" not in sheet:
        return
    cells = sheet["roll_convention"].cells
    rules = [cell for cell in cells if not words.understands(words.roll_day, cell)]
    term = "roll" if any(map(words.is_business_day_rule, rules)) else "roll_day"
    sheet.terms.setdefault(term, sheet.terms.pop("roll_convention"))


def _stated_averaging(sheet: Sheet) -> NDArray[Any]:
    """Return what the columns say about each leg's averaging, regardless of its index."""
    column = sheet["averaging"]
    yes_or_no = all(words.understands(words.is_averaged, cell) for cell in column.cells)
    # Under `Averaging`, yes can mean only one thing. Under `Compounding` it would mean the other.
    if any(column.cells) and yes_or_no and "averag" in spaced(column.heading):
        sheet.terms.setdefault("is_averaged", sheet.terms.pop("averaging"))
    stated = sheet.parse_words("fixed_or_float", words.fixed_or_float)
    sheet.excused = sheet.excused | (stated == "fixed")
    for term, parser in _AVERAGING.items():
        if term not in sheet:
            continue
        said = sheet.parse_words(term, parser)
        contradicts = (stated != said) & (said != "") & (stated != "") & (stated != "fixed")
        sheet.refuse(
            contradicts,
            term,
            "contradicts what another column says about the leg's averaging. Correct one of them.",
        )
        stated = np.where(stated == "", said, stated)
    return np.asarray(stated)


def _blanks(column: Column) -> Flags:
    return column.spread([does_not_apply(cell) for cell in column.cells], bool)


def _needs_no_question(sheet: Sheet) -> Flags:
    """Mark the rows that need no question about their averaging, even if they do not state it.

    Such a row has a no under `is_compounded`, or a blank under one of our own headings, or a word
    that we have already asked about.
    """
    settled = np.zeros(len(sheet.rows), dtype=bool)
    for term in _AVERAGING.keys() & sheet.terms.keys():
        column = sheet[term]
        unknown = [cell for cell in column.cells if not words.understands(_AVERAGING[term], cell)]
        settled |= column.rows_with(set(unknown))
        if term == "is_compounded":
            settled |= ~_blanks(column)
        if key(column.heading) == key(term):
            settled |= _blanks(column)
    return settled


def unexplained_blanks(sheet: Sheet, term: str) -> Flags:
    """Mark the blank cells of a partly filled column, unless it has our own heading.

    Under another system's heading, we do not know what a blank means.
    """
    column = sheet[term]
    blank = _blanks(column)
    is_ours = key(column.heading) == key(term)
    return np.asarray(blank & ~column.confirmed & (not is_ours and not blank.all()))


def _question_blanks(sheet: Sheet, unsaid: Flags) -> None:
    for term, (averages, compounds) in _ANSWERS.items():
        rows = unexplained_blanks(sheet, term) & unsaid
        if rows.any():
            problem = (
                "stands in a column whose other cells are filled in, and may mean that the leg "
                "averages or that it compounds. Fill it in. If all such legs average, give "
                f"{sheet.advice_on_cells(rows, term, averages)}. If they all compound, give "
                f"{sheet.advice_on_cells(rows, term, compounds)}."
            )
            ask(sheet.about(rows, term, problem))


def _question_basis_swaps(sheet: Sheet, trade: NDArray[Any], index: Any, unsaid: Flags) -> None:
    """Ask about trades that have two overnight indices and do not say which legs average.

    In such a basis swap, one leg often compounds, or both do.
    """
    unsaid = unsaid & ~sheet["index"].confirmed
    if "trade" not in sheet or not unsaid.any():
        return
    rows = unsaid.copy()
    rows[unsaid] = pd.Series(index[unsaid]).groupby(trade[unsaid]).transform("nunique") > 1
    if rows.any():
        confirming = sheet.advice_on_cells(rows, "index", OK)
        problem = (
            "is one of two overnight indices in its trade, and neither leg says whether it "
            "averages or compounds. Say so in a column 'averaging', or map the column that does. "
            f"If both legs average, give {confirming}."
        )
        ask(sheet.about(rows, "index", problem))


def _is_no_overnight_rate(cell: str) -> bool:
    return names_an_index(cell) and index_name(cell).kind in ("fixed", "term")


def read_kinds(sheet: Sheet, trade: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """Return each leg's `index`, `averaging` and `kind`.

    A leg that we do not price is marked as excused, so that its remaining cells need not be valid.
    """
    sheet.excused = sheet["index"].spread([*map(_is_no_overnight_rate, sheet["index"].cells)], bool)
    stated = _stated_averaging(sheet)
    sheet.excused = stated == "fixed"
    names = [IndexName("FIXED", "fixed")]

    def position(cell: str) -> int:
        names.append(index_name(cell))
        return len(names) - 1

    rows = sheet.parse("index", position, 0, int)
    index, kind, named_average = np.array(names, dtype=object)[rows].T
    named_average = named_average.astype(bool)
    no_average = (kind == "compounded") | (kind == "fixed") | (kind == "term")
    contrary = ((stated == "arithmetic") & no_average) | ((stated == "compounded") & named_average)
    kind = np.where((kind == "open") & (stated != ""), "overnight", kind)
    says_nothing = (stated == "") & ~named_average & ~_needs_no_question(sheet)
    _question_blanks(sheet, says_nothing & (kind == "overnight"))
    _question_basis_swaps(
        sheet, trade, index, says_nothing & np.isin(kind, ["overnight", "foreign"])
    )
    unsaid = (kind == "blank") | (kind == "term") | (kind == "open")
    by_name = np.select([unsaid, no_average], ["", kind], "arithmetic")
    averaging = np.where(stated == "", by_name, stated)
    # With no index column, any leg may turn out to be priced, so none is excused.
    if "index" in sheet:
        sheet.excused = (kind != "overnight") | (averaging != "arithmetic")
    return {
        "index": np.where(contrary | (kind == "open"), sheet.text("index"), index),
        "averaging": averaging,
        "kind": np.where(contrary, "contrary", kind),
    }


def read_in_advance(sheet: Sheet) -> Flags:
    in_advance = sheet.parse_words("in_advance", words.in_advance, False)
    not_in_arrears = sheet.parse_words("in_arrears", words.not_in_arrears, False)
    return np.asarray(in_advance | not_in_arrears, dtype=bool)


def _says_no_period_floor(cell: str) -> bool:
    is_flag = words.understands(words.period_floor, cell) and not re.search(r"\d", cell)
    return is_flag and not words.period_floor(cell)


def read_period_floor(sheet: Sheet, floored: Flags) -> Flags:
    """Mark the legs that have a floor on the period's average.

    The column may hold either a flag or the level of the floor.
    """
    column = sheet["period_floor"]
    numbers = [cell for cell in column.cells if re.search(r"\d", cell)]
    flags = "floor" in sheet and set(numbers) <= {"0", "1", "0.0", "1.0"}
    if numbers and not flags:  # the column holds levels, and a yes among them also counts
        return ~column.rows_with(list(filter(_says_no_period_floor, column.cells)))
    on_period = sheet.parse_words("period_floor", words.period_floor, False).astype(bool)
    not_local = sheet.parse_words("local_floor", words.not_local_floor, False).astype(bool)
    # Other systems also set such flags on legs that have no floor. Under our own heading, the flag
    # always means that there is a floor.
    may_be_floored = floored | ("floor" not in sheet) | (column.heading == "period_floor")
    return np.asarray((on_period & may_be_floored) | (not_local & floored))


def _misses_roll_day(trades: pd.DataFrame) -> Flags:
    """Mark the legs whose roll day is not the one that counting back from the end would give."""
    misses = ((trades["roll_day"] != "") & (trades["frequency"] != "once")).to_numpy(copy=True)
    legs = trades[misses]
    day = legs["roll_day"]
    end = legs["end"].dt
    same_weekday = day == end.day_of_week.map(dict(enumerate(words.WEEKDAYS)))
    same_day = (day == end.strftime("%d").str.lstrip("0")) | ((day == "EOM") & end.is_month_end)
    misses[misses] = ~np.where(legs["frequency"].str.endswith("W"), same_weekday, same_day)
    return misses


def with_flags_applied(trades: pd.DataFrame) -> pd.DataFrame:
    """Fold `in_advance`, `period_floor` and `roll_day` into `kind` and `end_of_month`.

    The table that is returned no longer has those three columns.
    """
    ruled_out = {"in advance": trades["in_advance"], "period floor": trades["period_floor"]}
    flagged = trades.drop(columns=["in_advance", "period_floor", "roll_day"])
    if (trades["roll_day"] != "").any():
        ruled_out["roll day"] = pd.Series(_misses_roll_day(trades), trades.index)
        flagged["end_of_month"] |= (trades["roll_day"] == "EOM").to_numpy()
    for kind, applies in ruled_out.items():
        if applies.any():
            flagged.loc[applies & (flagged["kind"] == "overnight"), "kind"] = kind
    return flagged
