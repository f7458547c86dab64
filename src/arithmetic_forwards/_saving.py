"""Putting files in their folder: all of them or none, and never over someone else's."""

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

from ._ledger import LEDGER, as_file, digest, not_ours, refuse_to_replace, written

# By path, relative to the output folder: the content, or a function that writes it
Files: TypeAlias = Mapping[str, bytes | Callable[[IO[bytes]], None]]


def _check_folder(out: Path, names: Iterable[str], inputs: Iterable[Any]) -> None:
    """Refuse a folder that cannot take these files, or in which they would replace an input."""
    existing = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise ValueError(f"{existing} is a file: give a folder to write to.")
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise ValueError(f"{out} cannot be written to: {error.strerror}. Give another.") from None
    sources = [path for path in inputs if os.path.isfile(path)]
    for target in (out / name for name in names):
        if target.is_dir():
            raise ValueError(f"{target} is a folder: remove it, or write somewhere else.")
        if target.exists() and any(map(target.samefile, sources)):
            raise ValueError(f"{target} is an input, and would be replaced: give another folder.")


def check_destination(out: Path, names: Collection[str] = (), inputs: Iterable[Any] = ()) -> None:
    """Before the work: refuse what `publish` would, if these files turn out to have changed."""
    _check_folder(out, names, inputs)
    refuse_to_replace(out, not_ours(out, names))


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Wait for any other run that is replacing files here, then hold off signals."""
    held = None
    with suppress(ImportError, OSError):  # Windows, browsers and some network drives have no locks
        import fcntl

        held = os.open(folder, os.O_RDONLY)
        fcntl.flock(held, fcntl.LOCK_EX)
    handlers = {}
    if threading.current_thread() is threading.main_thread():  # signals reach no other thread
        for number in (signal.SIGINT, signal.SIGTERM):
            handlers[number] = signal.signal(number, signal.SIG_IGN)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held is not None:
            os.close(held)


def _beside(target: Path, kind: str) -> Path:
    return target.with_name(f".{target.name}.{os.getpid()}.{threading.get_ident()}.{kind}")


def _replace_all(targets: list[Path]) -> None:
    """Each old file keeps a second name until all are replaced, so that a failure can be undone."""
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
    """The new file takes the old one's permissions before it holds anything."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = _beside(target, "new")
    with draft.open("wb") as file:
        if target.exists():
            with suppress(AttributeError, OSError):  # Windows has no owners, and a user few groups
                os.chown(draft, -1, target.stat().st_gid)
                os.chown(draft, target.stat().st_uid, -1)
            shutil.copymode(target, draft)
        if isinstance(content, bytes):
            file.write(content)
        else:
            content(file)


@contextmanager
def _drafted(files: Files, out: Path) -> Iterator[dict[str, Path]]:
    """Write each file beside its target, and give the targets by name. A link is followed."""
    targets = {name: (out / name).resolve() for name in files}
    out.mkdir(parents=True, exist_ok=True)
    try:
        for name, target in targets.items():
            _write_beside(target, files[name])
        yield targets
    finally:
        for target in targets.values():
            for kind in ("new", "old"):
                with suppress(OSError):
                    _beside(target, kind).unlink()


def replace(files: Files, out: Path) -> None:
    """Put the files in place whoever wrote the old ones, as make does with what is committed."""
    _check_folder(out, files, ())
    with _drafted(files, out) as targets, _alone_in(out):
        _replace_all(list(targets.values()))


def _record(ledger: dict[str, str], out: Path, *targets: Path) -> None:
    """Replace the folder's ledger, together with any targets that have been drafted."""
    with _drafted({LEDGER: as_file(ledger)}, out) as drafts:
        _replace_all([*targets, drafts[LEDGER]])


def publish(files: Files, out: Path, inputs: Iterable[Any] = ()) -> None:
    """Put the files in place, unless one would replace a file that is not as we wrote it.

    Someone else's file that has the new content already is left alone, and stays theirs.
    """
    _check_folder(out, files, inputs)
    with _drafted(files, out) as targets, _alone_in(out):
        new = {name: digest(_beside(target, "new")) for name, target in targets.items()}
        theirs = not_ours(out, files)
        refuse_to_replace(out, [name for name in theirs if digest(out / name) != new[name]])
        ours = {name: new[name] for name in new if name not in theirs}
        _record(written(out) | ours, out, *(targets[name] for name in ours))


def remove(names: Iterable[str], out: Path) -> list[str]:
    """Delete those of these files that lie inside the folder, and return their names.

    A subfolder that is left empty goes too.
    """
    removed = []
    for name in names:
        path = out / name
        if path.is_file() and path.parent.resolve().is_relative_to(out.resolve()):
            path.unlink()
            removed.append(name)
            for subfolder in Path(name).parents[:-1]:
                with suppress(OSError):
                    (out / subfolder).rmdir()
    return removed


def withdraw(names: Collection[str], out: Path) -> list[str]:
    """Delete those of these files that are still as we wrote them, and return their names."""
    with _alone_in(out):
        theirs = not_ours(out, names)
        removed = remove([name for name in names if name not in theirs], out)
        if removed:
            _record({name: sha for name, sha in written(out).items() if name not in removed}, out)
    return removed
