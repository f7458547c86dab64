"""Whether each leg is paid or received, from the sign of its notional or a column of words.

A whole swap takes its direction from its fixed leg, which is the opposite of the floating leg that
we price. So we apply a column only if it is clear which leg it refers to, and otherwise ask.
"""

import re
from dataclasses import dataclass

import numpy as np

from ..._checks import Array, Flags, Integers
from ..data.problems import notice
from ..data.questions import ask
from . import words
from .column import Column
from .column_map import IGNORE, OK
from .headings import is_blank, key, spaced
from .leg_kinds import unexplained_blanks
from .sheet import Sheet
from .words import PAY, RECEIVE, Direction, understands

TERMS = ("floating_direction", "fixed_direction", "direction")
FIXED_LEG = re.compile(r"\b(fixed|fix|fxd|coupon|cpn|strike)\b")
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
    """Work out the sign that each cell gives to the floating leg.

    A cell that names a leg, such as `Pay Fixed`, refers to that leg. Any other cell refers to the
    leg that the column's term names.
    """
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
    """Find a column which suggests that each row is a whole swap.

    That is a column whose heading mentions the fixed leg, or whose cells all look like rates.
    """
    trusted = sheet.ignores_the_rest and key(sheet["direction"].heading) == "direction"
    for column in sheet.columns:
        if column.mapped or column in sheet.terms.values():
            continue
        of_fixed_leg = FIXED_LEG.search(spaced(column.heading))
        if (trusted or sheet.vocabulary.is_label(column.heading)) and not of_fixed_leg:
            continue
        cells = (cell for cell in column.cells_in(sheet.active) if cell.strip("0.,% "))
        filled = [cell for cell in cells if not is_blank(cell)]
        if filled and (of_fixed_leg or all(map(_RATE.fullmatch, filled))):
            return column
    return None


def _names_its_leg(column: Column) -> bool:
    """Say whether the column map or the heading states which leg a column refers to."""
    by_heading = words.direction_heading(column.heading) or key(column.heading) == "legdirection"
    return column.mapped or bool(by_heading)


def _question_whose(sheet: Sheet, reading: _Reading) -> None:
    """Ask whether a plain `Pay` refers to the row's own leg or to the whole swap.

    We ask only if something in the file suggests whole swaps.
    """
    column = sheet["direction"]
    cells = column.cells_in(sheet.active)
    unnamed = [cell for cell in cells if cell in reading.signs and cell not in reading.named]
    if _names_its_leg(column) or not unnamed:
        return
    if any(words.direction(cell).leg == "swap" for cell in unnamed):
        why = (
            "this may be the direction of the whole swap, and a payer swap receives its floating "
            "leg"
        )
    elif beside := _fixed_leg_column(sheet):
        why = f"beside '{beside.name}' it may be the fixed leg's direction"
    else:
        return
    ask(
        f"{sheet.place(None, column)}: {why}, so every sign may be reversed. If it is your "
        f"direction on the row's own leg, give {sheet.advice(column, 'direction')}. If it is your "
        f"direction on the fixed leg, give {sheet.advice(column, 'fixed_direction')}."
    )


def _check_words(sheet: Sheet, term: str) -> None:
    """Ask the user to translate any words that do not say pay or receive.

    Long and short, or 1 and -1, have no single meaning for a swap.
    """
    column = sheet[term]
    cells = column.cells_in(sheet.active)
    unknown = [cell for cell in cells if not understands(words.direction, cell)]
    if not unknown:
        return
    rows = column.rows_with(unknown)
    quoted = column.cells[column.codes[np.argmax(rows & sheet.active)]]
    unknown.sort(key=lambda cell: cell != quoted)
    if "-" in cells:  # beside an unknown word such as +, a dash may be a minus and not a blank
        unknown.append("-")
    remedies = [
        f"If it means that you {first}, give "
        f"{sheet.advice_on_words(term, dict(zip(unknown, (first, second), strict=False)))}."
        for first, second in (("receive", "pay"), ("pay", "receive"))
    ]
    sheet.refuse(
        rows, term, f"does not say whether you pay or receive the leg. {' '.join(remedies)}"
    )


def _check_signs(sheet: Sheet, term: str, said: Integers, notional: Array) -> None:
    """Check the words of a column against the signs of the notionals.

    A contradiction in only some rows is a mistake, and is refused. A contradiction in every row
    suggests that either the words or the signs refer to the fixed leg, so we ask which to follow.
    """
    column = sheet[term]
    plus = sheet.parse("notional", lambda cell: cell.startswith("+"), dtype=bool)
    clash = ((said == PAY) & plus) | ((said == RECEIVE) & (notional < 0))
    always = clash[sheet.active].any() and not (said * notional > 0)[sheet.active].any()
    if not always:
        sheet.refuse(clash, term, "contradicts the sign of the notional. Correct one of them.")
    elif column.mapped:
        notice(
            f"{sheet.file}: took the directions from '{column.name}'. The signs of the notionals "
            "say the opposite, so they were taken to refer to the other leg."
        )
    else:
        ask(
            f"{sheet.place(None, column)}: it contradicts the sign of the notional in every row. "
            f"To follow its words, give {sheet.advice(column, term)}. If the signs give your "
            f"direction on the floating legs, map the column to {IGNORE}."
        )


def _question_blanks(sheet: Sheet, term: str, unsaid: Flags) -> None:
    rows = unexplained_blanks(sheet, term) & unsaid & sheet.active
    if not rows.any():
        return
    pay, receive, by_sign = (
        sheet.advice_on_cells(rows, term, meaning) for meaning in ("pay", "receive", OK)
    )
    problem = (
        "stands in a column whose other cells are filled in, and may mean either direction. Fill "
        f"it in, or give {pay} or {receive}. If the sign of the notional gives the direction of "
        f"all such legs, give {by_sign}."
    )
    ask(sheet.about(rows, term, problem))


def read_directions(sheet: Sheet, notional: Array, fixed: Flags) -> Integers:
    """Return RECEIVE or PAY for each leg whose row says so in words, and 0 for the others.

    `fixed` marks the rows that are themselves fixed legs.
    """
    signs = np.zeros(len(notional), dtype=int)
    for term in TERMS:
        _check_words(sheet, term)
    present = [term for term in TERMS if term in sheet]

    def sureness(term: str) -> tuple[bool, bool, bool]:
        return sheet[term].mapped, _names_its_leg(sheet[term]), term == "direction"

    # The most reliable column is read first, and later ones only fill in its blanks.
    for term in sorted(present, key=sureness, reverse=True):
        column = sheet[term]
        reading = _read(_understood(column.cells), term)
        said = reading.by_row(column)
        contradicts = (said * signs < 0) & ~fixed
        sheet.refuse(
            contradicts, term, "contradicts the other column of directions. Correct one of them."
        )
        _check_signs(sheet, term, said, notional)
        if term == "direction" and ((said != 0) & (signs == 0)).any():
            _question_whose(sheet, reading)
        of_swap = term == "fixed_direction" or column.rows_with(reading.named)
        signs = np.where(signs == 0, np.where(fixed & of_swap, -said, said), signs)
    for term in present:
        _question_blanks(sheet, term, signs == 0)
    return signs
