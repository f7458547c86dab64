"""Progress bars, which appear on the screen but never in a stored notebook or a log file."""

import sys
from collections.abc import Iterable, Iterator, Sized
from typing import Any, TypeVar
from weakref import WeakSet

Item = TypeVar("Item")
BAR = "progress_bar"  # the metadata key that marks a cell's output as a progress bar
DELAY = 1.0  # seconds before a bar appears

_open_bars: WeakSet[Any] = WeakSet()


class _CellOutput:
    """A file-like object that shows its latest line below a notebook cell.

    A bar that was written to stderr would stay in the saved notebook even after it was erased.
    """

    encoding = "utf-8"
    handle: Any = None

    def write(self, line: str) -> None:
        if self.handle is None:
            self.handle = sys.modules["IPython.display"].display({}, raw=True, display_id=True)
        bundle = {"text/plain": line.strip()} if line.strip() else {}
        self.handle.update(bundle, raw=True, metadata={BAR: True})


def shell() -> Any:
    """Return the IPython shell that is running this code, or None if there is none."""
    ipython: Any = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


def cell_request() -> dict[str, Any]:
    """Return the front end's request to run the current cell. Outside a kernel it is empty."""
    request = getattr(shell(), "parent_header", None) or {}
    return dict(request.get("content", {}))


def watched_cell() -> bool:
    """Return whether a person is running the current cell.

    An interactive front end allows a cell to ask for input. Papermill and nbval do not.
    """
    return bool(cell_request().get("allow_stdin"))


def _close_all(_: Any) -> None:
    """Close the bars that are still open when a cell ends.

    An interrupt leaves a bar's loop unfinished, and IPython's traceback then keeps it alive.
    """
    for bar in list(_open_bars):
        bar.close()


def progress(items: Iterable[Item], label: str) -> Iterator[Item]:
    """Yield the items, and show a progress bar that disappears at the end.

    If the number of items is unknown, a running count is shown. Nothing is shown unless a person is
    watching, in a terminal or a notebook.
    """
    in_a_cell = watched_cell()
    if not in_a_cell and not (sys.stderr and sys.stderr.isatty()):
        yield from items
        return
    from tqdm import tqdm  # slow to import, and most runs show no bar

    class Bar(tqdm):  # type: ignore[misc]
        monitor_interval = 0  # otherwise tqdm starts a thread to monitor the bar

    layout = "{l_bar}{bar:20}| {remaining} left"
    if not isinstance(items, Sized):
        layout = "{desc}: {n} done in {elapsed}"
    # In a cell each bar has an output of its own, so none needs a terminal's codes to move down.
    place = {"file": _CellOutput(), "position": 0} if in_a_cell else {"file": sys.stderr}
    with Bar(items, label, leave=False, delay=DELAY, bar_format=layout, **place) as bar:
        if shell():
            _open_bars.add(bar)
            shell().events.register("post_run_cell", _close_all)  # IPython adds it only once
        yield from bar
