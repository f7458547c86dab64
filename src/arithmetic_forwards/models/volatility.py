"""Volatilities, constant or stepping with time, and their correlations."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._limits import check_year


class PiecewiseConstant:
    """A volatility that steps with time, for `HullWhite`, `G2pp` or `GaussianModel`.

    It is `values[0]` before `times[0]`, and `values[i + 1]` from `times[i]` on, so there must be
    one more value than times. The times increase, in years from today. The values are decimals,
    such as 0.01 for 100 bp a year, and one that is negative or at least 1 raises a ValueError.
    """

    def __init__(self, times: ArrayLike, values: ArrayLike) -> None:
        self.times = check.time_grid("times", times, at_least=0)
        check_year("times", self.times)
        self.values = check.numbers("values", values, ndim=1)
        if len(self.values) != len(self.times) + 1:
            raise ValueError(
                f"There are {len(self.times)} times but {len(self.values)} values: pass one more "
                "value than times, since the first value applies before the first time."
            )
        for value in self.values:
            _check_level("values", value)

    def __call__(self, t: ArrayLike) -> Array:
        return self.values[np.searchsorted(self.times, check.numbers("t", t), side="right")]

    def __repr__(self) -> str:
        return f"PiecewiseConstant({self.times.tolist()}, {self.values.tolist()})"


Volatility: TypeAlias = float | PiecewiseConstant


def _check_level(name: str, value: float) -> None:
    if value < 0:
        raise ValueError(f"{name} has the negative volatility {value:g}: pass 0 or more.")
    if value >= 1:
        raise ValueError(
            f"{name} has the volatility {value:g}, which looks like percent or basis points: "
            "pass a decimal, such as 0.01 for 100 bp a year."
        )


def as_steps(name: str, sigma: Volatility) -> PiecewiseConstant:
    """Treat a constant volatility as a step function with no steps."""
    if isinstance(sigma, PiecewiseConstant):
        return sigma
    _check_level(name, check.number(name, sigma))
    return PiecewiseConstant([], [sigma])


def correlation(rho: ArrayLike, n: int) -> Array:
    """Return `rho` if it is an n x n correlation matrix."""
    matrix = check.numbers("rho", rho, ndim=2)
    if matrix.shape != (n, n):
        raise ValueError(f"rho has shape {matrix.shape}: pass a {n} x {n} matrix.")
    if np.abs(matrix).max() > 1 + 1e-12:
        raise ValueError("rho is out of range: pass correlations between -1 and 1.")
    if np.abs(matrix - matrix.T).max() > 1e-12 or np.abs(np.diag(matrix) - 1).max() > 1e-12:
        raise ValueError(
            "rho is not a correlation matrix: make it symmetric, with a diagonal of 1."
        )
    if np.linalg.eigvalsh(matrix)[0] < -1e-12:
        raise ValueError(
            "rho is not positive semi-definite, so no Brownian motions have these correlations: "
            "move them towards 0."
        )
    return matrix


def square_root(covariance: Array) -> Array:
    """Return C such that C C' = covariance, for a stack of matrices that may be singular.

    Cholesky's method fails at a correlation of ±1 and at zero volatility. The symmetric root of the
    correlation matrix does not, and it is unique, so a seed gives the same paths with any LAPACK.
    """
    stdev = np.sqrt(np.maximum(np.einsum("...ii->...i", covariance), 0))
    scale = np.where(stdev > 0, stdev, 1)
    values, vectors = np.linalg.eigh(covariance / scale[..., :, None] / scale[..., None, :])
    roots = np.sqrt(np.where(values > 1e-14, values, 0))
    # C_ij = stdev_i Σ_k vectors_ik roots_k vectors_jk
    return np.asarray(np.einsum("...i,...ik,...k,...jk->...ij", stdev, vectors, roots, vectors))
