"""Progress bars, which a person sees and no stored output or log file does."""

import sys
from collections.abc import Iterable, Iterator, Sized
from typing import Any, TypeVar
from weakref import WeakSet

Item = TypeVar("Item")
BAR = "progress_bar"  # the key of its metadata that marks an output as a bar
DELAY = 1.0  # seconds before a bar appears

_open_bars: WeakSet[Any] = WeakSet()


class _CellOutput:
    """A file that shows its last line below a cell. On stderr, a wiped bar would stay stored."""

    encoding = "utf-8"
    handle: Any = None

    def write(self, line: str) -> None:
        if self.handle is None:
            self.handle = sys.modules["IPython.display"].display({}, raw=True, display_id=True)
        bundle = {"text/plain": line.strip()} if line.strip() else {}
        self.handle.update(bundle, raw=True, metadata={BAR: True})


def shell() -> Any:
    """The IPython that is running this code, if one is."""
    ipython: Any = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


def cell_request() -> dict[str, Any]:
    """What the front end sent to run the current cell. Outside a kernel it is empty."""
    request = getattr(shell(), "parent_header", None) or {}
    return dict(request.get("content", {}))


def watched_cell() -> bool:
    """A front end lets a cell ask for input. Papermill and nbval, which store outputs, do not."""
    return bool(cell_request().get("allow_stdin"))


def _close_all(_: Any) -> None:
    """An interrupt leaves a bar's loop unfinished, and IPython's traceback keeps it alive."""
    for bar in list(_open_bars):
        bar.close()


def progress(items: Iterable[Item], label: str) -> Iterator[Item]:
    """The items, with a bar that removes itself. If their number is unknown, it counts them."""
    in_a_cell = watched_cell()
    if not in_a_cell and not (sys.stderr and sys.stderr.isatty()):
        yield from items
        return
    from tqdm import tqdm  # slow to import, and most runs have no reader

    class Bar(tqdm):  # type: ignore[misc]
        monitor_interval = 0  # or tqdm starts a thread to watch it

    layout = "{l_bar}{bar:20}| {remaining} left"
    if not isinstance(items, Sized):
        layout = "{desc}: {n} done in {elapsed}"
    # In a cell each bar has an output of its own, so none needs a terminal's codes to move down.
    place = {"file": _CellOutput(), "position": 0} if in_a_cell else {"file": sys.stderr}
    with Bar(items, label, leave=False, delay=DELAY, bar_format=layout, **place) as bar:
        if shell():
            _open_bars.add(bar)
            shell().events.register("post_run_cell", _close_all)  # which adds it only once
        yield from bar
