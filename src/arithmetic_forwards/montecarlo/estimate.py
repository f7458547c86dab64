"""From sums over independent groups of paths to an estimate, whoever made the paths."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array

Value = TypeVar("Value", float, Array)


def _spread(errors: Array) -> Array:
    """The standard error of a sum of independent errors, which lie along the last axis."""
    groups = errors.shape[-1]
    return np.asarray(np.sqrt(np.sum(errors**2, axis=-1) * groups / (groups - 1)))


@dataclass(frozen=True, eq=False)
class Estimate(Generic[Value]):
    """A simulated `value`, its standard error `stderr`, and the number of `paths` behind it.

    Where the standard error would be too low it is NaN, and `reason` gives the cause and a remedy.
    """

    value: Value
    stderr: Value
    paths: int
    _errors: Array = field(repr=False)  # what each group of paths adds to the error
    reason: str = ""
    paths_needed: float = field(default=0, repr=False)  # as the reason says, if there is one

    def weighted(self, weights: ArrayLike, plus: float = 0) -> "Estimate[float]":
        """Σ weights x value + `plus`, with the days' correlation in its standard error."""
        w = check.numbers("weights", weights)
        if w.shape != np.shape(self.value):
            raise ValueError(f"weights has shape {w.shape}: pass one weight for each value.")
        errors = np.einsum("k,kg->g", w.ravel(), self._errors.reshape(w.size, -1))
        value = float(np.sum(w * self.value) + plus)
        stderr = float(_spread(errors))
        return Estimate(value, stderr, self.paths, errors, self.reason, self.paths_needed)


def withheld(estimate: Estimate[Array], reason: str, needed: float) -> Estimate[Array]:
    """The estimate with no standard error, if there is a reason to give none."""
    if not reason:
        return estimate
    errors = np.full_like(estimate._errors, np.nan)
    stderr = _spread(errors)
    return replace(estimate, stderr=stderr, _errors=errors, reason=reason, paths_needed=needed)


def divided(estimate: Estimate[Array], F: Array) -> Estimate[Array]:
    """Each day's estimate over a known number."""
    errors = estimate._errors / F[:, None]
    stderr = estimate.stderr / np.abs(F)
    return replace(estimate, value=estimate.value / F, stderr=stderr, _errors=errors)


def combined(estimate: Estimate[Array], days: Sequence[int], weights: Array) -> Estimate[Array]:
    """Weighted sums of the estimates on these days, one for each row of `weights`."""
    errors = weights @ estimate._errors[days]
    value = weights @ estimate.value[days]
    return replace(estimate, value=value, stderr=_spread(errors), _errors=errors)


def from_sums(formula: Callable[[Any], Any], sums: Array, counts: Array) -> Estimate[Array]:
    """`formula(means)` with its first-order error, from sums by variable, day and group.

    Each mean carries its groups' deviations as a tiny imaginary part. Complex arithmetic then
    differentiates any formula exactly, with the terms of every normaliser included.
    """
    step = 1e-30
    paths = counts.sum()
    means = sums.sum(axis=-1, keepdims=True) / paths
    deviations = (sums - means * counts) / paths
    result = formula(means + 1j * step * deviations)
    errors = result.imag / step
    return Estimate(check.no_overflow(result[:, 0].real), _spread(errors), int(paths), errors)
