"""The interface of every model. Times are in years, as numbers or as arrays that broadcast."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .._limits import LAST_MATURITY, check_variance, check_year

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
DAY = 1 / 360


def negated(a: ArrayLike) -> Array:
    """Return -a, with a tiny number in place of 0, so that dividing by it gives the limit there."""
    return -np.where(np.abs(a) < 1e-100, 1e-100, a)


def B_of_negated(minus_a: Array, t: Array) -> Array:
    """Return `B(a, t)` faster, for a caller that holds `negated(a)` and has checked its times."""
    return np.expm1(minus_a * t) / minus_a


def B(a: ArrayLike, t: ArrayLike) -> Array:
    """Return B_a(t) = (1 - exp(-a t)) / a, for the mean reversion a and a time t in years.

    It keeps full precision for any a, and is t at a = 0.
    """
    check.no_dates("t", t)
    return np.asarray(B_of_negated(negated(a), np.asarray(t)))


class Model(ABC):
    """An interest rate model, reduced to what the convexity adjustment needs of it.

    The methods concern a simple rate R that is fixed at u and accrues the year fraction τ until v.
    If it is paid at v, its expected value is its forward F. Times are in years from today.

    The methods raise a ValueError for times that are out of order or beyond year 200, and for a
    volatility so high that it is probably in the wrong units.
    """

    _remedy = "write volatilities as decimals, such as 0.008 for 0.8% a year, and times in years."
    _within_limit = False  # True if the parameters alone show that `check_moves` always passes

    def log_gamma(self, u: ArrayLike, v: ArrayLike, p: ArrayLike, *, early: bool = False) -> Array:
        """Return log γ of Proposition 5.3, for a rate fixed at u, accrued until v and paid at p.

        Under the p-forward measure, 1 + τR has the mean γ (1 + τF), so log γ is 0 at p = v.

        The times must satisfy 0 <= u <= v <= p. With `early`, p may also lie between u and v. At
        p = u in a Gaussian model, the result is the variance of log(1 + τR).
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
        """Return `log_gamma` for checked times of one shape, where `latest` is the largest v."""
        return self._checked(self._log_gamma(u, v, p), latest)

    @np.errstate(over="ignore", invalid="ignore")
    def log_gamma_futures(self, u: ArrayLike, v: ArrayLike) -> Array:
        """Return log γ for a future: the risk-neutral mean of 1 + τR is γ (1 + τF).

        The rate R is fixed at u and accrues until v.
        """
        u, v = check.in_order(u=u, v=v)
        check_year("v", v, LAST_MATURITY)
        return self._checked(self._log_gamma_futures(u, v), float(v.max(initial=0)))

    @np.errstate(over="ignore", invalid="ignore")
    def jensen_gap(self, start: ArrayLike, end: ArrayLike) -> Array:
        """Return the gap in Jensen's inequality of Remark 6.1, log E[exp(I)] - E[I].

        I is ∫ r from `start` to `end`, and the means are under the forward measure of `end`.
        Divided by the period's length, the gap is the convexity term in Takada's forward.
        """
        start, end = check.in_order(start=start, end=end)
        check_year("end", end, LAST_MATURITY)
        return self._checked(self._jensen_gap(start, end), float(end.max(initial=0)))

    def _checked(self, result: Array, until: float) -> Array:
        check.no_overflow(result)
        self.check_moves(until)
        return result

    def check_moves(self, until: float) -> None:
        """Refuse a model whose rate is far more volatile than in any of the note's models.

        The variance is checked at `until`, and also at one year if that is earlier. Strong mean
        reversion would hide a large volatility at a late date, while the effect of a negative mean
        reversion shows only then.
        """
        if self._within_limit or until < 2 * DAY:
            return
        times = np.array([1, until] if until > 1 else [until], dtype=float)
        with np.errstate(over="ignore", invalid="ignore"):
            variances = self._rate_variance(times)
        for t, variance in zip(times, variances, strict=True):
            check_variance(t, variance, self._remedy)

    def _rate_variance(self, t: Array) -> Array:
        """Return the approximate variance of the overnight rate at t, inferred from log γ.

        For a one-day rate with a payment delay of one day, log γ ≈ -variance x DAY².
        """
        return -self._log_gamma(t - 2 * DAY, t - DAY, t) / DAY**2

    @abstractmethod
    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array: ...

    @abstractmethod
    def _log_gamma_futures(self, u: Array, v: Array) -> Array: ...

    def _log_gamma_per_year(self, u: Array, p: Array) -> Array:
        """Return the limit of log γ / (v - u) as v tends to u."""
        v = u + 2.0**-38
        return np.asarray(self._log_gamma(u, v, np.maximum(p, v)) / (v - u))

    def _jensen_gap(self, start: Array, end: Array) -> Array:
        """Integrate -log γ / (v - u) over the period, with one Gauss-Legendre rule a year.

        The gap is the limit of minus the sum of the days' log γ, as the days shrink.
        """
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
        """Return the variance, as seen from today, of ∫ r from `start` to `end` in years."""
        return np.asarray(2 * self.jensen_gap(start, end))


def check_model(model: Model) -> None:
    remedy = "a model such as arithmetic_forwards.HullWhite(a=0.1, sigma=0.01), or a CustomModel"
    check.instance("model", model, Model, remedy)
