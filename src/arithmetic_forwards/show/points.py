"""The numbers that a figure plots, so that they can be compared and reused."""

from collections.abc import Iterator
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

HEADING = ("panel", "series", "x", "y", "z", "low", "high")
Series: TypeAlias = tuple[str, Any]  # a label, and points as rows of x, y and perhaps the rest

_GRIDS: WeakKeyDictionary[Any, Any] = WeakKeyDictionary()


def record_grid(ax: Any, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> None:
    """Record the values behind a contour map, since matplotlib keeps only its contours."""
    _GRIDS[ax] = np.stack([*np.meshgrid(x, y), np.asarray(z)], axis=-1).reshape(-1, 3)


def _label(ax: Any, line: Any) -> str:
    """Return a line's label. `errorbar` and `stem` put it on the group that the line leads."""
    for group in ax.containers:
        if len(group) and group[0] is line:
            return str(group.get_label())
    return _name(line)


def _name(mark: Any) -> str:
    """Return a mark's label, or its `gid` if it has one and is left out of the legend."""
    label = str(mark.get_label())
    return str(mark.get_gid() or label) if label.startswith("_") else label


def _band(outline: Any) -> Any:
    """Return rows with the low and high edges of a `fill_between` band, or else the outline."""
    count = (len(outline) - 3) // 2  # it goes along one edge and back along the other
    first = outline[1 : count + 1]
    second = outline[count + 2 : -1][::-1]
    if count < 1 or len(first) != len(second):
        return outline
    for along, across in (0, 1), (1, 0):
        if np.array_equal(first[:, along], second[:, along]):
            rows = np.full((count, 5), "", dtype=object)
            rows[:, along] = first[:, along]
            rows[:, 3] = np.minimum(first[:, across], second[:, across])
            rows[:, 4] = np.maximum(first[:, across], second[:, across])
            return rows
    return outline


def _categories(axis: Any) -> dict[int, str]:
    """Return the names on a categorical axis by position, or an empty dict for any other axis."""
    from matplotlib.ticker import ScalarFormatter

    ticks = axis.get_majorticklocs()
    formatter = axis.get_major_formatter()
    if isinstance(formatter, ScalarFormatter) or list(ticks) != list(range(len(ticks))):
        return {}
    names = formatter.format_ticks(ticks)
    return dict(enumerate(names)) if all(names) else {}


def _bars(ax: Any, bars: Any) -> Series:
    """Return each bar's category, or else its centre, and then its value, even if horizontal."""
    horizontal = bars.orientation == "horizontal"
    names = _categories(ax.yaxis if horizontal else ax.xaxis)
    centres = np.round([bar.get_center()[1 if horizontal else 0] for bar in bars], 12)
    places = centres.tolist()
    if (
        len(set(np.round(centres - np.round(centres), 9))) == 1
    ):  # all have the same offset from a tick
        places = [names.get(round(centre), centre) for centre in places]
    points = list(zip(places, map(float, bars.datavalues), strict=True))
    label = str(bars.get_label())
    return "bars" if label.startswith("_") else label, np.array(points, dtype=object)


def _series(ax: Any, mark: Any) -> list[Series]:
    """Return the series that one mark plots. Text, arrows and images have none."""
    from matplotlib.collections import PathCollection, PolyCollection
    from matplotlib.container import BarContainer, ErrorbarContainer
    from matplotlib.lines import Line2D

    label = str(mark.get_label())
    if isinstance(mark, Line2D):
        return [(_label(ax, mark), mark.get_xydata())]
    if isinstance(mark, PolyCollection):
        is_glyph = mark.get_transform() is not ax.transData or np.any(mark.get_offsets())
        name = "band" if _name(mark).startswith("_") else _name(mark)
        return [] if is_glyph else [(name, _band(shape.vertices)) for shape in mark.get_paths()]
    if isinstance(mark, PathCollection):
        return [(label, mark.get_offsets())]
    if isinstance(mark, BarContainer):
        return [_bars(ax, mark)]
    if isinstance(mark, ErrorbarContainer):  # both ends of each bar
        name = "error bars" if label.startswith("_") else f"{label}, error bars"
        segments = [segment for bars in mark.lines[2] for segment in bars.get_segments()]
        return [(name, [end for segment in segments for end in segment])]
    return []


def _panel(ax: Any) -> Iterator[Series]:
    if ax.name == "3d":  # its marks keep only their projections on to the page
        return
    for mark in (*ax.lines, *ax.collections, *ax.containers):
        try:
            yield from _series(ax, mark)
        except Exception:  # whatever a library has drawn, the picture is still saved
            yield f"{type(mark).__name__}, not listed", [()]
    if ax in _GRIDS:
        yield "map", _GRIDS[ax]


def plotted_points(fig: Any) -> Iterator[tuple[Any, ...]]:
    """Yield a row for each point that the figure plots, with the columns of HEADING.

    Only a map has z, and a band has low and high in place of y. A series with no label is numbered.
    """
    for panel, ax in enumerate(fig.axes, 1):
        for number, (label, points) in enumerate(_panel(ax), 1):
            name = f"series {number}" if label.startswith("_") else label.replace("\n", " ")
            for point in np.asarray(points).tolist():
                row = (panel, name, *point)
                yield row + ("",) * (len(HEADING) - len(row))
