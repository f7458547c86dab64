"""Errors and notices about the inputs."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike

MAX_NAMED = 10  # the most rows that one message names


class InputNotice(UserWarning):
    """A warning that a reader left something out, or had to assume how to read it."""


_COLLECTED: ContextVar[list[str]] = ContextVar("notices")


def notice(message: str) -> None:
    if (collected := _COLLECTED.get(None)) is None:
        warnings.warn(message, InputNotice, stacklevel=3)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collecting_notices() -> Iterator[list[str]]:
    """Collect this thread's notices in a list, instead of issuing them as warnings."""
    token = _COLLECTED.set([])
    try:
        yield _COLLECTED.get()
    finally:
        _COLLECTED.reset(token)


class RowError(ValueError):
    """A fault at position `at` of some arrays.

    A caller that knows which file the arrays came from catches it, and names the row. `entries`
    holds all the positions that have the same fault, starting with `at`.
    """

    def __init__(self, at: int, column: str, problem: str, entries: ArrayLike = ()) -> None:
        super().__init__(problem)
        self.at = at
        self.column = column
        self.entries = np.union1d([at], entries).astype(int)


def refuse_first(bad: ArrayLike, column: str, problem: str | Callable[[int], str]) -> None:
    """Raise a RowError for the first bad row, if there is one.

    `problem` is the message, or a function that makes it from the row's position.
    """
    entries = np.flatnonzero(bad)
    if entries.size:
        at = int(entries[0])
        raise RowError(at, column, problem if isinstance(problem, str) else problem(at), entries)


def shortened(text: str, width: int) -> str:
    """Cut a long text to `width`, and end it with an ellipsis to show that it was cut."""
    return text if len(text) <= width else f"{text[: width - 1]}…"


def other_rows(rows: Sequence[object]) -> str:
    """Return a sentence that names the other rows, to follow a message about the first one.

    It names at most nine, and counts the rest.
    """
    if len(rows) < 2:
        return ""
    named = ", ".join(map(str, rows[1:MAX_NAMED]))
    if len(rows) > MAX_NAMED:
        named += f" and {len(rows) - MAX_NAMED:,} more"
    return f" The same goes for {'row' if len(rows) == 2 else 'rows'} {named}."
