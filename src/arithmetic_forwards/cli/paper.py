"""The command that rebuilds the note as a PDF. Nothing else needs LaTeX."""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from .._ledger import not_ours
from .._saving import check_destination, publish
from .catalogue import NOTEBOOKS
from .paper_source import PANELS, TABLES, with_our_outputs, without_comments

JOB = "note_rebuilt"
FAILED = "failed.log"
LATEX = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", f"{JOB}.tex"]
_ENDINGS = ("", ".tex", ".bib", ".bst", ".sty", ".cls", ".pdf", ".png", ".jpg")


def _outputs(folder: Path) -> dict[str, bytes]:
    """Our ten panels and two tables."""
    names = [*PANELS.values(), *TABLES.values()]
    if missing := [name for name in names if not (folder / name).is_file()]:
        raise ValueError(
            f"{folder} has no {missing[0]}. Take the figures and tables from a folder that "
            "make note or reproduce wrote, with the note's periods and numbers of paths: give "
            "FROM=folder to make, or --from=folder to the command."
        )
    return {name: (folder / name).read_bytes() for name in names}


def _named_in(source: str) -> set[Path]:
    """The files below a source's folder that its arguments might name."""
    text = os.fsdecode(without_comments(source).encode("latin-1"))
    arguments = re.findall(r"\{([\w ,./+-]+)\}|\\input\s+([\w./-]+)", text)
    words = {word.strip() for pair in arguments for word in "".join(pair).split(",")}
    paths = {Path(f"{word}{ending}") for word in words for ending in _ENDINGS}
    return {path for path in paths if not path.is_absolute() and ".." not in path.parts}


def _companions(tex: Path, source: str) -> dict[str, bytes]:
    """The files that the source names, such as its bibliography, and those that they name."""
    files: dict[str, bytes] = {}
    unread = [source]
    while unread:
        for path in _named_in(unread.pop()) - {Path(tex.name)}:
            name = path.as_posix()
            if name in files or not os.path.isfile(tex.parent / path):
                continue
            files[name] = (tex.parent / path).read_bytes()
            if path.suffix in (".tex", ".sty", ".cls"):
                unread.append(files[name].decode("latin-1"))
    if tex.with_suffix(".bbl").is_file():  # as arXiv keeps a bibliography
        files[f"{JOB}.bbl"] = tex.with_suffix(".bbl").read_bytes()
    return files


def _compiled(files: dict[str, bytes]) -> dict[str, bytes]:
    """LaTeX's log and, if it succeeds, the PDF. Its other files stay in a temporary folder."""
    steps = [LATEX, LATEX, LATEX]  # the contents move the pages, and those the references
    if shutil.which("bibtex") and any(name.endswith(".bib") for name in files):
        steps.insert(1, ["bibtex", JOB])
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        log = folder / f"{JOB}.log"
        for step in steps:
            run = subprocess.run(step, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True)
            if run.returncode and step is LATEX:
                return {log.name: log.read_bytes() if log.exists() else run.stdout + run.stderr}
        return {path.name: path.read_bytes() for path in (log, log.with_suffix(".pdf"))}


def paper(args: argparse.Namespace) -> None:
    """Write the source with our outputs in it, and compile it if LaTeX is there."""
    tex = Path(args.tex).expanduser()
    if not tex.is_file():
        problem = f"{tex} is no file." if args.tex else "No source is named."
        raise ValueError(f"{problem} Give your copy of the note's LaTeX file, as in TEX=note.tex.")
    out = Path(args.out or "runs/paper").expanduser()
    # Latin-1 gives back every byte as it was, whatever the source's encoding.
    source = with_our_outputs(tex.read_bytes().decode("latin-1"), str(tex))
    ours = _outputs(Path(args.origin or NOTEBOOKS.parent).expanduser())
    files = _companions(tex, source) | ours | {f"{JOB}.tex": source.encode("latin-1")}
    pdf = out / f"{JOB}.pdf"
    log = out / f"{JOB}.log"
    check_destination(out, [f"{JOB}.tex", pdf.name, log.name], inputs=[tex])

    if not shutil.which("pdflatex"):
        publish(files, out, inputs=[tex])
        print(
            f"There is no pdflatex on the PATH, so no PDF was made. {out} is ready to compile: "
            f"run pdflatex {JOB}.tex there three times, or give the folder to an online editor."
        )
        if pdf.exists():
            print(f"{pdf} and its log are still from an earlier run.")
        return
    results = _compiled(files)
    text = results[log.name].decode(errors="replace")
    if pdf.name not in results:
        publish({FAILED: results[log.name]}, out)
        cause = re.search(r"^! (.*?)\.?$", text, re.M)
        raise ValueError(
            f"LaTeX stopped: {cause[1] if cause else 'it gave no cause'}. Its log is "
            f"{out / FAILED}. Earlier files are as they were."
        )
    publish({**files, **results}, out, inputs=[tex])
    if not not_ours(out, [FAILED]):
        (out / FAILED).unlink(missing_ok=True)
    for excess in re.findall(r"Float too large for page by (\d+)", text):
        print(f"A figure is {excess} pt too tall for its page: lower the height in figure.figsize.")
    print(f"The note is {pdf}, and LaTeX's log is beside it.")
