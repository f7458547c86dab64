"""The larger figures, whose plotting code would distract from the idea in a notebook."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._checks import Array
from .look import style
from .plots import canvas
from .points import record_grid

SMALLEST = 1e-6  # bp; smaller errors are drawn at this size, since they may be rounding


def _mark_failures(ax: Any, x: Array, y: Array, z: Array, limit: float) -> None:
    """Hatch where z is over the limit, and draw the border."""
    if z.max() > limit:
        ax.contourf(x, y, z, [limit, 99], colors="none", hatches=["//"])
    if z.min() < limit < z.max():
        ax.contour(x, y, z, [limit], colors="black", linestyles="-")


def error_maps(
    title: str,
    starts: Array,
    axis: tuple[str, Array, Sequence[float]],
    sizes: Mapping[str, Array],
    methods: Sequence[str],
    tolerance_bp: float,
) -> Any:
    """Draw contour maps of errors, with a row for each curve and a column for each method.

    `axis` holds the vertical axis's label, values and ticks. `sizes[curve][value, start, method]`
    is the absolute error in bp. Errors above the tolerance are hatched.
    """
    from matplotlib.colors import LogNorm

    label, values, ticks = axis
    fig, axes = canvas(title, len(sizes), len(methods), sharex=True, sharey=True, size=(10.8, 7.4))
    fig.get_layout_engine().set(wspace=0.08)  # type: ignore[union-attr, call-arg]
    shades = tolerance_bp * np.geomspace(0.01, 100, 9)
    for panels, (name, of_curve) in zip(axes, sizes.items(), strict=True):
        for column, ax in enumerate(panels):
            size = np.maximum(of_curve[..., column], SMALLEST)
            filled = ax.contourf(
                starts, values, size, shades, norm=LogNorm(), cmap="coolwarm", extend="both"
            )
            record_grid(ax, starts, values, size)
            _mark_failures(ax, starts, values, np.log10(size), np.log10(tolerance_bp))
        panels[0].set_ylabel(f"{name} curve\n{label}")
    ax.set(xscale="log", yscale="log")
    marks = [x for x in (0.1, 1, 5, 30) if x <= starts[-1]]
    ax.set_xticks(marks, map(str, marks))
    ax.set_yticks(ticks, map(str, ticks))
    ax.minorticks_off()
    for top, bottom, method in zip(axes[0], axes[-1], methods, strict=True):
        top.set_title(style(method)["label"])
        bottom.set_xlabel("Start (years)")
    scale: Any = {"ticks": shades[::2], "format": "{x:g}", "aspect": 40}
    bar = fig.colorbar(filled, ax=axes, label="Size of the error (bp)", **scale)
    bar.ax.axhline(tolerance_bp, color="black")
    return fig


def sign_maps(title: str, rhos: Array, speeds: Array, maps: Mapping[str, Array]) -> Any:
    """Map convexity adjustments in bp over correlation and mean reversion, in red if positive."""
    from matplotlib import colormaps

    shades = [-1, -0.3, -0.1, -0.03, -0.01, 0, 0.01, 0.03]
    colours = colormaps["RdBu_r"]([0.05, 0.12, 0.2, 0.28, 0.36, 0.44, 0.6, 0.72, 0.85])
    fig, axes = canvas(title, 1, len(maps), sharey=True, size=(7.6, 3.3))
    for ax, (name, values) in zip(axes, maps.items(), strict=True):
        filled = ax.contourf(rhos, speeds, values, shades, colors=colours, extend="both")
        ax.contour(rhos, speeds, values, [0], colors="black", linewidths=1.2)
        record_grid(ax, rhos, speeds, values)
        ax.set(title=name, xlabel=r"Correlation $\rho$", yscale="log")
        ax.set_yticks([0.3, 1, 3, 10, 20], ["0.3", "1", "3", "10", "20"])
    axes[0].set_ylabel("Mean reversion $b$ of the fast factor")
    fig.colorbar(filled, ax=axes, format="{x:g}", label=r"Adjustment (bp); red is $\gamma_1 > 1$")
    return fig


def factors_and_errors(
    title: str, factors: Mapping[str, Array], errors: Mapping[str, float], tolerance_bp: float
) -> Any:
    """Draw each method's factors, beside a bar chart of each method's error in bp."""
    fig, (ax, bars) = canvas(title, 1, 2, size=(8.4, 3.9), width_ratios=[3, 2])
    for method, A in factors.items():
        ax.plot(1 + np.arange(len(A)), A, **style(method))
    ax.set(xlabel="Day $k$ of the period", ylabel=r"Arithmetic factor $\mathcal{A}_k$")
    fig.legend(loc="outside lower left", ncols=len(factors))
    labels = [f"{style(method)['label']}\n{error:+z.4f} bp" for method, error in errors.items()]
    bars.barh(labels, list(errors.values()), color=[style(method)["color"] for method in errors])
    bars.axvspan(-tolerance_bp, tolerance_bp, color="#e3f1df", zorder=0)
    bars.invert_yaxis()
    bars.set_xlabel("Error (bp); shaded: tolerance")
    return fig
