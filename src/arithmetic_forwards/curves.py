"""Today's discount curve P(0, T)."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array, Flags
from ._limits import LAST_MATURITY
from .periods import Period


def _simple_rate(log_P_start: Array, log_P_end: Array, tau: Array) -> Array:
    return np.expm1(log_P_start - log_P_end) / tau


class Curve(ABC):
    """Discount factors as a function of time in years from today, up to the time `end`.

    The methods take numbers or arrays, and raise a ValueError for a time below 0 or past `end`.
    """

    end: float = np.inf

    @abstractmethod
    def _log_discount(self, t: Array) -> Array: ...

    @abstractmethod
    def _instantaneous_forward(self, t: Array) -> Array: ...

    def _inside(self, t: ArrayLike) -> Array:
        times = check.numbers("t", t)
        if (times < 0).any():
            raise ValueError("t is in the past: pass years from today, 0 or more.")
        self._check_reach(float(times.max(initial=0)))
        return times

    def _check_reach(self, latest: float) -> None:
        if latest > self.end + 1e-12:
            raise ValueError(
                f"The period or time reaches {latest:g} years, past the end of the curve at "
                f"{self.end:g}: extend the curve or end earlier. Curves do not extrapolate."
            )

    def log_discount(self, t: ArrayLike) -> Array:
        """Return log P(0, t), the logarithm of the discount factor for t years from today."""
        return self._log_discount(self._inside(t))

    def discount(self, t: ArrayLike) -> Array:
        """Return the discount factor P(0, t) for t years from today."""
        return np.exp(self.log_discount(t))

    def forward(self, u: ArrayLike, v: ArrayLike) -> Array:
        """Return the simple forward rate from u to v > u: (P(0, u) / P(0, v) - 1) / (v - u)."""
        start, end = self._inside(u), self._inside(v)
        if (end <= start).any():
            raise ValueError("v must come after u: pass the start, then the end.")
        return _simple_rate(self._log_discount(start), self._log_discount(end), end - start)

    def forwards_over(self, period: Period) -> Array:
        """Return `forward` for each day of a period, without checking its times a second time."""
        self._check_reach(period.end)
        log_P = self._log_discount(period.T)
        return _simple_rate(log_P[:-1], log_P[1:], period.tau)

    def instantaneous_forward(self, t: ArrayLike) -> Array:
        """Return the instantaneous forward rate f(0, t). At a jump, it is the value just after."""
        return self._instantaneous_forward(self._inside(t))


class FlatCurve(Curve):
    """A flat discount curve, P(0, t) = exp(-rate t).

    `rate` is continuously compounded and a decimal, such as 0.05. A rate of 1 or more in size looks
    like percent, and raises a ValueError.
    """

    def __init__(self, rate: float) -> None:
        self.rate = check.number("rate", rate)
        if abs(self.rate) >= 1:
            raise ValueError(
                f"rate is {rate:g}, which looks like percent: pass the decimal {rate / 100:g}."
            )

    def _log_discount(self, t: Array) -> Array:
        return -self.rate * t

    def _instantaneous_forward(self, t: Array) -> Array:
        return np.full_like(t, self.rate)

    def __repr__(self) -> str:
        return f"FlatCurve({self.rate!r})"


def check_curve(curve: Curve) -> None:
    check.instance("curve", curve, Curve, "a FlatCurve or a DiscountCurve")


def too_large(t: Array, P: Array) -> Flags:
    """Flag the discount factors that are too large for negative rates, and look like percent."""
    return (P > 1.5) & (np.log(P) > 0.1 * t)


def _look_like_days(t: Array, zero_rates: Array) -> bool:
    """Return whether the times seem to be in days.

    Days that are read as years make a very long curve, and divide all its rates by 365.
    """
    almost_zero = 1e-12 < np.abs(zero_rates).max() < 0.3 / 365
    whole_numbers = (t == np.round(t)).all()
    too_long = t[-1] > (50 if whole_numbers else LAST_MATURITY)
    return bool(almost_zero and too_long)


class DiscountCurve(Curve):
    """A curve that interpolates discount factors log-linearly, and does not extrapolate.

    Parameters
    ----------
    times : increasing times, in years from today. The point P(0, 0) = 1 is added when they do not
        start at 0.
    discounts : the discount factor at each time, such as 0.95.

    Raises
    ------
    ValueError : if the discounts are not positive or imply an implausible rate, or if the times
        look like days or dates.
    """

    def __init__(self, times: ArrayLike, discounts: ArrayLike) -> None:
        t = check.time_grid("times", times)
        P = check.numbers("discounts", discounts, ndim=1)
        if len(t) != len(P):
            raise ValueError(
                f"There are {len(t)} times but {len(P)} discounts: pass one for each time."
            )
        if (P <= 0).any():
            raise ValueError(f"discounts holds {P.min():g}: pass positive discount factors.")
        if t[0] > 0:
            t = np.r_[0.0, t]
            P = np.r_[1.0, P]
        if abs(P[0] - 1) > 1e-12:
            raise ValueError(f"discounts is {P[0]:g} at time 0: today's discount factor must be 1.")
        if len(t) < 2:
            raise ValueError("times holds only today: add at least one later time.")
        self._log = np.log(P)
        beyond_100_percent = np.abs(self._log[1:]) >= t[1:]
        per_hundred = P[1] > 20  # a price such as 96, where 0.96 is wanted
        if beyond_100_percent.any() or per_hundred or too_large(t, P).any():
            raise ValueError(
                "discounts imply an implausible rate: pass discount factors such as 0.95, "
                "not rates or percentages, and times in years."
            )
        if _look_like_days(t[1:], zero_rates=-self._log[1:] / t[1:]):
            raise ValueError(
                f"times reach {t[-1]:g} years, at a rate of almost 0, so they look like days or "
                "dates: pass years from today, such as days / 365. If the rate is really "
                "that low, use a FlatCurve."
            )
        self.times = t
        self.discounts = P
        self.end = float(t[-1])

    def _log_discount(self, t: Array) -> Array:
        return np.interp(t, self.times, self._log)

    def _instantaneous_forward(self, t: Array) -> Array:
        slopes = -np.diff(self._log) / np.diff(self.times)
        return slopes[np.searchsorted(self.times[1:-1], t, side="right")]

    def __repr__(self) -> str:
        return f"DiscountCurve({len(self.times)} points, to {self.end:g} years)"
