"""Progress bars, which a person sees and no stored output or log file does."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
DELAY = 1.0  # seconds before a bar appears


class _CellOutput:
    """A file that shows its last line below a cell. On stderr, a wiped bar would stay stored."""

    encoding, handle = "utf-8", None

    def write(self, line: str) -> None:
        bundle = {"text/plain": line.strip()} if line.strip() else {}
        display = sys.modules["IPython.display"].display
        self.handle = self.handle or display({}, raw=True, display_id=True)
        self.handle.update(bundle, raw=True)


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """The items, with a bar that removes itself.

    A front end allows a cell to ask for input. Papermill and nbval, which store outputs, do not.
    """
    ipython: Any = sys.modules.get("IPython")
    request = getattr(ipython and ipython.get_ipython(), "parent_header", None) or {}
    file: Any = _CellOutput() if request.get("content", {}).get("allow_stdin") else sys.stderr
    if file is sys.stderr and not (file and file.isatty()):
        yield from items
    else:
        layout = "{l_bar}{bar:20}| {remaining} left"
        yield from tqdm(items, label, total, False, file, delay=DELAY, bar_format=layout)
