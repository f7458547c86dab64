"""The versions of the code and of the libraries with which a review was computed."""

import hashlib
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from platform import python_version

from ... import __file__ as core
from ... import __version__

# In a wheel these are the same folder. In a clone the formulas are in src/, and this file is in
# extras/.
FOLDERS = (Path(core).parent, Path(__file__).parents[2])
SOURCES = (".py", ".html", ".css", ".js")
LIBRARIES = ("numpy", "scipy", "pandas", "QuantLib")


def source_stamp(folders: Iterable[Path] = FOLDERS) -> str:
    """Return a digest of the package's source, which is the same in a clone and in its wheel."""
    digest = hashlib.sha256()
    files: dict[str, Path] = {}
    for folder in folders:
        sources = [path for path in folder.rglob("*") if path.suffix in SOURCES]
        files |= {path.relative_to(folder).as_posix(): path for path in sources}
    for name, path in sorted(files.items()):
        if "/." in f"/{name}":  # hidden, like the copies that editors keep
            continue
        content = path.read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name}\0".encode() + content + b"\0")
    return digest.hexdigest()[:12]


# Taken on import, so that it describes the code that runs even if the files change later.
_STAMP = source_stamp()


def versions() -> dict[str, str]:
    found = {"arithmetic-forwards": __version__, "source": _STAMP, "Python": python_version()}
    return found | {name: version(name) for name in LIBRARIES}
