"""The ledger of an output folder: a hidden file that records which files we wrote there.

A rerun replaces those files and no others.
"""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path

LEDGER = ".arithmetic-forwards.json"  # each file's name, with the SHA-256 of what we wrote


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def written(out: Path) -> dict[str, str]:
    """Return the folder's ledger. If it is missing or unreadable, no file counts as ours."""
    try:
        return dict(json.loads((out / LEDGER).read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}


def as_file(ledger: dict[str, str]) -> bytes:
    return f"{json.dumps(ledger, indent=1, sort_keys=True)}\n".encode()


def not_ours(out: Path, names: Iterable[str]) -> list[str]:
    """Return the names of the files that someone else wrote, or has changed since we did."""
    ledger = written(out)
    present = [name for name in dict.fromkeys(names) if (out / name).is_file()]
    return [name for name in present if ledger.get(name) != digest(out / name)]


def refuse_to_replace(out: Path, names: list[str]) -> None:
    if names:
        raise ValueError(
            f"This run would replace files in {out} that arithmetic-forwards did not write, or "
            f"that have been changed since: {', '.join(sorted(names))}. Move or delete them, or "
            "give another folder."
        )
