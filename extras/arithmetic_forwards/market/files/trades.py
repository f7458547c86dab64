"""The trades file: one leg a row, read into a plain table."""

from datetime import date

import numpy as np
import pandas as pd

from ..._checks import Flags
from ..data.problems import notice
from ..data.questions import answered
from . import directions, odd_legs
from .answers import ANSWERED, with_answers
from .column import Column
from .column_map import IGNORE, OK, ColumnMap
from .headings import spaced
from .layout import read_sheet
from .legs import ALWAYS, IF_GIVEN, MAY_RULE_OUT, legs_of
from .sheet import Sheet, headings
from .skipped import question_skipped
from .source import FilePath
from .unread import unread_columns
from .vocabulary import TRADES


def _mixes_indices(sheet: Sheet, trades: pd.DataFrame) -> bool:
    """Say whether some trade averages two different indices.

    The table then needs a column `averaging`, or `Book` would ask whether both legs really average.
    """
    averaged = trades.loc[trades["averaging"] == "arithmetic", ["trade", "index"]]
    return "trade" in sheet and bool(averaged.drop_duplicates()["trade"].duplicated().any())


def _given_terms(sheet: Sheet, trades: pd.DataFrame) -> list[str]:
    """Return the optional terms that the file has, or that its other terms imply."""
    in_dollars = trades["currency"].isin(["", "$", "USD"]) & trades["index"].isin(["SOFR", "EFFR"])
    implied = {
        "direction": any(term in sheet for term in directions.TERMS),
        "averaging": (~trades["averaging"].isin(["arithmetic", ""])).any()
        or (trades["kind"] == "contrary").any()
        or any(term in sheet for term in ("is_averaged", "is_compounded"))
        or _mixes_indices(sheet, trades),
        "currency": ((trades["currency"] != "") & ~in_dollars).any(),
        "in_advance": trades["in_advance"].any(),
        "period_floor": trades["period_floor"].any(),
    }
    return [term for term in (*IF_GIVEN, *MAY_RULE_OUT) if term in sheet or implied.get(term)]


def ignored_columns(sheet: Sheet) -> list[Column]:
    """Return the labels and the columns that the map ignores, except for empty ones."""
    labels = [column for column in sheet.labels if any(column.cells)]
    return sorted([*labels, *unread_columns(sheet, sheet.terms)], key=lambda c: c.number)


def _is_plain_label(column: Column) -> bool:
    """Say whether `Book` would recognise a column as a label from its heading alone."""
    of_fixed_leg = directions.FIXED_LEG.search(spaced(column.heading))
    return TRADES.is_label(column.heading) and not of_fixed_leg


def _confirmed_values(sheet: Sheet, legs: pd.DataFrame) -> dict[str, Flags]:
    """Mark, for each term, the unlikely values that the column map has confirmed."""
    confirmed = {term: odd & sheet.active for term, odd in odd_legs.unlikely(legs).items()}
    for term, rows, _ in odd_legs.doubts(sheet, legs, sheet.active, {}):
        confirmed[term] &= ~rows
    return {term: rows & sheet[term].mapped for term, rows in confirmed.items()}


def _with_other_columns(sheet: Sheet, legs: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Add the columns that hold no term, as text, and the record of what was answered."""
    answers = _confirmed_values(sheet, legs)
    others: dict[str, object] = {}
    for column in sheet.columns:
        if not column.heading or column in sheet.terms.values():
            continue
        name = column.heading
        while name in (*others, *ALWAYS, *IF_GIVEN, *MAY_RULE_OUT, ANSWERED):
            name += " (given)"
        others[name] = column.spread([str(cell) for cell in column.cells])
        has_meaning = any(column.cells) or TRADES.claim(name) is not None
        answers[name] = np.full(len(table), has_meaning and not _is_plain_label(column))
    return pd.concat([with_answers(table, answers), pd.DataFrame(others, table.index)], axis=1)


def trades_and_sheet(
    path: FilePath,
    today: date | None,
    *,
    dayfirst: bool | None,
    decimal: str | None,
    column_map: ColumnMap,
    sheet: str | list[str] | None,
) -> tuple[pd.DataFrame, Sheet]:
    """Return the table of `read_trades`, and the sheet that it was read from.

    If `today` is known, we also ask here about unlikely values on running legs. `Book` would ask
    the same questions later, but could not quote the file.
    """
    with answered():
        cells = read_sheet(path, TRADES, column_map, sheet)
        for theirs, target in cells.targets.items():
            if target.term not in (IGNORE, OK) and not cells.called(theirs):
                problem = (
                    "the option column_map names this column, but the file has only "
                    f"{headings(cells.columns)}."
                )
                cells.fail(None, theirs, problem)
        legs = legs_of(cells, dayfirst, decimal)
        table = legs[[*ALWAYS, *_given_terms(cells, legs)]].rename_axis("row")
        question_skipped(cells, table)
        odd_legs.question_year_first(cells, legs)
        odd_legs.question_single_periods(cells, legs)
        odd_legs.question_hidden_unit(cells, legs)
        if today:
            odd_legs.question_running_legs(cells, legs, today, {})
    table = _with_other_columns(cells, legs, table)
    table.attrs = {"file": cells.file}  # used only to name the file in messages
    return table, cells


def read_trades(
    path: FilePath,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    column_map: ColumnMap = None,
    sheet: str | list[str] | None = None,
) -> pd.DataFrame:
    """Read legs into a table with their terms filled in, indexed by their rows in the file.

    A leg that pays has a negative notional. Columns that hold no term come last, as text. Anything
    invalid or ambiguous in the file raises a ValueError. So the table that is returned is
    unambiguous, and you may edit it or join it to others.

    Parameters
    ----------
    dayfirst, decimal : the order of day and month, and the decimal mark, if the file does not
        settle them
    column_map : the file's headings mapped to ours, or to "ignore" for one that holds no term
    sheet : the workbook's sheet to read
    """
    table, cells = trades_and_sheet(
        path, None, dayfirst=dayfirst, decimal=decimal, column_map=column_map, sheet=sheet
    )
    if ignored := ignored_columns(cells):
        notice(
            f"{cells.file}: ignored the columns {headings(ignored)}, which are copied but change "
            "no price."
        )
    return table
