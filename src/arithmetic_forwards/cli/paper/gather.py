"""Finding the files that a source reads, and laying them out to compile in one folder."""

import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .latex import (
    BIBER_SETTINGS,
    ERROR,
    JOB,
    PDFLATEX,
    asked_of_bibtex,
    folder_with,
    recorded,
    run,
    text_of,
)
from .outputs import TABLES

OUTSIDE = "outside-source"  # the folder for what a source names by an absolute path, or by ../
_TRIAL = "arithmetic-forwards-trial.tex"
# Matches a path that leads out of the source's folder, except where \url, \path or \texttt only
# prints it.
_PATH = re.compile(
    r"""
    (?<=[{,=\s"]) (?<!\\url\{) (?<!\\path\{) (?<!\\texttt\{) (?:\./|\\string(?=~))?
    ( (?: \.\.(?=[/}]) | ~/ | /[^/{},\s]+/ ) [^{},\s"%#\\]* )
    """,
    re.VERBOSE,
)


class Gathered(NamedTuple):
    """A source's own files, by their names in the new folder. Some are there under two names."""

    files: dict[str, bytes]
    for_bibtex: dict[str, bytes]  # the bibliography's databases and style
    databases: list[str]  # as the source names them, whether or not they exist
    paths: list[str]  # of all those files, as LaTeX opened them from the source's folder
    cut_short: str = ""  # a sentence, if a missing file kept LaTeX from reading to the end

    def redirected(self, source: str) -> str:
        """Return a file's text, with each path that led out of the folder pointing to our copy."""
        opened = [os.fsencode(path).decode("latin-1") for path in self.paths]

        def replacement(match: re.Match[str]) -> str:
            path = os.path.expanduser(match[1])
            return _moved(path) if any(each.startswith(path) for each in opened) else match[0]

        return _PATH.sub(replacement, source)


def _moved(path: str) -> str:
    """Return the path that a file gets in the new folder."""
    path = os.path.expanduser(path)
    if path.startswith("/"):
        return OUTSIDE + path
    return re.sub(r"^(\.\.(/|$))+", lambda ups: ups[0].replace("..", OUTSIDE), path)


def _kpsewhich(folder: Path, *arguments: str) -> str:
    """Run kpsewhich, TeX's own search for files, from this folder, and return its answer."""
    answer = run(["kpsewhich", "-progname=pdflatex", *arguments], folder)
    return os.fsdecode(answer.stdout).strip()


def _installation(folder: Path) -> list[Path]:
    """Return the folders of the TeX installation, without the user's personal tree."""

    def trees(variable: str) -> set[Path]:
        listed = _kpsewhich(folder, f"-expand-braces=${variable}").split(os.pathsep)
        return {Path(tree.removeprefix("!!")) for tree in listed if tree}

    return list(trees("TEXMF") - trees("TEXMFHOME"))


@contextmanager
def _trial(tex: Path) -> Iterator[Path]:
    """Make a trial run of LaTeX in the source's folder, and yield the folder of its records.

    The run writes elsewhere, starts no other program, and goes on past errors such as a missing
    picture. LaTeX looks in its output folder first, so empty files there stand in for those of
    earlier runs, and for the note's two tables if the source has come without them.
    """
    tables = [f"tables/{name}.tex" for name in TABLES.values()]
    blank = [f"{tex.stem}.aux", f"{tex.stem}.bbl"]
    blank += [name for name in tables if not (tex.parent / name).is_file()]
    with folder_with(dict.fromkeys(blank, b"") | {_TRIAL: tex.read_bytes()}) as scratch:
        command = [*PDFLATEX, f"-jobname={tex.stem}", f"-output-directory={scratch}", _TRIAL]
        while True:
            run(command, tex.parent, shell_escape_commands="none")
            if not _made_a_subfolder(scratch):
                break
        yield scratch


def _made_a_subfolder(scratch: Path) -> bool:
    r"""Create a subfolder that LaTeX failed to write to, and return whether there was one.

    \include writes into subfolders, and LaTeX stops at the first that does not exist.
    """
    for name in re.findall(r"^! I can't write on file `(.*)'", text_of(scratch, "*.log"), re.M):
        subfolder = (scratch / name.strip('"')).parent.resolve()
        if subfolder.is_relative_to(scratch) and not subfolder.exists():
            subfolder.mkdir(parents=True)
            return True
    return False


def _read_in(scratch: Path) -> list[str]:
    """Return the files that the trial read, except TeX's start-up files and its own outputs."""
    written = {os.path.relpath(path, scratch) for path in recorded(scratch, "OUTPUT")}
    read = recorded(scratch, "INPUT")
    start = next((i for i, path in enumerate(read) if path.endswith(_TRIAL)), 0)
    elsewhere = [path for path in read[start:] if not Path(path).is_relative_to(scratch)]
    return [path for path in elsewhere if path not in written]


def _cut_short(scratch: Path) -> str:
    log = text_of(scratch, "*.log")
    errors = re.findall(ERROR, log.partition("! Emergency stop")[0], re.M)
    stopped = "! Emergency stop" in log and errors
    return f"LaTeX could not read it to the end: {errors[-1]}. " if stopped else ""


def _names_found_by_search(folder: Path, path: str) -> Iterator[str]:
    """Yield the shorter names for which a search path, such as TEXINPUTS, leads to this file."""
    parts = PurePosixPath(path).parts
    for first in range(1, len(parts)):
        name = posixpath.join(*parts[first:])
        found = _kpsewhich(folder, "-format=tex", "--", name) if ".." not in parts[first:] else ""
        if found and PurePosixPath(found) == PurePosixPath(path):
            yield name


def _copies(tex: Path, path: str, names: list[str]) -> dict[str, bytes]:
    r"""Return a file's content under each of its names in the new folder.

    A file that is named after the source, as by \jobname, is also copied under our job's name.
    """
    places = [posixpath.normpath(_moved(name)) for name in names]
    for place in list(places):
        folder, file = posixpath.split(place)
        if file.startswith(tex.stem):
            places.append(posixpath.join(folder, JOB + file.removeprefix(tex.stem)))
    inside = [place for place in places if not place.startswith("../")]
    return dict.fromkeys(inside, (tex.parent / path).read_bytes())


def gather(tex: Path) -> Gathered:
    """Find the source's own files, and nothing that TeX itself provides."""
    folder = tex.parent
    installation = _installation(folder)

    def is_own(path: str) -> bool:
        return (folder / path).is_file() and not any(map(Path(path).is_relative_to, installation))

    with _trial(tex) as scratch:
        read = _read_in(scratch)
        databases, styles = asked_of_bibtex(scratch)
        found = Gathered({}, {}, databases, [], _cut_short(scratch))
    for path in filter(is_own, read):
        found.files.update(_copies(tex, path, [path, *_names_found_by_search(folder, path)]))
        found.paths.append(path)
    for name in *databases, *styles:
        path = _kpsewhich(folder, "--", name)
        if is_own(path):
            found.for_bibtex.update(_copies(tex, path, [name]))
            found.paths.append(PurePosixPath(path).as_posix())
    for name in filter(is_own, BIBER_SETTINGS):
        found.for_bibtex[name] = (folder / name).read_bytes()
    return found
