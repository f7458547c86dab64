"""Run a notebook's cells in this process, which spares each test the start of a kernel.

A test finds a cell by its tag, and changes a size through a parameter.
"""

import json
from itertools import takewhile
from pathlib import Path
from unittest.mock import patch

from oracles import ROOT

from arithmetic_forwards import show
from arithmetic_forwards.cli.catalogue import reading_order
from arithmetic_forwards.show import plots
from arithmetic_forwards.show.plots import render

LISTED = reading_order(ROOT / "notebooks")
# A reader's notebooks are listed last, and need not keep to the conventions of ours.
READERS = (ROOT / "notebooks/README.md").read_text(encoding="utf-8").split("## Your own\n")[1]
NOTEBOOKS = LISTED[: len(LISTED) - READERS.count(".ipynb)")]


def notebook(name):
    (path,) = [path for path in NOTEBOOKS if path.stem == name]
    return path


def tagged_cells(path):
    """Each code cell, with its tags."""
    cells = json.loads(Path(path).read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    return [("".join(cell["source"]), set(cell["metadata"].get("tags", ()))) for cell in code]


def code_cells(path, *, only=(), without="", before=""):
    """The code cells in order, chosen by their tags.

    With `only`, those that have one of these tags come after the parameters and the set-up.
    """
    cells = tagged_cells(path)
    for tag in filter(None, [*only, without, before]):
        assert any(tag in tags for _, tags in cells), f"No cell has the tag {tag}"
    cells = takewhile(lambda cell: before not in cell[1], cells)
    wanted = {"parameters", "setup", *only}
    return [code for code, tags in cells if without not in tags and (not only or tags & wanted)]


def defaults(path):
    exec(code_cells(path)[0], names := {})
    return {name: value for name, value in names.items() if not name.startswith("__")}


def sketch(fig, kind="png", dpi=None, subject=None):
    """Draw every mark and label, small and with no layout, which is what takes the time."""
    fig.set_layout_engine("none")
    return render(fig, kind, 40, subject)


def run_cells(cells, names):
    """The text that these cells show."""
    shown = []
    with (
        patch("IPython.display.display", lambda bundle, **options: shown.append(bundle)),
        patch.object(plots, "render", sketch),
    ):
        try:
            for cell in cells:
                exec(cell, names)
        finally:
            show.titles(True)
            show.save_to(None)
    return "\n".join(b.get("text/markdown") or b.get("text/plain", "") for b in shown)


def run(path, cells=None, /, **parameters):
    """The notebook's variables at the end, and the text that it showed."""
    names = defaults(path)
    assert parameters.keys() <= names.keys()
    names |= parameters
    return names, run_cells((cells or code_cells(path))[1:], names)
