"""A progress line for long runs, which removes itself."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

DELAY, INTERVAL = 1.0, 0.2  # seconds before the first line, and between lines


def _notebook_display() -> Any:
    """IPython's `display`, if a person is running a notebook.

    Front ends allow a cell to ask for input. Papermill and nbval, which store and compare outputs,
    do not.
    """
    ipython: Any = sys.modules.get("IPython")
    request = getattr(ipython and ipython.get_ipython(), "parent_header", None) or {}
    return ipython.display.display if request.get("content", {}).get("allow_stdin") else None


@contextmanager
def progress(paths: int) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with the number of paths done.

    A terminal gets a line on stderr, a notebook a bar, and a log file nothing.
    """
    display = _notebook_display()
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    due, line = time.monotonic() + DELAY, ""
    handle: Any = None

    def update(done: int) -> None:
        nonlocal due, handle, line
        if time.monotonic() < due:
            return
        due, line = time.monotonic() + INTERVAL, f"Simulating {paths:,} paths: {done / paths:4.0%}"
        if display:
            bar = {"text/html": f'<progress value="{done}" max="{paths}"></progress> {line}'}
            if handle is None:
                handle = display(bar, raw=True, display_id=True)
            handle.update(bar, raw=True)
        elif in_terminal:
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield update
    finally:
        if handle is not None:
            handle.update({}, raw=True)
        elif in_terminal and line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
