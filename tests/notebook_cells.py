"""Run a notebook's cells in this process, which spares each test the start of a kernel."""

from unittest.mock import patch

import nbformat

from arithmetic_forwards import show


def code_cells(path):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def run_cells(cells, names):
    """The text that these cells show."""
    shown = []
    with patch("IPython.display.display", lambda bundle, **options: shown.append(bundle)):
        try:
            for cell in cells:
                exec(cell, names)
        finally:
            show.titles(True)
    return "\n".join(b.get("text/markdown") or b.get("text/plain", "") for b in shown)


def run(path, **parameters):
    """The notebook's variables at the end, and the text that it showed."""
    first, *rest = code_cells(path)
    exec(first, names := {})
    assert parameters.keys() <= names.keys()
    names |= parameters
    return names, run_cells(rest, names)
