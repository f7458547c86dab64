"""The DataFrame that a book is given: a reader's, as it was or edited, or the user's own."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from ..data.questions import ask
from .column_map import OK, ColumnMap, as_typed, check_column_map, targets, word
from .leg_kinds import with_flags_applied
from .numerals import bare
from .origin import Origin, origin_of
from .sheet import Sheet
from .trades import legs_of
from .vocabulary import REQUIRED_OF_TRADES, TRADES


def _is_settled(name: object, origin: Origin) -> bool:
    """Whether a column that the reader passed on is one that it had no question about."""
    column = origin.passed_on.get(str(name))
    if column is None:
        return False
    sheet = origin.sheet
    no_question = not any(question.passed_on for question in origin.questions)
    return no_question or column in sheet.labels or not any(column.cells)


def _keep_answers(sheet: Sheet, origin: Origin) -> None:
    """What the user has said of a file's column holds for the term that was read from it."""
    for term, column in sheet.terms.items():
        target = origin.sheet[term].target
        if target and not column.mapped:
            meanings = dict.fromkeys(map(word, column.cells), OK) if target.entry.meanings else {}
            entry = replace(target.entry, unit="", meanings=meanings)
            column.target = replace(target, name=column.heading, entry=entry)


def checked(frame: pd.DataFrame, column_map: ColumnMap) -> tuple[pd.DataFrame, pd.DataFrame, Sheet]:
    """The legs with every term filled in and valid, their other columns, and their cells.

    The cells are the file's, unless the user has changed what was read from it.
    """
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        required = ", ".join(REQUIRED_OF_TRADES)
        raise ValueError(f"trades needs rows with {required}: use read_trades.")
    check_column_map(column_map)
    origin = origin_of(frame)
    as_read = origin if origin and not column_map and frame.equals(origin.table) else None
    fresh = np.arange(frame.shape[1])
    if origin:
        ask(*(question for question in origin.questions if as_read or not question.passed_on))
        known = [
            name in origin.passed_on if as_read else _is_settled(name, origin) for name in frame
        ]
        fresh = fresh[np.logical_not(known)]

    sheet = Sheet.of_frame(frame.iloc[:, fresh], TRADES)
    sheet.given = as_typed(column_map)
    sheet.name_columns(targets(column_map, TRADES, ""))
    if origin and not as_read:
        _keep_answers(sheet, origin)
    # In Python a rate is a decimal. But a file's bare number stays in doubt when it is passed on.
    if "floor" in sheet and not (origin and bare(origin.sheet, "floor").any()):
        sheet["floor"].in_decimals = is_numeric_dtype(sheet["floor"].values)
    trades = legs_of(sheet, None, None)
    read = [fresh[column.number - 1] for column in sheet.terms.values()]
    others = frame.iloc[:, np.setdiff1d(np.arange(frame.shape[1]), read)]
    others.attrs = {}
    return with_flags_applied(trades), others, as_read.sheet if as_read else sheet
