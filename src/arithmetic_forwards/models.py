"""What every model answers, and the n-factor short-rate model (12) that answers in closed form."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks as check
from ._checks import Array
from .volatility import Volatility, as_steps, correlation, square_root

Index: TypeAlias = NDArray[np.int64]
Pick: TypeAlias = Callable[[NDArray[Any]], NDArray[Any]]  # picks entries of a table by day
GammaTable: TypeAlias = Callable[[Pick, Array], Array]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


def B(a: ArrayLike, t: ArrayLike) -> Array:
    """B_a(t) = (1 - exp(-a t)) / a, to full precision for any a. It is t at a = 0."""
    minus_a = -np.where(np.abs(a) < 1e-100, 1e-100, a)
    return np.asarray(np.expm1(minus_a * t) * (1 / minus_a))


def _in_order(**times: ArrayLike) -> list[Array]:
    """Broadcast times against each other, and insist that they come in the order given."""
    arrays = np.broadcast_arrays(*(check.numbers(name, t) for name, t in times.items()))
    if (arrays[0] < 0).any() or (np.diff(arrays, axis=0) < 0).any():
        raise ValueError(f"The times are out of order: pass 0 <= {' <= '.join(times)}.")
    return list(arrays)


class Model(ABC):
    """A Gaussian HJM model, seen through three integrals of its bond volatility σ_P(s, T).

    The methods take times in years, as numbers or as arrays that broadcast.
    """

    def log_gamma(self, u: ArrayLike, v: ArrayLike, p: ArrayLike) -> Array:
        """log γ = -∫_0^u (σ_P(s,v) - σ_P(s,u))·(σ_P(s,p) - σ_P(s,v)) ds, Proposition 5.3.

        The rate is fixed at u, accrues until v and is paid at p.
        """
        u, v, p = _in_order(u=u, v=v, p=p)
        with np.errstate(over="ignore", invalid="ignore"):
            values = self._gamma_table(u.ravel(), v.ravel())(np.asarray, p.ravel())
        return check.no_overflow(values).reshape(u.shape)

    def log_gamma_futures(self, u: ArrayLike, v: ArrayLike) -> Array:
        """∫_0^u (σ_P(s,v) - σ_P(s,u))·σ_P(s,v) ds: log γ under the risk-neutral measure."""
        with np.errstate(over="ignore", invalid="ignore"):
            return check.no_overflow(self._log_gamma_futures(*_in_order(u=u, v=v)))

    def integral_variance(self, start: ArrayLike, end: ArrayLike) -> Array:
        """The variance, seen from today, of ∫ r from `start` to `end`."""
        with np.errstate(over="ignore", invalid="ignore"):
            return check.no_overflow(self._integral_variance(*_in_order(start=start, end=end)))

    @abstractmethod
    def _gamma_table(self, u: Array, v: Array) -> GammaTable:
        """Return the function (pick, p) -> log γ(pick(u), pick(v), p).

        A book pays the same day's rate on many dates, so work that depends on the day alone
        belongs here, where it is done once.
        """

    @abstractmethod
    def _log_gamma_futures(self, u: Array, v: Array) -> Array: ...

    @abstractmethod
    def _integral_variance(self, start: Array, end: Array) -> Array: ...


class GaussianModel(Model):
    """r = x_1 + ... + x_n + φ, with dx_i = -a_i x_i dt + σ_i dW_i: equation (12).

    Parameters
    ----------
    a : n mean reversions, of any sign
    sigma : n volatilities, each a number or a `PiecewiseConstant`
    rho : the n x n correlation matrix of the W_i; independent factors if left out
    """

    def __init__(
        self, a: ArrayLike, sigma: Sequence[Volatility], rho: ArrayLike | None = None
    ) -> None:
        self.a = check.numbers("a", a, ndim=1)
        self.n = len(self.a)
        if self.n == 0 or np.ndim(np.array(sigma, dtype=object)) != 1 or len(sigma) != self.n:
            raise ValueError("a and sigma do not match: pass lists with one entry for each factor.")
        self.sigma = tuple(as_steps("sigma", s) for s in sigma)
        self.rho = correlation(np.eye(self.n) if rho is None else rho, self.n)
        self._steps = np.unique(np.concatenate([[0.0], *(s.times for s in self.sigma)]))

    def _sigma_at(self, t: float) -> Array:
        return np.array([sigma(t) for sigma in self.sigma])

    def _pieces(self, s: Array, t: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Cut [s, t] where a volatility steps: ρ_ij σ_i σ_j, the length, the time left to t."""
        for left, right in zip(self._steps, [*self._steps[1:], np.inf], strict=True):
            sigma = self._sigma_at(left)
            low, high = np.clip(left, s, t), np.clip(right, s, t)
            yield self.rho * np.outer(sigma, sigma), high - low, t - high

    def bond_volatility(self, s: float, maturity: float) -> Array:
        """The vector σ_P(s, maturity) of (18), on independent Brownian motions."""
        _in_order(s=s, maturity=maturity)
        return (self._sigma_at(s) * B(self.a, maturity - s)) @ square_root(self.rho)

    def y(self, t: ArrayLike) -> Array:
        """y_ij(t) = Cov(x_i(t), x_j(t)), on the last two axes."""
        (t,) = _in_order(t=t)
        speed = np.add.outer(self.a, self.a)
        total = np.zeros((*t.shape, self.n, self.n))
        for rate, length, left in self._pieces(np.zeros_like(t), t):
            decay = np.exp(-speed * left[..., None, None])
            total += rate * B(speed, length[..., None, None]) * decay
        return total

    def transition(self, h: ArrayLike) -> Array:
        """Φ(h), which takes the state (x_1, ..., x_n, ∫Σx) to its mean h years later under Q."""
        h = check.numbers("h", h)[..., None]
        factors = np.arange(self.n)
        matrix = np.zeros((*h.shape[:-1], self.n + 1, self.n + 1))
        matrix[..., factors, factors] = np.exp(-self.a * h)
        matrix[..., -1, :-1] = B(self.a, h)
        matrix[..., -1, -1] = 1
        return matrix

    def _carry(self, covariance: Array, h: Array) -> Array:
        Phi = self.transition(h)
        return Phi @ covariance @ Phi.swapaxes(-1, -2)

    def _step_covariance(self, rate: Array, h: Array) -> Array:
        """∫_0^h Φ(s) rate Φ(s)' ds.

        Its textbook form (15) divides by a_i a_j and cancels as they go to 0. Here Gauss-Legendre
        covers a step so short that it is exact to rounding, and that step is doubled up to h.
        """
        doublings = int(np.ceil(np.log2(max(np.abs(self.a).max() * h.max(initial=0), 1))))
        h = h / 2**doublings
        shocks = self._carry(np.pad(rate, (0, 1)), np.outer(h, (_NODES + 1) / 2))
        total: Array = np.einsum("h,q,hqij->hij", h / 2, _WEIGHTS, shocks)
        for _ in range(doublings):
            total, h = total + self._carry(total, h), 2 * h
        return total

    def covariance(self, s: ArrayLike, t: ArrayLike) -> Array:
        """The covariance of (x_1, ..., x_n, ∫Σx) at t given s, on the last two axes.

        Its last entry is V(s, t) of (15).
        """
        s, t = _in_order(s=s, t=t)
        total = np.zeros((*t.shape, self.n + 1, self.n + 1))
        with np.errstate(over="ignore", invalid="ignore"):
            for rate, length, left in self._pieces(s, t):
                lengths, which = np.unique(length, return_inverse=True)
                piece = self._step_covariance(rate, lengths)[which.reshape(t.shape)]
                total += self._carry(piece, left) if left.any() else piece
        return check.no_overflow(total)

    def mean(self, t: ArrayLike, maturity: ArrayLike) -> Array:
        """The mean of (x_1, ..., x_n, ∫Σx) at t under the forward measure of `maturity`.

        It is 0 under Q. The change of measure moves it by minus the covariance with ∫Σx at
        `maturity`, and leaves all covariances alone.
        """
        t, maturity = _in_order(t=t, maturity=maturity)
        loading = self.transition(maturity - t)[..., -1, :]
        return np.asarray(-np.einsum("...ij,...j->...i", self.covariance(0, t), loading))

    def _gamma_table(self, u: Array, v: Array) -> GammaTable:
        """log γ = -Σ_ij B_i(v - u) y_ij(u) exp(-a_j (v - u)) B_j(p - v)."""
        day = (v - u)[:, None]
        loadings = -np.einsum("ki,kij->kj", B(self.a, day), self.y(u)) * np.exp(-self.a * day)
        by_factor = list(zip(self.a, loadings.T.copy(), strict=True))

        def log_gamma(pick: Pick, p: Array) -> Array:
            delay = p - pick(v)
            terms = (B(a, delay) * pick(loading) for a, loading in by_factor)
            return np.asarray(reduce(np.add, terms))

        return log_gamma

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        loading = B(self.a, (v - u)[..., None])
        return np.asarray(-np.sum(loading * self.mean(u, v)[..., :-1], axis=-1))

    def _integral_variance(self, start: Array, end: Array) -> Array:
        loading = B(self.a, (end - start)[..., None])
        before = np.einsum("...i,...ij,...j->...", loading, self.y(start), loading)
        return np.asarray(before + self.covariance(start, end)[..., -1, -1])

    def __repr__(self) -> str:
        sigma = [s if len(s.times) else float(s.values[0]) for s in self.sigma]
        return f"GaussianModel(a={self.a.tolist()}, sigma={sigma}, rho={self.rho.tolist()})"


class HullWhite(GaussianModel):
    """The one-factor case of (12): dx = -a x dt + σ dW."""

    def __init__(self, a: float, sigma: Volatility) -> None:
        super().__init__([check.number("a", a)], [sigma])


class G2pp(GaussianModel):
    """The two-factor case of (12), with the parameters in the order of the note's tables."""

    def __init__(self, sigma: Volatility, a: float, eta: Volatility, b: float, rho: float) -> None:
        a, b, rho = check.number("a", a), check.number("b", b), check.number("rho", rho)
        super().__init__([a, b], [sigma, as_steps("eta", eta)], [[1, rho], [rho, 1]])
