"""Showing tables with rounded numbers, and saving them as CSV or LaTeX."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .csv_text import as_csv
from .output import save, text
from .rows import as_dicts, is_missing
from .runs import TABLE_RECORD, Run, record_of
from .tex import MATHEMATICS, as_latex

Rows: TypeAlias = Sequence[Mapping[str, Any]]
# For each key of a row, its heading and its format
Columns: TypeAlias = Mapping[str, tuple[str, str]]

_BAR = re.compile(r"(?<!\\)\|")


def cells(rows: Rows, columns: Columns) -> list[list[str]]:
    """Return the heading and the rows, with every cell formatted as text."""

    def cell(value: Any, key: str, spec: str) -> str:
        try:
            return "n/a" if is_missing(value) else format(value, spec)
        except (TypeError, ValueError):
            raise ValueError(
                f"Column {key!r} holds {value!r}, which the format {spec!r} cannot show: give the "
                "column a format that suits all its values."
            ) from None

    body = [[cell(row[key], key, spec) for key, (_, spec) in columns.items()] for row in rows]
    return [[str(heading) for heading, _ in columns.values()], *body]


def _in_full(rows: Iterable[Any], columns: Mapping[str, Any]) -> tuple[Rows, Columns]:
    """Return every row as a dict, and every column as its heading and its format."""
    if not isinstance(columns, Mapping) or not all(map(np.iterable, columns.values())):
        raise ValueError('columns must map each key to a format, as in {"name": "", "bp": ".2f"}.')
    rows = as_dicts(rows, list(columns))
    for number, row in enumerate(rows, 1):
        if missing := [key for key in columns if key not in row]:
            raise ValueError(
                f"Row {number} of the table has no {missing[0]!r}: add that key to the row, or "
                "remove it from columns."
            )
    columns = {key: (key, c) if isinstance(c, str) else c for key, c in columns.items()}
    return rows, columns


def _as_markdown(cell: str) -> str:
    """Escape vertical bars and remove line breaks, which would break a Markdown table."""
    cell = " ".join(cell.splitlines())
    cell = MATHEMATICS.sub(lambda formula: _BAR.sub(r"\\vert{}", formula[0]), cell)
    return _BAR.sub(r"\\|", cell)


def table(
    rows: Iterable[Any], columns: Mapping[str, Any], name: str = "", keys: Sequence[str] = ()
) -> None:
    """Show the rows as a table and, if it has a name, save it with `save_table`.

    Parameters
    ----------
    rows : a DataFrame, or an iterable of dicts, of named tuples, or of plain tuples in the order of
        the columns.
    columns : a dict from each key to its heading and format, as in {"bp": ("Error (bp)", ".2f")}.
        If the key is also the heading, give only the format, as in {"Method": ""}.
    name, keys : the name of the CSV file, and the keys to save in it, all of them by default.

    Raises
    ------
    ValueError : if a row lacks one of the columns, or a format does not suit a value.
    """
    rows, columns = _in_full(rows, columns)
    heading, *body = (list(map(_as_markdown, line)) for line in cells(rows, columns))
    rule = ["--:" if spec else ":--" for _, spec in columns.values()]
    text("\n".join(f"| {' | '.join(line)} |" for line in (heading, rule, *body)))
    if name:
        save_table(rows, name, keys if rows else keys or list(columns))


def save_table(rows: Iterable[Any], name: str, keys: Sequence[str] = (), digits: int = 10) -> None:
    """Save the rows as tables/<name>.csv, in the folder that `save_to` has named.

    The rows are as for `table`. `keys` chooses the columns, all of them by default, and is needed
    to name the values of plain tuples. Floats keep `digits` significant digits. Text that a
    spreadsheet would run as a formula gets a leading apostrophe.
    """
    keys = () if keys is None else keys
    keys = [keys] if isinstance(keys, str) and keys else list(keys)
    rows = as_dicts(rows, keys)
    known = list(dict.fromkeys(key for row in rows for key in row))
    if not known and not keys:
        raise ValueError("The table has no rows: to save its heading alone, pass keys.")
    if rows and (unknown := [key for key in keys if key not in known]):
        raise ValueError(f"No row has the key {unknown[0]!r}. The keys are {known}.")
    keys = keys or known
    save({f"tables/{name}.csv": as_csv(keys, (map(row.get, keys) for row in rows), digits)})


def _tabular(rows: Iterable[Any], columns: Mapping[str, Any]) -> str:
    rows, columns = _in_full(rows, columns)
    heading, *body = (" & ".join(map(as_latex, line)) + r" \\" for line in cells(rows, columns))
    layout = "@{}l" + "|c" * (len(columns) - 1) + "@{}"
    lines = [rf"\begin{{tabular}}{{{layout}}}", heading, r"\hline", *body, r"\end{tabular}", ""]
    return "\n".join(lines)


def latex(rows: Iterable[Any], columns: Mapping[str, Any], name: str) -> None:
    """Save a table as tables/<name>.tex, in the folder that `save_to` has named.

    The rows and columns are as for `table`. The file holds a bare tabular, laid out like the note's
    tables. Mathematics between dollar signs is kept, and all other text is escaped.
    """
    save({f"tables/{name}.tex": _tabular(rows, columns).encode()})


def note_table(rows: Rows, columns: Columns, number: int, runs: Sequence[Run]) -> None:
    """Save the note's Table `number` as LaTeX, with the settings of its `runs` in a comment."""
    source = f"{_tabular(rows, columns)}{TABLE_RECORD}{record_of(runs)}\n"
    save({f"tables/table_{number}.tex": source.encode()})
