"""The matplotlib style of every figure, and one colour and line style for each method.

The user's own matplotlib style takes precedence, except under `make`, which ignores it.
"""

import os
from functools import cache
from typing import Any

from .._checks import choice
from .output import STYLE_VARIABLE

_LOOK: dict[str, Any] = {
    "figure.figsize": (6.8, 4.0),
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "figure.titlesize": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": "cycler(color=['#332288', '#44aa99', '#999933', '#882255', '#88ccee'])",
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "pdf.fonttype": 42,
    "path.simplify": False,  # which points it drops would depend on their last bits
}
# For each method: its label, our colour, its colour in a user's own colour cycle, and its line
# style. The note draws the simulation in blue, the linear approximation in green and the piecewise
# one in pink.
_METHODS = {
    "exact": ("Closed form", "black", "black", (0, (4, 2))),
    "product": ("Product (8)", "#1f63c6", "C0", "-"),
    "paths": ("Simulated", "#1f63c6", "C0", "-"),
    "quotient": ("Quotient (4)", "#e07b00", "C1", (0, (5, 1, 1, 1))),
    "unweighted": ("Unweighted", "#666666", "#666666", ":"),
    "linear": ("Linear", "#1a9850", "C2", "--"),
    "piecewise": ("Piecewise", "#e7529c", "C3", "-."),
    "one_point": ("One point", "#0097a7", "C4", (0, (6, 1.5, 1, 1.5, 1, 1.5))),
    "takada": ("Takada", "#7b3fa0", "C5", (0, (3, 1, 1, 1, 1, 1))),
    "tolerance": ("Tolerance", "#c0392b", "C6", "-"),
    "takada_deterministic": ("Takada, deterministic", "#a6611a", "C7", (0, (8, 2))),
}


@cache
def _in_their_file() -> frozenset[str]:
    import matplotlib

    path = matplotlib.matplotlib_fname()
    return frozenset(matplotlib.rc_params_from_file(path, use_default_template=False))


@cache
def apply_look() -> None:
    """Apply our style, once, to the settings that the user's own style has not chosen."""
    import matplotlib.style

    if os.environ.get(STYLE_VARIABLE):
        matplotlib.style.use(["default", _LOOK])
        return
    rc: Any = matplotlib.rcParams
    usual: Any = matplotlib.rcParamsDefault
    for key, value in _LOOK.items():
        if rc[key] == usual[key] and key not in _in_their_file():
            rc[key] = value


def set_by_reader(key: str) -> bool:
    """Return whether a matplotlibrc file or the user's code has chosen this setting."""
    import matplotlib

    apply_look()
    if os.environ.get(STYLE_VARIABLE):
        return False
    rc: Any = matplotlib.rcParams
    usual: Any = matplotlib.rcParamsDefault
    ours: Any = matplotlib.RcParams(_LOOK)
    return key in _in_their_file() or rc[key] not in (usual[key], ours.get(key))


def style(method: str, **changes: Any) -> dict[str, Any]:
    """Return the label, colour and line style of a method, as keywords for matplotlib's `plot`.

    `method` is a method of `arithmetic_forward`, or "product", "quotient", "paths" or "tolerance".
    Any `changes` are added to the keywords, or override them.
    """
    choice("method", method, tuple(_METHODS))
    label, ours, theirs, linestyle = _METHODS[method]
    color = theirs if set_by_reader("axes.prop_cycle") else ours
    return {"label": label, "color": color, "linestyle": linestyle} | changes
