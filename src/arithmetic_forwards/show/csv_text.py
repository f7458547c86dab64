"""Writing rows as a CSV file, in which a spreadsheet will run no cell as a formula."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from .rows import is_missing

_NUMBER = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?%?|[-+]")


def inert(text: str) -> str:
    """Put an apostrophe before any text that a spreadsheet would run as a formula."""
    text = re.sub(r"^(?=\s*[-=+@＝＋－＠])", "'", text)
    # A spreadsheet that splits at semicolons or tabs must not find a formula inside a cell either.
    return re.sub(r"([;\t\n\r])(?=[ \"]*[-=+@])", r"\1'", text)


def inert_unless_number(text: str) -> str:
    """Apply `inert` unless the text is a number, so that a negative number stays a number."""
    return text if _NUMBER.fullmatch(text) else inert(text)


def as_csv(heading: Iterable[str], lines: Iterable[Iterable[Any]], digits: int) -> bytes:
    """Return the bytes of a CSV file, with each float to `digits` significant digits."""

    def cell(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:z.{digits}g}"
        if not hasattr(value, "__len__") and is_missing(value):
            return ""
        return inert_unless_number(str(value))

    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    for line in (heading, *lines):
        writer.writerow(map(cell, line))
    return file.getvalue().encode()
