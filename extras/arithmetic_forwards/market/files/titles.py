"""Questions about the units and currencies that a title or a footnote names.

Such a text may refer to any column, so we ask about it and never apply it.
"""

import re
from itertools import pairwise

import numpy as np

from ..._checks import Array
from ..data.indices import BY_CURRENCY, INDICES
from ..data.problems import shortened
from ..data.questions import ask
from . import words
from .headings import CURRENCIES, CURRENCY_SIGNS, plain, spaced
from .index_names import index_name, names_an_index, overnight
from .numerals import MONEY_SIGN, MONEY_UNITS, bare
from .sheet import Sheet

# An abbreviation counts only where it can be a unit: MM may also be a money market or a month.
_BEFORE = rf"(?:\bin |[(\[]|(?:{MONEY_SIGN.pattern}) ?)"
_SCALES = {
    "bn": rf"billion|\b(bn|bln)\b|{_BEFORE}(bn?)\b",
    "m": rf"million|\b(mio|mln|mn)\b|{_BEFORE}(mm?|mn)\b(?![-/.]d)|(x|in) ?1,?000,?000",
    "k": rf"thousand|(?<![\d,.])000'?s?\b|{_BEFORE}k\b|(x|in) ?1,?000",
}
_RATE_UNITS = {"bp": r"\bbps?\b|basis points?", "%": r"(?<!\d)%|per ?cent", "decimal": "decimals?"}

LARGEST_LEG = 1e11


def _stated(sheet: Sheet, patterns: dict[str, str]) -> tuple[str, str]:
    """Return the first title that names one of these units, and that unit, or two empty texts."""
    for title in sheet.titles.values():
        for unit, pattern in patterns.items():
            if re.search(pattern, plain(title)):
                return shortened(title, 80), unit
    return "", ""


def question_scale(sheet: Sheet, notional: Array) -> None:
    """Ask if the notionals have no unit, and a title names one that they could be in."""
    title, unit = _stated(sheet, _SCALES)
    if not unit:
        return
    unitless = bare(sheet, "notional") & np.isfinite(notional)
    largest = np.abs(notional[unitless]).max(initial=0)
    if 0 < largest * 10 ** MONEY_UNITS[unit] <= LARGEST_LEG:
        ask(
            f"{sheet.file}: {title!r} may give the unit of '{sheet['notional'].name}'. "
            f"{sheet.which_unit(['notional'], unit, 'ones')}"
        )


def question_rate_unit(sheet: Sheet, terms: list[str], unit: str) -> bool:
    """Ask if a title contradicts the unit that we assumed, and return whether we asked."""
    title, stated = _stated(sheet, _RATE_UNITS)
    _, confirmed = _stated(sheet, {unit: _RATE_UNITS[unit]})
    if not stated or confirmed or not bare(sheet, terms[0]).any():
        return False
    ask(
        f"{sheet.file}: we would take the unit of '{sheet[terms[0]].name}' to be {unit}, but "
        f"{title!r} says {stated}. {sheet.which_unit(terms, stated, unit)}"
    )
    return True


def _currencies(title: str) -> set[str]:
    """Return the currencies that a title names by a code, a name, a sign or an overnight index."""
    named = {words.currency(sign) for sign in CURRENCY_SIGNS if sign in plain(title)}
    parts = spaced(title).split()
    for part in [*parts, *map(" ".join, pairwise(parts))]:
        if index := overnight(part):
            named.add(INDICES[index].currency)
        elif names_an_index(part) and index_name(part).kind == "foreign":
            named.add(part.upper())
        elif part in CURRENCIES.split() or words.understands(words.currency_name, part):
            named.add(words.currency(part))
    return (named - {"", "$"}) or ({"USD", "CAD"} if "$" in named else set())


def _texts_by_row(sheet: Sheet) -> dict[int, str]:
    """Return the titles and the top cells of unread columns, except in rows the map confirms."""
    texts = dict(sheet.titles)
    if not sheet.is_frame and not sheet.ignores_the_rest:
        texts[sheet.rows[0]] = ", ".join(c.cells[0] for c in sheet.extras(sheet.terms))
    return {n: text for n, text in texts.items() if n not in sheet.confirmed_rows}


def named_currencies(sheet: Sheet) -> set[str]:
    """Return the currencies that the file names outside its data."""
    return {name for text in _texts_by_row(sheet).values() for name in _currencies(text)}


def currency_doubts(sheet: Sheet) -> dict[str, str]:
    """Return the question to ask for each currency other than those that the file names.

    If the file names no currency, there are no questions.
    """
    texts = _texts_by_row(sheet)
    rows = [number for number, text in texts.items() if _currencies(text)]
    if not rows:
        return {}
    text = (
        f"{sheet.title_place(rows[0])}: {shortened(texts[rows[0]], 80)!r} names a different "
        "currency from that of the legs. Give the file for their currency. If this is the right "
        f"file after all, give {sheet.advice_on_rows(rows)}."
    )
    return dict.fromkeys(BY_CURRENCY.keys() - named_currencies(sheet), text)
