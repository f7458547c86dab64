"""The expected average of many periods under each method, from the formulas of `factors`."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ..._checks import Array
from ...approximations import scale
from ...factors import KNOT_METHODS, convexity
from ...models import B, GaussianModel, Model
from ...models.base import check_model
from .floors import floor_value
from .knots import (
    interpolated_adjustments,
    interpolation,
    one_point,
    one_point_adjustments,
    row_sums,
)
from .rates import DailyRates
from .windows import Batch, Windows

METHODS = ("exact", "unweighted", "linear", "piecewise", "takada", "one_point")
APPROXIMATIONS = METHODS[1:]
MOST_KNOTS = 3


@dataclass(frozen=True)
class Average:
    """Each period's expected average of the index, and what a daily floor adds to it."""

    rate: Array
    floor: Array

    @property
    def floored(self) -> Array:
        return self.rate + self.floor


class Averages:
    """The expected averages of many periods, ready to be priced under any model.

    Everything that does not depend on the model is summed once, on construction. The sums are of
    rates times days. `so_far` is each period's floored average over the days that have accrued.
    """

    def __init__(
        self,
        windows: Windows,
        rates: DailyRates,
        payment: Array,
        floor: Array,
        methods: Collection[str] = METHODS,
    ) -> None:
        """Prepare the sums for `methods`, which are the only ones that can then be priced.

        `payment` is each period's payment date in model time. `floor` is the floor on its daily
        rates, or NaN if it has none.
        """
        self.has_floors = bool(np.isfinite(floor).any())
        self._knot_methods = [method for method in KNOT_METHODS if method in methods]
        self._windows = windows
        self._rates = rates
        self._payment = payment
        self._floor = floor
        self._batches = windows.batches(windows.unfixed, windows.last)
        self._u = windows.sliding(rates.u)
        self._v = windows.sliding(rates.v)
        self._tau = windows.sliding(rates.tau)
        self._F = windows.sliding(rates.rate)
        self._sum_fixings()
        self._sum_forwards()

    def _sum_fixings(self) -> None:
        """Sum the known fixings, what the floor adds to them, and what has accrued so far."""
        windows = self._windows
        self._known, self._known_floor, self.so_far = np.zeros((3, len(self._payment)))
        for batch in windows.batches(windows.first, windows.unfixed - 1):
            c = batch.periods
            weights = windows.weights(batch)
            fixings = batch.pick(self._F)
            floored = np.fmax(fixings, self._floor[c, None])
            self._known[c] = row_sums(weights, fixings)
            self._known_floor[c] = row_sums(weights, floored - fixings)

            days_before = weights.cumsum(axis=1) - weights
            accrued = np.clip(windows.passed[c, None] - days_before, 0, weights)
            # Use the first rate if no day has accrued, as when a shifted window lags its period.
            accrued[windows.passed[c] == 0, 0] = 1
            self.so_far[c] = row_sums(accrued, floored) / accrued.sum(axis=1)

    def _sum_forwards(self) -> None:
        """Sum the forwards of the days that are not yet fixed, and find each method's knots."""
        windows = self._windows
        rates = self._rates
        periods = len(self._payment)
        continuous = windows.sliding(np.log1p(rates.tau * rates.rate) / rates.tau)
        self._forwards, self._continuous, self._open_days = np.zeros((3, periods))
        # By method, period and knot. A method with fewer knots gives the others no weight.
        shape = (len(self._knot_methods), periods, MOST_KNOTS)
        self._knot_days = np.zeros(shape, dtype=int)
        self._knot_weights = np.zeros(shape)
        for batch in self._batches:
            c = batch.periods
            weights = windows.weights(batch)
            F = batch.pick(self._F)
            v = batch.pick(self._v)
            self._forwards[c] = row_sums(weights, F)
            self._open_days[c] = weights.sum(axis=1)
            self._continuous[c] = row_sums(weights, batch.pick(continuous))
            for m, method in enumerate(self._knot_methods):
                if method == "one_point":
                    days, knot_weights = one_point(weights, self._scales(batch))
                else:
                    days, knot_weights = interpolation(method, weights, F, v)
                self._knot_days[m, c, : days.shape[1]] = days
                self._knot_weights[m, c, : days.shape[1]] = knot_weights

    def _scales(self, batch: Batch) -> Array:
        return scale(batch.pick(self._u), batch.pick(self._v), self._payment[batch.periods, None])

    def _log_gammas(self, model: Model) -> Iterator[Array]:
        """Yield log γ for each batch."""
        if isinstance(model, GaussianModel):
            yield from self._gaussian_log_gammas(model)
            return
        for batch in self._batches:
            p = self._payment[batch.periods, None]
            yield model.log_gamma(batch.pick(self._u), batch.pick(self._v), p, early=True)

    def _gaussian_log_gammas(self, model: GaussianModel) -> Iterator[Array]:
        """Yield log γ for each batch, by a faster route for the Gaussian model (12).

        There log γ = Σ_j c_j B_j(p - v). The c_j do not depend on the payment date p, so we compute
        them once for each day.
        """
        model.check_moves(self._rates.v.max(initial=0))
        length = (self._rates.v - self._rates.u)[:, None]
        covariances = np.einsum("ki,kij->kj", B(model.a, length), model.y(self._rates.u))
        c = [self._windows.sliding(c_j) for c_j in (-covariances * np.exp(-model.a * length)).T]
        for batch in self._batches:
            delay = self._payment[batch.periods, None] - batch.pick(self._v)
            log_gamma = B(model.a[0], delay) * batch.pick(c[0])
            for j in range(1, model.n):
                log_gamma += B(model.a[j], delay) * batch.pick(c[j])
            yield log_gamma

    def _jensen_gap_per_year(self, model: Model) -> Array:
        """Return what Takada's formula subtracts from each rate that is not yet fixed.

        This is the Jensen gap over the window of those rates, divided by its year fraction.
        """
        windows = self._windows
        rates = self._rates
        c = np.flatnonzero(self._open_days)
        first, last = windows.unfixed[c], windows.last[c]
        accrual_of_a_day = rates.tau[last] / windows.span[last]
        tau = (windows.until[last] - windows.date[first]) * accrual_of_a_day
        gap = np.zeros(len(self._payment))
        gap[c] = model.jensen_gap(rates.u[first], rates.v[last]) / tau
        return gap

    def _variances(self, model: Model) -> Array:
        """Return the variance of each day's log(1 + τR), which only a floor needs."""
        variance = np.zeros(len(self._rates.u))
        if self.has_floors:
            rows = self._windows.in_use()
            u, v = self._rates.u[rows], self._rates.v[rows]
            variance[rows] = model.log_gamma(u, v, u, early=True)
        return self._windows.sliding(variance)

    def _daily_means(self, method: str, batch: Batch, adjustment: Array, gap: Array) -> Array:
        """Return a method's expectation of each day's rate, given the exact adjustments."""
        F = batch.pick(self._F)
        if method == "exact":
            return F + adjustment
        if method == "unweighted":
            return F
        if method == "takada":
            tau = batch.pick(self._tau)
            return np.asarray(np.log1p(tau * F) / tau - gap[batch.periods, None])
        if method == "one_point":
            weights = self._windows.weights(batch)
            return F + one_point_adjustments(adjustment, weights, self._scales(batch))
        return F + interpolated_adjustments(method, adjustment, F, batch.pick(self._v))

    def _floors(self, batch: Batch, means: Array, variances: Array) -> Array:
        """Return what the floor adds to each period's sum, if its daily rates have these means."""
        floor = self._floor[batch.periods, None]
        puts = floor_value(means, floor, batch.pick(self._tau), batch.pick(variances))
        return row_sums(self._windows.weights(batch), puts)

    @np.errstate(over="ignore", invalid="ignore")
    def under(self, model: Model, methods: Collection[str] = METHODS) -> dict[str, Average]:
        """Return each method's averages under a model.

        Each method prices the floor on its own expectation of each day's rate.
        """
        check_model(model)
        exact = self._forwards.copy()
        floors = {method: self._known_floor.copy() for method in methods}
        at_knots = np.zeros_like(self._knot_weights)
        variances = self._variances(model)
        gap = self._jensen_gap_per_year(model) if "takada" in methods else np.zeros(len(exact))
        for batch, log_gamma in zip(self._batches, self._log_gammas(model), strict=True):
            c = batch.periods
            adjustment = convexity(log_gamma, batch.pick(self._F), batch.pick(self._tau))
            exact[c] += row_sums(self._windows.weights(batch), adjustment)
            at_knots[:, c] = adjustment[np.arange(len(c))[:, None], self._knot_days[:, c]]
            has_floor = np.isfinite(self._floor[c])
            if has_floor.any():
                floored = Batch(c[has_floor], batch.low[has_floor], batch.K)
                for method in methods:
                    means = self._daily_means(method, floored, adjustment[has_floor], gap)
                    floors[method][floored.periods] += self._floors(floored, means, variances)

        sums = {"exact": exact, "unweighted": self._forwards}
        sums["takada"] = self._continuous - self._open_days * gap
        # A knot with no adjustment needs no weight, even where its forward is zero.
        knot_weights = np.where(at_knots == 0, 0, self._knot_weights)
        for m, method in enumerate(self._knot_methods):
            sums[method] = self._forwards + row_sums(knot_weights[m], at_knots[m])
        days = self._windows.length
        return {
            method: Average((self._known + sums[method]) / days, floors[method] / days)
            for method in methods
        }
