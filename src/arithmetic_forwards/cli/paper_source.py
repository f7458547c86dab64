"""A reader's copy of the note's LaTeX source, with our panels and tables put into it."""

import re
from typing import TypeAlias

# By the note's label for a panel, and by its name for a table's file: our file
PANELS = {
    "fig:plot_tenor_3M": "figures/figure_1a_factors_3m.pdf",
    "fig:plot_tenor_6M": "figures/figure_1b_factors_6m.pdf",
    "fig:comparison_10e3": "figures/figure_2a_convergence_10000_paths.pdf",
    "fig:comparison_100e3": "figures/figure_2b_convergence_100000_paths.pdf",
    "fig:comparison_1000e3": "figures/figure_2c_convergence_1000000_paths.pdf",
    "fig:relative_errors_case_1": "figures/figure_3a_relative_errors_case_1.pdf",
    "fig:relative_errors_case_2": "figures/figure_3b_relative_errors_case_2.pdf",
    "fig:HW_A_k_10e3": "figures/figure_4a_u_shape_10000_paths.pdf",
    "fig:HW_A_k_100e3": "figures/figure_4b_u_shape_100000_paths.pdf",
    "fig:HW_A_k_2000e3": "figures/figure_4c_u_shape_2000000_paths.pdf",
}
TABLES = {
    "results_tenor_3M_delay_1M_no_sims_100e3_models_False": "tables/table_1.tex",
    "results_tenor_6M_delay_12M_no_sims_100e3_models_False": "tables/table_2.tex",
}
NOTICE = r"""
\begin{center}\fbox{\parbox{0.9\linewidth}{\small
\textbf{The figures and tables in this copy are not the author's.} They are ours: the independent
companion \texttt{arithmetic-forwards} regenerated them, and its notebooks give their parameters.
The note names none for its figures, so we chose those. The text and the captions are the author's.
}}\end{center}
"""

Edit: TypeAlias = tuple[int, int, str]  # from where, to where, and the text to put there

_PICTURE = re.compile(r"\\includegraphics\*?\s*(\[[^\]]*\]\s*)*\{(\{[^{}]*\}|[^{}])*\}")


def without_comments(source: str) -> str:
    """With spaces in their place, so that every other character keeps its position."""

    def blanked(match: re.Match[str]) -> str:
        return match[0] if match[0].startswith("\\") else " " * len(match[0])

    return re.sub(r"\\.|%[^\r\n]*", blanked, source)


def _panel(live: str, label: str) -> Edit | None:
    """The picture in the subfigure that has this label."""
    ours = rf"\includegraphics[width=\linewidth]{{{PANELS[label]}}}"
    for subfigure in re.finditer(r"\\begin\{subfigure\}.*?\\end\{subfigure\}", live, re.S):
        picture = _PICTURE.search(live, *subfigure.span())
        if picture and re.search(rf"\\label\s*\{{{label}\}}", subfigure[0]):
            return picture.start(), picture.end(), ours
    return None


def _table(live: str, name: str) -> Edit | None:
    found = re.search(rf"\\input\s*\{{[^{{}}]*{name}(\.tex)?\s*\}}", live)
    return (found.start(), found.end(), rf"\input{{{TABLES[name]}}}") if found else None


def _notice(live: str) -> Edit | None:
    """Just below the title, and so on the first page."""
    start = live.find(r"\begin{document}")
    if start < 0:
        return None
    title = re.compile(r"\\maketitle\b").search(live, start)
    place = title.end() if title else start + len(r"\begin{document}")
    return place, place, NOTICE


def with_our_outputs(source: str, name: str) -> str:
    """The source with each panel, each table and our notice. One that lacks a place is refused."""
    live = without_comments(source)
    places = {rf"a subfigure with a picture and \label{{{x}}}": _panel(live, x) for x in PANELS}
    places |= {rf"\input{{tables/{table}.tex}}": _table(live, table) for table in TABLES}
    places[r"\begin{document}"] = _notice(live)
    if missing := [place for place, edit in places.items() if edit is None]:
        raise ValueError(
            f"{name} lacks {'; '.join(missing)}. Give the main LaTeX file of arXiv:2406.09488."
        )
    for start, end, text in sorted(filter(None, places.values()), reverse=True):
        source = source[:start] + text + source[end:]
    return source
