"""Saving a figure: its points, and all of its files or none."""

import csv
import pathlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import arithmetic_forwards as af
from arithmetic_forwards import show
from arithmetic_forwards._saving import publish
from arithmetic_forwards.show import plots
from arithmetic_forwards.show.output import FOLDER_VARIABLE


@pytest.fixture
def figures(tmp_path, monkeypatch):
    """The folder. A file names its kind, as drawing it is slow and matplotlib's own work."""
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setattr(plots, "render", lambda fig, kind="png", *_: kind.encode())
    return tmp_path / "figures"


def saved_points(draw, figures):
    fig, ax = show.canvas("Title")
    draw(ax)
    show.figure(fig, "f")
    with open(figures / "f.csv") as file:
        return [(row["series"], row["x"], row["y"]) for row in csv.DictReader(file)]


@pytest.mark.parametrize(
    ("draw", "places"),
    [
        (lambda ax: ax.bar([5, 30], [1.5, -2]), ["5", "30"]),
        (lambda ax: ax.barh([0.1, 0.3], [1.5, -2], 0.1), ["0.1", "0.3"]),
        (lambda ax: ax.bar(["5Y", "=30"], [1.5, -2]), ["5Y", "'=30"]),
        (lambda ax: ax.barh(["5Y", "30Y"], [1.5, -2]), ["5Y", "30Y"]),
        (lambda ax: (ax.bar([0.2, 1.2], [1.5, -2]), ax.set_xticks([0, 1], "ab")), ["a", "b"]),
        (lambda ax: (ax.bar([0.25, 1], [1.5, -2]), ax.set_xticks([0, 1], "ab")), ["0.25", "1"]),
    ],
)
def test_a_bar_is_listed_where_it_stands(draw, places, figures):
    assert saved_points(draw, figures) == [("bars", places[0], "1.5"), ("bars", places[1], "-2")]


def test_error_bars_and_stems_are_listed_under_their_labels(figures):
    def draw(ax):
        ax.errorbar([1, 2], [3, 4], [0.5, np.nan], label="run")
        ax.stem([7], [8], label="stem")

    points = set(saved_points(draw, figures))
    assert {("run", "1", "3"), ("run", "2", "4"), ("stem", "7", "8")} < points
    assert {p[1:] for p in points if p[0] == "run, error bars"} == {("1", "2.5"), ("1", "3.5")}


def test_a_band_has_a_name_and_two_columns(figures):
    fig, ax = show.canvas("Title")
    run = af.simulate_factors(
        af.HullWhite(0.1, 0.02), af.FlatCurve(0.05), af.Period([1, 2, 3]), 1000
    )
    show.band(ax, [1, 2], run, "product")
    ax.fill_between([1, 2, 3, 4], [5, 6, 0, 2], 3, where=[True, True, False, True], label="gap")
    ax.fill_betweenx([7, 8], [1, 2], [3, 4])
    show.figure(fig, "f")
    bands = {}
    with open(figures / "f.csv") as file:
        for row in csv.DictReader(file):
            if row["low"]:
                point = row["x"], row["y"], float(row["low"]), float(row["high"])
                bands.setdefault(row["series"], []).append(point)
    edges = np.array([point[2:] for point in bands.pop("Product (8), ±2 standard errors")])
    assert edges == pytest.approx(run.value[:, None] + np.outer(run.stderr, [-2, 2]))
    assert bands == {
        "gap": [("1", "", 3, 5), ("2", "", 3, 6), ("4", "", 2, 3)],
        "band": [("", "7", 1, 3), ("", "8", 2, 4)],
    }


def test_a_mark_that_cannot_be_listed_is_named_in_the_file(figures):
    def draw(ax):
        ax.plot([1], [2], label="line")
        ax.bar([1], [2]).datavalues = None
        ax.imshow(np.eye(2))
        ax.quiver([0], [0], [1], [1])
        ax.hexbin([0, 1], [0, 1])
        ax.hist2d([0, 1], [0, 1])

    assert saved_points(draw, figures) == [("line", "1", "2"), ("BarContainer, not listed", "", "")]


@pytest.mark.parametrize("failing", ["drawing", "writing", "replacing"])
def test_a_failed_save_leaves_every_earlier_file(failing, figures, monkeypatch):
    earlier = {figures / f"f.{kind}": b"earlier" for kind in ("png", "pdf", "csv")}
    publish({f"figures/{path.name}": content for path, content in earlier.items()}, figures.parent)

    def fail_for(word, function):
        def failing_function(*arguments, **options):
            if any(word in str(argument) for argument in arguments[:2]):
                raise OSError(28, "No space left on device")
            return function(*arguments, **options)

        return failing_function

    if failing == "drawing":
        monkeypatch.setattr(plots, "render", fail_for("pdf", plots.render))
    else:
        method = "open" if failing == "writing" else "replace"
        monkeypatch.setattr(pathlib.Path, method, fail_for("f.csv", getattr(pathlib.Path, method)))
    with pytest.raises((OSError, ValueError), match="No space"):
        show.figure(show.canvas("Title")[0], "f")
    monkeypatch.undo()
    assert {path: path.read_bytes() for path in figures.iterdir()} == earlier


def test_a_save_works_from_a_thread_and_through_a_link(figures, tmp_path):
    figures.mkdir()
    (figures / "f.pdf").symlink_to(tmp_path / "in the paper.pdf")
    with ThreadPoolExecutor() as pool:
        pool.submit(show.figure, show.canvas("Title")[0], "f").result()
    assert (tmp_path / "in the paper.pdf").read_bytes() == b"pdf"


def test_axes_are_no_figure():
    with pytest.raises(ValueError, match=r"ax\.figure"):
        show.figure(show.canvas("Title")[1])


def test_a_method_with_no_style_is_refused_by_name():
    with pytest.raises(ValueError, match="eq7"):
        show.style("eq7")


def test_a_title_gives_no_single_value_for_a_volatility_that_steps():
    model = af.HullWhite(0.1, af.PiecewiseConstant([1], [0.01, 0.02]))
    assert show.describe(model) == "Hull-White with a volatility that steps"
