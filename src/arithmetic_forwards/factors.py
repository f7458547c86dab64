"""The arithmetic factors 𝒜_k and the arithmetic forward F_a, in closed form."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array, Integers
from .curves import Curve, check_curve
from .models.base import Model, check_model
from .periods import Period

FACTOR_METHODS = ("exact", "unweighted", "linear", "piecewise", "one_point")
KNOT_METHODS = ("linear", "piecewise", "one_point")  # those that compute a few days only
FORWARD_METHODS = (*FACTOR_METHODS, "takada", "takada_deterministic")
ZERO_FORWARD = 1e-12  # a daily forward below this is rounding in the discount factors


def _check_period(period: Period) -> None:
    check.instance("period", period, Period, "a period such as Period.daily(1.0, 1.5)")


def daily_forwards(curve: Curve, period: Period) -> Array:
    """F_k = (P(T_{k-1}) / P(T_k) - 1) / τ_k, for k = 1, ..., K."""
    check_curve(curve)
    _check_period(period)
    return curve.forward(period.T[:-1], period.T[1:])


def check_nonzero(F: Array, days: list[int] | range) -> None:
    """Refuse a factor where its forward is zero. `days` counts from 0."""
    if zero := [k for k in days if abs(F[k]) < ZERO_FORWARD]:
        raise ValueError(
            f"The curve's forward F_k is zero on day k = {zero[0] + 1} of the period, and the "
            "factor divides by it: ask for the forward itself, by the exact method or simulated."
        )


def convexity(log_gamma: Array, F: Array, tau: Array) -> Array:
    """E^p[R] - F = (γ - 1)(F + 1/τ): Proposition 5.3 times F, which holds at F = 0 too."""
    with np.errstate(over="ignore"):
        return check.no_overflow(np.expm1(log_gamma) * (F + 1 / tau))


def knots(method: str, K: int) -> list[int]:
    """The days, counted from 0, between which an approximation interpolates.

    They are the first and the last, and for "piecewise" also day m = K // 2 counted from 1.
    """
    middle = [max(K // 2, 1) - 1] if method == "piecewise" else []
    return sorted({0, *middle, K - 1})


def knot_shares(T: Array, method: str) -> Array:
    """The share of each knot's factor (first axis) in that of each day (last axis), ending at T."""
    at = knots(method, T.shape[-1])
    shares = np.zeros((len(at), *T.shape))
    shares[0, ..., 0] = 1
    for n, (i, j) in enumerate(pairwise(at)):
        rise = (T[..., i : j + 1] - T[..., [i]]) / (T[..., [j]] - T[..., [i]])
        shares[n, ..., i : j + 1], shares[n + 1, ..., i : j + 1] = 1 - rise, rise
    return shares


def per_forward(values: Array, F: Array) -> Array:
    """values / F, or NaN where the forward is zero."""
    return values / np.where(np.abs(F) < ZERO_FORWARD, np.nan, F)


def knot_worth(method: str, tau: Array, F: Array, v: Array, wait: Array) -> tuple[Integers, Array]:
    """The days j and the w_j with which a method takes Σ τ_k c_k to be Σ w_j c_j.

    c_k = E^p[R_k] - F_k is the adjustment of the day that ends at v_k, and waits until p to be
    paid. Days lie along the last axis. "one_point" is ours: c_k is the wait times something
    smooth, which a one-point Gauss rule reads at the mean day under the weights τ_k x wait.
    """
    if method == "one_point":
        total = np.einsum("...k,...k->...", tau, wait)[..., None]
        moment = np.einsum("...k,...k,k->...", tau, wait, np.arange(tau.shape[-1], dtype=float))
        j = np.rint(moment[..., None] / np.where(total > 0, total, np.inf)).astype(np.int64)
        j = np.clip(j, 0, tau.shape[-1] - 1)  # a last day that is paid early has a negative wait
        own_wait = np.take_along_axis(wait, j, axis=-1)
        return j, total / np.where(own_wait != 0, own_wait, np.inf)
    at = knots(method, tau.shape[-1])
    interest = np.einsum("j...k,...k->...j", knot_shares(v, method), tau * F)
    return np.broadcast_to(at, interest.shape), per_forward(interest, F[..., at])


