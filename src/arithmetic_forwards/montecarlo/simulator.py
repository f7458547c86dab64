"""The simulator's main loop, from blocks of paths to each estimator's expected rates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _checks as check
from .._checks import Array
from .._limits import check_adjustment
from ..curves import Curve
from ..models import B, GaussianModel
from ..models.bonds import check_simulable
from .day import Day, Days
from .draws import MAX_GROUPS, MIN_GROUPS, MIN_PATHS, Block, Draws
from .estimate import Estimate, from_sums, withheld
from .estimators import UNWEIGHTED, Estimator
from .pool import map_blocks
from .stepper import Stepper
from .trust import paths_needed, too_few

MAX_DAYS = 40_000
MAX_SUMS = 500_000  # days x groups: long periods get fewer groups, to bound memory
# If F_k lies within this many standard errors of 0, dividing by its simulated value gives a ratio
# with heavy tails and no reliable standard error. Such days use F_k + numerator - denominator
# instead, which converges to the same value.
SAFE_DENOMINATOR = 5


def _against_L(model: GaussianModel, v: Array, p: float) -> tuple[Array, Array]:
    """Return each day's covariance of log L with the short rate, and the variance of log L.

    L is the likelihood ratio of Section 3.2, at the day's end.
    """
    loading = B(model.a, (p - v)[:, None])
    with_factors = np.einsum("kij,kj->ki", model.y(v), loading)
    return with_factors.sum(axis=1), np.sum(with_factors * loading, axis=1)


def _ratio_of_means(on_top: int, F: Array, sums: Array, counts: Array) -> Estimate[Array]:
    """Estimate F_k times an estimator's ratio, whose numerator has the first `on_top` variables."""

    def product(means: Any) -> Any:
        return means.prod(axis=0)

    if on_top == len(sums):  # the denominator is the known F_k
        return from_sums(product, sums, counts)
    noise = from_sums(product, sums[on_top:], counts).stderr
    safe = (np.abs(F) > SAFE_DENOMINATOR * noise + 1e-15)[:, None]

    def rates(means: Any) -> Any:
        top = product(means[:on_top])
        bottom = product(means[on_top:])
        ratio = top / np.where(safe, bottom, 1)
        return np.where(safe, F[:, None] * ratio, F[:, None] + top - bottom)

    return from_sums(rates, sums, counts)


class _Total:
    """One run's sums by variable, day and group, and the number of paths in each group."""

    def __init__(self, draws: Draws, variables: int, K: int) -> None:
        self.draws = draws
        self.sums = np.zeros((variables, K, draws.groups))
        self.counts = np.zeros(draws.groups)

    def add(self, block: Block, sums: Array) -> None:
        groups = self.draws.groups_of(block)
        self.sums[:, :, groups] += sums
        self.counts[groups] += block.rows


