"""The command that rebuilds the note as a PDF. Nothing else needs LaTeX."""

import argparse
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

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


def _companions(tex: Path, source: str) -> dict[str, bytes]:
    """The files in the source's folder that it names, such as its bibliography."""
    folder = tex.resolve().parent
    arguments = re.findall(r"\{([\w ,./-]{1,200})\}", without_comments(source))
    named = {word.strip() for argument in arguments for word in argument.split(",")}
    paths = {(folder / f"{word}{ending}").resolve() for word in named for ending in _ENDINGS}
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in paths - {tex.resolve()}
        if path.is_relative_to(folder) and path.is_file()
    }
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
    publish(files | results, out, inputs=[tex])
    for excess in re.findall(r"Float too large for page by (\d+)", text):
        print(f"A figure is {excess} pt too tall for its page: lower the height in figure.figsize.")
    print(f"The note is {pdf}, and LaTeX's log is beside it.")
