"""Gaussian HJM models given by functions: any bond volatility (18), or the LGM form (22)."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from .base import DAY, NormalRates
from .quadrature import find_jumps, in_time, integrate

# Absolute tolerances for the integrals. They are tight because a factor 𝒜_k magnifies an error in
# log γ by 1 / (τ F), and Takada's forward magnifies one in the variance by 1 / (T_e - T_s).
GAMMA_ATOL = 1e-18
VARIANCE_ATOL = 1e-15


def _each(function: Callable[..., float], *arrays: ArrayLike) -> Array:
    return np.asarray(np.vectorize(function, otypes=[float])(*arrays))


class GaussianHJM(NormalRates):
    """Any Gaussian HJM model, separable or not, defined by its bond volatility as in (18).

        dP(s,T) / P(s,T) = r ds - σ_P(s,T)·dW

    `bond_volatility(s, maturity)` takes two floats, in years from today with s <= maturity, and
    returns the vector σ_P of loadings on independent Brownian motions. It may jump in s. Pricing
    raises a ValueError unless it is finite, and 0 at s = maturity.

    All integrals are computed numerically, day by day, so this model is slow on a large book.
    """

    def __init__(self, bond_volatility: Callable[[float, float], ArrayLike]) -> None:
        check.function("bond_volatility", bond_volatility, "s", "maturity")
        self._function = bond_volatility

    def bond_volatility(self, s: float, maturity: float) -> Array:
        """Return the volatility vector σ_P(s, maturity), of a bond at the time s."""
        sigma = np.array(self._function(s, float(maturity)), dtype=float, ndmin=1)
        if sigma.ndim != 1 or not np.isfinite(sigma).all():
            raise ValueError(
                f"bond_volatility({s:g}, {maturity:g}) is {sigma}: "
                "return one finite number for each Brownian motion."
            )
        return sigma

    def _integrator(self, maturities: Array) -> Callable[..., float]:
        """Return a function of (f, a, b, atol) that gives ∫_a^b f(s) ds, split at σ_P's jumps."""
        last = float(maturities.max(initial=0))
        if np.abs(self.bond_volatility(last, last)).max(initial=0) > 1e-12:
            raise ValueError(
                "bond_volatility(s, s) is not 0, though a maturing bond has no risk: "
                "pass σ_P, the integral of the forward rate's volatility from s to maturity."
            )
        jumps = find_jumps(lambda s: np.abs(self.bond_volatility(s, last)).sum(), last)

        def integral(f: Callable[[float], float], a: float, b: float, atol: float) -> float:
            return integrate(in_time(f), [a, *(t for t in jumps if a < t < b), b], atol)

        return integral

    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array:
        """Return -∫_0^u (σ_P(s,v) - σ_P(s,u))·(σ_P(s,p) - σ_P(s,v)) ds, of Proposition 5.3."""
        integral = self._integrator(v)
        sigma = self.bond_volatility

        def log_gamma(u: float, v: float, p: float) -> float:
            def f(s: float) -> float:
                at_v = sigma(s, v)
                return float((sigma(s, u) - at_v) @ (sigma(s, p) - at_v))

            return integral(f, 0, u, GAMMA_ATOL)

        return _each(cache(log_gamma), u, v, p)

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        integral = self._integrator(v)
        sigma = self.bond_volatility

        def log_gamma(u: float, v: float) -> float:
            return integral(lambda s: (sigma(s, v) - sigma(s, u)) @ sigma(s, v), 0, u, GAMMA_ATOL)

        return _each(log_gamma, u, v)

    def _jensen_gap(self, start: Array, end: Array) -> Array:
        integral = self._integrator(end)
        sigma = self.bond_volatility

        def variance(start: float, end: float) -> float:
            def f(s: float) -> float:
                return float(np.sum((sigma(s, end) - sigma(s, max(s, start))) ** 2))

            return integral(f, 0, start, VARIANCE_ATOL) + integral(f, start, end, VARIANCE_ATOL)

        return _each(variance, start, end) / 2

    def _rate_variance(self, t: Array) -> Array:
        """Return the rate's variance roughly, as `check_moves` needs no search for jumps."""
        sigma = self.bond_volatility

        def variance(t: float) -> float:
            def f(s: float) -> float:
                return float(np.sum((sigma(s, t) - sigma(s, t - DAY)) ** 2)) / DAY**2

            return integrate(in_time(f), [0, t - DAY], atol=1e-4)

        return _each(variance, t)


