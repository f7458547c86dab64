"""Putting our panels, tables and lines of settings into the text of a LaTeX file.

If the source has several copies of a figure or a table, all are replaced, since only LaTeX can tell
which of them is typeset. No edit adds a line, so LaTeX's line numbers are those of the user's own
file.
"""

import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from .outputs import PANELS, Output

Edit: TypeAlias = tuple[int, int, str]  # from where, to where, and the text to put there

NOTICE_FILE = "settings/notice.tex"
PANELS_SHARE = 0.74  # of the text's height: the most that a figure's panels take, to fit its page

_SUBFIGURE = re.compile(r"\\begin\s*\{subfigure\}.*?\\end\s*\{subfigure\}", re.S)
_PICTURE = re.compile(r"\\includegraphics\*?\s*(\[[^\]]*\]\s*)*\{(\{[^{}]*\}|[^{}])*\}")
_FLOAT_EDGE = re.compile(r"\\(begin|end)\s*\{(sideways)?(figure|table)\*?\}")


def line_file(output: Output) -> str:
    """Return the name of the file with the line of settings for this output's float."""
    return f"settings/{output.kind}_{output.number}.tex"


def place_of(output: Output) -> str:
    """Describe the LaTeX that a source must contain for this output to be inserted."""
    if output.kind == "table":
        return rf"\input{{tables/{output.mark}.tex}}"
    return rf"a subfigure with a picture and \label{{{output.mark}}}"


def _without_comments(source: str) -> str:
    """Replace the source's comments by spaces, so that every other character keeps its position."""

    def blanked(match: re.Match[str]) -> str:
        return match[0] if match[0].startswith("\\") else " " * len(match[0])

    return re.sub(r"\\.|%[^\r\n]*", blanked, source)


def _line(text: str, after: int, file: str) -> Edit:
    """Return an edit that inputs the file at the end of the float, or at `after` if there is none.

    The float's last line is left as it is, since some packages look for it.
    """
    edge = _FLOAT_EDGE.search(text, after)
    position = len(text[: edge.start()].rstrip()) if edge and edge[1] == "end" else after
    return position, position, rf"\input{{{file}}}"


def _panel(text: str, output: Output, folder: str) -> Iterator[Edit]:
    height = PANELS_SHARE / len(PANELS[output.number])
    options = rf"width=\linewidth,height={height:.3f}\textheight,keepaspectratio,draft=false"
    ours = rf"\includegraphics[{options}]{{{folder}{output.name}}}"
    for subfigure in _SUBFIGURE.finditer(text):
        if re.search(rf"\\label\s*\{{{output.mark}\}}", subfigure[0]):
            for picture in _PICTURE.finditer(text, *subfigure.span()):
                yield picture.start(), picture.end(), ours
                yield _line(text, subfigure.end(), folder + line_file(output))


def _table(text: str, output: Output, folder: str) -> Iterator[Edit]:
    path = rf"([^{{}}\n]*/)?{output.mark}(\.tex)?"
    for found in re.finditer(rf"\\input(\s*\{{\s*{path}\s*\}}|\s+{path}(?![\w.]))", text):
        yield found.start(), found.end(), rf"\input{{{folder}{output.name}}}"
        yield _line(text, found.end(), folder + line_file(output))


def _notice(text: str, folder: str) -> Iterator[Edit]:
    """Yield edits that put our notice just below the title, or else at the document's start."""
    beginnings = list(re.finditer(r"\\begin\s*\{document\}", text))
    if not beginnings:
        return
    titles = list(re.compile(r"\\maketitle\b").finditer(text, beginnings[0].end()))
    for place in titles or beginnings:
        yield place.end(), place.end(), rf"\input{{{folder}{NOTICE_FILE}}}"


def with_our_outputs(source: str, outputs: Sequence[Output], folder: str) -> str:
    """Return the source with our files, which lie in `folder`, inserted wherever they belong."""
    text = _without_comments(source)
    edits = set(_notice(text, folder))
    for output in outputs:
        edits.update((_table if output.kind == "table" else _panel)(text, output, folder))
    for start, end, ours in sorted(edits, reverse=True):
        source = source[:start] + ours + source[end:]
    return source
