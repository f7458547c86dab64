"""Tables as LaTeX: text stays text, mathematics stays mathematics, and both compile."""

import shutil
import subprocess

import pytest
from pypdf import PdfReader

from arithmetic_forwards import show
from arithmetic_forwards.show.output import FOLDER_VARIABLE
from arithmetic_forwards.show.tex import as_latex

KEPT = [
    r"$(\sigma, a, \eta, b, \rho)$",
    r"$\frac{F_a^\mathrm{Mx}}{F_a}-1$",
    "(0.03, 0.29, -0.22)",
    "2025-06-10",
    "1.25",
    r"F$_a$, the $n$th, $\pm$2, $-$1 and $<$0.01",
    r"1.2 $\pm $ 0.1 at $\sigma = $ 0.01",
    "EUR$-$USD and R$k$",
    r"$\begin{array}{cc} a & b \end{array}$",
]
CHANGED = {
    "one_point": r"one\_point",
    "Share (%)": r"Share (\%)",
    "P&L #2 {net}": r"P\&L \#2 \{net\}",
    "$5 and $6": r"\$5 and \$6",
    "$5 for one_point and $6": r"\$5 for one\_point and \$6",
    "$5-$6": r"\$5-\$6",
    "$ per $ of notional": r"\$ per \$ of notional",
    "Gain ($) or loss ($)": r"Gain (\$) or loss (\$)",
    r"CORP\jsmith": r"CORP{\textbackslash}jsmith",
    r"data\new\trades.csv": r"data{\textbackslash}new{\textbackslash}trades.csv",
    r"\textbf{Sum} of $F_a$": r"{\textbackslash}textbf\{Sum\} of $F_a$",
    r"5\%": r"5{\textbackslash}\%",
    r"\(F\)": r"{\textbackslash}(F{\textbackslash})",
    r"$\input{notes}$": r"\${\textbackslash}input\{notes\}\$",
    "US$/C$": r"US\$/C\$",
    "HK$m,S$m": r"HK\$m,S\$m",
    "$m/$bn": r"\$m/\$bn",
    "1.2e-05": r"$1.2\times10^{-5}$",
    "-3.40E+12": r"$-3.40\times10^{12}$",
    "-12.25%": r"$-$12.25\%",
    "a<b|c": r"a\ensuremath{<}b\textbar{}c",
    "x^2": r"x{\textasciicircum}2",
    "$F_a$ in %": r"$F_a$ in \%",
    "$F_a > 5%$": r"$F_a > 5\%$",
    "Álvaro's σ": r"\'Alvaro's \ensuremath{\sigma}",
    "$τF$": r"$\ensuremath{\tau}F$",
    "[0, 1]": "{}[0, 1]",
    "*net": "{}*net",
    "two\n\nlines": "two  lines",
}


@pytest.mark.parametrize("cell", KEPT)
def test_mathematics_is_kept(cell):
    assert as_latex(cell) == cell


@pytest.mark.parametrize(("cell", "latex"), CHANGED.items())
def test_text_is_escaped(cell, latex):
    assert as_latex(cell) == latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_table_of_awkward_text_compiles_and_reads_as_it_was_written(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    symbols = ["αβγδεζηθικλμνξπρστυφχψω", "ΓΔΘΛΞΠΣΥΦΨΩ", "≤≥≠≈∞√∫ 𝒜₁₀ Tₑ", "~|>", r"\textbf{open"]
    rows = [(cell, 0.125) for cell in [*KEPT, *CHANGED, *symbols, "ends in \\"]]
    show.latex(rows, {"method_name": "", "Share (%)": ".1%"}, "awkward")
    page = r"\documentclass{article}\begin{document}\tiny\input{tables/awkward}\end{document}"
    (tmp_path / "page.tex").write_text(page)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout.decode(errors="replace")
    printed = "".join(page.extract_text() for page in PdfReader(tmp_path / "page.pdf").pages)
    assert printed.count("12.5%") == len(rows)
    for text in ("Share (%)", "P&L #2", "[0, 1]", "*net", "jsmith"):
        assert text in printed
