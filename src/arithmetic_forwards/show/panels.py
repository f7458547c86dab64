"""The note's ten panels, which are saved at the size at which its page prints them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from .look import set_by_reader
from .output import folder_for, save
from .plots import pictures_of, points_of, show_picture
from .runs import Run, record_of
from .usetex import labels_escaped

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

POINTS_PER_INCH = 72.27
TEXT_WIDTH = 418  # points; a figure's panels and captions share a height of 592 points
# For each figure: a panel's share of the text's width, as in the note, and its height in points.
SIZES = {1: (0.925, 205), 2: (0.75, 138), 3: (0.9, 215), 4: (0.7, 138)}
MARGIN = 0.6  # inches: about what the vertical axis's label and ticks take of a panel's width
# The STIX fonts ship with matplotlib. If LaTeX typesets the text, it uses the note's Palatino.
FACE = {
    "font.family": "serif",
    "font.serif": ["STIXGeneral", "Palatino"],
    "mathtext.fontset": "stix",
}
LABEL_SIZE = 10.1  # a subscript or a power has 70% of its label's size, and should print at 7 pt
SMALL_SIZE = 8  # of legends, and of ticks that have no powers


def _drop_strips(fig: Figure) -> None:
    """Remove the strips of errors below the main plot, and give it the whole figure."""
    ax, *strips = fig.axes
    if not strips:
        return
    ax.set_xlabel(strips[-1].get_xlabel())
    ax.tick_params(labelbottom=True)
    for strip in strips:
        fig.delaxes(strip)
    ax.set_subplotspec(fig.add_gridspec(1, 1)[0])


def _strip_to_the_right(fig: Figure) -> None:
    """Move the strip of errors beside the factors, scaled by a power of ten for short ticks."""
    ax, strip = fig.axes
    ax.set_xlabel(strip.get_xlabel())
    ax.tick_params(labelbottom=True)
    grid = fig.add_gridspec(1, 2, width_ratios=[1.15, 1])
    ax.set_subplotspec(grid[0])
    strip.set_subplotspec(grid[1])
    power = math.floor(math.log10(max(map(abs, strip.get_ylim()))))
    strip.locator_params("y", steps=[1, 2, 5, 10], nbins=6)
    strip.yaxis.set_major_formatter(lambda y, _: f"{y / 10**power:z.3g}".replace("-", "−"))
    strip.set_ylabel(rf"Error ($\times 10^{{{power}}}$)")


def _page_style(logarithmic: bool) -> dict[str, Any]:
    """Return the fonts and sizes that suit the note's page, except any that the user has chosen."""
    style: dict[str, Any] = {}
    if not set_by_reader("font.family"):
        style |= FACE
    if not set_by_reader("font.size"):
        ticks = LABEL_SIZE if logarithmic else SMALL_SIZE
        style |= {"axes.labelsize": LABEL_SIZE, "legend.fontsize": SMALL_SIZE}
        style |= {"xtick.labelsize": ticks, "ytick.labelsize": ticks}
    return {key: value for key, value in style.items() if not set_by_reader(key)}


def _set_type_again(ax: Axes) -> None:
    """Apply the current style to the labels and ticks, which keep the style they were made in."""
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties

    font = FontProperties(size=rcParams["axes.labelsize"], weight=rcParams["axes.labelweight"])
    for axis in ax.xaxis, ax.yaxis:
        axis.label.set_fontproperties(font)
        axis.reset_ticks()


def _legend_entries(fig: Figure) -> list[list[Artist]]:
    """Return the legend entries of each axes: the lines for the first, the band for the last."""
    from matplotlib.patches import Patch

    entries: list[list[Artist]] = [[] for _ in fig.axes]
    entries[0] += fig.axes[0].get_legend_handles_labels()[0]
    if fig.axes[-1].collections:
        entries[-1].append(Patch(color="0.85", linewidth=0, label="±2 standard errors"))
    return entries


def _legend_above(ax: Axes, handles: list[Artist], room: float) -> None:
    """Centre a legend above the axes, in as few rows as `room` pixels of width allow."""
    spacing: dict[str, Any] = {"columnspacing": 0.7, "handletextpad": 0.3, "handlelength": 1.5}
    place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderpad": 0}
    for columns in range(len(handles), 0, -1):
        legend = ax.legend(handles=handles, ncols=columns, borderaxespad=0.3, **spacing, **place)
        if legend.get_window_extent().width < room:
            return


def _fit_to_the_page(fig: Figure, number: int) -> None:
    """Resize a panel for the note's page, and remove its title, since the note has a caption.

    Only Figure 4 keeps its strip of errors, because they are its subject.
    """
    from matplotlib import rcParams

    share, height = SIZES[number]
    size = share * TEXT_WIDTH / POINTS_PER_INCH, height / POINTS_PER_INCH
    fig.set_size_inches(rcParams["figure.figsize"] if set_by_reader("figure.figsize") else size)
    fig.suptitle("").set_in_layout(False)
    fig.legends.clear()
    if number == 4:
        _strip_to_the_right(fig)
    else:
        _drop_strips(fig)
    room = (fig.bbox.width - MARGIN * fig.dpi) / len(fig.axes)
    for ax, handles in zip(fig.axes, _legend_entries(fig), strict=True):
        _set_type_again(ax)
        _legend_above(ax, handles, room)


def panel(fig: Figure, name: str, number: int, run: Run) -> None:
    """Show a panel of the note's Figure `number` in full, and save it as the note prints it.

    The PDF records the settings of the `run`, and the CSV also has the points of the strips of
    errors. Saving changes the figure, so it cannot be shown again.
    """
    from matplotlib import rc_context

    show_picture(fig, name)
    if not folder_for(f"figures/{name}.png"):
        return
    points = points_of(fig, name)
    style: Any = _page_style(logarithmic=fig.axes[0].get_yscale() == "log")
    colours = {"colours": "the reader's"} if set_by_reader("axes.prop_cycle") else {}
    with rc_context(style):
        _fit_to_the_page(fig, number)
        layout: Any = fig.get_layout_engine()
        layout.set(rect=(0, 0, 1, 0.975))  # the caption of the panel above needs some room
        with labels_escaped(fig):
            layout.execute(fig)
        pictures = pictures_of(fig, name, subject=record_of([run], **colours))
    save({**pictures, **points})
