"""Show and save a review's findings in a notebook, with the user's text safely escaped."""

from functools import partial
from html import escape
from typing import Any

import pandas as pd

from ...show.output import present, save
from ...show.tables import Columns, Rows, cells
from .tables import write_csv

UNPARSED = "tex2jax_ignore mathjax_ignore"  # or Jupyter would typeset what lies between two $


def _html(rows: Rows, columns: Columns) -> dict[str, str]:
    """Return a table as escaped HTML and as plain text.

    A column with no format is aligned to the left.
    """
    lines = cells(rows, columns)
    sides = ["right" if spec else "left" for _, spec in columns.values()]

    def row(tag: str, line: list[str]) -> str:
        markup = ""
        for side, cell in zip(sides, line, strict=True):
            markup += f"<{tag} style=text-align:{side}>{escape(cell)}</{tag}>"
        return f"<tr>{markup}</tr>"

    body = "\n".join(row("td", line) for line in lines[1:])
    parts = f"<thead>{row('th', lines[0])}</thead>\n<tbody>{body}</tbody>"
    plain = "\n".join(" | ".join(line) for line in lines)
    return {"text/html": f'<table class="{UNPARSED}">{parts}</table>', "text/plain": plain}


def save_csv(frame: pd.DataFrame, name: str) -> None:
    """Save a table, if the notebook's runner has named a folder."""
    save({name: partial(write_csv, frame)})


def paragraph(text: str, lead: str = "") -> None:
    """Show plain text, after an opening in bold."""
    opening = f"<strong>{escape(lead)}</strong> " if lead else ""
    page = f'<p class="{UNPARSED}">{opening}{escape(text)}</p>'
    present({"text/html": page, "text/plain": f"{lead} {text}".strip()})


def table(frame: pd.DataFrame, columns: Columns) -> None:
    """Show these columns, each with its heading and format. A column with no format is text."""
    rows: Any = frame.to_dict("records")
    present(_html(rows, columns))
