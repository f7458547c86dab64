"""A widget swallows its callback's exceptions, so the sliders are moved here."""

import nbformat
import pytest
from oracles import ROOT


@pytest.fixture(scope="module")
def panel():
    cells = nbformat.read(ROOT / "notebooks/10_when_is_it_safe.ipynb", 4).cells
    code, names = [cell.source for cell in cells if cell.cell_type == "code"], {}
    exec("\n".join([*code[:3], code[-1]]), names)
    controls, message, picture = names["panel"].children
    return controls.children, message, picture.children[0]


def test_every_slider_redraws_at_both_ends(panel):
    controls, message, image = panel
    for control in controls:
        start, pictures = control.value, set()
        for end in (control.min, control.max):
            control.value = end
            assert not message.value
            pictures.add(bytes(image.value))
        control.value = start
        assert len(pictures) == 2, control.description


def test_a_case_with_no_answer_shows_its_message(panel):
    (*_, short, long), message, image = panel
    short.value = long.value = 0
    assert "F_k is zero" in message.value
    assert image.layout.visibility == "hidden"
