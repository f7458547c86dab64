"""Our notebooks, which notebooks/README.md lists in reading order."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the notebooks. An editable install finds them in its checkout.
NOTEBOOKS = _PACKAGE / "notebooks"
if not NOTEBOOKS.is_dir():
    NOTEBOOKS = _PACKAGE.parents[1] / "notebooks"


def reading_order(folder: Path = NOTEBOOKS) -> list[Path]:
    listing = (folder / "README.md").read_text(encoding="utf-8")
    return [folder / link for link in re.findall(r"\]\((\S+\.ipynb)\)", listing)]


def is_ours(path: Path, folder: Path = NOTEBOOKS) -> bool:
    """Return whether a notebook is in the reading order. A user's copy of one is not."""
    listed = reading_order(folder) if (folder / "README.md").is_file() else []
    return path.resolve() in [notebook.resolve() for notebook in listed]


def find(name: str) -> Path:
    """Find a notebook by its path, or by its name with or without its folder."""
    if Path(name).is_file():
        return Path(name)
    for path in [*reading_order(), *sorted(NOTEBOOKS.glob("*.ipynb"))]:
        in_its_folder = path.relative_to(NOTEBOOKS).with_suffix("").as_posix()
        if name.removesuffix(".ipynb") in (path.stem, in_its_folder):
            return path
    names = ", ".join(path.stem for path in reading_order())
    raise ValueError(f"No notebook {name!r}: give a path, or one of the names {names}.")
