"""What a model answers. Times are in years, as numbers or as arrays that broadcast."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._limits import LAST_MATURITY, check_variance, check_year

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
DAY = 1 / 360


def negated(a: ArrayLike) -> Array:
    """-a, moved off zero by so little that dividing by it gives the limit at a = 0."""
    return -np.where(np.abs(a) < 1e-100, 1e-100, a)


def B_of_negated(minus_a: Array, t: Array) -> Array:
    """`B`, for a model that has worked out `negated(a)` once and checked its times."""
    return np.expm1(minus_a * t) / minus_a


def B(a: ArrayLike, t: ArrayLike) -> Array:
    """B_a(t) = (1 - exp(-a t)) / a, to full precision for any a. It is t at a = 0."""
    check.no_dates("t", t)
    return np.asarray(B_of_negated(negated(a), np.asarray(t)))


class Model(ABC):
    """A rate R is fixed at u and accrues until v. Paid on time, it is worth its forward F."""

    _remedy = "write volatilities as decimals, such as 0.008 for 0.8% a year, and times in years."
    _within_limit = False  # True where the parameters alone show it, for all times

    def log_gamma(self, u: ArrayLike, v: ArrayLike, p: ArrayLike, *, early: bool = False) -> Array:
        """log γ of Proposition 5.3: paid at p, 1 + τR has the mean γ (1 + τF).

        With `early`, p may lie between u and v. At p = u this is the variance of log(1 + τR).
        """
        if early:
            u, v, p = check.broadcast(u=u, v=v, p=p)
            check.in_order(u=u, v=v)
            check.in_order(u=u, p=p)
        else:
            u, v, p = check.in_order(u=u, v=v, p=p)
        check_year("p", p, LAST_MATURITY)
        return self.log_gamma_in_order(u, v, p, latest=float(v.max(initial=0)))

    @np.errstate(over="ignore", invalid="ignore")
    def log_gamma_in_order(self, u: Array, v: Array, p: Array, latest: float) -> Array:
        """`log_gamma` for times that are checked and of one shape. `latest` is the largest v."""
        return self._checked(self._log_gamma(u, v, p), latest)

    @np.errstate(over="ignore", invalid="ignore")
    def log_gamma_futures(self, u: ArrayLike, v: ArrayLike) -> Array:
        """log γ under the risk-neutral measure."""
        u, v = check.in_order(u=u, v=v)
        check_year("v", v, LAST_MATURITY)
        return self._checked(self._log_gamma_futures(u, v), float(v.max(initial=0)))

    @np.errstate(over="ignore", invalid="ignore")
    def jensen_gap(self, start: ArrayLike, end: ArrayLike) -> Array:
        """log E[exp(I)] - E[I] for I = ∫ r from `start` to `end`, when paid there: Remark 6.1."""
        start, end = check.in_order(start=start, end=end)
        check_year("end", end, LAST_MATURITY)
        return self._checked(self._jensen_gap(start, end), float(end.max(initial=0)))

    def _checked(self, result: Array, until: float) -> Array:
        check.no_overflow(result)
        self.check_moves(until)
        return result

    def check_moves(self, until: float) -> None:
        """Refuse a rate that moves far more than in the note, in the first year or by `until`.

        Mean reversion hides a large volatility from a late date, and a negative one shows late.
        """
        if self._within_limit or until < 2 * DAY:
            return
        times = np.array([1, until] if until > 1 else [until], dtype=float)
        with np.errstate(over="ignore", invalid="ignore"):
            variances = self._rate_variance(times)
        for t, variance in zip(times, variances, strict=True):
            check_variance(t, variance, self._remedy)

    def _rate_variance(self, t: Array) -> Array:
        """About the variance of the overnight rate at t: a day's wait costs DAY times as much."""
        return -self._log_gamma(t - 2 * DAY, t - DAY, t) / DAY**2

    @abstractmethod
    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array: ...

    @abstractmethod
    def _log_gamma_futures(self, u: Array, v: Array) -> Array: ...

    def _log_gamma_per_year(self, u: Array, p: Array) -> Array:
        """The limit of log γ / (v - u) as the day shrinks."""
        v = u + 2.0**-38
        return np.asarray(self._log_gamma(u, v, np.maximum(p, v)) / (v - u))

    def _jensen_gap(self, start: Array, end: Array) -> Array:
        """Minus the sum of log γ over the period, as the days shrink. Each year is one panel."""
        starts, ends = start.ravel(), end.ravel()
        gap = np.zeros(len(starts))
        for year in range(int(np.ceil((ends - starts).max(initial=0)))):
            running = starts + year < ends
            left = starts[running] + year
            width = np.minimum(ends[running] - left, 1)
            for node, weight in zip((_NODES + 1) / 2, _WEIGHTS / 2, strict=True):
                u = left + width * node
                gap[running] -= weight * width * self._log_gamma_per_year(u, ends[running])
        return gap.reshape(start.shape)


class NormalRates(Model):
    """A model in which ∫ r is Gaussian, so that its Jensen gap is half its variance."""

    @abstractmethod
    def _jensen_gap(self, start: Array, end: Array) -> Array: ...

    def integral_variance(self, start: ArrayLike, end: ArrayLike) -> Array:
        """The variance, seen from today, of ∫ r from `start` to `end`."""
        return np.asarray(2 * self.jensen_gap(start, end))


def check_model(model: Model) -> None:
    remedy = "a model such as arithmetic_forwards.HullWhite(a=0.1, sigma=0.01), or a CustomModel"
    check.instance("model", model, Model, remedy)
