"""Which way each leg faces: by the sign of its notional, or by a column of words.

The direction of a whole swap is that of its fixed leg, which is the opposite of the leg that we
price. So a column is applied only as far as it says whose it is, and any doubt is reported.
"""

import re
from dataclasses import dataclass

import numpy as np

from ..._checks import Array, Flags, Integers
from ..data.problems import Provisional, notice
from . import words
from .column_map import IGNORE
from .headings import is_blank, key, spaced
from .sheet import Column, Sheet
from .unread import rows_with
from .words import PAY, RECEIVE, Direction, understands

TERMS = ("floating_direction", "fixed_direction", "direction")
_FIXED_LEG = re.compile(r"\b(fixed|fix|fxd|coupon|cpn|strike)\b")
_RATE = re.compile(r"-?\d{0,2}([.,]\d+ ?%?|\d ?%)")


@dataclass(frozen=True)
class _Reading:
    """The sign that each of a column's cells gives to a floating leg, if it gives one.

    `named` are the cells that say which leg they mean.
    """

    signs: dict[str, int]
    named: frozenset[str] = frozenset()

    def by_row(self, column: Column) -> Integers:
        return column.spread([self.signs.get(cell, 0) for cell in column.cells], int)


def _read(said: dict[str, Direction], term: str) -> _Reading:
    """A cell that names a leg means that one. Any other means the leg of the column's term."""
    named = [cell for cell, (_, leg) in said.items() if leg in ("fixed", "floating")]
    signs = {}
    for cell, (sign, leg) in said.items():
        of_fixed_leg = leg == "fixed" if cell in named else term == "fixed_direction"
        signs[cell] = -sign if of_fixed_leg else sign
    return _Reading(signs, frozenset(named))


def _understood(cells: list[str]) -> dict[str, Direction]:
    said = {cell: words.direction(cell) for cell in cells if understands(words.direction, cell)}
    return {cell: direction for cell, direction in said.items() if direction.sign}


def _fixed_leg_column(sheet: Sheet) -> Column | None:
    """A column that suggests that the rows are whole swaps: a fixed leg's term, or some rate."""
    for column in sheet.columns:
        if column in sheet.terms.values():
            continue
        is_label = sheet.vocabulary.is_label(column.heading)
        of_fixed_leg = _FIXED_LEG.search(spaced(column.heading))
        if is_label and not of_fixed_leg:
            continue
        cells = (cell for cell in column.cells_in(sheet.active) if cell.strip("0.,% "))
        filled = [cell for cell in cells if not is_blank(cell)]
        if filled and (of_fixed_leg or all(map(_RATE.fullmatch, filled))):
            return column
    return None


def _remedies(sheet: Sheet, column: Column, reading: _Reading) -> str:
    """A map for each thing that the column may mean."""
    if reading.named == reading.signs.keys():
        choices = {"it is our direction in the swap": "direction"}
    else:
        choices = {
            "it is our direction on the floating leg": "direction",
            "it is ours on the fixed leg": "fixed_direction",
        }
    if column not in sheet.terms.values():
        choices["it says nothing about how these legs face"] = IGNORE
    return " ".join(
        f"If {case}, give {sheet.advice(column, ours)}." for case, ours in choices.items()
    )


def _doubt_signs(sheet: Sheet, column: Column, reading: _Reading, why: str) -> None:
    text = (
        f"{sheet.file}: {why}, so every sign may be reversed. {_remedies(sheet, column, reading)}"
    )
    notice(Provisional(sheet.for_reader(text)))


def _names_its_leg(column: Column) -> bool:
    """Whether the user or the heading has said which leg a column is about."""
    by_heading = words.direction_heading(column.heading) or key(column.heading) == "legdirection"
    return column.mapped or bool(by_heading)


def _doubt_whose(sheet: Sheet, column: Column, reading: _Reading) -> None:
    """A bare Pay is the leg's own. But say so where it might as well be the whole swap's."""
    unnamed = [
        cell
        for cell in column.cells_in(sheet.active)
        if cell in reading.signs and cell not in reading.named
    ]
    if _names_its_leg(column) or not unnamed:
        return
    why = f"'{column.name}' was read as the floating leg's direction, but"
    if any(words.direction(cell).leg == "swap" for cell in unnamed):
        _doubt_signs(sheet, column, reading, f"{why} a payer swap receives its floating leg")
    elif beside := _fixed_leg_column(sheet):
        why += f" beside '{beside.name}' it may be the fixed leg's"
        _doubt_signs(sheet, column, reading, why)


