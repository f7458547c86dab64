"""The expected average of many periods under each method, from the core's formulas."""

from itertools import pairwise

import numpy as np

from .._checks import Array, no_overflow
from ..estimators import Estimator
from ..factors import ZERO_FORWARD, check_model, convexity, knots
from ..models import GaussianModel, Index, Model
from ..paths import check_simulable
from ..simulation import Estimate, simulate_rates
from .indices import ACCRUAL_YEAR
from .observations import Observations

METHODS = ("exact", "unweighted", "linear", "piecewise", "takada")
_INTERPOLATIONS = ("linear", "piecewise")


def _dot(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("ck,ck->c", a, b))


def excess(adjustment: Array, F: Array) -> Array:
    """𝒜 - 1 = adjustment / F. It is NaN where a zero forward meets some convexity."""
    zero = np.abs(F) < ZERO_FORWARD
    return np.where(zero & (adjustment != 0), np.nan, adjustment / np.where(zero, 1, F))


def _worth(interest: Array, T: Array, days: list[int]) -> Array:
    """The interest that falls to each knot, when each day's is split between its two knots."""
    worth = np.zeros((len(T), len(days)))
    worth[:, 0] = interest[:, 0]
    for n, (i, j) in enumerate(pairwise(days)):
        part, since = interest[:, i + 1 : j + 1], T[:, i + 1 : j + 1] - T[:, i, None]
        worth[:, n + 1] = _dot(part, since) / since[:, -1]
        worth[:, n] += np.einsum("ck->c", part) - worth[:, n + 1]
    return worth


class Averages:
    """What does not depend on the model is summed once, here. Sums are in rate x days."""

    def __init__(self, observations: Observations) -> None:
        self._days = days = observations
        size = len(days.first)
        known, self._forwards, self._continuous, self._open_days = np.zeros((4, size))
        for run in days.runs(days.first, days.unfixed - 1):
            known[run.c] = _dot(run.weights(), run.pick(days.rate))
        self._runs = days.runs(days.unfixed, days.last)
        continuous = np.log1p(days.tau * days.rate) / days.tau
        # Each knot's row in the table, and its worth. A period that is fixed or short has spares.
        rows, worth = np.full((size, 2, 3), -1), np.zeros((size, 2, 3))
        for run in self._runs:
            c, weights, T = run.c, run.weights(), run.pick(days.v)
            interest = weights * run.pick(days.rate)
            self._forwards[c], self._open_days[c] = interest.sum(axis=1), weights.sum(axis=1)
            self._continuous[c] = _dot(weights, run.pick(continuous))
            for m, method in enumerate(_INTERPOLATIONS):
                at = knots(method, run.K)
                rows[c, m, : len(at)] = run.low[:, None] + at
                worth[c, m, : len(at)] = _worth(interest, T, at)
        c, line, _ = used = np.nonzero(rows >= 0)
        self._knots = c, line * size + c, rows[used], worth[used]
        self.unweighted = (known + self._forwards) / days.length

    def paid_at(self, model: Model, payment: Array) -> dict[str, Array]:
        """Each method's average, for payments at these model times."""
        check_model(model)
        days, exact = self._days, np.zeros(len(payment))
        c, slot, k, worth = self._knots
        F = days.rate[k]
        with np.errstate(over="ignore", invalid="ignore"):
            log_gamma = model._gamma_table(days.u, days.v)
            gross = days.rate + 1 / days.tau  # the second factor of `convexity`, once for each day
            for run in self._runs:
                growth = np.expm1(log_gamma(run.pick, payment[run.c, None]))
                growth *= run.pick(gross)
                exact[run.c] = _dot(run.weights(), growth)
            at_knots = convexity(log_gamma(lambda column: column[k], payment[c]), F, days.tau[k])
        lines = np.bincount(slot, worth * excess(at_knots, F), 2 * len(payment)).reshape(2, -1)
        over_unweighted = {"exact": no_overflow(exact), "unweighted": np.zeros_like(exact)}
        over_unweighted |= dict(zip(_INTERPOLATIONS, lines, strict=True))
        over_unweighted["takada"] = self._continuous - self._forwards - self._jensen_gap(model)
        return {name: self.unweighted + over_unweighted[name] / days.length for name in METHODS}

    def _jensen_gap(self, model: Model) -> Array:
        """½ Var(∫ r) over the window of unfixed rates, as a rate, times the days that earn it."""
        days, gap = self._days, np.zeros(len(self._open_days))
        c = np.flatnonzero(self._open_days)
        first, last = days.unfixed[c], days.last[c]
        window = (days.date[last] + days.span[last] - days.date[first]) / ACCRUAL_YEAR
        gap[c] = model.integral_variance(days.u[first], days.v[last]) / (2 * window)
        return gap * self._open_days


def one_period(days: Observations, c: int) -> tuple[Index, Array]:
    """The table rows that period c reads, and their weights in days."""
    only = np.where(np.arange(len(days.first)) == c, days.last, days.first - 1)
    (run,) = days.runs(days.first, only)
    return run.low + np.arange(run.K), run.weights()[0]


def simulate_average(
    days: Observations,
    c: int,
    index: str,
    model: GaussianModel,
    payment: float | None,
    estimator: Estimator,
    paths: int,
    seed: int,
    sampling: str = "plain",
) -> Estimate[float]:
    """Simulate the average of period c. The known fixings enter as they are."""
    check_simulable(model)
    k, weights = one_period(days, c)
    weights, known = weights / days.length[c], k < days.unfixed[c]
    fixed = float(weights[known] @ days.rate[k[known]])
    if known.all():
        return Estimate(fixed, 0.0, 0, np.zeros(2))
    k, weights = k[~known], weights[~known]
    T, curve = np.r_[days.u[k], days.v[k[-1]]], days.curve.for_index(index)
    rates = simulate_rates(model, curve, T, payment or T[-1], estimator, paths, seed, sampling)
    # The simulator's rates accrue over model time, and the index's ACT/360.
    return rates.weighted(weights * np.diff(T) / days.tau[k], plus=fixed)
