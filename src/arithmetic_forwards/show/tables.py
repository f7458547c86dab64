"""Tables: rounded for the reader, and to ten significant digits in CSV."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from .output import save, text

Rows: TypeAlias = Sequence[Mapping[str, Any]]
# For each key of a row, its heading and its format
Columns: TypeAlias = Mapping[str, tuple[str, str]]


def _cells(rows: Rows, columns: Columns) -> list[list[str]]:
    body = [[format(row[key], spec) for key, (_, spec) in columns.items()] for row in rows]
    return [[heading for heading, _ in columns.values()], *body]


def table(rows: Rows, columns: Columns, name: str = "", keys: Sequence[str] = ()) -> None:
    """Show `columns` of the rows. With a name, also save the table."""
    heading, *body = _cells(rows, columns)
    rule = ["--:" if spec else ":--" for _, spec in columns.values()]
    text("\n".join(f"| {' | '.join(line)} |" for line in (heading, rule, *body)))
    if name:
        save_table(rows, name, keys)


def save_table(rows: Rows, name: str, keys: Sequence[str] = ()) -> None:
    """Save `keys` of the rows, or all, as tables/<name>.csv."""
    keys, file = keys or list(rows[0]), io.StringIO()
    lines = [[f"{v:z.10g}" if isinstance(v, float) else v for v in map(r.get, keys)] for r in rows]
    csv.writer(file, lineterminator="\n").writerows([keys, *lines])
    save(f"tables/{name}.csv", file.getvalue())


def latex(rows: Rows, columns: Columns, name: str) -> None:
    """Save tables/<name>.tex as a bare tabular, in the layout of the note's tables."""
    heading, *body = (" & ".join(line) + r" \\" for line in _cells(rows, columns))
    layout = "@{}l" + "|c" * (len(columns) - 1) + "@{}"
    lines = [rf"\begin{{tabular}}{{{layout}}}", heading, r"\hline", *body, r"\end{tabular}"]
    save(f"tables/{name}.tex", "\n".join(lines) + "\n")
