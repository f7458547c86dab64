"""Saving a set of files so that all are written or none, and nobody else's is overwritten."""

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

from ._ledger import LEDGER, as_file, digest, not_ours, refuse_to_replace, written

# Maps each path, relative to the output folder, to its content or to a function that writes it.
Files: TypeAlias = Mapping[str, bytes | Callable[[IO[bytes]], None]]


def _check_folder(out: Path, names: Iterable[str], inputs: Iterable[Any]) -> None:
    """Refuse a folder that cannot take these files, or in which they would replace an input."""
    existing = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise ValueError(f"{existing} is a file: give a folder to write to.")
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise ValueError(
            f"{out} cannot be written to: {error.strerror}. Give another folder."
        ) from None
    sources = [path for path in inputs if os.path.isfile(path)]
    for target in (out / name for name in names):
        if target.is_dir():
            raise ValueError(f"{target} is a folder: remove it, or write somewhere else.")
        if target.exists() and any(map(target.samefile, sources)):
            raise ValueError(f"{target} is an input, and would be replaced: give another folder.")


def check_destination(out: Path, names: Collection[str] = (), inputs: Iterable[Any] = ()) -> None:
    """Check before a long run that `publish` could write these files, even with new content."""
    _check_folder(out, names, inputs)
    refuse_to_replace(out, not_ours(out, names))


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Lock the folder, after waiting for any other run that is replacing files in it."""
    held = None
    with suppress(ImportError, OSError):  # Windows, browsers and some network drives have no locks
        import fcntl

        held = os.open(folder, os.O_RDONLY)
        fcntl.flock(held, fcntl.LOCK_EX)
    try:
        yield
    finally:
        if held is not None:
            os.close(held)


@contextmanager
def _signals_held() -> Iterator[None]:
    """Put off an interrupt or a termination until the block has ended, and then deliver it."""
    arrived: list[int] = []
    handlers = {}
    if threading.current_thread() is threading.main_thread():  # signals reach no other thread
        for number in (signal.SIGINT, signal.SIGTERM):
            handlers[number] = signal.signal(number, lambda number, _: arrived.append(number))
    finished = False
    try:
        yield
        finished = True
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        try:
            for each in dict.fromkeys(arrived):
                signal.raise_signal(each)
        except KeyboardInterrupt as interrupt:
            if finished:
                interrupt.add_note(
                    "The new files were already being saved, and all of them are now in place."
                )
            raise


def _beside(target: Path, kind: str) -> Path:
    return target.with_name(f".{target.name}.{os.getpid()}.{threading.get_ident()}.{kind}")


def _replace_all(targets: list[Path]) -> None:
    """Move each draft on to its target, and undo all the moves if one of them fails.

    Each old file is kept under a second name until all have been replaced.
    """
    done: list[Path] = []
    try:
        for target in targets:
            if target.exists():
                try:
                    os.link(target, _beside(target, "old"), follow_symlinks=False)
                except (OSError, NotImplementedError):
                    shutil.copy2(target, _beside(target, "old"), follow_symlinks=False)
            _beside(target, "new").replace(target)
            done.append(target)
    except OSError as error:
        for replaced in done:
            if os.path.lexists(_beside(replaced, "old")):
                _beside(replaced, "old").replace(replaced)
            else:
                replaced.unlink()
        raise ValueError(
            f"{target} cannot be replaced: {error.strerror or error}. If it is open in another "
            "program, close it. Earlier files are as they were."
        ) from None


def _write_beside(target: Path, content: bytes | Callable[[IO[bytes]], None]) -> None:
    """Write a draft beside the target, giving it the target's permissions before its content."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = _beside(target, "new")
    with draft.open("wb") as file:
        if target.exists():
            # Windows has no chown, and elsewhere a user may lack the right to change the owner.
            with suppress(AttributeError, OSError):
                os.chown(draft, -1, target.stat().st_gid)
                os.chown(draft, target.stat().st_uid, -1)
            shutil.copymode(target, draft)
        if isinstance(content, bytes):
            file.write(content)
        else:
            content(file)


@contextmanager
def naming(target: Path) -> Iterator[None]:
    """Turn a failure to write into an error that names the file, as a full disk's does not."""
    try:
        yield
    except OSError as error:
        raise ValueError(
            f"{target} cannot be written: {error.strerror or error}. Make room on its disk, or "
            "write somewhere else. Earlier files are as they were."
        ) from None


@contextmanager
def _drafted(files: Files, out: Path) -> Iterator[dict[str, Path]]:
    """Write a draft beside each target, yield the targets by name, and clean up afterwards.

    If a target is a symbolic link, the file that it points to takes its place.
    """
    targets = {name: (out / name).resolve() for name in files}
    out.mkdir(parents=True, exist_ok=True)
    try:
        for name, target in targets.items():
            with naming(target):
                _write_beside(target, files[name])
        yield targets
    finally:
        for target in targets.values():
            for kind in ("new", "old"):
                with suppress(OSError):
                    _beside(target, kind).unlink()


@contextmanager
def _ready_to_replace(files: Files, out: Path) -> Iterator[dict[str, Path]]:
    """Write the drafts and lock the folder, then defer signals until the drafts are removed."""
    with ExitStack() as outermost, _drafted(files, out) as targets, _alone_in(out):
        outermost.enter_context(_signals_held())
        yield targets


def _present(names: Iterable[str], out: Path) -> list[str]:
    """Return the names that refer to existing files inside the folder."""
    files = [name for name in names if (out / name).is_file()]
    return [name for name in files if (out / name).parent.resolve().is_relative_to(out.resolve())]


def _remove(names: Iterable[str], out: Path) -> None:
    """Delete these files, and any subfolder that this leaves empty."""
    for name in names:
        (out / name).unlink(missing_ok=True)
        for subfolder in Path(name).parents[:-1]:
            with suppress(OSError):
                (out / subfolder).rmdir()


def replace(files: Files, out: Path, obsolete: Iterable[str] = ()) -> list[str]:
    """Put the files in place, whoever wrote the old ones. `make` does this to committed outputs.

    Then delete the `obsolete` files, and return the names of those that existed.
    """
    _check_folder(out, files, ())
    with _ready_to_replace(files, out) as targets:
        _replace_all(list(targets.values()))
        removed = _present(obsolete, out)
        _remove(removed, out)
    return removed


def publish(
    files: Files, out: Path, inputs: Iterable[Any] = (), earlier: Iterable[str] = ()
) -> list[str]:
    """Put the files in place, unless that would overwrite one that we did not write or is edited.

    Someone else's file that already has the new content is left alone, and is not recorded as ours.
    Files of an `earlier` run that this run does not write are deleted, unless they have been
    edited. Return the names of the deleted files.
    """
    _check_folder(out, files, inputs)
    with _ready_to_replace(files, out) as targets:
        new = {name: digest(_beside(target, "new")) for name, target in targets.items()}
        obsolete = [name for name in _present(earlier, out) if name not in files]
        theirs = not_ours(out, [*files, *obsolete])
        ours = {name: new[name] for name in new if name not in theirs}
        differing = [name for name in new if name in theirs and digest(out / name) != new[name]]
        refuse_to_replace(out, differing)
        removed = [name for name in obsolete if name not in theirs]
        kept = {name: sha for name, sha in written(out).items() if name not in removed}
        with _drafted({LEDGER: as_file(kept | ours)}, out) as ledger:
            _replace_all([*(targets[name] for name in ours), ledger[LEDGER]])
        _remove(removed, out)
    return removed
