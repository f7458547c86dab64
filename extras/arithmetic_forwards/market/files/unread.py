"""What a file says that we did not read. It may change a price, so each part is a question."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.problems import notice, shortened
from ..data.questions import Entry, choice
from .column import Column
from .column_map import IGNORE, REST
from .headings import key, one_slip, split_units
from .sheet import IF_A_LABEL, Sheet, headings
from .words import direction, understands

SHOWN = 5  # values of each column
_NAMES = ("id", "deal")  # a second column of these changes no price


def leave_unread(sheet: Sheet, term: str, is_odd: Callable[[str], bool]) -> None:
    """A term's odd cells count as blank, until `question_cells` is answered."""
    column = sheet[term]
    odd = filter(is_odd, column.cells_in(sheet.active))
    column.not_understood = list(dict.fromkeys([*column.not_understood, *odd]))


def read_known_words(sheet: Sheet, term: str, parser: Callable[[str], Any]) -> NDArray[Any]:
    """Parse a term whose heading other systems use in other senses.

    A cell that the parser does not know is left unread. If it knows none, the column may not hold
    this term at all. In a column that the user mapped, such a cell is refused.
    """
    column = sheet[term]
    if term in sheet and not column.mapped:
        leave_unread(sheet, term, lambda cell: not understands(parser, cell))
        knows_some = any(key(cell) and understands(parser, cell) for cell in column.cells)
        if column.not_understood and not knows_some:
            text = (
                f"{sheet.place(None, term)}: no cell can be read as '{term}': {_values(column)}. "
                f"If it is that term, write them as the manual does. {IF_A_LABEL}"
            )
            sheet.leave_out(term, text, Entry(choice(IGNORE)))
    return sheet.parse(term, parser, parser(""))


def question_cells(sheet: Sheet) -> None:
    for term, column in sheet.terms.items():
        if column.not_understood:
            rows = column.rows_with(column.not_understood) & sheet.active
            problem = f"cannot be read as '{term}'. Give its value, or - if it does not apply."
            sheet.ask_meaning(rows, term, problem, "its value", "-")


def _numbers_the_rows(sheet: Sheet, column: Column) -> bool:
    """Whether a column is the index that pandas writes first, with no heading."""
    return column.name == "column 1" and column.cells == list(map(str, range(len(sheet.rows))))


def unread_columns(sheet: Sheet, used: Collection[str]) -> list[Column]:
    """The columns that are neither one of these terms, nor a label, nor empty."""
    return [c for c in sheet.extras(used) if any(c.cells) and not _numbers_the_rows(sheet, c)]


def _values(column: Column) -> str:
    filled = [cell for cell in column.cells[: SHOWN + 1] if cell][:SHOWN]
    return ", ".join(shortened(" ".join(cell.split()), 40) for cell in filled)


def _likely_terms(sheet: Sheet, column: Column) -> list[str]:
    """The terms that a column with an unknown heading seems to hold."""
    names = {key(column.heading), key(split_units(column.heading)[0])}
    for term in sheet.vocabulary.spellings:
        # A short word is one slip from too many others: `gap` is no `cap`.
        distinctive = len(term) > 4 or term.isupper()
        if distinctive and term not in sheet and any(one_slip(name, key(term)) for name in names):
            return [term]
    may_face = "direction" in sheet.vocabulary.spellings
    if may_face and all(understands(direction, cell) for cell in column.cells):
        faces = any(direction(cell).sign for cell in column.cells)
        return ["direction", "fixed_direction"] if faces else []
    return []


def _rival(sheet: Sheet, column: Column) -> str:
    """The term whose heading an unread column has too, if it says otherwise than the one read."""
    claim = sheet.vocabulary.claim(column.heading)
    if not claim or claim.term in _NAMES:
        return ""
    read = sheet[claim.term]
    same = read.cells == column.cells and np.array_equal(read.codes, column.codes)
    return "" if read.mapped or same else claim.term


def _question_rival(sheet: Sheet, column: Column, term: str) -> None:
    opening = f"{sheet.place(None, column)}: it holds {_values(column)}"
    if term in sheet:
        either = Entry(choice(term, IGNORE))
        text = (
            f"{opening}, and '{sheet[term].name}' holds {_values(sheet[term])}. Either may be the "
            f"'{term}'. Choose that for one, and {IGNORE} for the other."
        )
        entries = sheet.entry(term, either) | sheet.entry(column, either)
    else:
        text = f"{opening}, but another column takes the place of '{term}'. {IF_A_LABEL}"
        entries = sheet.entry(column, Entry(choice(IGNORE)))
    sheet.ask(text, entries, passed_on=True)


def question_columns(sheet: Sheet, columns: list[Column]) -> None:
    """Ask what these columns hold. The answer to paste ignores them, unless they seem to matter."""
    unknown = []
    for column in columns:
        if term := _rival(sheet, column):
            _question_rival(sheet, column, term)
        else:
            unknown.append(column)
    if not unknown:
        return
    if sheet.ignores_the_rest:
        notice(f"{sheet.file}: ignored the columns {headings(unknown)}, by {REST}={IGNORE}.")
        return
    listed = ", ".join(f"{column.name!r} ({_values(column)})" for column in unknown)
    sentences = [f"{sheet.file}: did not read {listed}, which may change a price."]
    entries: dict[str, Entry] = {}
    for column in unknown:
        terms = _likely_terms(sheet, column)
        entries |= sheet.entry(column, Entry(choice(*terms, IGNORE) if terms else IGNORE))
        if len(terms) > 1:
            sentences.append(f"{column.name!r} may be our direction on the floating or fixed leg.")
        elif terms:
            sentences.append(f"{column.name!r} may be '{terms[0]}'.")
    sentences.append(f"Map a column that holds a term to that term, and any other to {IGNORE}.")
    sheet.ask(" ".join(sentences), entries, passed_on=all(column.heading for column in unknown))
