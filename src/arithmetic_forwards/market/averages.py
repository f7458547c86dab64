"""The expected average of many periods under each method, from the core's formulas."""

import numpy as np

from .._checks import Array
from ..estimators import Estimator
from ..factors import ZERO_FORWARD, check_model, convexity, hats, knots
from ..models import GaussianModel, Index, Model
from ..paths import check_simulable
from ..simulation import Estimate, simulate_rates
from .indices import ACCRUAL_YEAR
from .observations import Observations

METHODS = ("exact", "unweighted", "linear", "piecewise", "takada")


def _three_knots(K: int) -> list[int]:
    """The first, middle and last day. They coincide in a short period."""
    return [0, knots("piecewise", K)[:-1][-1] if K > 1 else 0, K - 1]


def _dot(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("ck,ck->c", a, b))


def excess(adjustment: Array, F: Array) -> Array:
    """𝒜 - 1 = adjustment / F. It is NaN where a zero forward meets some convexity."""
    zero = np.abs(F) < ZERO_FORWARD
    return np.where(zero & (adjustment != 0), np.nan, adjustment / np.where(zero, 1, F))


class Averages:
    """What does not depend on the model is summed once, here. Sums are in rate x days."""

    def __init__(self, observations: Observations) -> None:
        self._days = days = observations
        size = len(days.first)
        self._known, self._forwards, self._continuous, self._open_days = np.zeros((4, size))
        # Σ weight x forward x hat: what a unit of factor at each of the three knots is worth
        self._worth = {method: np.zeros((size, 3)) for method in ("linear", "piecewise")}
        for c, k, weights in days.runs(days.first, days.unfixed - 1):
            self._known[c] = _dot(weights, days.rate[k])
        continuous = np.log1p(days.tau * days.rate) / days.tau
        for c, k, weights in days.runs(days.unfixed, days.last):
            K, T, interest = k.shape[1], days.v[k], weights * days.rate[k]
            self._forwards[c], self._open_days[c] = interest.sum(axis=1), weights.sum(axis=1)
            self._continuous[c] = _dot(weights, continuous[k])
            for method, worth in self._worth.items():
                for knot, hat in zip(knots(method, K), hats(T, knots(method, K)), strict=True):
                    worth[c, _three_knots(K).index(knot)] = _dot(interest, hat)
        self.unweighted = (self._known + self._forwards) / days.length

    def paid_at(self, model: Model, payment: Array) -> dict[str, Array]:
        """Each method's average, for payments at these model times."""
        check_model(model)
        days = self._days
        exact, at_knots = np.zeros(len(payment)), np.zeros((len(payment), 3))
        with np.errstate(over="ignore", invalid="ignore"):
            log_gamma = model._gamma_table(days.u, days.v)
            for c, k, weights in days.runs(days.unfixed, days.last):
                F, three = days.rate[k], _three_knots(k.shape[1])
                adjustment = convexity(log_gamma(k, payment[c, None]), F, days.tau[k])
                exact[c] = _dot(weights, adjustment)
                at_knots[c] = excess(adjustment[:, three], F[:, three])
        over_unweighted = {"exact": exact, "unweighted": np.zeros_like(exact)}
        for method, worth in self._worth.items():
            over_unweighted[method] = _dot(worth, np.where(worth == 0, 0, at_knots))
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
    ((_, k, weights),) = days.runs(days.first, only)
    return k[0], weights[0]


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
