"""What travels with a DataFrame from its reader to whatever prices it."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import pandas as pd

from ..data.questions import Question
from .column import Column
from .sheet import Sheet


class Origin(str):
    """The name of a file, as a DataFrame's `attrs["file"]`, with what was read from it.

    pandas copies `attrs` at every step and saves them as JSON, so this is text that is not copied.

    Attributes
    ----------
    questions : those that the reader left open
    table : the DataFrame as the reader returned it
    passed_on : its columns that hold no term, by their names in it
    dayfirst : the user's option
    """

    sheet: Sheet
    questions: Sequence[Question]
    table: pd.DataFrame
    passed_on: Mapping[str, Column]
    dayfirst: bool | None

    @classmethod
    def of(
        cls,
        sheet: Sheet,
        questions: Sequence[Question],
        table: pd.DataFrame,
        passed_on: Mapping[str, Column] | None = None,
        dayfirst: bool | None = None,
    ) -> Self:
        origin = cls(sheet.file)
        origin.sheet = sheet
        origin.questions = questions
        origin.table = table
        origin.passed_on = passed_on or {}
        origin.dayfirst = dayfirst
        return origin

    def __deepcopy__(self, memo: Any) -> Self:
        return self


def origin_of(frame: pd.DataFrame) -> Origin | None:
    file = frame.attrs.get("file")
    return file if isinstance(file, Origin) else None
