"""The steps with which `make` reruns a checkout's notebook in place."""

import argparse
import shlex
import time
from collections.abc import Collection
from pathlib import Path

from .._saving import replace
from .catalogue import reading_order
from .defaults import RECORD, refuse_trials, settings
from .notebook_files import serialise, take_stderr
from .notebooks import SAVES, last_saved, say, stems

OUTPUTS = ("figures/", "tables/")


def check_defaults(args: argparse.Namespace) -> None:
    """Stop `make`, before any notebook runs, if parameters differ from the committed ones."""
    options = {"TEX": args.tex, "OUT": args.out}
    given = [f"{name}={shlex.quote(value)}" for name, value in options.items() if value]
    command = " ".join(["make", *args.goals.split(), *given])
    refuse_trials(args.notebooks, args.new_defaults.split(), command)


def _is_new(name: str, content: bytes) -> bool:
    """Return whether the content differs from the file on disk, apart from Windows line endings."""
    if not Path(name).is_file():
        return True
    return content not in (old := Path(name).read_bytes(), old.replace(b"\r\n", b"\n"))


def _obsolete(path: Path, stamp: Path, written: Collection[str]) -> list[str]:
    """Return the outputs of the notebook's earlier runs that it no longer writes.

    They are listed in the notebook's metadata, and in make's stamp file, which still has them after
    git has restored an older notebook. A copy of a notebook starts with its original's list, so any
    file that another notebook lists is left alone.
    """
    earlier = last_saved([path])
    if stamp.is_file():
        earlier += stamp.read_text(encoding="utf-8").splitlines()
    names = [name for name in dict.fromkeys(earlier) if name not in written]
    names = [name for name in names if name.startswith(OUTPUTS) and ".." not in Path(name).parts]
    if not names:
        return []
    others = [other for other in reading_order() if other.resolve() != path.resolve()]
    theirs = last_saved(others)
    return [name for name in names if name not in theirs]


def _refuse_outputs_of_another(path: Path, written: Collection[str]) -> None:
    """Refuse to replace a file that belongs to an earlier notebook in the reading order.

    A copy of a notebook saves under its original's names until the reader changes them.
    """
    for other in reading_order():
        if other.resolve() == path.resolve():
            return
        if taken := [name for name in last_saved([other]) if name in written]:
            raise ValueError(
                f"{path} would replace {stems(taken)}, which {other.stem} writes. Nothing was "
                f'saved. Give its figures and tables names that start with "{path.stem}/".'
            )


def refresh(args: argparse.Namespace) -> None:
    """Rerun a notebook, replace the outputs that really changed, and remove obsolete ones.

    The current outputs are then listed in make's stamp file.
    """
    from . import runner
    from .noise import keep_unchanged

    path = args.notebook
    source = path.read_bytes()
    refuse_trials([path], args.new_defaults.split())  # it may have been saved since make began
    began = time.monotonic()
    say(f"Running {path.stem}")
    ((_, notebook, written),) = runner.execute({path: {}})
    if path.read_bytes() != source:
        raise ValueError(
            f"{path} was saved while it ran. The saved version is kept, and this run's results are "
            "discarded: run make again."
        )
    if complaints := take_stderr(notebook):
        say(f"{path.stem} wrote this to stderr, which is not stored:\n{complaints.rstrip()}")

    files = {name: written[name] for name in written if name.startswith(OUTPUTS)}
    _refuse_outputs_of_another(path, files)
    obsolete = _obsolete(path, Path(args.stamp), files)
    files = keep_unchanged(files, notebook, source)
    notebook.metadata[RECORD] = settings(notebook)
    notebook.metadata[SAVES] = sorted(written)
    stamp = "".join(f"{name}\n" for name in files).encode()
    files[str(path)] = serialise(notebook)
    changed = {name: content for name, content in files.items() if _is_new(name, content)}
    removed = replace(changed | {args.stamp: stamp}, Path(), obsolete)

    names = {"the notebook" if name == str(path) else Path(name).stem for name in changed}
    news = ", ".join(sorted(names)) or "nothing"
    say(f"Finished {path.stem} in {time.monotonic() - began:.0f} s, and changed {news}")
    if removed:
        say(f"Removed {stems(removed)}, which {path.stem} no longer writes")
