"""The columns that we did not read. Any of them may change a price, so we ask what they hold."""

from collections.abc import Collection, Sequence

import numpy as np

from ..data.problems import shortened
from ..data.questions import ask
from .column import Column
from .column_map import IGNORE, REST
from .sheet import IF_A_LABEL, Sheet

SHOWN = 5  # values of each column
INDENT = "\n   "
TO_IGNORE = (
    f"Map a column that cannot change a price to {IGNORE}. Once you have mapped all the columns "
    f"that can change a price, you can use the heading {REST} to stand for all the others."
)
_NAMES = ("id", "deal")  # a second column of these changes no price


def _numbers_the_rows(sheet: Sheet, column: Column) -> bool:
    """Say whether a column is the index that pandas writes first, with no heading."""
    return column.name == "column 1" and column.cells == list(map(str, range(len(sheet.rows))))


def unread_columns(sheet: Sheet, used: Collection[str]) -> list[Column]:
    """Return the columns that are not empty, are not labels, and hold none of these terms."""
    return [c for c in sheet.extras(used) if any(c.cells) and not _numbers_the_rows(sheet, c)]


def _values(column: Column) -> str:
    filled = [cell for cell in column.cells[: SHOWN + 1] if cell][:SHOWN]
    texts = (" ".join(cell.removesuffix("T00:00:00").split()) for cell in filled)
    return ", ".join(shortened(text, 40) for text in texts)


def _rival(sheet: Sheet, column: Column) -> str:
    """Return the term that an unread column's heading names, if the column may be its source.

    Return "" if the user mapped another column to that term, or if the two columns agree.
    """
    claim = sheet.vocabulary.claim(column.heading)
    if not claim or claim.term in _NAMES:
        return ""
    read = sheet[claim.term]
    same = read.cells == column.cells and np.array_equal(read.codes, column.codes)
    return "" if read.mapped or same else claim.term


def question_rival(sheet: Sheet, column: Column, term: str) -> None:
    opening = f"{sheet.place(None, column)}: it holds {_values(column)}"
    if term not in sheet:
        ask(
            f"{opening}, but another column already gives the '{term}'. If both count, combine "
            f"them into one. {IF_A_LABEL}"
        )
        return
    ask(
        f"{opening}, and '{sheet[term].name}' holds {_values(sheet[term])}. Either column may give "
        f"the '{term}'. Give {sheet.advice(column, term)} or {sheet.advice(term, term)}, and map "
        f"the other column to its own term, or to {IGNORE} if it cannot change a price."
    )


def listing(columns: Sequence[Column]) -> list[str]:
    """Return the lines of a question that name these columns, each with a few of its values."""
    lines = [f"  {column.name!r}: {_values(column)}" for column in columns]
    return ["We did not read these columns, which may change a price:", *lines] if lines else []


def unknown_columns(sheet: Sheet, columns: Sequence[Column]) -> list[Column]:
    """Ask about any of these columns that is a second one for some term, and return the others."""
    unknown = []
    for column in columns:
        if term := _rival(sheet, column):
            question_rival(sheet, column, term)
        else:
            unknown.append(column)
    return unknown


def question_columns(sheet: Sheet, columns: Sequence[Column]) -> None:
    """Ask what these columns of a curve or of volatilities hold."""
    unknown = unknown_columns(sheet, columns)
    if unknown and not sheet.ignores_the_rest:
        lines = [
            f"{sheet.file}: some columns are not understood.",
            *listing(unknown),
            f"The terms of this file are {', '.join(sheet.vocabulary.spellings)}. Map a column "
            "that holds one of them to that term.",
            TO_IGNORE,
        ]
        ask(INDENT.join(lines))