class Simulation:
    """A simulation of the expected rates of days that run from u to v and are all paid at p.

    The days must be in order. The estimators share their paths, which include the bank account only
    if `bank` is set.
    """

    def __init__(
        self,
        model: GaussianModel,
        curve: Curve,
        u: Array,
        v: Array,
        p: float,
        estimators: Sequence[Estimator],
        bank: bool,
    ) -> None:
        check_simulable(model)
        model.check_moves(v[-1])
        self._K = len(u)
        if self._K > MAX_DAYS:
            raise ValueError(f"The period has {self._K:,} days: simulate at most {MAX_DAYS:,}.")
        self._estimators = estimators
        self._days = Days(model, curve, u, v, p)
        self._bank = bank
        rough_adjustments, L_variances = _against_L(model, v, p)
        check_adjustment(rough_adjustments)
        # The variance of the logarithm of a path's weight: its discount factor, or its L.
        self._weight_variance = float(model.integral_variance(0, p) if bank else L_variances.max())
        self._times = np.unique(np.r_[u, v, p] if self._bank else np.r_[u, v])
        self._day_starting = {t: k for k, t in enumerate(u)}
        self._stepper = Stepper(model, self._times, self._bank)

        # One trial path shows how many variables each estimator has.
        origin = np.zeros((self._stepper.d, 1))
        trial = Day(self._days, 0, start=origin, end=origin, final=origin[0])
        with np.errstate(all="ignore"):
            self._trials = [estimator(trial) for estimator in estimators]
        self._variables = sum(len(ratio.variables) for ratio in self._trials)

    def _walk(self, draws: Draws, block: Block) -> Iterator[Day]:
        """Simulate one block of paths, and yield each day in turn."""
        final = np.zeros(1)
        # Simulating the block twice is cheaper than storing every day until B(T_e) is known.
        if self._bank:
            for state in self._stepper.walk(draws.normals_for(block), block.paths):
                final = state[-1]
        states = self._stepper.walk(draws.normals_for(block), block.paths)
        for t, (start, end) in zip(self._times[:-1], pairwise(states), strict=True):
            if t in self._day_starting:
                yield Day(self._days, self._day_starting[t], start, end, final)

    def _sums(self, draws: Draws, block: Block) -> Array:
        """Return one block's sums, indexed by variable, day and group of paths."""
        sums = np.empty((self._variables, self._K, block.width))
        with np.errstate(all="ignore"):
            for day in self._walk(draws, block):
                ratios = [estimator(day) for estimator in self._estimators]
                variables = [values for ratio in ratios for values in ratio.variables]
                for i, values in enumerate(variables):
                    values.reshape(block.rows, block.width).sum(axis=0, out=sums[i, day.k])
        return check.no_overflow(sums)

    def _draws(self, paths: int, seed: int, sampling: str) -> Draws:
        fewest = 2 * MIN_PATHS if sampling == "antithetic" else MIN_PATHS
        paths = check.whole("paths", paths, fewest)
        groups = int(np.clip(MAX_SUMS // self._K, MIN_GROUPS, MAX_GROUPS))
        return Draws(sampling, paths, seed, len(self._times), self._stepper.d, groups)

    def _doubt(self, estimator: Estimator, draws: Draws) -> tuple[str, float]:
        """Return why the estimator gets no standard error, or "" if it does, and paths needed."""
        variance = 0 if estimator in UNWEIGHTED else self._weight_variance
        needed = paths_needed(variance, draws.sampling)
        if draws.paths >= needed:
            return "", needed
        if draws.paths < paths_needed(0, draws.sampling):  # too few for any estimator
            return f"{too_few(draws.paths, needed)}.", needed
        reason = (
            f"{too_few(draws.paths, needed)}, because this estimator gives most of the weight to "
            "a few extreme paths. Or pass estimator='quotient_common', which needs no such weights."
        )
        return reason, needed

    def _rates(self, total: _Total) -> list[Estimate[Array]]:
        rates = []
        sums = total.sums
        for estimator, ratio in zip(self._estimators, self._trials, strict=True):
            own, sums = np.split(sums, [len(ratio.variables)])
            estimate = _ratio_of_means(len(ratio.above), self._days.F, own, total.counts)
            rates.append(withheld(estimate, *self._doubt(estimator, total.draws)))
        return rates

    def run(
        self, paths: int, seed: int, sampling: str = "plain", workers: int | None = None
    ) -> list[Estimate[Array]]:
        """Return each estimator's estimate of the days' expected rates."""
        return self.runs([paths], seed, sampling, workers)[0]

    def runs(
        self, counts: Sequence[int], seed: int, sampling: str = "plain", workers: int | None = None
    ) -> list[list[Estimate[Array]]]:
        """Return the result of `run` at each number of paths, simulating shared blocks once."""
        totals = [
            _Total(self._draws(paths, seed, sampling), self._variables, self._K) for paths in counts
        ]
        totals_of: dict[Block, list[_Total]] = defaultdict(list)
        for total in totals:
            for block in total.draws.blocks():
                totals_of[block].append(total)

        largest = max(totals, key=lambda total: total.draws.paths)
        work = partial(self._sums, largest.draws)
        blocks = sorted(totals_of, key=lambda block: block.first)
        results = map_blocks(work, largest.draws, largest.sums.nbytes, workers, blocks)
        with closing(results):
            for block, sums in results:
                for total in totals_of[block]:
                    total.add(block, sums)
        return [self._rates(total) for total in totals]
