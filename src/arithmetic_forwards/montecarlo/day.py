"""One day of a period on simulated paths: its rate, its bond prices and its discount factors.

In the model (12), the logarithm of a bond's price is c + b·x, where x holds the factors. `Days`
holds the `Coefficients` c and b of all the days, under each measure. A `Day` evaluates them on one
block of paths, and is what an estimator is given. Q is the risk-neutral measure.
"""

from functools import cached_property
from typing import TypeAlias

import numpy as np

from .._checks import Array
from ..curves import Curve
from ..models import GaussianModel
from ..models.bonds import log_bond
from .stepper import multiply

Affine: TypeAlias = tuple[Array, Array]  # c and b of c + b·x, with a row for each day


class Moment:
    """One time t in each day, with the state's covariance there, which all its bonds share."""

    def __init__(self, model: GaussianModel, t: Array) -> None:
        self._model = model
        self.t = t

    @cached_property
    def covariance(self) -> Array:
        return self._model.covariance(0, self.t)


class Days:
    """Days that run from u = T_{k-1} to v = T_k, and are all paid at p = T_e."""

    def __init__(self, model: GaussianModel, curve: Curve, u: Array, v: Array, p: float) -> None:
        self.model = model
        self.curve = curve
        self.v = v
        self.p = np.full(len(u), p)
        self.start = Moment(model, u)
        self.end = Moment(model, v)
        self.tau = v - u
        self.F = curve.forward(u, v)
        self.T_e_forward = Coefficients(self, maturity=self.p)
        self.T_k_forward = Coefficients(self, maturity=self.v)
        self.risk_neutral = Coefficients(self, maturity=None)

    @cached_property
    def V_to_T_k(self) -> Array:
        """The variance V(0, T_k) of (15), which is that of ∫ r from today to each day's end."""
        return self.end.covariance[:, -1, -1]

    @cached_property
    def V_to_T_e(self) -> Array:
        """The variance V(0, T_e) of (15), which is that of ∫ r from today to the payment."""
        return self.model.covariance(0, self.p)[:, -1, -1]


class Coefficients:
    """The days' c and b under the forward measure of `maturity`, or under Q if that is None.

    Paths are simulated under Q. A forward measure only moves the mean of x, which goes into c.
    """

    def __init__(self, days: Days, maturity: Array | None) -> None:
        self.days = days
        self._maturity = maturity

    def _log_bond(self, moment: Moment, T: Array) -> Affine:
        """Return the coefficients of log P(t, T), at the moment's time t."""
        model = self.days.model
        c, b = log_bond(model, self.days.curve, moment.t, T, moment.covariance)
        if self._maturity is not None:
            mean_of_x = model.mean_from(moment.covariance, self._maturity - moment.t)[:, :-1]
            c = c + np.sum(b * mean_of_x, axis=1)
        return c, b

    def _log_L(self, moment: Moment) -> Affine:
        """Return the coefficients of the logarithm of Section 3.2's likelihood ratio.

        L_t^k = P(t, T_k) P(T_e) / (P(t, T_e) P(T_k)) is the density of the T_k-forward measure with
        respect to the T_e-forward measure.
        """
        c_k, b_k = self._log_bond(moment, self.days.v)
        c_e, b_e = self._log_bond(moment, self.days.p)
        log_P_k = self.days.curve.log_discount(self.days.v)
        log_P_e = self.days.curve.log_discount(self.days.p)
        return c_k - c_e + log_P_e - log_P_k, b_k - b_e

    @cached_property
    def log_growth(self) -> Affine:
        """The coefficients of log(1 + τ_k R_k) = -log P(T_{k-1}, T_k)."""
        c, b = self._log_bond(self.days.start, self.days.v)
        return -c, -b

    @cached_property
    def log_L_at_start(self) -> Affine:
        return self._log_L(self.days.start)

    @cached_property
    def log_L_at_end(self) -> Affine:
        return self._log_L(self.days.end)


class DayUnderMeasure:
    """Day k's rate and likelihood ratio on a block of paths, under one measure."""

    def __init__(self, coefficients: Coefficients, k: int, start: Array, end: Array) -> None:
        self._coefficients = coefficients
        self._k = k
        self._start = start
        self._end = end
        self._R: Array | None = None  # kept, as several estimators may ask for it

    def _evaluate(self, affine: Affine, state: Array) -> Array:
        """Return c + b·x on every path."""
        c, b = affine
        x = state[: b.shape[1]]
        values: Array = multiply(b[[self._k]], x, out=np.empty((1, x.shape[1])))[0]
        values += c[self._k]
        return values

    def R(self) -> Array:
        """Return the overnight rate R_k = (1 / P(T_{k-1}, T_k) - 1) / τ_k on every path."""
        if self._R is None:
            rate = self._evaluate(self._coefficients.log_growth, self._start)
            np.expm1(rate, out=rate)
            rate *= 1 / self._coefficients.days.tau[self._k]
            self._R = rate
        return self._R

    def L_at_start(self) -> Array:
        """Return the likelihood ratio L_t^k of Section 3.2 at the day's start, t = T_{k-1}."""
        log = self._evaluate(self._coefficients.log_L_at_start, self._start)
        return np.exp(log, out=log)

    def L_at_end(self) -> Array:
        """Return the likelihood ratio L_t^k of Section 3.2 at the day's end, t = T_k."""
        log = self._evaluate(self._coefficients.log_L_at_end, self._end)
        return np.exp(log, out=log)


class Day:
    """Day k on a block of paths.

    `start` and `end` are the state at T_{k-1} and T_k, and `final` is ∫Σx at the payment T_e.
    """

    def __init__(self, days: Days, k: int, start: Array, end: Array, final: Array) -> None:
        self.k = k
        self.F = days.F[k]
        self.under_T_e = DayUnderMeasure(days.T_e_forward, k, start, end)
        self.under_T_k = DayUnderMeasure(days.T_k_forward, k, start, end)
        self.under_Q = DayUnderMeasure(days.risk_neutral, k, start, end)
        self._days = days
        self._end = end
        self._final = final

    def deflator_from_T_k(self) -> Array:
        """Return 1 / (B(T_k) P(T_k)), where B is the simulated bank account and P the curve."""
        return np.asarray(np.exp(-self._end[-1] - self._days.V_to_T_k[self.k] / 2))

    def deflator_from_T_e(self) -> Array:
        """Return 1 / (B(T_e) P(T_e)), where B is the simulated bank account and P the curve."""
        return np.asarray(np.exp(-self._final - self._days.V_to_T_e[self.k] / 2))
