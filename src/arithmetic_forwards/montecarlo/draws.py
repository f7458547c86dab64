"""Standard normal samples, generated in blocks.

A block is a rectangle of paths with a random stream of its own. Blocks depend on the arguments
alone and their results are used in order, so the number of cores does not change a result.

Paths that depend on each other form a bundle: an antithetic pair, or the points of one Sobol
scrambling. A bundle lies in one column, so paths in different columns are independent. Standard
errors come from the spread between groups of whole columns, and so hold under pseudo-random
("plain"), antithetic and Sobol sampling alike.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from threading import Event

import numpy as np

from .. import _checks as check
from .._checks import Array

SAMPLINGS = ("plain", "antithetic", "sobol")
BLOCK = 32_768  # paths in a block, few enough for their state to fit in a core's cache
MIN_PATHS = 100  # or antithetic pairs; a standard error needs more, as `trust` explains
MIN_GROUPS = 32
MAX_GROUPS = 1024
SOBOL_DIMENSIONS = 21_201  # SciPy's limit
SOBOL_NUMBERS = 2**22  # samples held at once; one Sobol point has those of a whole path


@dataclass(frozen=True)
class Block:
    """A block of `rows` x `width` paths, whose columns are numbered from `first` on."""

    first: int
    rows: int
    width: int

    @property
    def paths(self) -> int:
        return self.rows * self.width


def _sobol_room(dimensions: int) -> int:
    """Return how many Sobol points to hold in memory at once."""
    if dimensions > SOBOL_DIMENSIONS:
        raise ValueError(
            f"sampling='sobol' has at most {SOBOL_DIMENSIONS:,} dimensions and this period "
            f"needs {dimensions:,}: use 'antithetic' or a shorter period."
        )
    return SOBOL_NUMBERS // dimensions


def _bundle_size(sampling: str, paths: int, room: int) -> int:
    """Return how many paths depend on each other, in blocks that have room for `room` paths."""
    if sampling == "plain":
        return 1
    if sampling == "antithetic":
        return 2
    return int(2 ** int(np.log2(min(paths // MIN_GROUPS, room))))  # one Sobol scrambling


class Draws:
    """The normal samples for `paths` paths of `steps` steps, each of which takes `d` samples.

    Antithetic and Sobol sampling round `paths` up to whole pairs or scramblings. A block takes
    about `bytes` of memory. Once `stop` is set, every thread gives up at its next step.
    """

    def __init__(
        self,
        sampling: str,
        paths: int,
        seed: int,
        steps: int,
        d: int,
        groups: int = MAX_GROUPS,
        block: int = BLOCK,
    ) -> None:
        check.choice("sampling", sampling, SAMPLINGS)
        self.sampling = sampling
        self.seed = check.whole("seed", seed, 0)
        self.steps = steps
        self.d = d
        self.stop = Event()
        self.bytes = 8 * block * (4 * d + 8)
        if sampling == "sobol":
            block = min(block, _sobol_room(steps * d))
            self.bytes += steps * d * (24 * block + 8000)  # the points, and a scrambling's tables
        self._block_paths = block
        self._bundle_size = _bundle_size(sampling, paths, block)
        self._bundle_count = math.ceil(paths / self._bundle_size)
        self.paths = self._bundle_count * self._bundle_size
        self.groups = min(groups, self._bundle_count)

    def _layout(self, done: int) -> Block:
        """Return the block that follows the first `done` bundles.

        It has as many columns as possible, and then as many rows as fit.
        """
        left = self._bundle_count - done
        widest = min(self.groups, self._block_paths // self._bundle_size)
        to_last_group = self.groups - done % self.groups  # a block never wraps round
        width = min(widest, left, to_last_group)
        deepest = (
            1 if self.sampling == "sobol" else self._block_paths // (self._bundle_size * widest)
        )
        depth = min(deepest, left // width)
        return Block(first=done, rows=depth * self._bundle_size, width=width)

    def blocks(self) -> Iterator[Block]:
        done = 0
        while done < self._bundle_count:
            block = self._layout(done)
            yield block
            done += block.paths // self._bundle_size

    def groups_of(self, block: Block) -> slice:
        """Return the groups to which a block's columns belong."""
        first = block.first % self.groups
        return slice(first, first + block.width)

    def _check_stop(self) -> None:
        if self.stop.is_set():
            raise CancelledError

    def _sobol(self, block: Block, seeds: np.random.SeedSequence) -> Array:
        from scipy.special import ndtri
        from scipy.stats import qmc  # slow to import, and seldom needed

        points = np.empty((self.steps * self.d, block.rows, block.width))
        for column, seed in enumerate(seeds.spawn(block.width)):
            self._check_stop()
            engine = qmc.Sobol(len(points), rng=np.random.default_rng(seed))
            points[:, :, column] = engine.random(block.rows).T
        points += 2.0**-31  # the middle of a 30-bit cell, never 0
        return np.asarray(ndtri(points, out=points)).reshape(self.steps, self.d, block.paths)

    def normals_for(self, block: Block) -> Callable[[int, Array], None]:
        """Return a function that fills a d x paths array with the normals of each step in turn."""
        seeds = np.random.SeedSequence(self.seed, spawn_key=(block.first,))
        points = self._sobol(block, seeds) if self.sampling == "sobol" else None
        rng = np.random.Generator(np.random.SFC64(seeds))
        half = block.paths // 2

        def fill(step: int, z: Array) -> None:
            self._check_stop()
            if points is not None:
                z[:] = points[step]
            elif self.sampling == "antithetic":
                for row in z:
                    rng.standard_normal(out=row[:half])
                    np.negative(row[:half], out=row[half:])
            else:
                rng.standard_normal(out=z)

        return fill
