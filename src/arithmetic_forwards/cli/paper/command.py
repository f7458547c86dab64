"""The command that rebuilds the note. It succeeds only if LaTeX's own records show that it did."""

import argparse
import shutil
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from pathlib import Path

from ..._ledger import not_ours
from ..._saving import check_destination, publish
from ..catalogue import NOTEBOOKS
from . import captions, checks
from .bibliography import compile_with_bibliography
from .gather import Gathered, gather
from .latex import BBL, JOB
from .outputs import Output, outputs_in
from .source import NOTICE_FILE, line_file, with_our_outputs

MAIN = f"{JOB}.tex"
PDF = f"{JOB}.pdf"
LOG = f"{JOB}.log"
CONTENTS = f"{JOB}.files"  # lists the folder's sources, so that the next run can remove old ones
FAILED = "failed.log"
_OF_LATEX = ("", ".tex", ".ltx", ".sty", ".cls", ".def", ".cfg", ".pgf", ".tikz", ".pdf_tex")
ASIDE = "companion/"  # where our files go if the source has its own under the same names


def _source(name: str) -> Path:
    tex = Path(name).expanduser()
    if not tex.is_file():
        problem = f"{tex} is not a file." if name else "No source is named."
        raise ValueError(f"{problem} Give your copy of the note's LaTeX file, as in TEX=note.tex.")
    if not _is_text(tex.read_bytes()):
        raise ValueError(
            f"{tex} is not text that LaTeX can read. If it is an archive, such as the .tar.gz that "
            "arXiv offers, unpack it and give the main .tex file."
        )
    return tex


def _is_text(content: bytes) -> bool:
    return b"\0" not in content and not content.startswith(b"%PDF")


def _our_files(outputs: Sequence[Output]) -> tuple[dict[str, bytes], list[str]]:
    """Return our panels, tables, notice and lines of settings, and any remarks for the user."""
    files = {output.name: output.content for output in outputs}
    files[NOTICE_FILE] = captions.NOTICE.encode()
    remarks = []
    for (kind, number), group in groupby(outputs, lambda output: (output.kind, output.number)):
        panels = list(group)
        settings = [output.settings() for output in panels]
        files[line_file(panels[0])] = captions.line(kind, number, settings).encode()
        name = f"{kind.capitalize()} {number}"
        if not captions.is_recorded(settings):
            remarks.append(
                f"{name} has no record of its settings. To get one, run its notebook again."
            )
        elif captions.differences(kind, number, settings):
            remarks.append(
                f"{name} was made with other settings than the note's, and the line under its "
                "caption says so."
            )
    return files, remarks


def _edited(
    own: Mapping[str, bytes], gathered: Gathered, outputs: Sequence[Output], folder: str
) -> dict[str, bytes]:
    """Return the source's files, with our outputs inserted and no path that leaves the folder."""
    files = dict(own)
    for name, content in own.items():
        if _is_text(content) and Path(name).suffix in _OF_LATEX:
            text = content.decode("latin-1")  # which gives back every byte, whatever the encoding
            text = with_our_outputs(gathered.redirected(text), outputs, folder)
            files[name] = text.encode("latin-1")
    return files


def _save(
    files: Mapping[str, bytes], results: Mapping[str, bytes], out: Path, own: Collection[Path]
) -> None:
    """Write the folder, and remove from it the sources that only an earlier run needed.

    The folder may be the source's, whose `own` files are neither changed nor removed.
    """
    listing = out / CONTENTS
    is_ours = listing.is_file() and not not_ours(out, [CONTENTS])
    listed = listing.read_text(encoding="utf-8").splitlines() if is_ours else []
    resolved = {path.resolve() for path in own}
    earlier = [name for name in listed if (out / name).resolve() not in resolved]
    in_place = [name for name in files if (out / name).resolve() in resolved]
    changed = [out / name for name in in_place if (out / name).read_bytes() != files[name]]
    contents = "".join(f"{name}\n" for name in sorted(files)).encode(errors="replace")
    publish({**files, **results, CONTENTS: contents}, out, changed, [*earlier, FAILED])


def _without_latex(tex: Path, files: Mapping[str, bytes], out: Path) -> None:
    _save(files, {}, out, [tex])
    print(
        f"There is no pdflatex on the PATH, so no PDF was made and nothing was checked. Copy into "
        f"{out} any files of your own that the source reads, such as a .bib file or a picture. It "
        f"is then ready to compile: run pdflatex {MAIN} there three times, or give the folder to "
        "an online editor."
    )
    if (out / PDF).exists():
        print(f"{out / PDF} and its log are still from an earlier run.")


def paper(args: argparse.Namespace) -> None:
    """Write the source with our outputs in it, and compile it if pdflatex is installed."""
    tex = _source(args.tex)
    out = Path(args.out or "runs/paper").expanduser()
    check_destination(out, [MAIN, PDF, LOG], inputs=[tex])
    if args.check_only:
        return
    outputs = outputs_in(Path(args.origin or NOTEBOOKS.parent).expanduser())
    ours, remarks = _our_files(outputs)

    has_latex = bool(shutil.which("pdflatex"))
    gathered = gather(tex) if has_latex else Gathered({}, {}, [], [])
    checks.refuse_whole_floats(gathered, outputs)
    folder = ASIDE if ours.keys() & gathered.files.keys() else ""
    ours = {folder + name: content for name, content in ours.items()}
    files = _edited(gathered.files | {MAIN: tex.read_bytes()}, gathered, outputs, folder)
    bbl = tex.with_suffix(".bbl")  # as arXiv keeps a bibliography
    stored = dict.fromkeys([BBL, bbl.name], bbl.read_bytes()) if bbl.is_file() else {}
    if lacking := checks.lacking_places(files.values(), outputs, folder):
        raise ValueError(
            f"{tex} lacks {lacking}. {gathered.cut_short}"
            "Give the main LaTeX file of arXiv:2406.09488. The \\includegraphics of each panel and "
            "the \\input of each table must be written out, and not hidden in a macro of your own."
        )
    if not has_latex:
        return _without_latex(tex, files | ours | stored, out)

    built = compile_with_bibliography(files | ours, gathered, stored)
    fault = built.fault or checks.not_shown_once(built.result, outputs, ours, folder)
    fault = fault or checks.misprint(built.result.pdf or b"", built.files)
    if fault or not built.result.pdf:
        publish({FAILED: built.result.log}, out)
        raise ValueError(f"{fault}. LaTeX's log is {out / FAILED}. Earlier files are as they were.")
    own = [tex, *(tex.parent / path for path in gathered.paths)]
    _save(built.files, {PDF: built.result.pdf, LOG: built.result.log}, out, own)
    for remark in *remarks, *built.remarks, *checks.remarks_on(built.result):
        print(remark)
    print(f"The note is {out / PDF}, and LaTeX's log is beside it.")
