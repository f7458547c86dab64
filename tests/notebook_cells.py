"""Run a notebook's cells in this process, which spares each test the start of a kernel."""

import json
from pathlib import Path
from unittest.mock import patch

from oracles import ROOT

from arithmetic_forwards import show
from arithmetic_forwards.cli.catalogue import reading_order
from arithmetic_forwards.show import plots
from arithmetic_forwards.show.plots import render

NOTEBOOKS = reading_order(ROOT / "notebooks")
# The sizes that no parameter sets, and smaller ones for the tests that do not look at their results
COARSER = {
    "when_is_it_safe": {"last_start, 15)": "last_start, 3)"},
    "bounds": {"-0.5, 31)": "-0.5, 5)", "20, 31)": "20, 5)"},
    "published_cells": {"for _ in range(5):": "for _ in range(1):"},
}


def notebook(name):
    (path,) = [path for path in NOTEBOOKS if path.stem == name]
    return path


def code_cells(path):
    cells = json.loads(Path(path).read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def coarse_cells(path):
    cells = code_cells(path)
    for fine, coarse in COARSER.get(Path(path).stem, {}).items():
        assert sum(cell.count(fine) for cell in cells) == 1, fine
        cells = [cell.replace(fine, coarse) for cell in cells]
    return cells


def slider_cells(path):
    """The cells that the sliders need, without the slow maps of their notebook."""
    parameters, setup, *rest = code_cells(path)
    needed = ("def errors(", "def make_curve(", "def explore(", "panel = sliders(")
    return [parameters, setup, *(cell for cell in rest if cell.startswith(needed))]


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


def run(path, cells_of=code_cells, /, **parameters):
    """The notebook's variables at the end, and the text that it showed."""
    first, *rest = cells_of(path)
    exec(first, names := {})
    assert parameters.keys() <= names.keys()
    names |= parameters
    return names, run_cells(rest, names)
