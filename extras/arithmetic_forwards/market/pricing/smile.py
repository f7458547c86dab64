"""log γ from the smiles of swaptions on one-year swaps. This is ours, not the note's.

Such a swaption is an option on the year's rate L, so its smile gives the law of x = log(1 + δL).
We assume only that the other bonds load on x as in Hull-White, b_T = B_a(T - u) / B_a(1). Then

    log γ = K(b_p - b_v) - K(b_p) + K(b_v),   K(z) = log E[exp(-z x)] = Σ_n κ_n (-z)^n / n!
"""

from collections.abc import Mapping
from math import comb, factorial

import numpy as np

from ... import _checks as check
from ..._checks import Array
from ...curves import Curve
from ...models.bachelier import out_of_the_money
from ...models.base import B, Model

CUMULANTS = 6
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(128)


def _volatilities(smiles: Mapping[float, tuple[Array, Array]], u: Array) -> tuple[Array, Array]:
    """Return the quoted strikes, and their volatilities with a row for each expiry u.

    Between quoted expiries, we interpolate the at-the-money variance linearly, and likewise the
    smile's excess over the at-the-money volatility. An expiry with only one quote takes that excess
    from the other expiries.
    """
    expiries = np.array(list(smiles))
    strikes = np.unique(np.concatenate([k for k, _ in smiles.values()]))
    level = np.array([np.interp(0, *smile) for smile in smiles.values()])
    inside = np.clip(u, expiries[0], expiries[-1])
    at_the_money = np.sqrt(np.interp(inside, expiries, level**2 * expiries) / inside)
    excess = np.array([np.interp(strikes, *smile) for smile in smiles.values()]) - level[:, None]
    has_smile = np.array([len(k) > 1 or len(strikes) == 1 for k, _ in smiles.values()])
    excess_at_u = [np.interp(u, expiries[has_smile], column) for column in excess[has_smile].T]
    return strikes, np.transpose(at_the_money + excess_at_u)


def _cumulants(u: float, strikes: Array, vols: Array, g: float) -> list[float]:
    """Return the cumulants κ_0, κ_1, ... of x under the u-forward measure.

    They are replicated with out-of-the-money options.

    With e^x = 1 + g k up to a constant, E[x^n] is the second derivative of x^n e^x in the strike
    k, integrated against the options' undiscounted Bachelier prices V(k):

        E[x^n] = n I_{n-1} + n (n - 1) I_{n-2},   I_n = g² ∫ x^n V(k) / (1 + g k) dk
    """
    reach = 8 * vols.max() * np.sqrt(u)
    sides = np.array([-min(reach, 0.99 / g), reach])
    k = np.outer(sides, _NODES + 1).ravel() / 2
    dk = np.outer(abs(sides), _WEIGHTS).ravel() / 2
    V = out_of_the_money(k, deviation=np.interp(k, strikes, vols) * np.sqrt(u))
    x = np.log1p(g * k)
    weight = g**2 * V * dk / (1 + g * k)
    integral = {n: float(weight @ x**n) for n in range(CUMULANTS)}
    if V[k.argmin()] > 1e-4 * integral[0]:
        # Puts near a rate of -100% have value, and there the variance's integral falls to -inf.
        return [-np.inf] * (CUMULANTS + 1)

    moments = [1.0]
    kappa = [0.0]
    for n in range(1, CUMULANTS + 1):
        moments.append(n * integral[n - 1] + n * (n - 1) * integral.get(n - 2, 0))
        lower = sum(comb(n - 1, j - 1) * kappa[j] * moments[n - j] for j in range(1, n))
        kappa.append(moments[n] - lower)
    return kappa


def _powers(x: Array) -> list[Array]:
    """Return x^0, x^1 and so on, by repeated multiplication, which is far faster than `**`."""
    powers = [np.ones_like(x)]
    for _ in range(CUMULANTS - 1):
        powers.append(powers[-1] * x)
    return powers


class SmileModel(Model):
    """A model of log γ that is built from the smiles of swaptions on one-year swaps.

    `smiles` maps each expiry, in increasing order, to its strike offsets from the forward and their
    normal volatilities. `delta` is the year fraction of one year in the index's day count. `a` is
    the mean reversion that links bonds of different maturities.
    """

    def __init__(
        self, curve: Curve, smiles: Mapping[float, tuple[Array, Array]], a: float, delta: float
    ) -> None:
        self.a = check.number("a", a)
        self._curve = curve
        expiries = np.array(list(smiles))
        # Hull-White's variance can fall no faster than mean reversion takes it.
        variance = np.array([np.interp(0, *smile) for smile in smiles.values()]) ** 2 * expiries
        falling = np.diff(np.log(variance)) < -2 * max(self.a, 0) * np.diff(expiries) - 1e-12
        self._refuse(expiries[1:][falling], "since the expiry before")

        grid = curve.end * np.linspace(0, 1, 601)[1:] ** 2  # densest near today
        u = np.union1d(grid, expiries[expiries < curve.end])
        strikes, vols = _volatilities(smiles, u)
        self._refuse(u[vols.min(axis=1) <= 0], "at some strike")
        # A swap that would run past the end of the curve uses the curve's last year instead.
        year = min(1, curve.end)
        begins = np.minimum(u, curve.end - year)
        g = delta * (curve.discount(begins + year) / curve.discount(begins)) ** (1 / year)
        kappa = np.array([_cumulants(t, strikes, vols[i], g[i]) for i, t in enumerate(u)])
        self._refuse(
            u[~(kappa[:, 2] > 0)],
            "of the one-year rate, because the smile's wings reach rates of -100%",
        )
        self._u = np.r_[0, u]
        self._kappa = np.r_[np.zeros((1, CUMULANTS + 1)), kappa].T

    @staticmethod
    def _refuse(expiries: Array, where: str) -> None:
        if len(expiries):
            raise ValueError(
                f"At an expiry of {expiries[0]:.3g} years, vols imply a negative variance {where}: "
                "check the quotes on one-year swaps, and their unit."
            )

    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array:
        self._curve.log_discount(u.max(initial=0))  # refuses a fixing past the curve
        day = B(self.a, v - u) / B(self.a, 1)  # b_v
        delay = B(self.a, p - u) / B(self.a, 1) - day  # b_p - b_v
        days = _powers(day)
        delays = _powers(delay)
        total = np.zeros_like(u)
        for n in range(2, CUMULANTS + 1):
            # (day + delay)^n - delay^n - day^n, by the binomial theorem so that nothing cancels
            cross = sum(comb(n, j) * days[j] * delays[n - j] for j in range(1, n))
            term = np.interp(u, self._u, (-1) ** n * self._kappa[n] / factorial(n)) * cross
            total = total - term
        if (np.abs(term) > 0.003 * np.abs(total)).any():
            raise ValueError(
                f"The smile's wings are too heavy for a payment delay of {(p - v).max():.3g} "
                "years: use shorter periods, fewer strikes or another model."
            )
        return np.asarray(total)

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        raise ValueError(
            "A future depends on the path of rates, and a smile gives only the distribution at "
            "each expiry: price it with a model such as HullWhite or CIRpp."
        )

    def __repr__(self) -> str:
        return f"SmileModel(a={self.a})"
