"""The one Monte Carlo loop behind every estimator, and its standard errors."""

from collections import deque
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array
from .curves import Curve
from .estimators import TABLE, Coefficients, Day, Estimator
from .factors import check_nonzero, daily_forwards
from .models import GaussianModel
from .paths import Stepper, check_simulable
from .periods import Period
from .sampling import MAX_GROUPS, MIN_GROUPS, Block, Sampler

Value = TypeVar("Value", float, Array)

MIN_PATHS = 100  # or antithetic pairs: with fewer, the standard error understates the error
MAX_DAYS = 40_000
SUMS = 500_000  # days x groups: long periods get fewer groups, to bound memory
# A simulated denominator whose F_k lies within this many standard errors of 0 makes a ratio with
# heavy tails and no honest error. Such days use F_k + numerator - denominator, with the same limit.
SAFE_DENOMINATOR = 5


def _spread(errors: Array) -> Array:
    """The standard error of a sum of independent errors, which lie along the last axis."""
    groups = errors.shape[-1]
    return np.asarray(np.sqrt(np.sum(errors**2, axis=-1) * groups / (groups - 1)))


@dataclass(frozen=True, eq=False)
class Estimate(Generic[Value]):
    """A simulated `value`, its standard error `stderr`, and the number of `paths` behind it."""

    value: Value
    stderr: Value
    paths: int
    _errors: Array = field(repr=False)  # what each group of paths adds to the error

    def weighted(self, weights: ArrayLike, plus: float = 0) -> "Estimate[float]":
        """Σ weights x value + `plus`, with the days' correlation in its standard error."""
        w = check.numbers("weights", weights)
        if w.shape != np.shape(self.value):
            raise ValueError(f"weights has shape {w.shape}: pass one weight for each value.")
        errors = np.einsum("k,kg->g", w.ravel(), self._errors.reshape(w.size, -1))
        value = float(np.sum(w * self.value) + plus)
        return Estimate(value, float(_spread(errors)), self.paths, errors)


def _delta_method(estimator: Estimator, F: Array, sums: Array, counts: Array) -> Estimate[Array]:
    """From sums by variable, day and group to rates and their first-order errors.

    Each mean carries its groups' deviations as a tiny imaginary part. Complex arithmetic then
    differentiates any ratio exactly, with the terms of every normaliser included.
    """
    step, paths, F = 1e-30, counts.sum(), F[:, None]
    means = sums.sum(axis=-1, keepdims=True) / paths
    top, bottom = estimator.ratio(F, *(means + 1j * step * (sums - means * counts) / paths))
    noise = _spread(np.broadcast_to(np.imag(bottom), top.shape) / step)[:, None]
    safe = np.abs(F) > SAFE_DENOMINATOR * noise + 1e-15
    rates = np.where(safe, F * top / np.where(safe, bottom, 1), F + top - bottom)
    errors = rates.imag / step
    return Estimate(check.no_overflow(rates[:, 0].real), _spread(errors), int(paths), errors)


def simulate_rates(
    model: GaussianModel,
    curve: Curve,
    T: Array,
    payment: float,
    estimator: Estimator,
    paths: int,
    seed: int,
    sampling: str = "plain",
    workers: int | None = None,
) -> Estimate[Array]:
    """Estimate the expected rate of each day of the grid T, when paid at `payment`."""
    check_simulable(model)
    paths, K = check.whole("paths", paths, MIN_PATHS * (1 + (sampling == "antithetic"))), len(T) - 1
    if K > MAX_DAYS:
        raise ValueError(f"The period has {K:,} days: simulate at most {MAX_DAYS:,}.")
    F, coefficients = curve.forward(T[:-1], T[1:]), Coefficients(model, curve, T, payment)
    times = np.r_[T, payment] if estimator.bank and payment > T[-1] else T
    stepper = Stepper(model, times, estimator.bank)
    groups = int(np.clip(SUMS // K, MIN_GROUPS, MAX_GROUPS))
    sampler = Sampler(sampling, paths, seed, len(times), stepper.d, groups)
    origin = np.zeros((stepper.d, 1))  # a trial path: it counts the variables and fills the caches
    with np.errstate(over="ignore", invalid="ignore"):
        variables = len(estimator.sample(Day(coefficients, 0, origin, origin, origin[0])))

    @np.errstate(over="ignore", invalid="ignore")
    def work(block: Block) -> Array:
        final = origin[0]
        if estimator.bank:  # walking twice is cheaper than keeping every day until B(T_e) is known
            final = deque(stepper.walk(sampler.draws(block), block.paths), maxlen=1)[0][-1]
        sums = np.empty((variables, K, block.width))
        days = islice(pairwise(stepper.walk(sampler.draws(block), block.paths)), K)
        for k, (start, end) in enumerate(days):
            for j, values in enumerate(estimator.sample(Day(coefficients, k, start, end, final))):
                np.add.reduce(values.reshape(block.rows, block.width), out=sums[j, k])
        return sums

    sums, counts = np.zeros((variables, K, sampler.groups)), np.zeros(sampler.groups)
    with closing(sampler.map(work, sums.nbytes, workers)) as results:
        for block, result in results:
            first = block.first % sampler.groups
            group = slice(first, first + block.width)
            sums[:, :, group] += check.no_overflow(result)
            counts[group] += block.rows
    return _delta_method(estimator, F, sums, counts)


def simulate_factors(
    model: GaussianModel,
    curve: Curve,
    period: Period,
    paths: int = 100_000,
    seed: int = 1,
    estimator: str = "product",
    sampling: str = "plain",
    *,
    workers: int | None = None,
) -> Estimate[Array]:
    """Estimate the K factors 𝒜_k by Monte Carlo.

    Parameters
    ----------
    estimator : one of `ESTIMATORS`. "product" is (8) with sample means as normalisers,
        "quotient" is (4) with the known F_k below, and "quotient_common" is (4) with both means
        taken on common random numbers
    sampling : "plain", "antithetic" or "sobol"
    workers : the number of threads, all cores by default; it never changes the result
    """
    check.choice("estimator", estimator, TABLE)
    F = daily_forwards(curve, period)
    check_nonzero(F, range(period.K))
    rates = simulate_rates(
        model, curve, period.T, period.end, TABLE[estimator], paths, seed, sampling, workers
    )
    return Estimate(
        rates.value / F, rates.stderr / np.abs(F), rates.paths, rates._errors / F[:, None]
    )


def simulate_forward(
    model: GaussianModel,
    curve: Curve,
    period: Period,
    paths: int = 100_000,
    seed: int = 1,
    estimator: str = "product",
    sampling: str = "plain",
    *,
    workers: int | None = None,
) -> Estimate[float]:
    """Estimate F_a = Σ τ_k 𝒜_k F_k / τ, with the factors of `simulate_factors`.

    It works where a forward F_k is zero.
    """
    check.choice("estimator", estimator, TABLE)
    daily_forwards(curve, period)
    rates = simulate_rates(
        model, curve, period.T, period.end, TABLE[estimator], paths, seed, sampling, workers
    )
    return rates.weighted(period.tau / (period.end - period.start))
