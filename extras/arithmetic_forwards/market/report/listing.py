"""The page's list of every trade, with its legs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..data.problems import shortened
from ..findings.review import Review
from ..findings.trades import STATUSES
from .words import count

OTHER_COLUMNS = 3  # how many of the user's own columns a leg shows
WIDEST = 40  # characters of each


@dataclass(frozen=True)
class Line:
    """One line of the list, for a trade or a leg. `cells` are the columns after the status."""

    name: str
    status: str
    note: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Group:
    """The lines of one trade: its own, followed by those of its legs if they add anything.

    `incomplete` says that the trade has a leg which may be averaged but was not priced.
    """

    lines: list[Line]
    incomplete: bool


def _columns(review: Review) -> dict[str, tuple[str, str]]:
    """Return the heading and the format of each column after the status."""
    columns = {
        "index": ("Index", ""),
        "end": ("End", "%Y-%m-%d"),
        "notional": ("Notional", "z,.0f"),
        "present_value": ("Present value", "z,.0f"),
        "size": ("Size (bp)", ".3f"),
        "error": (f"Error ({review.currency})", "+z,.0f"),
    }
    if "desk_pv" in review.legs:
        columns["desk_difference_unweighted"] = ("Yours less unweighted", "+z,.0f")
        columns["desk_difference"] = ("Yours less exact", "+z,.0f")
    return columns


def headings(review: Review) -> list[str]:
    return ["Trade or leg", "Status", *(heading for heading, _ in _columns(review).values())]


def _with_errors(table: pd.DataFrame, method: str) -> pd.DataFrame:
    size = table[f"{method}_error_bp"].abs()
    return table.assign(size=size, error=table[f"{method}_error_money"])


def _texts(column: pd.Series, spec: str) -> list[str]:
    """Format a column, with blanks for missing values. Each distinct value is formatted once."""
    codes, values = pd.factorize(column)
    texts = [format(value, spec) for value in values]
    return [texts[code] if code >= 0 else "" for code in codes.tolist()]


def _lines(review: Review, table: pd.DataFrame) -> list[Line]:
    """Return a line for each row of a table whose index holds the names."""
    columns = [_texts(table[key], spec) for key, (_, spec) in _columns(review).items()]
    cells = zip(*columns, strict=True)
    return list(map(Line, table.index, table["status"], table["note"], cells))


def _leg_notes(review: Review) -> list[str]:
    """Return each leg's note: any reason for setting it aside, and the user's first columns."""
    parts = [review.book.terms["reason"].tolist()]
    for _, column in review.book.others.iloc[:, :OTHER_COLUMNS].items():
        parts.append([shortened(text, WIDEST) for text in _texts(column, "")])
    return [" · ".join(filter(None, texts)) for texts in zip(*parts, strict=True)]


def _legs(review: Review) -> pd.DataFrame:
    """Return every leg, whether priced or not, indexed by its id."""
    terms = review.book.terms.set_index("id")[["trade", "index", "end", "notional"]]
    priced = _with_errors(review.legs.set_index("id"), review.options.method)
    figures = [key for key in ("status", *_columns(review)) if key not in terms]
    legs = terms.join(priced[figures]).fillna({"status": "set aside"})
    return legs.assign(note=_leg_notes(review))


def _trade_note(legs: int, priced: int) -> str:
    if 0 < priced < legs:
        return f"{count(legs, 'leg')}: the figures cover the {count(priced, 'priced leg')}"
    return count(legs, "leg")


def _trade_lines(review: Review, trades: pd.DataFrame, legs: pd.DataFrame) -> dict[str, Line]:
    """Return a summary line for each trade, unless it is a single leg of the same name."""
    legs = legs[legs["trade"].duplicated(keep=False) | (legs["trade"] != legs.index)]
    # A trade shows the notional of its largest leg, and of a priced one if it has any.
    set_aside = legs["status"] == "set aside"
    largest_first = legs.iloc[np.lexsort((-legs["notional"].abs(), set_aside))]
    of_trade = largest_first.groupby("trade")
    table = of_trade.agg(end=("end", "max"), notional=("notional", "first"), count=("end", "size"))
    table["index"] = (
        legs.drop_duplicates(["trade", "index"]).groupby("trade")["index"].agg(" / ".join)
    )
    for key in _columns(review):
        if key.startswith("desk_"):
            table[key] = of_trade[key].sum(min_count=1)
    table = table.join(trades).assign(size=of_trade["size"].max())  # the size of the worst leg
    table["note"] = list(map(_trade_note, table["count"], table["legs"]))
    return {line.name: line for line in _lines(review, table)}


def groups(review: Review) -> list[Group]:
    """Return the trades' lines, starting with the trades that most need attention."""
    legs = _legs(review)
    trades = _with_errors(review.by_trade.set_index("trade"), review.options.method)
    lines: dict[Any, list[Line]] = {name: [] for name in trades.index}
    for name, line in _trade_lines(review, trades, legs).items():
        lines[name].append(line)
    for name, line in zip(legs["trade"], _lines(review, legs), strict=True):
        lines[name].append(line)

    incomplete = set(review.set_aside.loc[review.set_aside["incomplete"], "trade"])
    money = trades["error"].abs().fillna(0)
    order = np.lexsort((-money, trades["status"].map(STATUSES.index)))
    return [Group(lines[name], name in incomplete) for name in trades.index[order]]
