"""Escaping a figure's labels when the user's matplotlib style has LaTeX typeset them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from .tex import label_as_latex

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.figure import Figure


@contextmanager
def _ticks_escaped(formatter: Any) -> Iterator[None]:
    """Make the formatter escape its tick labels, since an axis rewrites them whenever it draws."""
    unescaped = formatter.format_ticks
    formatter.format_ticks = lambda values: list(map(label_as_latex, unescaped(values)))
    try:
        yield
    finally:
        del formatter.format_ticks


@contextmanager
def labels_escaped(fig: Figure) -> Iterator[None]:
    """Escape the labels while the figure is drawn, as LaTeX would drop all that follows a %."""
    from matplotlib import rcParams
    from matplotlib.axis import Axis
    from matplotlib.text import Text

    with ExitStack() as undo:
        if rcParams["text.usetex"]:
            for text in dict.fromkeys(fig.findobj(Text)):
                if text.get_usetex():
                    undo.callback(text.set_text, text.get_text())
                    text.set_text(label_as_latex(text.get_text()))
            axes = fig.findobj(Axis)
            formatters = {ticker.formatter for axis in axes for ticker in (axis.major, axis.minor)}
            for formatter in formatters:
                undo.enter_context(_ticks_escaped(formatter))
        yield
