"""A review's files, and how a notebook shows what holds users' text. That text stays text."""

import csv
import io
import re
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from html import escape
from typing import IO, Any

import numpy as np
import pandas as pd

from ..show.output import destination, present
from ..show.tables import UNPARSED, Columns, html
from .findings import Review
from .page import render

CHUNK = 500_000  # rows of a CSV file in memory as text
_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?%?")


def _inert(text: str) -> str:
    """What a spreadsheet would run as a formula gets a leading apostrophe."""
    text = re.sub(r"^(?=\s*[-=+@＝＋－＠])", "'", text)
    # A spreadsheet that splits at semicolons or tabs must not find a formula inside a cell either.
    return re.sub(r"([;\t\n\r])(?=[ \"]*[-=+@])", r"\1'", text)


def _as_text(column: pd.Series) -> Any:
    """Each distinct value is formatted once, which is what a book's many equal coupons need."""
    codes, values = pd.factorize(column)
    if column.dtype.kind == "f":
        texts = list(map(repr, values.tolist()))
    elif column.dtype.kind == "O":
        names = column.name in ("id", "trade")  # elsewhere, a negative number stays a number
        texts = [t if not names and _NUMBER.fullmatch(t) else _inert(t) for t in map(str, values)]
    else:
        texts = values.astype(str).tolist()
    return np.array([*texts, ""], dtype=object)[codes]


def write_csv(frame: pd.DataFrame, file: IO[bytes]) -> None:
    texts = (map(str, column.unique()) for _, column in frame.items() if column.dtype.kind == "O")
    plain = "".join(map("".join, [map(str, frame), *texts])).isascii()
    # Excel needs the byte-order mark to see that a file is UTF-8.
    text = io.TextIOWrapper(file, "utf-8" if plain else "utf-8-sig", newline="")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_inert(str(name)) for name in frame)
    for start in range(0, len(frame), CHUNK):
        columns = (_as_text(column) for _, column in frame.iloc[start : start + CHUNK].items())
        writer.writerows(zip(*columns, strict=True))
    text.detach()


def files(review: Review) -> dict[str, bytes | Callable[[IO[bytes]], None]]:
    """The report and its tables, by name: each one's content, or a function that writes it."""
    tables = {"coupons": review.coupons, "legs": review.legs, "by_trade": review.by_trade}
    writers = {f"{name}.csv": partial(write_csv, frame) for name, frame in tables.items()}
    return {**writers, "report.html": render(review).encode()}


def save_csv(frame: pd.DataFrame, name: str) -> None:
    """Save a table, if the notebook's runner has named a folder."""
    if path := destination(name):
        with path.open("wb") as file:
            write_csv(frame, file)


def paragraph(text: str, lead: str = "") -> None:
    """Show plain text, after an opening in bold."""
    opening = f"<strong>{escape(lead)}</strong> " if lead else ""
    page = f'<p class="{UNPARSED}">{opening}{escape(text)}</p>'
    present({"text/html": page, "text/plain": f"{lead} {text}".strip()})


def table(frame: pd.DataFrame, columns: Columns) -> None:
    """Show these columns, each with its heading and format. One with no format is text."""
    rows: Any = frame.to_dict("records")
    present(html(rows, columns))


def as_html(notebook: Any) -> str:
    """An executed notebook as one page with no code. This alone needs nbconvert, from `[lab]`."""
    from nbconvert import HTMLExporter

    page = deepcopy(notebook)
    page.cells = [c for c in page.cells if "notebook-only" not in c.metadata.get("tags", ())]
    hidden = {
        f"exclude_{x}": True for x in ("input", "input_prompt", "output_prompt", "anchor_links")
    }
    exporter: Any = HTMLExporter(template_name="basic", **hidden)  # type: ignore[no-untyped-call]
    return f'<!DOCTYPE html>\n<meta charset="utf-8">\n{exporter.from_notebook_node(page)[0]}'
