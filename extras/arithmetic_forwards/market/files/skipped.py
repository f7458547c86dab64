"""Check that no row which we skip in the trades could matter to the result."""

import re
from collections import Counter
from datetime import date

import numpy as np
import pandas as pd

from ..._checks import Array
from ..data.problems import other_rows, shortened
from ..data.questions import ask
from . import words
from .dates import date_or_none, is_date
from .headings import spaced
from .index_names import names_an_index
from .numerals import readings_of
from .sheet import Sheet
from .vocabulary import TRADES

MOST_TOTALS = 50  # we check only this many totals, counted from the end of the file
_AMOUNTS = ("payment_lag", "lookback", "lockout", "gearing", "spread", "floor", "cap")  # terms
_NAMES_A_LEG = re.compile(r"\b(fix(?!ed income|ing)|fxd|float|flt|legs?\b)")


def _parts_of_a_leg(fields: list[str], first_end: date) -> int:
    """Count how many of an index, a start, an end, a frequency and a notional the fields hold."""
    dates = [field for field in fields if is_date(field)]
    others = [field for field in fields if field not in dates]
    readings = [date_or_none(field, dayfirst) for field in dates for dayfirst in (True, False)]
    runs_on = any(day and day >= first_end for day in readings)  # dates in a title are in the past
    has_index = any(map(names_an_index, others))
    has_frequency = any(words.understands(words.frequency, field) for field in others)
    has_amount = any(re.search(r"\d", field) for field in others)
    return min(len(dates), 2 if runs_on else 1) + has_index + has_frequency + has_amount


def _may_be_a_leg(cells: list[str], first_end: date) -> bool:
    """Say whether a row has nearly all the terms of a leg, even if its cells have run together."""
    text = "\t".join(cells)
    splits = (re.split(marks, text) for marks in (r"\t", r"""\s*[,;|\t"]\s*""", r"[\s,;]+"))
    return any(_parts_of_a_leg(list(filter(None, fields)), first_end) >= 4 for fields in splits)


def _amounts(sheet: Sheet, cells: list[str]) -> list[float]:
    """Return the possible values of the cell that a row has in the column of notionals."""
    cell = "".join(cells[sheet["notional"].number - 1 :][:1])
    return [abs(float(amount)) for amount in readings_of(cell)[0].values()]


def _sums(sheet: Sheet, legs: pd.DataFrame, number: int, cells: list[str]) -> Array:
    """Return the sums that a total in this row could be.

    It could add up all the legs, the sections next to it, or a group that it names.
    """
    notional = legs["notional"].to_numpy()
    sides = np.c_[notional, np.abs(notional), np.maximum(notional, 0), np.minimum(notional, 0)]
    before = np.vstack([np.zeros(4), sides.cumsum(axis=0)])  # the sums above each leg
    breaks = np.searchsorted(sheet.rows, [0, *(row for row, _ in sheet.skipped), np.inf])
    sums = [before[breaks] - before[np.searchsorted(sheet.rows, number)], before[-1]]
    sums.append(sheet.active @ sides)
    label = " ".join(cell for cell in cells if not readings_of(cell)[0]).casefold()
    for column in sheet.columns:
        named = [bool(cell) and cell.casefold() in label for cell in column.cells]
        sums += [(column.codes == code) @ sides for code in np.flatnonzero(named)]
    return np.ravel(np.abs(np.vstack(sums)))


def _false_totals(sheet: Sheet, legs: pd.DataFrame) -> list[int]:
    """Return the skipped rows whose amount is not a sum of legs.

    Such a row is either a leg itself, or a total which shows that a leg is missing.
    """
    if legs["notional"].isna().any():  # a leg that is set aside need not have one
        return []
    below = [row for row in sheet.skipped if row[0] > int(sheet.header_row)]
    false = []
    for number, cells in below[-MOST_TOTALS:]:
        amounts = _amounts(sheet, cells)
        is_a_count = any(amount <= len(sheet.rows) and amount.is_integer() for amount in amounts)
        if not amounts or is_a_count:
            continue
        in_any_unit = np.outer(amounts, [1, 1e3, 1e6, 1e9]).reshape(-1, 1)
        if not np.isclose(in_any_unit, _sums(sheet, legs, number, cells), rtol=1e-3).any():
            false.append(number)
    return false


def _says(text: str) -> frozenset[str]:
    return frozenset(word for word in spaced(text).split() if not word.isdigit())


def _section_headings(sheet: Sheet) -> list[int]:
    """Return the rows of text among the legs, which may apply to the legs below them.

    We cannot tell what such a row says, since it may be in any language. But we leave out comments,
    and rows that only repeat a title or what the next leg itself says. We also leave out rows that
    differ from each other only in their numbers, as page numbers do.
    """
    header_row = int(sheet.header_row)
    above = [_says(title) for number, title in sheet.titles.items() if number < header_row]
    wordings = Counter(_says(title) for title in set(sheet.titles.values()))
    found = []
    for number, cells in sheet.skipped:
        among_legs = header_row < number < sheet.rows[-1] and number in sheet.titles
        if not among_legs or cells[0].startswith("#") or _amounts(sheet, cells):
            continue
        following = int(np.searchsorted(sheet.rows, number))
        own = " ".join(f"{c.heading} {c.cells[c.codes[following]]}" for c in sheet.columns)
        said = _says(sheet.titles[number])
        if not said <= _says(own) and said not in above and wordings[said] == 1:
            found.append(number)
    return found


