"""The CIR++ model in closed form. It is not in the note, which has Gaussian models only.

Write a bond's price as log P(u, T) = const - b_T x, where x is the square-root process at u, and
let K(z) = log E[exp(-z x)] under the u-forward measure. Then

    log γ = K(b_p - b_v) - K(b_p) + K(b_v)

For the square-root process, K(z) = -(2κθ/σ²) log(1 + s z) - m z / (1 + s z), where s and m depend
on u and the parameters alone.
"""

import numpy as np

from .. import _checks as check
from .._checks import Array
from .._limits import LARGEST_MOVE
from .base import B, B_of_negated, Model, negated


def _log1p_over(q: Array) -> Array:
    """Return log(1 + q) / q, with its limit of 1 at q = 0."""
    return np.where(q == 0, 1, np.log1p(q) / np.where(q == 0, 1, q))


def _parameter(name: str, value: float, limit: float) -> float:
    if check.number(name, value) < 0:
        raise ValueError(f"{name} is {value:g}, which is negative: pass 0 or more.")
    if value >= limit:
        raise ValueError(f"{name} is {value:g}, which looks like percent: pass a decimal.")
    return float(value)


class CIRpp(Model):
    """The CIR++ model: a square-root process, shifted to fit today's curve.

        r = x + φ,    dx = κ (θ - x) dt + σ √x dW,    x(0) = x0

    `kappa` is the mean reversion per year, `theta` and `x0` are rates as decimals, and the rate's
    normal volatility is `sigma` √x. The shift φ(t) is whatever fits the curve.

    Any of the four parameters may be 0, and the Feller condition 2κθ >= σ² need not hold. One that
    is negative, or looks like percent, raises a ValueError.
    """

    _remedy = "write theta, sigma and x0 as decimals. The rate's volatility is sigma √x."

    def __init__(self, kappa: float, theta: float, sigma: float, x0: float) -> None:
        self.kappa = _parameter("kappa", kappa, limit=np.inf)
        self.theta = _parameter("theta", theta, limit=1)
        self.sigma = _parameter("sigma", sigma, limit=5)
        self.x0 = _parameter("x0", x0, limit=1)
        self._h = np.sqrt(self.kappa**2 + 2 * self.sigma**2)
        self._minus_h = negated(self._h)
        self._within_limit = self.sigma**2 * max(self.theta, self.x0) <= LARGEST_MOVE**2
        self.check_moves(until=1)

    def _terms(self, t: Array) -> tuple[Array, Array, Array]:
        """Return B_h(t), exp(-ht) and D(t), where h = √(κ² + 2σ²).

        D is the usual denominator 2h + (κ + h)(exp(ht) - 1), divided by 2h exp(ht) so that it does
        not vanish at h = 0.
        """
        B_h = B_of_negated(self._minus_h, t)
        decay = np.exp(-self._h * t)
        return B_h, decay, decay + (self.kappa + self._h) / 2 * B_h

    def _b(self, t: Array) -> Array:
        """Return the loading b on x of a bond with t years to maturity."""
        B_h, _, D = self._terms(t)
        return B_h / D

    def _law(self, u: Array) -> tuple[Array, Array]:
        """Return 2s/σ² and m, for the s and m of the module's docstring.

        The first is called `spread`. It takes the place of s so that nothing is divided by σ = 0.
        """
        B_h, decay, D = self._terms(u)
        return B_h / D, self.x0 * decay / D**2

    def _K(self, z: Array, spread: Array, m: Array) -> Array:
        sz = self.sigma**2 * spread / 2 * z
        return np.asarray(-z * (self.kappa * self.theta * spread * _log1p_over(sz) + m / (1 + sz)))

    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array:
        """Return the sum of the three terms in K, rearranged to avoid cancellation."""
        spread, m = self._law(u)
        s = self.sigma**2 * spread / 2
        day = self._b(v - u)  # b_v
        whole = self._b(p - u)  # b_p
        delay = whole - day
        common = s * day * delay / (1 + s * whole)
        from_drift = self.kappa * self.theta * spread * _log1p_over(s * common)
        from_start = m * (2 + s * whole) / ((1 + s * day) * (1 + s * delay))
        return np.asarray(-common * (from_drift + from_start))

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        """Return K_Q(-b_v) + K(b_v), where K_Q is K with the risk-neutral s and m."""
        day = self._b(v - u)
        risk_neutral = self._K(-day, spread=B(self.kappa, u), m=self.x0 * np.exp(-self.kappa * u))
        return risk_neutral + self._K(day, *self._law(u))

    def __repr__(self) -> str:
        return f"CIRpp(kappa={self.kappa}, theta={self.theta}, sigma={self.sigma}, x0={self.x0})"
