"""No notebook ignores any one of its parameters.

Each parameter is moved alone, at small sizes. The notebook then runs only as far as the first cell
that shows other numbers, which is mostly one of its first.
"""

import re
from itertools import tee

import notebook_cells
import numpy as np
import pytest
from notebook_cells import NOTEBOOKS, notebook
from small_runs import SMALL, each_of

from arithmetic_forwards import show
from arithmetic_forwards.cli.notebooks import last_saved
from arithmetic_forwards.show import output, panels, plots

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

UNUSABLE = "no=such thing"  # for a file or an option, which only its reader can refuse
NUMBER = re.compile(r"\d[\d,]*\.?\d*(?:e[-+]?\d+)?")


def moved(name, value):
    """A value near this one, which the notebook's own checks accept."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + max(1, value // 2)
    if isinstance(value, float):
        return {"start": 0.97, "end": 1.04}.get(name, 1.3) * value
    if isinstance(value, list):
        return [moved(name, item) for item in value] or [UNUSABLE]
    return str(np.datetime64(value) + 1) if re.fullmatch(r"\d{4}-.*", value) else UNUSABLE


@pytest.fixture
def results(monkeypatch):
    """For each cell in turn: the text that it shows, and the numbers that it plots."""
    found = []

    def plotted(fig, name):
        found.append(str([point[2:] for point in plots.plotted_points(fig)]))

    def display(bundle, **_):
        if "image/png" not in bundle:
            found.append(bundle.get("text/markdown") or bundle.get("text/plain", ""))

    monkeypatch.setattr("IPython.display.display", display)
    monkeypatch.setattr(plots, "render", lambda *_: b"")
    monkeypatch.setattr(plots, "show_picture", plotted)
    monkeypatch.setattr(panels, "show_picture", plotted)
    monkeypatch.setattr(plots, "_titles", True)

    def results(cells, parameters):
        names = dict(parameters)
        for cell in cells[1:]:
            found.clear()
            exec(cell, names)
            yield "\n".join(found)

    return results


def without_echoes(text, values):
    """The numbers of a text, less those that only repeat one of these values in some unit."""
    sizes = [abs(x) for x in np.ravel(values).tolist() if type(x) in (int, float)]
    echoes = np.outer(sizes, [1, 12, 100, 1e4]).ravel()
    numbers = np.array([word.replace(",", "") for word in NUMBER.findall(text)], dtype=float)
    return numbers[~np.isclose(numbers[:, None], echoes, 1e-3, 0).any(axis=1)].tolist()


def differ(before, after, values):
    """Whether two runs show other numbers. The second may stop at a value that is unusable."""
    try:
        return any(
            old != new and without_echoes(old, values) != without_echoes(new, values)
            for old, new in zip(before, after, strict=True)
        )
    except (ValueError, OSError):
        if UNUSABLE not in str(values):
            raise
        return True


def ignored(results, cells, small):
    exec(cells[0], defaults := {})
    given = {name: value for name, value in defaults.items() if not name.startswith("__")} | small
    names = [name for name in given if name not in ("output", "titles")]
    unmoved = tee(results(cells, given), len(names))  # one run, as far as any name needs it
    for name, before in zip(names, unmoved, strict=True):
        values = [given[name], moved(name, given[name])]
        if not differ(before, results(cells, given | {name: values[1]}), values):
            yield name


@pytest.mark.parametrize("name", each_of(NOTEBOOKS))
def test_a_notebook_follows_its_parameters(name, results, tmp_path):
    cells = notebook_cells.code_cells(notebook(name))
    assert list(ignored(results, cells, SMALL[name])) == []

    exec(cells[0], defaults := {})
    try:
        next(results(cells, defaults | {"titles": False, "output": tmp_path}))
        assert output.folder_for("a file") == tmp_path
    finally:
        show.save_to(None)
    draws = any(file.startswith("figures/") for file in last_saved([notebook(name)]))
    assert ("titles" in defaults, not show.canvas("Title")[0].get_suptitle()) == (draws, draws)


@pytest.mark.parametrize("name", ["a", "sigma", "rate", "paths", "seed"])
def test_a_parameter_that_is_only_repeated_and_never_used_is_seen(name, results):
    first, *rest = notebook_cells.code_cells(notebook("model_equations"))
    echo = f"from arithmetic_forwards import show\nshow.text(f'With {{{name}:g}}')"
    given = notebook_cells.defaults(notebook("model_equations")) | SMALL["model_equations"]
    fault = f"{name} = {given[name]!r}"
    assert list(ignored(results, [first, echo, fault, *rest], SMALL["model_equations"])) == [name]
