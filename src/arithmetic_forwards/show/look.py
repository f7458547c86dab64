"""One look for every figure, and one colour and line style for each method.

Whatever the reader's matplotlib style sets comes first. `make` sets that style aside.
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
# The label, our colour, the colour in a reader's own cycle, and the line. The note draws the
# simulation blue, the line green and the two lines pink.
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
    """Once, fill in what the reader's style leaves open."""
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
    """Whether a matplotlibrc or the reader's code has chosen this setting."""
    import matplotlib

    apply_look()
    if os.environ.get(STYLE_VARIABLE):
        return False
    rc: Any = matplotlib.rcParams
    usual: Any = matplotlib.rcParamsDefault
    ours: Any = matplotlib.RcParams(_LOOK)
    return key in _in_their_file() or rc[key] not in (usual[key], ours.get(key))


def style(method: str, **changes: Any) -> dict[str, Any]:
    """The label, colour and line style of a method, as keywords for `plot`."""
    choice("method", method, tuple(_METHODS))
    label, ours, theirs, linestyle = _METHODS[method]
    color = theirs if set_by_reader("axes.prop_cycle") else ours
    return {"label": label, "color": color, "linestyle": linestyle} | changes
