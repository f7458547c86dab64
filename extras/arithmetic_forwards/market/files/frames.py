"""Check the DataFrame that `Book` is given, whether a reader or the user made it."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd
from pandas.api.types import is_datetime64_any_dtype

from ..._checks import Flags
from ..data.questions import answered, ask
from . import odd_legs
from .answers import ANSWERED, answers_in
from .column_map import OK, ColumnMap, Target, check_column_map, targets
from .headings import key
from .leg_kinds import with_flags_applied
from .legs import ALWAYS, legs_of
from .sheet import Sheet
from .vocabulary import REQUIRED_OF_TRADES, TRADES


def _refuse_second_reading(frame: pd.DataFrame, entries: Mapping[str, Target]) -> None:
    """Refuse a column map that would rescale or translate a reader's table a second time."""
    if {*ALWAYS} - {*frame.columns} or not is_datetime64_any_dtype(frame["start"]):
        return
    for heading, target in entries.items():
        scales = set(target.units or ()) - {"ones", "decimal"}
        changes = scales or set(target.entry.meanings.values()) - {OK}
        if changes and key(heading) == key(target.term):
            raise ValueError(
                f"column_map has {heading}={target.entry}, but these trades have been read "
                "already. Give that entry to read_trades, and not to Book."
            )


def _was_ignored(name: object, cells: pd.Series, answers: Mapping[str, Flags]) -> bool:
    """Say whether a reader ignored this column in every row where it has a value."""
    if name in ALWAYS or name not in answers:
        return False
    elsewhere = cells[~answers[str(name)]].dropna()
    if (elsewhere == "").all():
        return True
    if TRADES.claim(str(name)):
        ask(f"The column {name!r} was ignored in some rows only. Rename it in one of the tables.")
    return False


def checked(
    frame: pd.DataFrame, column_map: ColumnMap, today: date
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the legs, with every term filled in and checked, and a table of the other columns."""
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        required = ", ".join(REQUIRED_OF_TRADES)
        raise ValueError(
            f"trades must be a DataFrame with at least one row and the columns {required}. To read "
            "a file, use read_trades."
        )
    check_column_map(column_map)
    entries = targets(column_map, TRADES, "")
    _refuse_second_reading(frame, entries)
    answers = answers_in(frame)
    frame = frame.drop(columns=ANSWERED, errors="ignore")
    with answered():
        ignored = [_was_ignored(name, cells, answers) for name, cells in frame.items()]
        to_read = np.flatnonzero(np.logical_not(ignored))
        sheet = Sheet.of_frame(frame.iloc[:, to_read], TRADES)
        sheet.name_columns(entries)
        legs = legs_of(sheet, None, None)
        odd_legs.question_running_legs(sheet, legs, today, answers)
    read = [to_read[column.number - 1] for column in sheet.terms.values()]
    others = frame.iloc[:, np.setdiff1d(np.arange(frame.shape[1]), read)]
    others.attrs = {}
    return with_flags_applied(legs), others
