"""The Hull-White parameters at which each method comes nearest to a desk's present values.

Every method that adjusts gets the same freedom, in both parameters and within the same bounds.
The search is over a and the variance of the rate at HORIZON, as a multiple of the model's. Values
are nearly linear in that, and its bounds mean the same at any a.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear
from scipy.special import exprel

from ..._checks import Array, Flags
from ...models import HullWhite
from ..pricing.averages import METHODS
from ..pricing.book import Book

HORIZON = 10  # years
FURTHEST = 3  # the desk's volatility at that horizon is within this factor of the model's
LESS_REVERSION = 0.03  # below the model's a or zero, whichever is lower
MORE_REVERSION = 0.25
MOST_STEPS = 12
_BUMP = 1e-5


@dataclass(frozen=True)
class Fit:
    """Hull-White parameters, and the `misses` that they leave: the desk's values less ours."""

    a: float
    sigma: float
    misses: Array = field(repr=False, compare=False)

    @property
    def distance(self) -> float:
        return float(np.abs(self.misses).sum())


def _least_distance(slopes: Array, misses: Array, lower: Array, upper: Array) -> Array:
    """The step within bounds that leaves the least sum of |misses + slopes @ step|.

    It is found by reweighted least squares. Unlike squares, that sum lets a wrong leg stand out.
    """
    weights = np.ones(len(misses))
    least = 1e-9 * np.abs(misses).max()
    for _ in range(20):
        weighted = weights[:, None] * slopes, -weights * misses
        step = lsq_linear(*weighted, bounds=(lower, upper), method="bvls").x
        weights = np.maximum(np.abs(misses + slopes @ step), least) ** -0.5
    return np.asarray(step)


class DeskFitter:
    """Fits the `chosen` legs, which have no floor. `legs` is the book's table under a and sigma.

    A search ends once it could gain no more than `resolution`.
    """

    def __init__(
        self,
        book: Book,
        legs: pd.DataFrame,
        chosen: Flags,
        a: float,
        sigma: float,
        resolution: float,
    ) -> None:
        self._book = book._without_floors()
        self._desk_pv = legs["desk_pv"]
        self._resolution = resolution
        self._given = chosen
        self._variance = max(sigma, 0.001) ** 2 * exprel(-2 * a * HORIZON)
        self._start = np.array([1, a])
        self._lower = np.array([FURTHEST**-2, min(a, 0) - LESS_REVERSION])
        self._upper = np.array([FURTHEST**2, a + MORE_REVERSION])
        # No parameters explain a wrong sign, and such a leg would only drag them to a bound.
        wrong_sign = (legs["desk_pv"] * legs["present_value"] < 0).to_numpy()[self._given]
        self._fitted = ~wrong_sign | (wrong_sign.mean() >= 0.5)

    def _at(self, method: str, x: Array) -> Fit:
        """The misses are infinite if the model is beyond its limits there."""
        multiple, a = x.tolist()
        sigma = float(np.sqrt(multiple * self._variance / exprel(-2 * a * HORIZON)))
        cheapest = "unweighted" if method == "exact" else method  # each table has the exact value
        try:
            legs = self._book.legs(HullWhite(a, sigma), method=cheapest)
        except ValueError:
            return Fit(a, sigma, np.full(self._given.sum(), np.inf))
        misses = self._desk_pv - legs["present_value"]
        if method != "exact":
            misses -= legs[f"{method}_error_money"]
        return Fit(a, sigma, np.asarray(misses[self._given], dtype=float))

    def _distance(self, misses: Array) -> float:
        return float(np.abs(misses[self._fitted]).sum())

    def _step(self, x: Array, fit: Fit, slopes: Array) -> Array | None:
        """The best step if the values moved with these slopes. None if it would gain too little."""
        distance = self._distance(fit.misses)
        enough = max(0.01 * self._resolution, 0.01 * distance)
        if not distance > enough:
            return None
        free = slopes.shape[1]
        room = (self._lower - x)[:free], (self._upper - x)[:free]
        step = _least_distance(slopes[self._fitted], fit.misses[self._fitted], *room)
        gain = distance - self._distance(fit.misses + slopes @ step)
        return np.append(step, [0] * (2 - free)) if gain > enough else None

    def _search(self, method: str, x: Array, fit: Fit, free: int) -> tuple[Array, Fit]:
        """Newton's method in the first `free` unknowns, from x, which gives `fit`."""
        for _ in range(MOST_STEPS):
            bumped = [self._at(method, x + _BUMP * unit).misses for unit in np.eye(2)[:free]]
            if np.isinf(bumped).any():
                break
            slopes = (np.array(bumped) - fit.misses).T / _BUMP
            step = self._step(x, fit, slopes)
            if step is None:
                break
            for share in (1, 0.5, 0.2, 0.05):
                trial = self._at(method, x + share * step)
                if self._distance(trial.misses) < self._distance(fit.misses):
                    break
            else:
                break
            x = x + share * step
            fit = trial
            if self._step(x, fit, slopes) is None:  # which saves pricing for new slopes
                break
        return x, fit

    def _exact(self) -> tuple[Array, Fit]:
        """The model's mean reversion stays if the volatility alone explains the values."""
        x, fit = self._search("exact", self._start, self._at("exact", self._start), free=1)
        if self._distance(fit.misses) > self._resolution:
            return self._search("exact", x, fit, free=2)
        return x, fit

    def unweighted(self) -> Fit:
        """No parameter moves these values, so there is nothing to search."""
        return self._at("unweighted", self._start)

    def fits(self) -> dict[str, Fit]:
        """Each method's. The shortcuts that adjust are near the exact one, and start from it."""
        x, exact = self._exact()
        fits = {"exact": exact, "unweighted": self.unweighted()}
        for method in METHODS:
            if method not in fits:
                fits[method] = self._search(method, x, self._at(method, x), free=2)[1]
        return fits
