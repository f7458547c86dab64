"""Run a notebook's cells in this process, which spares each test the start of a kernel."""

from unittest.mock import patch

import nbformat


def code_cells(path):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def run(path, **parameters):
    """The notebook's variables at the end, and the text that it showed."""
    first, *rest = code_cells(path)
    names, shown = {}, []
    exec(first, names)
    assert parameters.keys() <= names.keys()
    names |= parameters
    with patch("IPython.display.display", lambda bundle, **options: shown.append(bundle)):
        for cell in rest:
            exec(cell, names)
    return names, "\n".join(b.get("text/markdown") or b.get("text/plain", "") for b in shown)
