"""Compiling the note with whichever bibliography resolves its citations."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from .gather import Gathered
from .latex import Compiled, bibliography_from, compiled

Files: TypeAlias = Mapping[str, bytes]


class Built(NamedTuple):
    """The result of one attempt to compile the note."""

    result: Compiled
    files: Files  # all that it takes to compile the note again
    fault: str  # why the PDF cannot be used, if it cannot
    remarks: list[str]


def _choices(
    files: Files, gathered: Gathered, stored: Files
) -> tuple[list[tuple[Files, str]], str]:
    """Return the bibliographies to try, each with a remark, and any error of BibTeX or Biber.

    One made afresh from the databases comes before the source's own .bbl file, unless the databases
    have errors.
    """
    if not gathered.databases:
        return [(stored, "")], ""
    fresh, complaint = bibliography_from({**files, **gathered.for_bibtex})
    choices: list[tuple[Files, str]] = [
        (fresh, f"Check the bibliography, since {complaint}." if complaint else "")
    ]
    if stored:
        reason = complaint or "its databases do not resolve the citations"
        remark = f"The bibliography is that of the source's .bbl file, since {reason}."
        choices.insert(0 if complaint else 1, (stored, remark))
    return choices, complaint


def _fault(result: Compiled, has_bibliography: bool, complaint: str) -> str:
    """Return why LaTeX stopped or why the citations do not resolve, or "" if all is well."""
    rejected = []
    if result.said(r"(wrong format version|not created by biblatex)"):
        rejected.append("the .bbl file is not in the format that this biblatex reads")
    if not result.pdf:
        return "; ".join([f"LaTeX stopped: {result.error()}", *rejected])
    keys = result.undefined("Citation")
    if not has_bibliography or not keys:
        return ""
    cause = ", and ".join(filter(None, [complaint, *rejected]))
    return (
        f"The citations of {', '.join(keys)} do not resolve, since "
        f"{cause or 'the bibliography has no such entries'}. Give the source a valid .bib file "
        "that has them, or a .bbl file from this version of LaTeX"
    )


def compile_with_bibliography(files: Files, gathered: Gathered, stored: Files) -> Built:
    """Compile with each bibliography in turn. Return the first success, or the first failure."""
    choices, complaint = _choices(files, gathered, stored)
    failures = []
    for bibliography, remark in choices:
        given = {**files, **bibliography}
        result = compiled(given)
        needed = {name: given[name] for name in given if name in result.read}
        if bibliography is not stored:  # with its databases, so that it can be made again
            needed |= bibliography
        has_one = bool(gathered.databases or result.has_entries or needed.keys() & stored.keys())
        if not has_one:
            remark = "The source has no bibliography, so any citations are printed as keys."
        built = Built(
            result, needed, _fault(result, has_one, complaint), [remark] if remark else []
        )
        if not built.fault:
            return built
        failures.append(built)
    return failures[0]
