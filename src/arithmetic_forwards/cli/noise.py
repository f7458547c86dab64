"""Telling a real change in an output from rounding noise, which differs between processors."""

import base64
import io
import json
import re
import zlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

_NUMBER = re.compile(r"(?<![\w.])-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![\w.])")
_MANY_DIGITS = re.compile(rb"\.0*[1-9]\d{12}")
# Relative and absolute tolerances. A difference of two rates in bp magnifies their rounding.
TABLE = (1e-6, 1e-11)
VECTORS = (1e-13, 1e-14)  # for a table saved with more than the usual ten digits
POINTS = (1e-6, 1e-9)
DRAWING = (0.0, 1e-3)


def same_numbers(new: str, old: str, tolerance: tuple[float, float]) -> bool:
    """Return whether two texts differ only in numbers, and in those only within the tolerance."""
    if new == old:
        return True
    if _NUMBER.sub("#", new) != _NUMBER.sub("#", old):
        return False
    ours, theirs = (np.array(_NUMBER.findall(text), dtype=float) for text in (new, old))
    return bool(np.allclose(ours, theirs, *tolerance))


def same_text(name: str, new: bytes, old: bytes) -> bool:
    """Return whether two versions of a table, or of a figure's points, differ only by noise."""
    tolerance = POINTS
    if name.startswith("tables/"):
        tolerance = VECTORS if _MANY_DIGITS.search(new) else TABLE
    ours, theirs = (text.decode(errors="replace").replace("\r\n", "\n") for text in (new, old))
    return same_numbers(ours, theirs, tolerance)


def _drawing(pdf: bytes) -> str:
    """Return a PDF's objects as text, with streams unpacked and without lengths and offsets."""

    def unpacked(match: re.Match[bytes]) -> bytes:
        return zlib.decompressobj().decompress(match[1])

    objects, _, _ = pdf.rpartition(b"\nxref")
    objects = re.sub(rb"stream\n(x.*?)\nendstream", unpacked, objects, flags=re.S)
    return re.sub(rb"/Length \d+|obj\n\d+\nendobj", b"", objects).decode("latin-1")


def _same_picture(new: bytes, old: bytes, redrawn: bool) -> bool:
    """Return whether two PNGs differ only by rounding noise.

    Noise may change the shade of an edge slightly. It may also move an edge by a pixel, which is
    accepted only if `redrawn` is False, meaning that the figure's PDF and points are unchanged.
    """
    from matplotlib.image import imread

    ours, theirs = (imread(io.BytesIO(png)) for png in (new, old))
    if ours.shape != theirs.shape:
        return False
    difference = np.abs(ours - theirs)
    return bool(difference.max() < 0.05 or (not redrawn and difference.mean() < 1e-3))


def _same_figure(name: str, files: Mapping[str, bytes], old: Mapping[str, bytes]) -> bool:
    png, pdf, points = (f"figures/{name}.{kind}" for kind in ("png", "pdf", "csv"))
    with suppress(KeyError, ValueError, OSError, SyntaxError, zlib.error):  # missing or damaged
        return (
            same_text(points, files[points], old[points])
            and same_numbers(_drawing(files[pdf]), _drawing(old[pdf]), DRAWING)
            and (files[png] == old[png] or _same_picture(files[png], old[png], redrawn=False))
        )
    return False


def _pictures(notebook: Any) -> dict[tuple[str, int], Any]:
    """Return the outputs that hold a picture, keyed by their cell and their place in it."""
    pictures = {}
    for cell in notebook["cells"]:
        for place, output in enumerate(cell.get("outputs", ())):
            if "image/png" in output.get("data", {}):
                pictures[cell.get("id"), place] = output
    return pictures


def keep_pictures(notebook: Any, source: bytes, unchanged: Collection[str] = ()) -> None:
    """Restore the pictures stored in a notebook's `source`, wherever only noise has changed.

    `unchanged` names the figures whose drawing is known to be the same.
    """
    stored = _pictures(json.loads(source))
    for place, output in _pictures(notebook).items():
        if place not in stored:
            continue
        new = "".join(output["data"]["image/png"])
        old = "".join(stored[place]["data"]["image/png"])
        redrawn = output["metadata"].get("figure") not in unchanged
        if new != old and _same_picture(base64.b64decode(new), base64.b64decode(old), redrawn):
            output["data"]["image/png"] = old


def _figure(file: str) -> str:
    """Return the name under which `show.figure` saved a file."""
    return str(PurePosixPath(file).relative_to("figures").with_suffix(""))


def keep_unchanged(files: Mapping[str, bytes], notebook: Any, source: bytes) -> dict[str, bytes]:
    """Return the files, with the bytes already on disk wherever only noise has changed.

    The notebook's pictures are likewise restored from its `source`.
    """
    old = {name: Path(name).read_bytes() for name in files if Path(name).is_file()}
    figures = {_figure(name) for name in files if name.startswith("figures/")}
    unchanged = {figure for figure in figures if _same_figure(figure, files, old)}
    keep_pictures(notebook, source, unchanged)
    kept = dict(files)
    for name in old:
        if name.startswith("figures/"):
            same = _figure(name) in unchanged
        else:
            same = same_text(name, files[name], old[name])
        if same:
            kept[name] = old[name]
    return kept
