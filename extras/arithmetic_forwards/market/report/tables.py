"""A review's files: the page, and tables in which no cell can run as a formula."""

import csv
import io
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np
import pandas as pd

from ...show.csv_text import inert, inert_unless_number
from ..findings.review import Review
from .page import render

CHUNK = 500_000  # rows of a CSV file in memory as text


def _as_text(column: pd.Series) -> Any:
    """Format a column for a CSV file.

    Each distinct value is formatted only once, which saves time because many of a book's coupons
    are equal.
    """
    codes, values = pd.factorize(column)
    if column.dtype.kind == "f":
        texts = [repr(value) for value in values.tolist()]
    elif column.dtype.kind != "O":
        texts = values.astype(str).tolist()
    elif column.name in ("id", "trade"):
        texts = [inert(str(value)) for value in values]
    else:
        texts = [inert_unless_number(str(value)) for value in values]
    texts.append("")  # a missing value has the code -1
    return np.array(texts, dtype=object)[codes]


def _is_ascii(frame: pd.DataFrame) -> bool:
    texts = [str(heading) for heading in frame]
    for _, column in frame.items():
        if column.dtype.kind == "O":
            texts += map(str, column.unique())
    return "".join(texts).isascii()


def write_csv(frame: pd.DataFrame, file: IO[bytes]) -> None:
    # Excel needs the byte-order mark to see that a file is UTF-8.
    encoding = "utf-8" if _is_ascii(frame) else "utf-8-sig"
    text = io.TextIOWrapper(file, encoding, newline="")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(inert(str(name)) for name in frame)
    for start in range(0, len(frame), CHUNK):
        chunk = frame.iloc[start : start + CHUNK]
        columns = [_as_text(column) for _, column in chunk.items()]
        writer.writerows(zip(*columns, strict=True))
    text.detach()


def files(review: Review) -> dict[str, bytes | Callable[[IO[bytes]], None]]:
    """Return the report and its tables by file name, as bytes or as functions that write them."""
    tables = {"coupons": review.coupons, "legs": review.legs, "by_trade": review.by_trade}
    writers = {f"{name}.csv": partial(write_csv, frame) for name, frame in tables.items()}
    return {**writers, "report.html": render(review).encode()}
