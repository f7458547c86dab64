"""Labels stay whole when the reader's style has LaTeX typeset them."""

import io
import shutil

import matplotlib
import pytest
from pypdf import PdfReader

from arithmetic_forwards import show
from arithmetic_forwards.show.plots import render
from arithmetic_forwards.show.tex import label_as_latex


@pytest.mark.parametrize(
    ("label", "latex"),
    [
        ("flat 5.0%, seed 1", r"flat 5.0\%, seed 1"),
        ("P&L #2", r"P\&L \#2"),
        (r"$\mathcal{A}_k > 1$ for k > 2", r"$\mathcal{A}_k > 1$ for k $>$ 2"),
        ("γ × 2", r"\ensuremath{\gamma} {\texttimes} 2"),
        (r"\textbf{5\%} of \$1", r"\textbf{5\%} of \$1"),  # a reader's own LaTeX
    ],
)
def test_a_label_is_escaped_once(label, latex):
    assert label_as_latex(label) == label_as_latex(latex) == latex


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("dvipng"), reason="needs LaTeX with dvipng")
def test_a_figure_prints_all_that_follows_a_percent_sign_and_is_left_as_it_was():
    show.canvas("")  # our look is applied once, and must outlast the style below
    with matplotlib.rc_context({"text.usetex": True}):
        fig, ax = show.canvas("5% title")
        ax.plot([0, 1], label="5% legend")
        ax.set_xticks([0.5], ["5% tick"])
        ax.set_yticks([])
        fig.legend()
        (page,) = PdfReader(io.BytesIO(render(fig, "pdf"))).pages
    text = "".join(page.extract_text().split())
    assert [word for word in ("title", "legend", "tick") if f"5%{word}" not in text] == []
    assert fig.get_suptitle() == "5% title"
    assert ax.xaxis.get_major_formatter().format_ticks([0.5]) == ["5% tick"]
