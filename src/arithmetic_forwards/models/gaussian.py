"""The n-factor Gaussian short-rate model (12), of which Hull-White and G2++ are special cases."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, wraps
from typing import Any, ParamSpec

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array, in_order
from .._limits import LARGEST_MOVE, MARKET_VOL
from .base import B, B_of_negated, NormalRates, negated
from .volatility import Volatility, as_steps, correlation, square_root

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_ORDER = (
    "this package takes the parameters in the note's order, G2pp(sigma, a, eta, b, rho), where "
    "QuantLib's is (a, sigma, b, eta, rho). Pass them by name, with volatilities as decimals such "
    "as 0.008 for 0.8% a year."
)
_IF_NEGATIVE = "If a or b is negative, use a higher mean reversion or an earlier period."
Arguments = ParamSpec("Arguments")


class GaussianModel(NormalRates):
    """The n-factor Gaussian short-rate model of equation (12).

        r = x_1 + ... + x_n + φ,    dx_i = -a_i x_i dt + σ_i dW_i,    x_i(0) = 0

    The shift φ(t) is whatever fits the curve. The state that is simulated is the n factors followed
    by ∫Σx, the integral of their sum from today, and Q is the risk-neutral measure.

    Parameters
    ----------
    a : the n mean reversions per year, of any sign.
    sigma : the n normal volatilities, such as 0.01 for 100 bp a year. Each is a number or a
        `PiecewiseConstant`.
    rho : the n x n correlation matrix of the W_i. Without it, the factors are independent.

    Raises
    ------
    ValueError : if rho is not a correlation matrix, if a volatility is negative, or if the rate's
        standard deviation after one year is over 20%, which suggests the wrong units.
    """

    _remedy = (
        "write sigma as a decimal, such as 0.008 for 0.8% a year, and give it after the mean "
        "reversion a. If a is negative, use a higher mean reversion or an earlier period."
    )

    def __init__(
        self, a: ArrayLike, sigma: Sequence[Volatility], rho: ArrayLike | None = None
    ) -> None:
        self.a = check.numbers("a", a, ndim=1)
        self.n = len(self.a)
        if self.n == 0 or np.ndim(np.array(sigma, dtype=object)) != 1 or len(sigma) != self.n:
            raise ValueError("a and sigma do not match: pass lists with one entry for each factor.")
        self.sigma = tuple(as_steps("sigma", s) for s in sigma)
        self.rho = check.numbers("rho", np.eye(self.n)) if rho is None else correlation(rho, self.n)
        self._steps = np.unique(np.concatenate([[0.0], *(s.times for s in self.sigma)]))
        self._minus_a = negated(self.a)[:, None]
        self._minus_speed = negated(np.add.outer(self.a, self.a))[..., None]
        peaks = [max(sigma.values.tolist()) for sigma in self.sigma]
        self._within_limit = sum(peaks) <= LARGEST_MOVE and min(self.a.tolist()) >= 0
        self.check_moves(until=1)

    def _rate_variance(self, t: Array) -> Array:
        return check.no_overflow(self.y(t).sum(axis=(-2, -1)))

    def _sigma_at(self, t: float | Array) -> Array:
        return np.array([sigma(t) for sigma in self.sigma])

    @cached_property
    def _segments(self) -> list[tuple[float, float, Array]]:
        """The intervals on which the volatilities are constant and not all 0.

        Each is a tuple of its start, its end and the covariance per year, ρ_ij σ_i σ_j.
        """
        ends = [*self._steps[1:], np.inf]
        sigmas = self._sigma_at(self._steps).T
        return [
            (left, right, self.rho * np.outer(sigma, sigma))
            for left, right, sigma in zip(self._steps, ends, sigmas, strict=True)
            if sigma.any()
        ]

    def _pieces(self, s: Array | None, t: Array) -> Iterator[tuple[Array, Array, Array | None]]:
        """Split [s, t] wherever a volatility steps. If s is None, the interval starts today.

        Yield each piece's covariance per year, its length, and the time from its end to t, which is
        None if the piece reaches t.
        """
        if len(self._steps) == 1:  # nothing steps, so the one piece is the whole
            for _, _, per_year in self._segments:
                yield per_year, t if s is None else t - s, None
            return
        s = np.zeros(()) if s is None else s
        earliest = s.min(initial=np.inf)
        latest = t.max(initial=0)
        for left, right, per_year in self._segments:
            if left < latest and right > earliest:
                low = np.minimum(np.maximum(left, s), t)
                high = np.minimum(np.maximum(right, s), t)
                yield per_year, high - low, t - high if right < latest else None

    def bond_volatility(self, s: float, maturity: float) -> Array:
        """Return the volatility vector σ_P(s, maturity) of (18), of a bond at the time s.

        Its entries are the loadings on independent Brownian motions.
        """
        in_order(s=check.number("s", s), maturity=check.number("maturity", maturity))
        return (self._sigma_at(s) * B(self.a, maturity - s)) @ square_root(self.rho)

    def y(self, t: ArrayLike) -> Array:
        """Return the factors' covariance y_ij(t) = Cov(x_i(t), x_j(t)), on the last two axes."""
        (t,) = in_order(t=t)
        return np.moveaxis(self._y(t.ravel()), -1, 0).reshape(*t.shape, self.n, self.n)

    def _y(self, t: Array) -> Array:
        """Return `y` for a list of times, which run along the last axis, where NumPy is fastest."""
        total = None
        for per_year, length, time_left in self._pieces(None, t):
            piece = B_of_negated(self._minus_speed, length) * per_year[..., None]
            if time_left is not None:
                piece *= np.exp(self._minus_speed * time_left)
            total = piece if total is None else total + piece
        return np.zeros((self.n, self.n, len(t))) if total is None else total

    def transition(self, h: ArrayLike) -> Array:
        """Return the matrix Φ(h) that maps the state to its risk-neutral mean h years later.

        The state is (x_1, ..., x_n, ∫Σx).
        """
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

    def _step_covariance(self, per_year: Array, h: Array) -> Array:
        """Return the covariance that the state gains in h years, ∫_0^h Φ(s) per_year Φ(s)' ds.

        The textbook form (15) divides by a_i a_j, and suffers from cancellation as they go to 0.
        Here Gauss-Legendre quadrature covers a step so short that it is exact to rounding, and that
        step is doubled up to h.
        """
        doublings = int(np.ceil(np.log2(max(np.abs(self.a).max() * h.max(initial=0), 1))))
        h = h / 2**doublings
        shocks = self._carry(np.pad(per_year, (0, 1)), np.outer(h, (_NODES + 1) / 2))
        total: Array = np.einsum("h,q,hqij->hij", h / 2, _WEIGHTS, shocks)
        for _ in range(doublings):
            total = total + self._carry(total, h)
            h = 2 * h
        return total

    def covariance(self, s: ArrayLike, t: ArrayLike) -> Array:
        """Return the covariance of the state (x_1, ..., x_n, ∫Σx) at t, given the state at s.

        The matrix is on the last two axes, and its last entry is V(s, t) of (15).
        """
        s, t = in_order(s=s, t=t)
        total = np.zeros((*t.shape, self.n + 1, self.n + 1))
        with np.errstate(over="ignore", invalid="ignore"):
            for per_year, length, time_left in self._pieces(s, t):
                lengths, which = np.unique(length, return_inverse=True)
                piece = self._step_covariance(per_year, lengths)[which.reshape(t.shape)]
                total += piece if time_left is None else self._carry(piece, time_left)
        return check.no_overflow(total)

    def mean(self, t: ArrayLike, maturity: ArrayLike) -> Array:
        """Return the mean of (x_1, ..., x_n, ∫Σx) at t, under the forward measure of `maturity`.

        The risk-neutral mean is 0. The change of measure moves it by minus the covariance with ∫Σx
        at `maturity`, and leaves all covariances unchanged.
        """
        t, maturity = in_order(t=t, maturity=maturity)
        return self.mean_from(self.covariance(0, t), maturity - t)

    def mean_from(self, covariance: Array, wait: Array) -> Array:
        """Return `mean(t, t + wait)`, for a caller that already has `covariance(0, t)`."""
        loading = self.transition(wait)[..., -1, :]
        return np.asarray(-np.einsum("...ij,...j->...i", covariance, loading))

    def _log_gamma(self, u: Array, v: Array, p: Array) -> Array:
        """Return -Σ_ij B_i(v - u) y_ij(u) exp(-a_j (v - u)) B_j(p - v), which is (22) here."""
        length = (v - u).ravel()
        day = B_of_negated(self._minus_a, length)
        delay = np.exp(self._minus_a * length) * B_of_negated(self._minus_a, (p - v).ravel())
        covariance: Array = np.einsum("ik,ijk,jk->k", day, self._y(u.ravel()), delay)
        return (-covariance).reshape(u.shape)

    def _log_gamma_futures(self, u: Array, v: Array) -> Array:
        loading = B(self.a, (v - u)[..., None])
        return np.asarray(-np.sum(loading * self.mean(u, v)[..., :-1], axis=-1))

    def _jensen_gap(self, start: Array, end: Array) -> Array:
        loading = B(self.a, (end - start)[..., None])
        before = np.einsum("...i,...ij,...j->...", loading, self.y(start), loading)
        return np.asarray((before + self.covariance(start, end)[..., -1, -1]) / 2)

    def __repr__(self) -> str:
        sigma = [s if len(s.times) else float(s.values[0]) for s in self.sigma]
        return f"GaussianModel(a={self.a.tolist()}, sigma={sigma}, rho={self.rho.tolist()})"