def _refuse_if_levelled_off(H: Array, zeta: Array, difference: Array, years: float) -> None:
    """Refuse dates at which rounding in H could move a rate by more than 1e-10.

    The test also works where H has rounded to a constant, so that its differences are exactly 0.
    """
    last_bit = 2e-16 * np.abs(H)
    rounding = last_bit @ np.abs(zeta) @ (np.abs(difference) + last_bit)
    if rounding > 1e-10 * years > 0:
        raise ValueError(
            "H has levelled off at these dates, so its differences are lost to rounding. Only "
            "differences of H enter the formula, so subtract its limit, as in H(t) = -exp(-a t) / "
            "a."
        )


class LGM(NormalRates):
    """The linear Gaussian Markov model, defined by its functions H and ζ as in (22).

        log γ = -(H(v) - H(u)) ζ(u) (H(p) - H(v))'

    `H(t)` returns n numbers, and `zeta(t)` the n x n covariance that the LGM factors accumulate
    from today, so zeta(0) must be 0. Those factors are not the x_i of (12). Both functions take one
    time in years, and with one factor both may return a float.

    The formula takes differences of H, so it loses digits once H has levelled off: about a t / 2.3
    of them for the mean reversion a. It raises a ValueError at dates where that matters. The remedy
    is to subtract H's limit, as in H(t) = -exp(-a t) / a.
    """

    def __init__(self, H: Callable[[float], ArrayLike], zeta: Callable[[float], ArrayLike]) -> None:
        check.function("H", H, "time")
        check.function("zeta", zeta, "time")
        self._H = H
        self._zeta = zeta
        self.n = np.size(H(0.0))
        if np.abs(self.zeta(0.0)).max() > 1e-14:
            raise ValueError("zeta(0) is not 0: pass the variance accumulated from today.")

    def H(self, t: float) -> Array:
        """Return the vector H(t)."""
        return check.numbers(f"H({t:g})", np.ravel(self._H(float(t))))

    def zeta(self, t: float) -> Array:
        """Return the covariance matrix ζ(t)."""
        zeta = check.numbers(f"zeta({t:g})", np.atleast_2d(self._zeta(float(t))))
        if zeta.shape != (self.n, self.n):
            raise ValueError(f"zeta has shape {zeta.shape}: return a {self.n} x {self.n} matrix.")
        rounding = 1e-10 * np.abs(zeta).max()
        if np.abs(zeta - zeta.T).max() > rounding or np.linalg.eigvalsh(zeta)[0] < -rounding:
            raise ValueError(
                f"zeta({t:g}) is not a covariance matrix: return a symmetric, positive "
                "semi-definite matrix."
            )
        return zeta

    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array:
        H = cache(self.H)
        zeta = cache(self.zeta)

        def log_gamma(u: float, v: float, p: float) -> float:
            delay = H(p) - H(v)
            if p > v:
                _refuse_if_levelled_off(H(u), zeta(u), delay, v - u)
            return float((H(u) - H(v)) @ zeta(u) @ delay)

        return _each(log_gamma, u, v, p)

    def _against_zeta(self, f: Callable[[Array], Array], a: float, b: float, atol: float) -> float:
        """Return the Stieltjes integral ∫_a^b Σ_ij f(H(s))_ij dζ_ij(s)."""

        def integrand(nodes: Array) -> tuple[Array, Array]:
            return np.array([f(self.H(s)) for s in nodes]), np.array([self.zeta(s) for s in nodes])

        return integrate(integrand, [a, b], atol)

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        def log_gamma(u: float, v: float) -> float:
            H_u, H_v = self.H(u), self.H(v)
            # Where H has levelled off, nearly all of ζ's growth comes in the last year.
            last_year = H_v - self.H(max(u - 1, 0))
            _refuse_if_levelled_off(H_u, self.zeta(u), last_year, v - u)
            return self._against_zeta(lambda H: np.outer(H_v - H_u, H_v - H), 0, u, GAMMA_ATOL)

        return _each(log_gamma, u, v)

    def _jensen_gap(self, start: Array, end: Array) -> Array:
        def variance(start: float, end: float) -> float:
            H_s, H_e = self.H(start), self.H(end)
            _refuse_if_levelled_off(H_s, self.zeta(start), H_e - H_s, end - start)
            before = float((H_e - H_s) @ self.zeta(start) @ (H_e - H_s))
            atol = VARIANCE_ATOL + 1e-11 * before
            during = self._against_zeta(lambda H: np.outer(H_e - H, H_e - H), start, end, atol)
            return before + during

        return _each(variance, start, end) / 2
