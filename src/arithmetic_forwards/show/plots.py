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
from .usetex import labels_escaped

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_titles = True


def titles(shown: bool) -> None:
    """Turn the titles of later figures on or off, as for a paper that has its own captions."""
    global _titles
    _titles = answer("titles", shown)


def canvas(title: str, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """Return a new figure with this title, and its `rows` x `columns` axes.

    The option `size` is the width and height in inches. Other options go to `Figure.subplots`.
    """
    from matplotlib.figure import Figure

    apply_look()
    fig = Figure(figsize=options.pop("size", None), layout="constrained", label=title)
    if _titles:
        fig.suptitle(title)
    return fig, fig.subplots(rows, columns, **options)


def band(
    ax: Axes, x: ArrayLike, estimate: Estimate[Array], method: str, less: Array | float = 0
) -> None:
    """Draw a simulated curve in a method's `style`, with a band of ±2 standard errors.

    `less` is subtracted from the estimate first, such as the closed form to show the error.
    """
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


def comparison(title: str, exact: Array, estimates: Mapping[str, Estimate[Array]]) -> Figure:
    """Draw simulated factors over the closed form, and each one's error in a strip below."""
    days = np.arange(1, len(exact) + 1)
    fig, axes = canvas(
        title,
        rows=1 + len(estimates),
        sharex=True,
        size=(6.8, 3.2 + 1.1 * len(estimates)),
        height_ratios=[2.6] + [1] * len(estimates),
    )
    for strip, (method, estimate) in zip(axes[1:], estimates.items(), strict=True):
        band(axes[0], days, estimate, method)
        band(strip, days, estimate, method, less=exact)
        strip.axhline(0, **style("exact", linewidth=1))
        strip.yaxis.set_major_formatter("{x:zg}")  # no multiplier to overlook
        strip.set_ylabel(f"{method.capitalize()} less\nclosed form")
    axes[0].plot(days, exact, **style("exact"))
    axes[0].set_ylabel(r"Arithmetic factor $\mathcal{A}_k$")
    bands = "Bands: ±2 standard errors"
    fig.legend(handles=axes[0].lines, title=bands, loc="outside lower center", ncols=3)
    axes[-1].set_xlabel("Day $k$ of the period")
    return fig


def render(fig: Figure, kind: str = "png", dpi: int = 110, subject: str | None = None) -> bytes:
    """Return the bytes of a PNG or PDF, with no date or version. A PDF may have a `subject`."""
    file = io.BytesIO()
    metadata: dict[str, str | None] = {"Software": None}
    if kind == "pdf":
        metadata = {"CreationDate": None, "Creator": None, "Producer": None, "Subject": subject}
    with labels_escaped(fig):
        fig.savefig(file, format=kind, dpi=dpi, metadata=metadata)
    return file.getvalue()


def picture(fig: Figure) -> dict[str, str]:
    """Return the figure as a notebook stores it: a PNG in base64, and its title as text."""
    caption = fig.get_suptitle() or str(fig.get_label())
    return {"image/png": base64.b64encode(render(fig)).decode(), "text/plain": caption}


def show_picture(fig: Figure, name: str) -> None:
    if not hasattr(fig, "savefig"):
        raise ValueError(f"fig is a {type(fig).__name__}: pass a figure, such as ax.figure.")
    shown = picture(fig)
    present(shown, {"image/png": {"alt": shown["text/plain"]}, "figure": name})


def pictures_of(fig: Figure, name: str, subject: str | None = None) -> dict[str, bytes]:
    """Return the PNG and the PDF of a figure that has been laid out, by their file names."""
    layout = fig.get_layout_engine()
    # The layout is already settled, and computing it again would be slow.
    fig.set_layout_engine(None if layout is None else "none")
    try:
        kinds = "png", "pdf"
        return {f"figures/{name}.{kind}": render(fig, kind, 200, subject) for kind in kinds}
    finally:
        fig.set_layout_engine(layout)


def points_of(fig: Figure, name: str) -> dict[str, bytes]:
    return {f"figures/{name}.csv": as_csv(HEADING, plotted_points(fig), digits=8)}


def figure(fig: Figure, name: str = "") -> None:
    """Show a figure and, if it has a name, save it in the folder that `save_to` has named.

    The files are figures/<name>.png and .pdf, and a .csv of the plotted points. A ValueError is
    raised if they would replace a file that this package did not write, or that has been edited.
    """
    show_picture(fig, name)
    if name and folder_for(f"figures/{name}.png"):
        save({**pictures_of(fig, name), **points_of(fig, name)})