def _refuse_words(sheet: Sheet, term: str) -> None:
    """Long and short, or 1 and -1, have no one meaning for a swap, so the user must give it."""
    column = sheet[term]
    cells = [cell for cell in column.cells_in(sheet.active) if cell not in column.not_understood]
    unknown = [cell for cell in cells if not understands(words.direction, cell)]
    if not unknown:
        return
    remedies = [
        f"If it means that we {first}, give "
        f"{sheet.advice_on_words(term, dict(zip(unknown, (first, second), strict=False)))}."
        for first, second in (("receive", "pay"), ("pay", "receive"))
    ]
    problem = f"is no direction. {' '.join(remedies)}"
    sheet.refuse_or_leave_out(rows_with(column, unknown), term, problem)


def _notice_signs_overruled(sheet: Sheet, column: Column, term: str) -> None:
    """Only the user can say which is right, where the words and the signs always disagree."""
    text = f"{sheet.file}: followed '{column.name}', and took the signs to be the other leg's."
    if column.mapped:
        notice(text)
        return
    remedies = (
        f"If that is right, give {sheet.advice(column, term)}. If the signs are ours "
        f"on the floating legs, give {sheet.advice(column, IGNORE)}."
    )
    notice(Provisional(sheet.for_reader(f"{text} {remedies}")))


def _term_signs(sheet: Sheet, term: str, notional: Array, earlier: Integers) -> _Reading:
    """What a direction's column says."""
    column = sheet[term]
    reading = _read(_understood(column.cells), term)
    said = reading.by_row(column)
    sheet.refuse(said * earlier < 0, column, "contradicts the other column of directions.")

    plus = sheet.parse("notional", lambda cell: cell.startswith("+"), dtype=bool)
    clash = ((said == PAY) & plus) | ((said == RECEIVE) & (notional < 0))
    # Signs that oppose the words in every row are no slip: one of the two is the fixed leg's.
    always = clash[sheet.active].any() and not (said * notional > 0)[sheet.active].any()
    if always and (_names_its_leg(column) or reading.named):
        _notice_signs_overruled(sheet, column, term)
        return reading
    problem = "contradicts the sign of the notional. Correct one of them."
    if always:
        problem += f" {_remedies(sheet, column, reading)}"
        sheet.refuse_or_leave_out(said != 0, term, problem)
    else:
        sheet.refuse(clash, column, problem)
    return reading


def read_directions(sheet: Sheet, notional: Array, fixed: Flags) -> Integers:
    """RECEIVE or PAY for each leg whose row says so in words, and 0 for the others.

    `fixed` are the rows that are themselves fixed legs.
    """
    signs = np.zeros(len(notional), dtype=int)
    for term in TERMS:
        _refuse_words(sheet, term)
    present = [term for term in TERMS if term in sheet]

    def sureness(term: str) -> tuple[bool, bool, bool]:
        return sheet[term].mapped, _names_its_leg(sheet[term]), term == "direction"

    # The surest column goes first, and a later one only fills its blanks.
    for term in sorted(present, key=sureness, reverse=True):
        column = sheet[term]
        reading = _term_signs(sheet, term, notional, np.where(fixed, 0, signs))
        if term not in sheet:  # its words oppose every sign
            continue
        said = reading.by_row(column)
        if term == "direction" and ((said != 0) & (signs == 0)).any():
            _doubt_whose(sheet, column, reading)
        of_swap = term == "fixed_direction" or rows_with(column, reading.named)
        said = np.where(fixed & of_swap, -said, said)
        signs = np.where(signs == 0, said, signs)
    return signs


def doubt_unread(sheet: Sheet, column: Column) -> bool:
    """Whether an unread column says pay or receive. If so, say how to apply it."""
    if not all(understands(words.direction, cell) for cell in column.cells):
        return False
    reading = _read(_understood(column.cells), "direction")
    if reading.signs:
        why = f"'{column.name}' gives a direction that was not applied"
        _doubt_signs(sheet, column, reading, why)
    return bool(reading.signs)
