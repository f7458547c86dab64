"""The book's report and its CSV files. Users' text stays text in each of them."""

import re
from copy import deepcopy
from html import escape
from importlib.metadata import version
from platform import python_version
from typing import Any

import pandas as pd

from ..show.output import present, save
from ..show.tables import UNPARSED, Columns, html

_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Averaging error report</title>
<style>
body {{ font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; max-width: 60em; margin: 2em auto;
  padding: 0 1em; }}
h2 {{ margin-top: 1.8em; border-bottom: 1px solid #ccc; break-after: avoid; }}
p {{ overflow-wrap: anywhere; }}
td {{ max-width: 27em; overflow-wrap: break-word; }}
img {{ max-width: 100%; height: auto; }}
.output_html {{ overflow-x: auto; }}
table {{ border-collapse: collapse; margin: 1em 0; font-size: 13.5px;
  font-variant-numeric: tabular-nums; }}
th, td {{ padding: .25em .7em; border-bottom: 1px solid #ddd; }}
</style></head><body>
<h1>Averaging error report</h1>
{body}
<p><small>Computed with {versions}.</small></p>
</body></html>
"""


def paragraph(text: str, lead: str = "") -> None:
    """Show plain text, after an opening in bold."""
    opening = f"<strong>{escape(lead)}</strong> " if lead else ""
    page = f'<p class="{UNPARSED}">{opening}{escape(text)}</p>'
    present({"text/html": page, "text/plain": f"{lead} {text}".strip()})


def table(frame: pd.DataFrame, columns: Columns) -> None:
    """Show these columns, each with its heading and format. One with no format is text."""
    rows: Any = frame.to_dict("records")
    present(html(rows, columns))


def save_csv(frame: pd.DataFrame, name: str) -> None:
    """Save a table. An id that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = {id: re.sub(r"^(?=\s*[-=+@＝＋－＠])", "'", id) for id in frame["id"].unique()}
    # A spreadsheet that splits at semicolons or tabs must not find a formula inside an id either.
    safe = {id: re.sub(r"([;\t\n\r])(?=[ \"]*[-=+@])", r"\1'", text) for id, text in safe.items()}
    text = frame.assign(id=frame["id"].map(safe)).to_csv(index=False, lineterminator="\n")
    save(name, text.encode("utf-8" if text.isascii() else "utf-8-sig"))  # Excel needs the mark


def as_html(notebook: Any) -> str:
    """An executed notebook as one page, with no code, no scripts and nothing to fetch."""
    from nbconvert import HTMLExporter

    page = deepcopy(notebook)
    page.cells = [c for c in page.cells if "notebook-only" not in c.metadata.get("tags", ())]
    hidden = ("input", "input_prompt", "output_prompt", "anchor_links")
    options = {f"exclude_{part}": True for part in hidden}
    exporter: Any = HTMLExporter(template_name="basic", **options)  # type: ignore[no-untyped-call]
    libraries = (f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "QuantLib"))
    versions = ", ".join([f"Python {python_version()}", *libraries])
    return _PAGE.format(body=exporter.from_notebook_node(page)[0], versions=versions)