def _texts(sheet: Sheet) -> dict[int, str]:
    """Return the sheet's name and the text of each skipped row, except repeats of the header."""
    header = [column.heading for column in sheet.columns]
    rows = [(number, cells) for number, cells in sheet.skipped if cells != header]
    return sheet.titles | {number: ", ".join(filter(None, cells)) for number, cells in rows}


def _unapplied_sides(sheet: Sheet, legs: pd.DataFrame, texts: dict[int, str]) -> list[int]:
    """Return the rows of text that say who pays, if the file has no column of directions."""
    if "direction" in legs:
        return []
    sides = {n: spaced(text) for n, text in texts.items() if words.names_a_side(text)}
    # A long text that is not about legs, such as a disclaimer, may use these words too.
    return [n for n, text in sides.items() if len(text.split()) < 9 or _NAMES_A_LEG.search(text)]


def _gives_a_term(sheet: Sheet, legs: pd.DataFrame, text: str) -> bool:
    """Say whether a text gives a term for which the file has no column.

    It does if it says "compounded", or names a term such as a lookback with a number near it.
    """
    parts = spaced(text).split()
    if "compounded" in parts and "averaging" not in legs:
        return True
    parts = [part.removesuffix("ed") for part in parts]
    for at in range(len(parts)):
        for end in at + 1, at + 2:
            claim = TRADES.claim(" ".join(parts[at:end]))
            if not claim or claim.term not in _AMOUNTS:
                continue
            has_column = claim.term.replace("spread", "spread_bp") in sheet
            nearby = parts[max(at - 2, 0) : end + 2]
            if not has_column and any(re.fullmatch(r"\d{1,3}[a-z]*", part) for part in nearby):
                return True
    return False


def _question_groups(sheet: Sheet) -> None:
    """Ask if a row above the header seems to assign one of our columns to the other leg.

    We read only the header itself, so we would otherwise miss such a grouping.
    """
    above = [cells for number, cells in sheet.skipped if number < int(sheet.header_row)]
    if not above or not any(_NAMES_A_LEG.search(spaced(cell)) for cell in above[-1]):
        return

    def group(term: str) -> str:
        return next(filter(None, reversed(above[-1][: sheet[term].number])), "")

    # The other leg's columns are in a different group from the index.
    for term in ("frequency", "direction", "notional", "payment_lag"):
        if term not in sheet or sheet[term].mapped:
            continue
        name = spaced(group(term))
        is_shared = term not in ("frequency", "direction") and not _NAMES_A_LEG.search(name)
        if group(term) == group("index") or re.search("float|flt", name) or is_shared:
            continue
        otherwise = "If not, map that leg's own column to it."
        if term == "direction":
            otherwise = f"If it is the fixed leg's, give {sheet.advice(term, 'fixed_direction')}."
        ask(
            f"{sheet.place(None, term)}: the row above the header groups the columns by leg. It "
            f"puts the index under {shortened(group('index'), 40)!r} and this column elsewhere, so "
            f"this column may belong to the other leg. If it is the floating leg's {term}, give "
            f"{sheet.advice(term, term)}. {otherwise}"
        )


def question_skipped(sheet: Sheet, legs: pd.DataFrame) -> None:
    """Ask about the skipped rows that may matter. `legs` has the terms that the file gives."""
    first_end = min(legs["end"].dropna().dt.date.unique(), default=date.min)
    own_texts = _texts(sheet)
    texts = dict.fromkeys(dict(sheet.skipped), "") | own_texts
    like_legs = [number for number, cells in sheet.skipped if _may_be_a_leg(cells, first_end)]
    false_totals = _false_totals(sheet, legs)
    sides = _unapplied_sides(sheet, legs, own_texts)
    with_terms = [number for number, text in texts.items() if _gives_a_term(sheet, legs, text)]
    suspects = {
        "would be skipped, but holds nearly all the terms of a leg. If it is a leg, put it below "
        "the header with each term in its own cell": like_legs,
        "may be a total, but the notionals that were read do not add up to it. If a leg is "
        "missing, or if this row is itself a leg, write that leg with all its terms": false_totals,
        "may say who pays, but we go by the sign of each notional, and take a negative one to "
        "mean that you pay. If that is not right, add a column 'direction'": sides,
        "may give a term of the legs, but we read each leg from its own row alone. If so, give the "
        "term a column": with_terms,
        "may apply to the legs below it, but we read each leg from its own row alone. If it does "
        "apply, put it in a column": _section_headings(sheet),
    }
    settled = sheet.confirmed_rows
    for problem, numbers in suspects.items():
        if rows := [number for number in numbers if number not in settled]:
            shown = shortened(texts[rows[0]], 80)
            ask(
                f"{sheet.title_place(rows[0])}: {shown!r} {problem}. To skip this text, give "
                f"{sheet.advice_on_rows(rows)}.{other_rows(rows)}"
            )
            settled.update(rows)
    _question_groups(sheet)
