"""Running pdflatex and its bibliography tools, and reading what they report."""

import html
import os
import posixpath
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..._saving import naming

JOB = "note_rebuilt"
BBL = f"{JOB}.bbl"
PDFLATEX = ["pdflatex", "-interaction=nonstopmode", "-recorder"]
BIBER_SETTINGS = ("biber.conf", ".biber.conf")  # which Biber reads from the folder that it runs in
ERROR = r"^! ?(.*?)\.?$"  # a line of the log
MOST_PASSES = 5
_SEARCH_PATHS = ("TEXINPUTS", "BIBINPUTS", "BSTINPUTS")


class Compiled(NamedTuple):
    """The result of running LaTeX on a folder."""

    pdf: bytes | None  # None if it stopped
    log: bytes
    read: set[str]  # the files that it opened
    has_entries: bool  # whether it typeset the entries of a bibliography

    def said(self, pattern: str) -> list[str]:
        """Return the distinct matches of the pattern's group in the log."""
        return list(dict.fromkeys(re.findall(pattern, self.log.decode(errors="replace"), re.M)))

    def undefined(self, kind: str) -> list[str]:
        """Return the keys of each "Citation" or "Reference" that did not resolve."""
        return self.said(rf"Warning: {kind} [`'](.*?)' .*undefined")

    def error(self) -> str:
        cause = self.said(ERROR) or ["it gave no cause"]
        place = self.said(r"^l\.(\d+ .*?)\s*$")
        return f"{cause[0]}, at line {place[0]}" if place else cause[0]


def run(
    command: list[str], folder: Path, alone: bool = False, **settings: str
) -> subprocess.CompletedProcess[bytes]:
    """Run one of TeX's programs. With `alone`, the user's own search paths are hidden from it."""
    # The log's lines stay whole, and a source may start only the helpers that TeX Live trusts.
    environment = os.environ | {"max_print_line": "100000", "shell_escape": "p"} | settings
    for variable in _SEARCH_PATHS if alone else ():
        environment.pop(variable, None)
    return subprocess.run(
        command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True
    )


@contextmanager
def folder_with(files: Mapping[str, bytes]) -> Iterator[Path]:
    """Yield a temporary folder that holds these files."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        for name, content in files.items():
            with naming(folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
        yield folder


def text_of(folder: Path, pattern: str) -> str:
    """Return the joined text of the files that match the pattern, decoded as file names are."""
    return "\n".join(os.fsdecode(path.read_bytes()) for path in sorted(folder.glob(pattern)))


def recorded(folder: Path, direction: str) -> list[str]:
    """Return the files that the last pass opened for "INPUT" or "OUTPUT", in order."""
    paths = re.findall(rf"^{direction} (.*?)\r?$", text_of(folder, "*.fls"), re.M)
    return list(dict.fromkeys(PurePosixPath(path).as_posix() for path in paths))


def asked_of_bibtex(folder: Path) -> tuple[list[str], list[str]]:
    """Return the databases and the styles that the last pass asked BibTeX or Biber to read."""
    auxiliary = text_of(folder, "**/*.aux")
    lists = re.findall(r"\\bibdata\{(.*)\}", auxiliary)
    names = [name.strip() for listed in lists for name in listed.split(",")]
    sources = re.findall(r"<bcf:datasource[^>]*>(.*?)<", text_of(folder, "*.bcf"))
    databases = [f"{name.removesuffix('.bib')}.bib" for name in names if name]
    databases += map(html.unescape, sources)
    styles = [f"{name}.bst" for name in re.findall(r"\\bibstyle\{(.*)\}", auxiliary)]
    return [name for name in databases if not name.endswith("-blx.bib")], styles


def _one_pass(folder: Path) -> subprocess.CompletedProcess[bytes]:
    return run([*PDFLATEX, "-halt-on-error", f"{JOB}.tex"], folder, alone=True)


def compiled(files: Mapping[str, bytes]) -> Compiled:
    """Compile these files in a folder of their own, repeating until the references settle."""
    with folder_with(files) as folder:
        read: set[str] = set()
        auxiliary = None
        for _ in range(MOST_PASSES):
            last = _one_pass(folder)
            read.update(map(posixpath.normpath, recorded(folder, "INPUT")))
            before, auxiliary = auxiliary, text_of(folder, "**/*.aux")
            if last.returncode or auxiliary == before:
                break
        log = folder / f"{JOB}.log"
        pdf = folder / f"{JOB}.pdf"
        return Compiled(
            pdf.read_bytes() if pdf.exists() and not last.returncode else None,
            log.read_bytes() if log.exists() else last.stdout + last.stderr,
            read,
            has_entries=r"\bibcite" in str(auxiliary),
        )


def _bibtex_jobs(folder: Path) -> list[str]:
    """Return the jobs for BibTeX: the document, and any part that has its own bibliography."""
    included = re.findall(r"\\@input\{(.*)\}", text_of(folder, f"{JOB}.aux"))
    jobs = []
    for path in sorted(folder.glob("**/*.aux")):
        name = path.relative_to(folder).as_posix()
        if rb"\bibdata" in path.read_bytes():
            jobs.append(JOB if name in included else name.removesuffix(".aux"))
    return list(dict.fromkeys(jobs)) or [JOB]


def _complaint(tool: str, result: subprocess.CompletedProcess[bytes]) -> str:
    """Return the first error of BibTeX or Biber, or "" if it succeeded."""
    if not result.returncode:
        return ""
    said = result.stdout.decode(errors="replace")
    errors = re.findall(r"^(?:ERROR - |(?=I couldn't|.*---(?:line|while)))(.*?)\.?\s*$", said, re.M)
    return f"{tool} said: {errors[0]}" if errors else f"{tool} failed"


def bibliography_from(files: Mapping[str, bytes]) -> tuple[dict[str, bytes], str]:
    """Run BibTeX or Biber. Return the .bbl files with their sources, and its first error or ""."""
    with folder_with(files) as folder:
        _one_pass(folder)
        tool = "biber" if (folder / f"{JOB}.bcf").exists() else "bibtex"
        if not shutil.which(tool):
            return {}, f"{tool} is not on the PATH"
        jobs = [JOB] if tool == "biber" else _bibtex_jobs(folder)
        complaints = [_complaint(tool, run([tool, job], folder, alone=True)) for job in jobs]
        databases, styles = asked_of_bibtex(folder)
        names = [*databases, *styles, *BIBER_SETTINGS, *(f"{job}.bbl" for job in jobs)]
        paths = {posixpath.normpath(name): folder / name for name in names}
        used = {
            name: path.read_bytes()
            for name, path in paths.items()
            if path.is_file() and path.resolve().is_relative_to(folder)
        }
        return used, next(filter(None, complaints), "")
