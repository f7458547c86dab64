"""The note's ten panels, as they are committed and in an author's own style."""

import os
import re
import subprocess
import sys

import numpy as np
import oracles
import pytest
from matplotlib.image import imread
from oracles import ROOT
from pypdf import PdfReader

from arithmetic_forwards.cli.paper_source import PANELS

# By figure, from the note's source: a panel's share of the text's width, and how many are stacked
LAYOUT = {"1": (0.925, 2), "2": (0.75, 3), "3": (0.9, 2), "4": (0.7, 3)}
TEXT_WIDTH = 418
TEXT_HEIGHT = 592
SUBCAPTION = 22
CAPTION = 60


@pytest.mark.parametrize("name", PANELS.values())
def test_a_committed_panel_drops_into_the_note(name):
    share, stacked = LAYOUT[re.search(r"figure_(\d)", name)[1]]
    (page,) = PdfReader(ROOT / name).pages
    scale = share * TEXT_WIDTH / float(page.mediabox.width)
    height = scale * float(page.mediabox.height)
    assert stacked * (height + SUBCAPTION) + CAPTION < TEXT_HEIGHT

    sizes = [float(terms[1]) for terms, action in page.get_contents().operations if action == b"Tf"]
    assert scale * min(sizes) >= 7
    assert not re.search("Figure|Hull|G2|less", page.extract_text())

    picture = imread((ROOT / name).with_suffix(".png"))[..., :3]
    edges = picture[0], picture[-1], picture[:, 0], picture[:, -1]
    assert np.concatenate(edges).min() == 1, "something is cut at the edge"
    series = {row["series"] for row in oracles.reference(name.replace(".pdf", ".csv"), ROOT)}
    assert [label for label in series if re.match("series|band", label)] == []


def test_figure_1a_fills_its_panel():
    picture = imread(ROOT / "figures/figure_1a_factors_3m.png")[..., :3]
    coloured = np.flatnonzero((np.ptp(picture, axis=2) > 0.2).any(axis=1))
    assert coloured[-1] > 0.75 * len(picture)


DRAWING = """
import arithmetic_forwards as af
from arithmetic_forwards import show
case = af.HullWhite(0.1, 0.02), af.FlatCurve(0.05), af.Period.daily(1, 1.02)
runs = [af.compare_estimators(*case, paths=100)]
(fig,) = show.comparisons("Title", af.arithmetic_factors(*case), runs)
show.save_to(".")
show.panel(fig, "panel", number=2)
"""


@pytest.mark.parametrize(("ours", "inches", "grey"), [("", 3.3, True), ("1", 4.338, False)])
def test_a_matplotlibrc_gives_the_size_and_the_colours_unless_make_runs(
    tmp_path, ours, inches, grey
):
    style = "figure.figsize: 3.3, 2.2\naxes.prop_cycle: cycler(color=['0.2', '0.6'])"
    (tmp_path / "matplotlibrc").write_text(style)
    environment = os.environ | {"ARITHMETIC_FORWARDS_OWN_STYLE": ours}
    # An old matplotlib gets deprecations from pyparsing, which are UserWarnings too.
    warnings = ["-W", "error::UserWarning", "-W", "ignore::DeprecationWarning"]
    command = [sys.executable, *warnings, "-c", DRAWING]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    (page,) = PdfReader(tmp_path / "figures/panel.pdf").pages
    assert float(page.mediabox.width) / 72 == pytest.approx(inches, abs=1e-3)
    picture = imread(tmp_path / "figures/panel.png")[..., :3]
    assert (np.ptp(picture, axis=2).max() == 0) == grey
    assert picture[:, [0, -1]].min() == 1, "the legend is too wide"
