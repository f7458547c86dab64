"""A user's own model, defined by its log γ alone."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array, Integers
from .base import Model
from .quadrature import integrate_each

ROUNDING = 1e-12  # a log γ that should be 0 may be this far from it
SHORT_DAY = 2.0**-12  # years: about two hours


class CustomModel(Model):
    """Your own model, defined by a function `log_gamma(u, v, p)` that returns log γ.

    A rate R with the forward F is fixed at u and accrues the year fraction τ until v. When it is
    paid at p, 1 + τR has the mean γ (1 + τF) under the p-forward measure.

    The function gets three one-dimensional arrays of years from today, with 0 <= u < v <= p, and
    returns an array of finite floats of the same length, which must be 0 where p = v. That is
    enough for every method of `arithmetic_forward`, and for a book's coupons. Takada's method
    integrates the function numerically, and finds the times at which it jumps or has a kink.

    Futures, daily floors, simulation and a coupon that is paid before its last rate ends all need
    more than this function gives, and raise a ValueError.
    """

    _remedy = (
        "check that log_gamma is about -V (v - u) (p - v), where V is the variance of the rate "
        "at u. Write its volatilities as decimals, such as 0.008 for 0.8% a year, and take its "
        "times in years."
    )

    def __init__(self, log_gamma: Callable[[Array, Array, Array], ArrayLike]) -> None:
        check.function("log_gamma", log_gamma, "u", "v", "p")
        self._function = log_gamma

    def _call(self, u: Array, v: Array, p: Array) -> Array:
        """Call the user's function, and check what it returns."""
        try:
            answer = self._function(u.copy(), v.copy(), p.copy())
        except (TypeError, ValueError) as error:
            self._function(u[0], v[0], p[0])  # if this fails too, arrays are not the cause
            raise ValueError(
                "CustomModel's log_gamma works on numbers and not on arrays: "
                "write it with NumPy, or pass np.vectorize(log_gamma, otypes=[float])."
            ) from error
        if answer is None or np.iscomplexobj(answer):
            raise ValueError(
                "CustomModel's log_gamma returned None or complex numbers: return log γ as real "
                "numbers."
            )
        check.not_truncated("CustomModel's log_gamma", answer)
        values = np.asarray(answer, dtype=float)
        if values.ndim == 0 and values == 0:  # a model with no convexity
            return np.zeros(len(u))
        if values.shape != u.shape:
            raise ValueError(
                f"CustomModel's log_gamma returned the shape {values.shape} for times of shape "
                f"{u.shape}: return one log γ for each (u, v, p)."
            )
        finite = np.isfinite(values)
        if not finite.all():
            k = finite.argmin()
            raise ValueError(
                f"CustomModel's log_gamma is {values[k]} at u = {u[k]:g}, v = {v[k]:g}, "
                f"p = {p[k]:g}: return a finite number wherever 0 <= u < v <= p."
            )
        return values

    def _call_with_probe(self, u: Array, v: Array, p: Array) -> Array:
        """Call the user's function, with one extra rate that has no payment delay.

        In every model that rate's log γ is 0, which exposes a function that returns something else.
        """
        k = u.argmax()
        values = self._call(np.append(u, u[k]), np.append(v, v[k]), np.append(p, v[k]))
        on_time = values[-1]
        if abs(on_time) > ROUNDING:
            raise ValueError(
                f"CustomModel's log_gamma is {on_time:.6g} at u = {u[k]:g} and p = v = {v[k]:g}. A "
                "rate that is paid on time has no convexity adjustment, so the value there must "
                "be 0: return log γ, and not γ or a rate."
            )
        return values[:-1]

    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array:
        accrues = u < v  # a known fixing has u = v, and no adjustment
        if (p < v)[accrues].any():
            raise ValueError(
                "A CustomModel gives log γ only for a payment at or after the end of the rate's "
                "accrual (p >= v). Daily floors need it for p < v, and so does a coupon that is "
                "paid before its last rate ends: use a built-in model for those."
            )
        log_gamma = np.zeros(u.shape)
        if accrues.any():
            log_gamma[accrues] = self._call_with_probe(u[accrues], v[accrues], p[accrues])
        return log_gamma

    def _log_gamma_per_year(self, u: Array, p: Array) -> Array:
        """Extrapolate, by Richardson's method, from two short days with equal payment delays.

        A user's formula may suffer from cancellation, and would lose its digits on a shorter day.
        """
        h = SHORT_DAY
        coarse = self._log_gamma(u, u + h, p + h) / h
        fine = self._log_gamma(u, u + h / 2, p + h / 2) / (h / 2)
        return 2 * fine - coarse

    def _jensen_gap(self, start: Array, end: Array) -> Array:
        """Integrate adaptively, since the variance may jump at a central bank meeting."""
        ends = end.ravel()

        def integrand(u: Array, period: Integers) -> Array:
            p = np.maximum(ends[period], u)  # the last node may pass the end by rounding
            return -self._log_gamma_per_year(u, p)

        return integrate_each(integrand, start.ravel(), ends).reshape(start.shape)

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        raise ValueError(
            "A CustomModel gives a rate's mean only under the forward measure of a payment date, "
            "and a future needs the risk-neutral mean: use a built-in model, such as HullWhite or "
            "CIRpp."
        )

    def __repr__(self) -> str:
        name = getattr(self._function, "__name__", type(self._function).__name__)
        return f"CustomModel({name})"
