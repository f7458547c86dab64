"""One day of a period on simulated paths: its rate, its bonds and its discounting."""

from dataclasses import dataclass, field
from functools import cache
from typing import Literal, TypeAlias

import numpy as np

from .._checks import Array
from ..curves import Curve
from ..models import GaussianModel
from ..models.bonds import log_bond
from .stepper import multiply

Measure: TypeAlias = Literal["T_e", "T_k", "Q"]
Time: TypeAlias = Literal["T_k-1", "T_k"]
Affine: TypeAlias = tuple[Array, Array]  # c and b of c + b·state, with a row for each day


class Coefficients:
    """What turns the simulated state into the rates and bonds of days from u to v, paid at p."""

    def __init__(self, model: GaussianModel, curve: Curve, u: Array, v: Array, p: float) -> None:
        dates = {"T_k-1": u, "T_k": v, "T_e": np.full(len(u), p)}
        self.tau, self.F = v - u, curve.forward(u, v)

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
            return c_k - c_e + curve.log_discount(p) - curve.log_discount(v), b_k - b_e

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
    _rates: dict[Measure, Array] = field(default_factory=dict)  # estimators share them

    def _evaluate(self, affine: Affine, state: Array) -> Array:
        c, b = affine[0][self.k], affine[1][self.k]
        value: Array = multiply(b[None], state[: len(b)], np.empty((1, state.shape[1])))[0]
        value += c
        return value

    def R(self, measure: Measure) -> Array:
        """R_k = (1 / P(T_{k-1}, T_k) - 1) / τ_k."""
        if measure not in self._rates:
            rate = self._evaluate(self.coefficients.log_growth(measure), self.start)
            np.expm1(rate, out=rate)
            rate *= 1 / self.coefficients.tau[self.k]
            self._rates[measure] = rate
        return self._rates[measure]

    def L(self, at: Time, measure: Measure) -> Array:
        """L_t^k = P(t, T_k) P(T_e) / (P(t, T_e) P(T_k)), the likelihood process of Section 3.2."""
        state = self.start if at == "T_k-1" else self.end
        log = self._evaluate(self.coefficients.log_likelihood(at, measure), state)
        return np.exp(log, out=log)

    def deflator(self, date: Literal["T_k", "T_e"]) -> Array:
        """1 / (B(T) P(T)), with the simulated bank account B."""
        integral = self.end[-1] if date == "T_k" else self.final
        return np.asarray(np.exp(-integral - self.coefficients.V(date)[self.k] / 2))
