"""The threads that work through the blocks of a simulation."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from .. import _checks as check
from .._progress import progress
from .draws import Block, Draws

Result = TypeVar("Result")
MEMORY = 200e6  # bytes for all the blocks that are in progress at once


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def map_blocks(
    work: Callable[[Block], Result],
    draws: Draws,
    result_bytes: int,
    workers: int | None,
    blocks: Sequence[Block] = (),
) -> Generator[tuple[Block, Result], None, None]:
    """Yield each block with its result, in order, from as many threads as memory allows.

    `blocks` defaults to `draws.blocks()`. With one worker the caller's own thread does the work, so
    this also runs where Python cannot start threads, as in a browser.
    """
    room = max(int(MEMORY / (draws.bytes + 2 * result_bytes)), 1)
    wanted = cores() if workers is None else check.whole("workers", workers, 1)
    blocks = blocks or list(draws.blocks())
    threads = min(wanted, room, len(blocks))
    label = f"Simulating {draws.paths:,} paths"
    if threads == 1:
        # The iterator is not kept in a variable, which would leave its bar on show after an error.
        for block in progress(blocks, label):
            yield block, work(block)
        return

    waiting = deque(blocks)
    running: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        try:
            for block in progress(blocks, label):
                while waiting and len(running) < 2 * threads:
                    running.append(pool.submit(work, waiting.popleft()))
                yield block, running.popleft().result()
        finally:
            draws.stop.set()
