"""CIR++, in closed form. The note has Gaussian models only, so this is ours.

Where log P(u, T) = const - b_T x, let K(z) = log E[exp(-z x)] under the u-forward measure. Then

    log γ = K(b_p - b_v) - K(b_p) + K(b_v)

and for the square-root process K(z) = -(2κθ/σ²) log(1 + s z) - m z / (1 + s z).
"""

import numpy as np

from .. import _checks as check
from .._checks import Array
from .base import B, Model


def _log1p_over(q: Array) -> Array:
    """log(1 + q) / q, which is 1 at q = 0."""
    return np.where(q == 0, 1, np.log1p(q) / np.where(q == 0, 1, q))


class CIRpp(Model):
    """r = x + φ, with dx = κ (θ - x) dt + σ √x dW from x0, and the φ that fits the curve.

    Any of the four parameters may be 0, and the Feller condition 2κθ >= σ² need not hold.
    """

    def __init__(self, kappa: float, theta: float, sigma: float, x0: float) -> None:
        given = {"kappa": kappa, "theta": theta, "sigma": sigma, "x0": x0}
        for name, value in given.items():
            if check.number(name, value) < 0:
                raise ValueError(f"{name} is {value:g}, which is negative: pass 0 or more.")
            if value >= {"theta": 1, "x0": 1, "sigma": 5}.get(name, np.inf):
                raise ValueError(f"{name} is {value:g}, which looks like percent: pass a decimal.")
        self.kappa, self.theta, self.sigma, self.x0 = map(float, given.values())
        self._h = np.sqrt(self.kappa**2 + 2 * self.sigma**2)

    def _D(self, t: Array) -> Array:
        return np.asarray(np.exp(-self._h * t) + (self.kappa + self._h) / 2 * B(self._h, t))

    def _b(self, t: Array) -> Array:
        """The loading on x of a bond with t years to go."""
        return B(self._h, t) / self._D(t)

    def _law(self, u: Array) -> tuple[Array, Array]:
        """2s/σ² and m, under the u-forward measure."""
        return self._b(u), self.x0 * np.exp(-self._h * u) / self._D(u) ** 2

    def _K(self, z: Array, spread: Array, m: Array) -> Array:
        sz = self.sigma**2 * spread / 2 * z
        return np.asarray(-z * (self.kappa * self.theta * spread * _log1p_over(sz) + m / (1 + sz)))

    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array:
        """The three K over common denominators, so that nothing cancels."""
        (spread, m), day, whole = self._law(u), self._b(v - u), self._b(p - u)
        s, wait = self.sigma**2 * spread / 2, whole - day
        common = s * day * wait / (1 + s * whole)
        from_drift = self.kappa * self.theta * spread * _log1p_over(s * common)
        from_start = m * (2 + s * whole) / ((1 + s * day) * (1 + s * wait))
        return np.asarray(-common * (from_drift + from_start))

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        day, risk_neutral = self._b(v - u), (B(self.kappa, u), self.x0 * np.exp(-self.kappa * u))
        return self._K(-day, *risk_neutral) + self._K(day, *self._law(u))

    def __repr__(self) -> str:
        return f"CIRpp(kappa={self.kappa}, theta={self.theta}, sigma={self.sigma}, x0={self.x0})"
