"""The DataFrame that a book is given: a reader's, as it was or edited, or the user's own."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..data.questions import ask
from .column_map import IGNORE, OK, ColumnMap, Target, as_typed, check_column_map, targets
from .headings import key
from .leg_kinds import with_flags_applied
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


def _refuse_second_reading(origin: Origin, entries: Mapping[str, Target]) -> None:
    """A reader has already turned the file's cells into terms, which a map would change again."""
    headings = {key(column.heading) for column in origin.sheet.columns}
    for heading, target in entries.items():
        scales = set(target.units or ()) - {"ones", "decimal"}
        changes = scales or set(target.entry.meanings.values()) - {OK}
        renames = key(heading) != key(target.term) and target.term not in (IGNORE, OK)
        if (changes or renames) and key(heading) in headings:
            raise ValueError(
                f"column_map has {heading}={target.entry}, but {origin} has been read already. "
                "Give that entry to read_trades, and not to Book."
            )


def checked(frame: pd.DataFrame, column_map: ColumnMap) -> tuple[pd.DataFrame, pd.DataFrame, Sheet]:
    """The legs with every term filled in and valid, their other columns, and their cells."""
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        required = ", ".join(REQUIRED_OF_TRADES)
        raise ValueError(f"trades needs rows with {required}: use read_trades.")
    check_column_map(column_map)
    origin = origin_of(frame)
    entries = targets(column_map, TRADES, "")
    fresh = np.arange(frame.shape[1])
    if origin:
        _refuse_second_reading(origin, entries)
        # Once a table has changed, we ask anew about those of the unread columns that it still has.
        as_read = not column_map and frame.equals(origin.table)
        ask(*(question for question in origin.questions if as_read or not question.passed_on))
        known = [
            name in origin.passed_on if as_read else _is_settled(name, origin) for name in frame
        ]
        fresh = fresh[np.logical_not(known)]

    sheet = Sheet.of_frame(frame.iloc[:, fresh], TRADES)
    sheet.given = as_typed(column_map)
    sheet.name_columns(entries)
    trades = legs_of(sheet, None, None)
    read = [fresh[column.number - 1] for column in sheet.terms.values()]
    others = frame.iloc[:, np.setdiff1d(np.arange(frame.shape[1]), read)]
    others.attrs = {}
    return with_flags_applied(trades), others, sheet
