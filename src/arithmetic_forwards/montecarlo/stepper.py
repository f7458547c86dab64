"""Time steps of the model (12), sampled from its exact transition distribution."""

from collections.abc import Callable, Iterator

import numpy as np

from .._checks import Array
from ..models import GaussianModel
from ..models.volatility import square_root

SLICE = 1024  # paths


def multiply(matrix: Array, state: Array, out: Array) -> Array:
    """Set out = matrix @ state, in slices so small that BLAS starts no threads of its own."""
    if matrix.size == 1:  # a number, for which a matrix product is several times slower
        return np.multiply(matrix, state, out=out)
    whole = state.shape[1] // SLICE * SLICE

    def slices(array: Array) -> Array:
        return array[:, :whole].reshape(len(array), -1, SLICE).swapaxes(0, 1)

    np.matmul(matrix, slices(state), out=slices(out))
    if whole < state.shape[1]:
        np.matmul(matrix, state[:, whole:], out=out[:, whole:])
    return out


class Stepper:
    """A stepper that moves the state through `times` under the risk-neutral measure.

    The state has a row for each factor and, if `bank` is set, a last row for ∫Σx. A forward measure
    only adds `model.mean` to this state, so one simulation serves every measure.
    """

    def __init__(self, model: GaussianModel, times: Array, bank: bool) -> None:
        d = model.n + 1 if bank else model.n
        before = np.r_[0, times[:-1]]
        decay = model.transition(times - before)[:, :d, :d]
        shocks = square_root(model.covariance(before, times)[:, :d, :d])
        # A step is decay @ state + shocks @ normals: one product, with the normals below the state.
        self._steps = np.concatenate([decay, shocks], axis=2)
        self.d = d

    def walk(self, fill: Callable[[int, Array], None], paths: int) -> Iterator[Array]:
        """Yield the d x paths state at each time. It is overwritten two steps later."""
        old, new = np.zeros((2, 2 * self.d, paths))
        for step, matrix in enumerate(self._steps):
            fill(step, old[self.d :])
            yield multiply(matrix, old, new[: self.d])
            old, new = new, old
