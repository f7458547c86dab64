"""Sliders over a figure. Needs ipywidgets, from the extra `[lab]`."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from .output import present
from .plots import picture, render


def sliders(draw: Callable[..., Figure], **ranges: tuple[str, float, float, float, float]) -> Any:
    """Redraw `draw(**values)` whenever a slider moves.

    Each range is (label, start, low, high, step), and grows to hold its start. The output also
    carries the first picture, which is what a reader with no kernel sees.
    """
    controls = {
        name: widgets.FloatSlider(
            value=start,
            min=min(low, start),
            max=max(high, start),
            step=step,
            description=label,
            readout_format=".2f",
            style={"description_width": "11em"},
            layout={"width": "27em"},
        )
        for name, (label, start, low, high, step) in ranges.items()
    }
    first = draw(**{name: control.value for name, control in controls.items()})
    image, message = widgets.Image(value=render(first), format="png"), widgets.Label()

    def redraw(change: Any) -> None:
        try:
            image.value = render(draw(**{name: c.value for name, c in controls.items()}))
            message.value, image.layout.visibility = "", "visible"
        except ValueError as error:
            message.value, image.layout.visibility = str(error), "hidden"

    for control in controls.values():
        control.observe(redraw, "value")
    panel = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
    box = widgets.VBox([panel, message, widgets.Box([image])])
    present(box._repr_mimebundle_() | picture(first))
    return box
