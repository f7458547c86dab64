"""Showing output on the screen, and saving it to files once a folder has been named."""

import logging
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from .._progress import shell, watched_cell
from .._saving import Files, publish

FOLDER_VARIABLE = "ARITHMETIC_FORWARDS_OUTPUT"
STYLE_VARIABLE = "ARITHMETIC_FORWARDS_OWN_STYLE"  # if set, the user's matplotlib style is ignored

_folder: Path | None = None
_held: list[str] | None = None


def save_to(folder: str | os.PathLike[str] | None) -> None:
    """From now on, save named figures in <folder>/figures and named tables in <folder>/tables.

    The folder is created if necessary, and a ValueError is raised if it cannot be. Pass None or an
    empty name to stop saving.
    """
    global _folder
    if folder is None or folder == "":
        _folder = None
        return
    try:
        path = Path(folder).expanduser().absolute()
        path.mkdir(parents=True, exist_ok=True)
    except (OSError, TypeError) as error:
        raise ValueError(f"folder is {folder!r}: pass a folder to write to. {error}") from None
    _folder = path


@cache
def _say_how_to_save() -> None:
    """Say once how to save, on the kernel's real stderr, which reaches papermill's terminal."""
    remedy = "To save them, give papermill a folder in the parameter output, as in: -p output trial"
    print(f"No figure or table is saved. {remedy}", file=sys.__stderr__, flush=True)


def folder_for(name: str) -> Path | None:
    """Return the folder that `save_to` or the runner has named, or None if there is none.

    In that case, a script or a papermill run is told how to name one.
    """
    folder = _folder or os.environ.get(FOLDER_VARIABLE)
    if not folder:
        if shell() is None:
            logging.getLogger(__name__).warning(
                "To save %s, first call show.save_to(folder).", name
            )
        elif not watched_cell():
            _say_how_to_save()
        return None
    return Path(folder)


def save(files: Files) -> None:
    """Save all of these files or none of them. Nothing is saved unless a folder has been named."""
    if folder := folder_for(next(iter(files))):
        publish(files, folder)


class _Bundle(dict[str, Any]):
    """Display data, keyed by MIME type. In a script IPython prints it, so it prints as its text."""

    def __str__(self) -> str:
        return str(self.get("text/plain") or self.get("text/markdown", ""))


def present(bundle: dict[str, Any], metadata: dict[str, Any] | None = None, **options: Any) -> Any:
    """Display data that is keyed by MIME type."""
    from IPython.display import display  # slow to import

    shown = _Bundle(bundle)
    return display(shown, metadata=metadata, raw=True, **options)  # type: ignore[no-untyped-call]


def text(markdown: str) -> None:
    """Show Markdown text, such as a sentence whose numbers are computed. A script prints it."""
    if _held is None:
        present({"text/markdown": markdown})
    else:
        _held.append(markdown)


@contextmanager
def holding_text() -> Iterator[list[str]]:
    """Collect the Markdown that is passed to `text`, instead of showing it."""
    global _held
    _held = []
    try:
        yield _held
    finally:
        _held = None


def at_most(difference: float, floor: float = 1e-12) -> str:
    """Return a power of ten that bounds the difference, as text, and is at least `floor`.

    Rounding errors differ between machines, so a notebook prints this bound in their place.
    """
    size = max(abs(difference), floor * 0.999)
    return f"{10.0 ** math.ceil(math.log10(size)):.0e}"
