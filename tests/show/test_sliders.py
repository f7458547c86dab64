"""A widget swallows its callback's exceptions, so the sliders are moved here."""

import notebook_cells
import pytest
from oracles import ROOT

from arithmetic_forwards.show import plots, sliders


@pytest.fixture(scope="module")
def panel():
    path = ROOT / "notebooks/beyond/when_is_it_safe.ipynb"
    names, _ = notebook_cells.run(path, notebook_cells.code_cells(path, only=["sliders"]))
    controls, message, picture = names["panel"].children
    return controls.children, message, picture.children[0]


def test_every_slider_redraws_at_both_ends(panel, monkeypatch):
    def title_and_curves(fig):
        return repr((fig.get_suptitle(), fig.axes[0].lines[0].get_ydata().tolist())).encode()

    monkeypatch.setattr(plots, "render", title_and_curves)  # in place of 27 slow pictures
    controls, message, image = panel
    assert len(controls) == 9
    for control in controls:
        start = control.value
        pictures = set()
        for end in (control.min, control.max):
            control.value = end
            assert not message.value
            pictures.add(bytes(image.value))
        control.value = start
        assert len(pictures) == 2, control.description


def test_a_case_with_no_answer_shows_its_message(panel):
    (*_, short, long), message, image = panel
    short.value = long.value = 0
    assert "Move the short rate or the long rate" in message.value
    assert image.layout.visibility == "hidden"
    short.value = long.value = 4
    assert bytes(image.value).startswith(b"\x89PNG")
    assert image.layout.visibility == "visible"


def test_a_list_of_values_redraws_and_a_message_stays_text():
    def draw(n):
        raise ValueError(f"<b>{n}</b>")

    controls, message, _ = sliders.sliders(draw, n=("Count", 1, [2, 3])).children
    controls.children[0].value = 3
    assert message.value == "&lt;b&gt;3&lt;/b&gt;"
