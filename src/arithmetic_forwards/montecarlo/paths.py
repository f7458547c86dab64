"""Simulation of whole paths, for plots and for calculations of the user's own."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._limits import LAST_MATURITY, check_year
from ..curves import Curve, check_curve
from ..models import GaussianModel
from ..models.bonds import bond_times, check_simulable, log_bond
from .draws import BLOCK, Block, Draws
from .pool import map_blocks
from .stepper import Stepper

MAX_BYTES = 200e6  # for the paths that simulate_paths returns
BLOCK_BYTES = 16e6


@dataclass(frozen=True, repr=False, eq=False)
class Paths:
    """Simulated paths, as `simulate_paths` returns them.

    `x`, `short_rate` and `bank_account` have a row for each path and a column for each of `times`.
    """

    model: GaussianModel
    curve: Curve
    times: Array
    _state: Array

    @cached_property
    def _covariance(self) -> Array:
        return self.model.covariance(0, self.times)

    @property
    def x(self) -> Array:
        """The model's factors x_i, as an array of paths x times x factors."""
        return self._state[..., :-1]

    @property
    def short_rate(self) -> Array:
        """The short rate r = Σ x_i + φ, with the shift φ that reprices the curve."""
        shift = self._covariance[:, :-1, -1].sum(axis=-1)
        return np.asarray(
            self.x.sum(axis=-1) + shift + self.curve.instantaneous_forward(self.times)
        )

    @property
    def bank_account(self) -> Array:
        """The bank account B(t) = exp(∫_0^t r), which is exact however far apart the times are."""
        V = self._covariance[:, -1, -1]
        return np.exp(self._state[..., -1] + (V / 2 - self.curve.log_discount(self.times)))

    def bond(self, t: float, maturity: float) -> Array:
        """Return the zero-coupon bond price P(t, maturity) on each path.

        Both are in years from today. A t that is not one of `times` raises a ValueError.
        """
        i = np.abs(self.times - check.number("t", t)).argmin()
        if abs(self.times[i] - t) > 1e-12:
            raise ValueError(f"t = {t:g} was not simulated: add it to times.")
        c, b = log_bond(self.model, self.curve, *bond_times(t, maturity), self._covariance[i])
        return np.asarray(np.exp(c + self.x[:, i] @ b))

    def __repr__(self) -> str:
        return f"Paths({len(self._state):,} paths at {len(self.times)} times)"


def simulate_path_blocks(
    model: GaussianModel,
    curve: Curve,
    times: ArrayLike,
    paths: int = 10_000,
    seed: int = 1,
    measure: str | float = "risk_neutral",
    *,
    workers: int | None = None,
) -> Iterator[Paths]:
    """Return an iterator over blocks of `Paths`, so that any number of paths fits in memory.

    The arguments are those of `simulate_paths`, and the blocks together hold the same paths.
    """
    check_simulable(model)
    check_curve(curve)
    grid = check.time_grid("times", times)
    check_year("times", grid)
    curve.log_discount(grid)  # refuses times past the curve before any work is done
    model.check_moves(grid[-1])
    mean = np.zeros((len(grid), model.n + 1))
    if measure != "risk_neutral":
        if isinstance(measure, str) or check.number("measure", measure) < grid[-1]:
            raise ValueError(
                f"measure is {measure!r}: pass 'risk_neutral', or the maturity of a forward "
                f"measure, which is the last time {grid[-1]:g} or later."
            )
        check_year("measure", measure, LAST_MATURITY)
        mean = model.mean(grid, measure)
    stepper = Stepper(model, grid, bank=True)
    size = int(np.clip(BLOCK_BYTES // mean.nbytes, 1, BLOCK))
    paths = check.whole("paths", paths, 1)
    draws = Draws("plain", paths, seed, steps=len(grid), d=stepper.d, block=size)

    def work(block: Block) -> Paths:
        state = np.empty((block.paths, *mean.shape))
        for i, now in enumerate(stepper.walk(draws.normals_for(block), block.paths)):
            state[:, i] = now.T + mean[i]
        return Paths(model, curve, grid, state)

    def blocks() -> Iterator[Paths]:
        # The caller holds a block too, so allow twice the memory for each.
        with closing(map_blocks(work, draws, 2 * size * mean.nbytes, workers)) as results:
            yield from (result for _, result in results)

    return blocks()


def simulate_paths(
    model: GaussianModel,
    curve: Curve,
    times: ArrayLike,
    paths: int = 10_000,
    seed: int = 1,
    measure: str | float = "risk_neutral",
    *,
    workers: int | None = None,
) -> Paths:
    """Return `Paths` of the factors, the short rate and the bank account at `times`.

    Each step is sampled from its exact distribution, so there is no discretisation bias.

    Parameters
    ----------
    model : a `HullWhite`, `G2pp` or `GaussianModel`.
    times : increasing times, in years from today.
    measure : "risk_neutral", or the maturity T of the T-forward measure, which must not be before
        the last of the times.
    workers : the number of threads, all cores by default. It never changes the result.

    Raises
    ------
    ValueError : for any other model, for times past the end of the curve, or if the paths would
        take over 200 MB. `simulate_path_blocks` has no limit on their number.
    """
    blocks = simulate_path_blocks(model, curve, times, paths, seed, measure, workers=workers)
    grid = check.time_grid("times", times)
    shape = (int(paths), len(grid), model.n + 1)
    size = 8.0 * shape[0] * shape[1] * shape[2]
    if size > MAX_BYTES:
        raise ValueError(
            f"paths={shape[0]:,} at {len(grid)} times would take {size / 1e6:,.0f} MB: "
            "ask for fewer paths or times, or loop over simulate_path_blocks."
        )
    state = np.empty(shape)
    done = 0
    for block in blocks:
        state[done : done + len(block.x)] = block._state
        done += len(block.x)
    return Paths(model, curve, grid, state)
