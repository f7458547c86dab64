"""Progress bars, which a person sees and no stored output or log file does."""

import sys
from collections.abc import Iterable, Iterator, Sized
from typing import Any, TypeVar

Item = TypeVar("Item")
DELAY = 1.0  # seconds before a bar appears


class _CellOutput:
    """A file that shows its last line below a cell. On stderr, a wiped bar would stay stored."""

    encoding = "utf-8"
    handle: Any = None

    def write(self, line: str) -> None:
        if self.handle is None:
            self.handle = sys.modules["IPython.display"].display({}, raw=True, display_id=True)
        bundle = {"text/plain": line.strip()} if line.strip() else {}
        self.handle.update(bundle, raw=True)


def cell_request() -> dict[str, Any]:
    """What the front end sent to run the current cell. Outside a kernel it is empty."""
    ipython: Any = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    request = getattr(shell, "parent_header", None) or {}
    return dict(request.get("content", {}))


def watched_cell() -> bool:
    """A front end lets a cell ask for input. Papermill and nbval, which store outputs, do not."""
    return bool(cell_request().get("allow_stdin"))


def progress(items: Iterable[Item], label: str) -> Iterator[Item]:
    """The items, with a bar that removes itself. If their number is unknown, it counts them."""
    file: Any
    if watched_cell():
        file = _CellOutput()
    elif sys.stderr and sys.stderr.isatty():
        file = sys.stderr
    else:
        yield from items
        return
    from tqdm import tqdm  # slow to import, and most runs have no reader

    class Bar(tqdm):  # type: ignore[misc]
        monitor_interval = 0  # or tqdm starts a thread to watch it

    layout = "{l_bar}{bar:20}| {remaining} left"
    if not isinstance(items, Sized):
        layout = "{desc}: {n} done in {elapsed}"
    yield from Bar(items, label, leave=False, file=file, delay=DELAY, bar_format=layout)
