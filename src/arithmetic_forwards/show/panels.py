"""The note's ten panels, which are saved at the size at which its page prints them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .look import set_by_reader
from .output import folder_for, save
from .plots import pictures_of, points_of, show_picture

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.figure import Figure

POINTS_PER_INCH = 72.27
TEXT_WIDTH = 418  # points. The text is 592 high, for a figure's panels and all their captions.
# By figure: a panel's share of the text's width, as the note sets it, and its height in points
SIZES = {1: (0.925, 205), 2: (0.75, 152), 3: (0.9, 215), 4: (0.7, 152)}
LABEL_SCALE = 1.06  # a subscript has 70% of its label's size, and should print at 7 pt


def _drop_strips(fig: Figure) -> None:
    """Give the whole figure to its first axes."""
    ax, *strips = fig.axes
    if not strips:
        return
    ax.set_xlabel(strips[-1].get_xlabel())
    ax.tick_params(labelbottom=True)
    for strip in strips:
        fig.delaxes(strip)
    ax.set_subplotspec(fig.add_gridspec(1, 1)[0])


def _legend_above(fig: Figure) -> None:
    """One legend in place of any other, in as few rows as the width allows."""
    from matplotlib.patches import Patch

    (ax,) = fig.axes
    handles, _ = ax.get_legend_handles_labels()
    if ax.collections:
        handles.append(Patch(color="0.85", linewidth=0, label="±2 standard errors"))
    options: dict[str, Any] = {"columnspacing": 0.9, "handletextpad": 0.4, "borderpad": 0}
    if not set_by_reader("legend.fontsize") and not set_by_reader("font.size"):
        options["fontsize"] = 7.5
    for columns in range(len(handles), 0, -1):
        for legend in filter(None, [ax.get_legend(), *fig.legends]):
            legend.remove()
        legend = fig.legend(handles=handles, loc="outside upper right", ncols=columns, **options)
        if legend.get_window_extent().width < 0.98 * fig.bbox.width:
            return


def _fit_to_the_page(fig: Figure, number: int) -> None:
    """The note's caption takes the place of the title, and its page has no room for the strips."""
    from matplotlib import rcParams

    share, height = SIZES[number]
    size = share * TEXT_WIDTH / POINTS_PER_INCH, height / POINTS_PER_INCH
    fig.set_size_inches(rcParams["figure.figsize"] if set_by_reader("figure.figsize") else size)
    fig.suptitle("").set_in_layout(False)
    _drop_strips(fig)
    _legend_above(fig)
    if not set_by_reader("axes.labelsize"):
        for axis in fig.axes[0].xaxis, fig.axes[0].yaxis:
            axis.label.set_fontsize(LABEL_SCALE * float(axis.label.get_fontsize()))


def panel(fig: Figure, name: str, number: int) -> None:
    """Show a panel of the note's Figure `number` in full, and save it as the note prints it.

    The CSV has the points of the strips too. The figure is changed, and cannot be shown again.
    """
    show_picture(fig, name)
    if not folder_for(f"figures/{name}.png"):
        return
    points = points_of(fig, name)
    _fit_to_the_page(fig, number)
    fig.draw_without_rendering()  # which settles the new layout
    save({**pictures_of(fig, name), **points})