def period_knots(method: str, F: Array, period: Period) -> tuple[list[int], Array]:
    """`knot_worth` for a period that is paid at its end, when its last day needs no adjustment."""
    v = period.T[1:]
    at, worth = knot_worth(method, period.tau, F, v, period.end - v)
    waiting = at < period.K - 1
    if method != "one_point":
        check_nonzero(F, at[waiting].tolist())
    return at[waiting].tolist(), worth[waiting]


def takada(model: Model, start: ArrayLike, end: ArrayLike, log_growth: ArrayLike) -> Array:
    """τ O_a = log(P(T_s) / P(T_e)) less the Jensen gap, given that logarithm: Remark 6.1."""
    return np.subtract(log_growth, model.jensen_gap(start, end), dtype=np.float64)


def interpolate_factors(factors: Array, period: Period, method: str) -> Array:
    """𝒜^lin or 𝒜^pw of Section 4, through the given K factors, which may be simulated.

    The last knot is 𝒜_K = 1, whatever `factors` holds there.
    """
    check.choice("method", method, ("linear", "piecewise"))
    _check_period(period)
    A, days = check.numbers("factors", factors, ndim=1), knots(method, period.K)
    if len(A) != period.K:
        raise ValueError(f"factors has {len(A)} entries: pass one for each of {period.K} days.")
    return np.asarray(np.r_[A[days[:-1]], 1] @ knot_shares(period.T[1:], method))


def _convexity_on(model: Model, F: Array, period: Period, days: list[int] | range) -> Array:
    u, v = period.T[:-1][days], period.T[1:][days]
    return convexity(model.log_gamma(u, v, period.end), F[days], period.tau[days])


def arithmetic_factors(model: Model, curve: Curve, period: Period, method: str = "exact") -> Array:
    """𝒜_k = γ_k + (γ_k - 1) / (τ_k F_k) for k = 1, ..., K (Proposition 5.3), or an approximation.

    Parameters
    ----------
    method : "exact"; "unweighted", all ones (3); "linear", a line from 𝒜_1 to 𝒜_K = 1;
        "piecewise", two lines that meet at the exact middle factor; or our "one_point", which
        scales the adjustment of one day, a third of the way in, by each day's wait
    """
    check_model(model)
    check.choice("method", method, FACTOR_METHODS)
    F = daily_forwards(curve, period)
    if method == "unweighted":
        return np.ones(period.K)
    if method == "exact":
        check_nonzero(F, range(period.K))
        return 1 + _convexity_on(model, F, period, range(period.K)) / F
    if method == "one_point":
        check_nonzero(F, range(period.K))
        (j, _), wait = period_knots(method, F, period), period.end - period.T[1:]
        return 1 + np.sum(_convexity_on(model, F, period, j) / wait[j]) * wait / F
    inner = knots(method, period.K)[:-1]
    check_nonzero(F, inner)
    A = 1 + _convexity_on(model, F, period, inner) / F[inner]
    return np.asarray(np.r_[A, 1] @ knot_shares(period.T[1:], method))


def plain_factors(model: Model, curve: Curve, period: Period) -> Array:
    """A_k = 𝒜_k P(T_e) / P(T_k), the factor of (2) with the discounting left in."""
    A = arithmetic_factors(model, curve, period)
    return A * np.exp(curve.log_discount(period.end) - curve.log_discount(period.T[1:]))


def arithmetic_forward(model: Model, curve: Curve, period: Period, method: str = "exact") -> float:
    """F_a = Σ τ_k 𝒜_k F_k / τ(T_s, T_e), or an approximation of it.

    Parameters
    ----------
    method : one of those of `arithmetic_factors`; "takada_deterministic", which is
        log(P(T_s) / P(T_e)) / τ of (24); or "takada", O_a, which is lower by the Jensen gap
    """
    check_model(model)
    check.choice("method", method, FORWARD_METHODS)
    F = daily_forwards(curve, period)
    total: Array | np.float64
    if method == "exact":
        total = np.sum(period.tau * (F + _convexity_on(model, F, period, range(period.K))))
    elif method == "unweighted":
        total = np.sum(period.tau * F)
    elif method in KNOT_METHODS:
        days, worth = period_knots(method, F, period)
        total = np.sum(period.tau * F) + np.sum(worth * _convexity_on(model, F, period, days))
    else:
        total = curve.log_discount(period.start) - curve.log_discount(period.end)
        if method == "takada":
            total = takada(model, period.start, period.end, total)
    return float(total / (period.end - period.start))
