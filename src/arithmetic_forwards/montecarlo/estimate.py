"""Estimates and their standard errors, from sums over independent groups of paths."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array

Value = TypeVar("Value", float, Array)


def _spread(errors: Array) -> Array:
    """Return the standard error of a sum of independent errors, which lie along the last axis."""
    groups = errors.shape[-1]
    return np.asarray(np.sqrt(np.sum(errors**2, axis=-1) * groups / (groups - 1)))


@dataclass(frozen=True, eq=False)
class Estimate(Generic[Value]):
    """A Monte Carlo estimate, of one number or of one for each day.

    Attributes
    ----------
    value : the estimate.
    stderr : its standard error. It is NaN if there are too few paths, since it would be too low.
    paths : the number of paths that were used.
    reason : why `stderr` is NaN, and how many paths to use. Otherwise it is empty.
    """

    value: Value
    stderr: Value
    paths: int
    _errors: Array = field(repr=False)  # what each group of paths adds to the error
    reason: str = ""
    paths_needed: float = field(default=0, repr=False)  # for a standard error, if none is given

    def weighted(self, weights: ArrayLike, plus: float = 0) -> "Estimate[float]":
        """Return the estimate of Σ weights x value + `plus`, given one weight for each value.

        Its standard error allows for the correlation between the days.
        """
        w = check.numbers("weights", weights)
        if w.shape != np.shape(self.value):
            raise ValueError(f"weights has shape {w.shape}: pass one weight for each value.")
        errors = np.einsum("k,kg->g", w.ravel(), self._errors.reshape(w.size, -1))
        value = float(np.sum(w * self.value) + plus)
        stderr = float(_spread(errors))
        return Estimate(value, stderr, self.paths, errors, self.reason, self.paths_needed)


def withheld(estimate: Estimate[Array], reason: str, needed: float) -> Estimate[Array]:
    """Return the estimate with NaN as its standard error, or unchanged if `reason` is empty."""
    if not reason:
        return estimate
    errors = np.full_like(estimate._errors, np.nan)
    stderr = _spread(errors)
    return replace(estimate, stderr=stderr, _errors=errors, reason=reason, paths_needed=needed)


def divided(estimate: Estimate[Array], F: Array) -> Estimate[Array]:
    """Return each day's estimate divided by the known number F of that day."""
    errors = estimate._errors / F[:, None]
    stderr = estimate.stderr / np.abs(F)
    return replace(estimate, value=estimate.value / F, stderr=stderr, _errors=errors)


def combined(estimate: Estimate[Array], days: Sequence[int], weights: Array) -> Estimate[Array]:
    """Return weighted sums of the estimates on these days, one for each row of `weights`."""
    errors = weights @ estimate._errors[days]
    value = weights @ estimate.value[days]
    return replace(estimate, value=value, stderr=_spread(errors), _errors=errors)


def from_sums(formula: Callable[[Any], Any], sums: Array, counts: Array) -> Estimate[Array]:
    """Estimate `formula(means)`, with its standard error by the delta method.

    `sums` is indexed by variable, day and group of paths, and `counts` has each group's paths.

    The derivatives come from a complex step: each mean carries its groups' departures from it as a
    tiny imaginary part. That differentiates any formula exactly, so the error includes the noise of
    the sample means in a denominator.
    """
    step = 1e-30
    paths = counts.sum()
    means = sums.sum(axis=-1, keepdims=True) / paths
    deviations = (sums - means * counts) / paths
    result = formula(means + 1j * step * deviations)
    errors = result.imag / step
    return Estimate(check.no_overflow(result[:, 0].real), _spread(errors), int(paths), errors)