class HullWhite(GaussianModel):
    """The Hull-White model, which is the one-factor case of (12): dx = -a x dt + σ dW.

    With a constant σ, and B_a(t) = (1 - exp(-a t)) / a, Proposition 5.3 becomes

        log γ = -σ² B_2a(u) B_a(v - u) exp(-a (v - u)) B_a(p - v)

    for a rate that is fixed at u, accrues until v and is paid at p.

    Parameters
    ----------
    a : the mean reversion per year, which may be zero or negative.
    sigma : the normal volatility, such as 0.01 for 100 bp a year, or a `PiecewiseConstant`.

    Raises
    ------
    ValueError : if sigma is negative, or if the rate's standard deviation after one year is over
        20%, which suggests the wrong units.
    """

    def __init__(self, a: float, sigma: Volatility) -> None:
        super().__init__([check.number("a", a)], [sigma])


def _minding_the_order(init: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Make G2pp refuse positional arguments that seem to be in QuantLib's order.

    Read in the note's order, QuantLib's volatilities become implausibly small mean reversions.
    """

    @wraps(init)
    def checked(*by_position: Arguments.args, **by_name: Arguments.kwargs) -> None:
        model: Any = by_position[0]
        if "a" in by_name:
            return init(*by_position, **by_name)
        model._remedy = f"{_ORDER} {_IF_NEGATIVE}"
        init(*by_position, **by_name)
        a, b = model.a.tolist()
        # Two zeros are accepted, since no calibration gives two volatilities of 0.
        if min(a, b) >= 0 and 0 < max(a, b) <= MARKET_VOL:
            raise ValueError(
                f"Mean reversions of {a:g} and {b:g} are as small as volatilities, so the "
                f"arguments may be swapped: {_ORDER}"
            )

    return checked


class G2pp(GaussianModel):
    """The G2++ model, which is the two-factor case of (12).

        r = x + y + φ,    dx = -a x dt + σ dW_1,    dy = -b y dt + η dW_2

    The parameters are in the order of the note's tables. Pass them by name, since QuantLib's order
    is (a, sigma, b, eta, rho). `simulate_factors` and `simulate_paths` simulate the model.

    Parameters
    ----------
    sigma, eta : the normal volatilities of x and y, such as 0.01 for 100 bp a year. Each is a
        number or a `PiecewiseConstant`.
    a, b : the mean reversions of x and y per year, of any sign.
    rho : the correlation of W_1 and W_2.

    Raises
    ------
    ValueError : as `GaussianModel` does, and for positional arguments whose mean reversions are
        both as small as volatilities, which suggests QuantLib's order.
    """

    _remedy = f"write sigma and eta as decimals, such as 0.008 for 0.8% a year. {_IF_NEGATIVE}"

    @_minding_the_order
    def __init__(self, sigma: Volatility, a: float, eta: Volatility, b: float, rho: float) -> None:
        a = check.number("a", a)
        b = check.number("b", b)
        rho = check.number("rho", rho)
        super().__init__([a, b], [sigma, as_steps("eta", eta)], [[1, rho], [rho, 1]])
