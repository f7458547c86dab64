"""Starting a figure, drawing simulated curves on it, and showing and saving it."""

from __future__ import annotations

import base64
import io
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, answer
from ..montecarlo.estimate import Estimate
from .csv_text import as_csv
from .look import apply_look, style
from .output import folder_for, present, save
from .points import HEADING, plotted_points

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_titles = True


def titles(shown: bool) -> None:
    """With False, figures have no title above them, as for a paper that gives its own caption."""
    global _titles
    _titles = answer("titles", shown)


def canvas(title: str, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A titled figure and its axes. `size` is in inches; other options go to `subplots`."""
    from matplotlib.figure import Figure

    apply_look()
    fig = Figure(figsize=options.pop("size", None), layout="constrained", label=title)
    if _titles:
        fig.suptitle(title)
    return fig, fig.subplots(rows, columns, **options)


def band(
    ax: Axes, x: ArrayLike, estimate: Estimate[Array], method: str, less: Array | float = 0
) -> None:
    """Draw a simulated curve, less a reference, with a band of two standard errors."""
    y = estimate.value - less
    width = 2 * estimate.stderr
    line = style(method)
    name = f"{line['label']}, ±2 standard errors"  # for the CSV, and not for a legend
    ax.fill_between(x, y - width, y + width, color=line["color"], alpha=0.18, linewidth=0, gid=name)
    ax.plot(x, y, **line)


def share_scales(figures: Sequence[Figure], panels: int | None = None) -> None:
    """Give figures of one layout the same vertical scales, in their first `panels` or in all."""
    for same in zip(*(fig.axes[:panels] for fig in figures), strict=True):
        limits = [ax.get_ylim() for ax in same]
        for ax in same:
            ax.set_ylim(np.min(limits), np.max(limits))


def comparisons(
    title: str, exact: Array, runs: Sequence[Mapping[str, Estimate[Array]]]
) -> list[Figure]:
    """For each run, simulated factors over the closed form, and a strip for each one's error.

    The figures share the scale of the factors. The errors differ too much to share one.
    """
    days = np.arange(1, len(exact) + 1)
    figures = []
    for run in runs:
        paths = next(iter(run.values())).paths
        fig, axes = canvas(
            f"{title}, {paths:,} paths",
            rows=1 + len(run),
            sharex=True,
            size=(6.8, 3.2 + 1.1 * len(run)),
            height_ratios=[2.6] + [1] * len(run),
        )
        for strip, (method, estimate) in zip(axes[1:], run.items(), strict=True):
            band(axes[0], days, estimate, method)
            band(strip, days, estimate, method, less=exact)
            strip.axhline(0, **style("exact", linewidth=1))
            strip.yaxis.set_major_formatter("{x:zg}")  # no multiplier to overlook
            strip.set_ylabel(f"{method.capitalize()} less\nclosed form")
        axes[0].plot(days, exact, **style("exact"))
        axes[0].set_ylabel(r"Arithmetic factor $\mathcal{A}_k$")
        fig.legend(
            handles=axes[0].lines,
            title="Bands: ±2 standard errors",
            loc="outside lower center",
            ncols=3,
        )
        axes[-1].set_xlabel("Day $k$ of the period")
        figures.append(fig)
    share_scales(figures, panels=1)
    return figures


def render(fig: Figure, kind: str = "png", dpi: int = 110) -> bytes:
    """The figure as a file, with no date or version in it."""
    file = io.BytesIO()
    blank = ("Software",) if kind == "png" else ("CreationDate", "Creator", "Producer")
    fig.savefig(file, format=kind, dpi=dpi, metadata=dict.fromkeys(blank))
    return file.getvalue()


def picture(fig: Figure) -> dict[str, str]:
    """The figure as a notebook stores it."""
    caption = fig.get_suptitle() or str(fig.get_label())
    return {"image/png": base64.b64encode(render(fig)).decode(), "text/plain": caption}


def show_picture(fig: Figure, name: str) -> None:
    if not hasattr(fig, "savefig"):
        raise ValueError(f"fig is a {type(fig).__name__}: pass a figure, such as ax.figure.")
    shown = picture(fig)
    present(shown, {"image/png": {"alt": shown["text/plain"]}, "figure": name})


def pictures_of(fig: Figure, name: str) -> dict[str, bytes]:
    """The PNG and the PDF of a figure that has been laid out."""
    layout = fig.get_layout_engine()
    fig.set_layout_engine(None if layout is None else "none")  # it is settled, and slow
    try:
        return {f"figures/{name}.{kind}": render(fig, kind, dpi=200) for kind in ("png", "pdf")}
    finally:
        fig.set_layout_engine(layout)


def points_of(fig: Figure, name: str) -> dict[str, bytes]:
    return {f"figures/{name}.csv": as_csv(HEADING, plotted_points(fig), digits=8)}


def figure(fig: Figure, name: str = "") -> None:
    """Show a figure. With a name, save figures/<name>.png and .pdf, and its points as .csv."""
    show_picture(fig, name)
    if name and folder_for(f"figures/{name}.png"):
        save({**pictures_of(fig, name), **points_of(fig, name)})
