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

import arithmetic_forwards as af
from arithmetic_forwards import show
from arithmetic_forwards.cli.paper.outputs import outputs_in

# By figure, from the note's source: a panel's share of the text's width, and how many are stacked
LAYOUT = {"1": (0.925, 2), "2": (0.75, 3), "3": (0.9, 2), "4": (0.7, 3)}
TEXT_WIDTH = 418
TEXT_HEIGHT = 592
SUBCAPTION = 22
CAPTION = 60
OUR_LINE = 40  # of settings, at its longest
PANELS = [output.name for output in outputs_in(ROOT) if output.kind == "figure"]


@pytest.mark.parametrize("name", PANELS)
def test_a_committed_panel_drops_into_the_note(name):
    share, stacked = LAYOUT[re.search(r"figure_(\d)", name)[1]]
    (page,) = PdfReader(ROOT / name).pages
    scale = share * TEXT_WIDTH / float(page.mediabox.width)
    height = scale * float(page.mediabox.height)
    assert stacked * (height + SUBCAPTION) + CAPTION + OUR_LINE < TEXT_HEIGHT

    sizes = [float(terms[1]) for terms, action in page.get_contents().operations if action == b"Tf"]
    assert scale * min(sizes) >= 7
    assert not re.search("Figure|Hull|G2|less", page.extract_text())
    fonts = [font["/BaseFont"] for font in page["/Resources"]["/Font"].values()]
    assert [font for font in fonts if "STIX" not in font] == []

    picture = imread((ROOT / name).with_suffix(".png"))[..., :3]
    edges = picture[0], picture[-1], picture[:, 0], picture[:, -1]
    assert np.concatenate(edges).min() == 1, "something is cut at the edge"
    series = {row["series"] for row in oracles.reference(name.replace(".pdf", ".csv"), ROOT)}
    assert [label for label in series if re.match("series|band", label)] == []


def test_figure_1a_fills_its_panel():
    picture = imread(ROOT / "figures/figure_1a_factors_3m.png")[..., :3]
    coloured = np.flatnonzero((np.ptp(picture, axis=2) > 0.2).any(axis=1))
    assert coloured[-1] > 0.75 * len(picture)


def test_figure_4_shows_a_band_that_narrows_as_the_root_of_the_paths():
    """In pixels, which are comparable only if the three panels share their scale."""
    heights = []
    for name in PANELS[-3:]:
        picture = imread((ROOT / name).with_suffix(".png"))[..., :3]
        right = picture[:, int(0.62 * picture.shape[1]) :]
        heights.append((right[..., 2] - right[..., 0] > 0.05).sum(axis=0).max())
    assert heights[0] / heights[1] == pytest.approx(10**0.5, rel=0.15)
    assert heights[1] / heights[2] > 3  # the last band is little wider than its line


@pytest.mark.parametrize("name", PANELS[5:7])
def test_figure_3_reads_in_powers_of_ten(name):
    (page,) = PdfReader(ROOT / name).pages
    text = "".join(page.extract_text().split())
    assert "104105106" in text
    assert "10−6" in text
    assert "000" not in text


@pytest.mark.parametrize("number", [1, 2, 4])
def test_each_legend_is_one_row_centred_over_its_axes(number, tmp_path, monkeypatch):
    monkeypatch.setenv("ARITHMETIC_FORWARDS_OUTPUT", str(tmp_path))
    case = af.HullWhite(0.3, 0.05), af.FlatCurve(0.05), af.Period.daily(1, 1.02)
    names = ["quotient", "product"] if number == 2 else ["product"]
    run = show.Run(*case, 300, 1, af.compare_estimators(*case, 300, estimators=names))
    fig = show.comparison("Title", af.arithmetic_factors(*case), run.result)
    show.panel(fig, "panel", number, run)
    assert len(fig.axes) == (2 if number == 4 else 1)
    for ax in fig.axes:
        legend = ax.get_legend().get_window_extent()
        assert legend.intervalx.mean() == pytest.approx(ax.bbox.intervalx.mean(), abs=1)
        assert legend.y0 > ax.bbox.y1
        assert legend.height < 14 / 72 * fig.dpi


DRAWING = """
import arithmetic_forwards as af
from arithmetic_forwards import show
case = af.HullWhite(0.1, 0.02), af.FlatCurve(0.05), af.Period.daily(1, 1.02)
run = show.Run(*case, 100, 1, af.compare_estimators(*case, paths=100))
fig = show.comparison("Title", af.arithmetic_factors(*case), run.result)
show.save_to(".")
show.panel(fig, "panel", 2, run)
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
