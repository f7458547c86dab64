"""The unit that a workbook shows beside a number, through the cell's number format."""

import re
from decimal import Decimal
from functools import lru_cache

from .column import InOnes, Stored
from .headings import plain, units
from .numerals import MONEY_SIGN

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[-+]|.', re.I | re.S)
_DIGITS = {"0", "#", "?", "general"}


def _words(tokens: list[str]) -> str:
    """Return the text that some tokens display, without punctuation or currency signs.

    We do not need the currency, because a leg's index implies it.
    """
    shown = "".join(token.strip('"\\') for token in tokens if token[0] not in "[_*")
    return "".join(re.findall(r"[^\W_]|%", MONEY_SIGN.sub("", plain(shown))))


@lru_cache(maxsize=1024)
def _scale_and_unit(number_format: str, negative: bool) -> tuple[int, str]:
    """Return the power of ten from the stored number to the displayed one, and its unit."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    tokens = sections[1] if negative and len(sections) > 1 else sections[0]
    digits = [at for at, token in enumerate(tokens) if token.lower() in _DIGITS]
    if not digits:
        return 0, ""
    before = _words(tokens[: digits[0]])
    after = tokens[digits[-1] + 1 :]
    unit = _words(after) or (before if units(before) else "")
    # Each comma after the last digit divides the displayed number by 1000, and an unquoted %
    # multiplies it by 100.
    return 2 * tokens.count("%") - 3 * after.count(","), unit


def as_shown(value: float, number_format: str) -> Stored:
    """Return a number with the unit that its format displays.

    For example, a cell that displays `100,000k` is read as 100000k, whether it stores 100000 or
    100000000.
    """
    power, unit = _scale_and_unit(number_format, value < 0)
    if not unit:
        return InOnes(repr(value)) if power < 0 else Stored(repr(value))
    return Stored(f"{Decimal(repr(value)).scaleb(power):f}{unit}")
