"""The note's expressions for 𝒜_k, each as sample means of simulated rates and bond prices.

Every one is a ratio. Its numerator estimates E^{T_e}[R_k] and its denominator F_k. None of them
uses the closed form for γ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeAlias

import numpy as np

from ._checks import Array
from .curves import Curve
from .models import GaussianModel
from .paths import log_bond, multiply

Measure: TypeAlias = Literal["T_e", "T_k", "Q"]
Time: TypeAlias = Literal["T_k-1", "T_k"]
Affine: TypeAlias = tuple[Array, Array]  # c and b of c + b·state, with a row for each day


class Coefficients:
    """What turns the simulated state into each day's rate and bonds. `payment` is T_e."""

    def __init__(self, model: GaussianModel, curve: Curve, T: Array, payment: float) -> None:
        dates = {"T_k-1": T[:-1], "T_k": T[1:], "T_e": np.full(len(T) - 1, payment)}
        self.tau = np.diff(T)

        def bond(at: Time, maturity: str, measure: Measure) -> Affine:
            c, b = log_bond(model, curve, dates[at], dates[maturity])
            if measure != "Q":
                c = c + np.sum(b * model.mean(dates[at], dates[measure])[:, :-1], axis=1)
            return c, b

        @cache
        def log_growth(measure: Measure) -> Affine:
            c, b = bond("T_k-1", "T_k", measure)
            return -c, -b

        @cache
        def log_likelihood(at: Time, measure: Measure) -> Affine:
            (c_k, b_k), (c_e, b_e) = bond(at, "T_k", measure), bond(at, "T_e", measure)
            return c_k - c_e + curve.log_discount(payment) - curve.log_discount(T[1:]), b_k - b_e

        @cache
        def V(date: str) -> Array:
            return model.covariance(0, dates[date])[:, -1, -1]

        self.log_growth, self.log_likelihood, self.V = log_growth, log_likelihood, V


@dataclass(frozen=True)
class Day:
    """Day k on a block of paths: the state at its start and its end, and ∫Σx at T_e."""

    coefficients: Coefficients
    k: int
    start: Array
    end: Array
    final: Array

    def _evaluate(self, affine: Affine, state: Array) -> Array:
        c, b = affine[0][self.k], affine[1][self.k]
        value: Array = multiply(b[None], state[: len(b)], np.empty((1, state.shape[1])))[0]
        value += c
        return value

    def R(self, measure: Measure) -> Array:
        """R_k = (1 / P(T_{k-1}, T_k) - 1) / τ_k."""
        rate = self._evaluate(self.coefficients.log_growth(measure), self.start)
        np.expm1(rate, out=rate)
        rate *= 1 / self.coefficients.tau[self.k]
        return rate

    def L(self, at: Time, measure: Measure) -> Array:
        """L_t^k = P(t, T_k) P(T_e) / (P(t, T_e) P(T_k)), the likelihood process of Section 3.2."""
        state = self.start if at == "T_k-1" else self.end
        log = self._evaluate(self.coefficients.log_likelihood(at, measure), state)
        return np.exp(log, out=log)

    def deflator(self, date: Literal["T_k", "T_e"]) -> Array:
        """1 / (B(T) P(T)), with the simulated bank account B."""
        integral = self.end[-1] if date == "T_k" else self.final
        return np.asarray(np.exp(-integral - self.coefficients.V(date)[self.k] / 2))


@dataclass(frozen=True)
class Estimator:
    """`sample` gives the variables to average, and `ratio(F_k, *means)` the two sides."""

    sample: Callable[[Day], tuple[Array, ...]]
    ratio: Callable[..., tuple[Any, Any]]
    bank: bool = False


def _weighted(measure: Measure, at: Time) -> Callable[[Day], tuple[Array, ...]]:
    """R, W and RW, where W is the bond term that changes to the other forward measure."""

    def sample(day: Day) -> tuple[Array, ...]:
        R, L = day.R(measure), day.L(at, measure)
        W = L if measure == "T_e" else 1 / L
        return R, W, R * W

    return sample


def deflated(day: Day) -> tuple[Array, ...]:
    """R_k under Q, discounted from T_e and from T_k."""
    R = day.R("Q")
    return R * day.deflator("T_e"), R * day.deflator("T_k")


_EQ7 = Estimator(_weighted("T_e", "T_k"), lambda F, R, W, RW: (R * W, RW))
_EQ8 = Estimator(_weighted("T_e", "T_k-1"), lambda F, R, W, RW: (R * W, RW))

# "a" and "b" are an equation's first and second form. (9) restates (8) and (7) in shorter notation.
TABLE = {
    "quotient": Estimator(lambda day: (day.R("T_e"),), lambda F, R: (R, F)),
    "quotient_common": Estimator(lambda day: (day.R("T_e"), day.R("T_k")), lambda F, e, k: (e, k)),
    "eq7": _EQ7,
    "eq8a": Estimator(_weighted("T_e", "T_k-1"), lambda F, R, W, RW: (R, RW)),
    "product": _EQ8,
    "eq9a": _EQ8,
    "eq9b": _EQ7,
    "eq10a": Estimator(_weighted("T_k", "T_k-1"), lambda F, R, W, RW: (RW, F)),
    "eq10b": Estimator(_weighted("T_k", "T_k"), lambda F, R, W, RW: (RW, F)),
    "eq11a": Estimator(_weighted("T_k", "T_k-1"), lambda F, R, W, RW: (RW, R * W)),
    "eq11b": Estimator(_weighted("T_k", "T_k"), lambda F, R, W, RW: (RW, R * W)),
    "risk_neutral": Estimator(deflated, lambda F, e, k: (e, k), bank=True),
}
ESTIMATORS = tuple(TABLE)
