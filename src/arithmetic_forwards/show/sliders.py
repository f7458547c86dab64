"""Sliders that redraw a figure. They need ipywidgets, from the extra `[lab]`."""

import base64
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from .output import present
from .plots import picture

NOT_RUNNING = "The sliders appear here when you run all the cells of this notebook in JupyterLab."
_LOOK = {"style": {"description_width": "11em"}, "layout": {"width": "27em"}}


def _slider(label: str, start: float, *stops: Any) -> Any:
    if isinstance(stops[0], Sequence):
        options = [(f"{value:g}", value) for value in sorted({start, *stops[0]})]
        # Use a dropdown, since a slider over a list lets its number be edited and then ignores it.
        return widgets.Dropdown(options=options, value=start, description=label, **_LOOK)
    low, high, step = stops
    reach = {"min": min(low, start), "max": max(high, start), "step": step}
    return widgets.FloatSlider(start, description=label, readout_format=".2f", **reach, **_LOOK)


def sliders(draw: Callable[..., Figure], **ranges: tuple[Any, ...]) -> Any:
    """Show the figure `draw(**values)`, and redraw it whenever a slider moves.

    Each range is (label, start, low, high, step) or (label, start, [values]), and is widened to
    include its start. The picture is an ordinary output, so it remains when the kernel has stopped.
    """
    controls = {name: _slider(*terms) for name, terms in ranges.items()}
    panel = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
    message = widgets.HTML()  # unlike a label, it wraps
    image = widgets.Image(format="png")

    def drawn() -> dict[str, str]:
        try:
            fig = draw(**{name: control.value for name, control in controls.items()})
        except ValueError as error:
            message.value = escape(str(error))
            image.layout.visibility = "hidden"
            return {"text/plain": "No picture at these values."}
        shown = picture(fig)
        image.value = base64.b64decode(shown["image/png"])
        message.value = ""
        image.layout.visibility = "visible"
        return shown

    present(widgets.VBox([panel, message])._repr_mimebundle_() | {"text/plain": NOT_RUNNING})
    handle = present(drawn(), display_id=True)

    def redraw(change: Any) -> None:
        shown = drawn()
        if handle:
            handle.update(shown, raw=True)

    for control in controls.values():
        control.observe(redraw, "value")
    return widgets.VBox([panel, message, widgets.Box([image])])
