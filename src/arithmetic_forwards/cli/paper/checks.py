"""Checks of the note's source, and of the PDF that LaTeX made of it."""

import io
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from .gather import OUTSIDE, Gathered
from .latex import Compiled
from .outputs import Output
from .source import NOTICE_FILE, place_of


def lacking_places(sources: Collection[bytes], outputs: Sequence[Output], folder: str) -> str:
    """Describe the places for our outputs that the source lacks, or return "" if it has all."""
    places = {output.name: place_of(output) for output in outputs}
    places[NOTICE_FILE] = r"\begin{document}"
    text = b"".join(sources)
    return "; ".join(places[name] for name in places if f"{{{folder}{name}}}".encode() not in text)


def not_shown_once(
    result: Compiled, outputs: Sequence[Output], ours: Collection[str], folder: str
) -> str:
    """Return why the PDF does not show each of our files exactly once, or "" if it does."""
    if unread := [place_of(x) for x in outputs if folder + x.name not in result.read]:
        return (
            f"LaTeX never read the regenerated figure or table in {'; '.join(unread)}. If that "
            r"part of the document is switched off, as by \iffalse, \includeonly or the graphicx "
            "option demo, switch it back on"
        )
    if unread := [name for name in ours if name not in result.read]:
        return (
            f"LaTeX never read {', '.join(unread)}. We insert our notice after \\maketitle, and a "
            "line of settings before the end of each float: delete any \\maketitle or end of a "
            "float that is switched off"
        )
    for output in outputs:
        use = "<use {}>" if output.kind == "figure" else "(./{}"
        if result.log.count(use.format(folder + output.name).encode()) > 1:
            return f"Our {output.kind} is printed twice: keep only one of {place_of(output)}"
    return ""


def misprint(pdf: bytes, files: Collection[str]) -> str:
    """Return a message if a path that we redirected also appears in the printed text, or ""."""
    if not any(name.startswith(OUTSIDE) for name in files):
        return ""
    from pypdf import PdfReader  # slow to import

    text = "".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)
    if re.sub(r"[\s-]", "", f"{OUTSIDE}/") not in re.sub(r"[\s-]", "", text):
        return ""
    return (
        "The text prints the path of a file that the source reads from outside its folder, and we "
        "would have to change that path. Move the file into the source's folder"
    )


def refuse_whole_floats(gathered: Gathered, outputs: Sequence[Output]) -> None:
    """Refuse a table's file that also holds its caption, since ours is only a bare tabular."""
    marks = {output.mark for output in outputs}
    for name, content in gathered.files.items():
        if Path(name).stem in marks and re.search(rb"^[^%\n]*\\caption", content, re.M):
            raise ValueError(
                f"{name} has a caption, which would be lost when the regenerated table replaces "
                "that file. Leave only the tabular in it, and move the rest to the file that "
                "reads it."
            )


def remarks_on(result: Compiled) -> list[str]:
    """Return remarks on undefined references and oversized floats, from LaTeX's log."""
    remarks = []
    if labels := result.undefined("Reference"):
        remarks.append(f"The source refers to labels that it does not have: {', '.join(labels)}.")
    for line in result.said(r"Float too large for page .* on input line (\d+)"):
        remarks.append(f"The float that ends on line {line} is too tall for its page: shorten it.")
    return remarks
