"""The arithmetic factors 𝒜_k and the arithmetic forward F_a, in closed form."""

import numpy as np

from . import _checks as check
from ._checks import Array
from .curves import Curve, check_curve
from .models import Model
from .periods import Period

FACTOR_METHODS = ("exact", "unweighted", "linear", "piecewise")
FORWARD_METHODS = (*FACTOR_METHODS, "takada", "takada_deterministic")
ZERO_FORWARD = 1e-12  # a daily forward below this is rounding in the discount factors


def check_model(model: Model) -> None:
    check.instance("model", model, Model, "a model such as HullWhite(a=0.1, sigma=0.01)")


def _check_period(period: Period) -> None:
    check.instance("period", period, Period, "a period such as Period.daily(1.0, 1.5)")


def daily_forwards(curve: Curve, period: Period) -> Array:
    """F_k = (P(T_{k-1}) / P(T_k) - 1) / τ_k, for k = 1, ..., K."""
    check_curve(curve)
    _check_period(period)
    return curve.forward(period.T[:-1], period.T[1:])


def check_nonzero(F: Array, days: list[int] | range) -> None:
    """Refuse a factor where its forward is zero. `days` counts from 0."""
    for k in np.asarray(days)[np.abs(F[days]) < ZERO_FORWARD][:1]:
        raise ValueError(
            f"The curve's forward F_k is zero on day k = {k + 1} of the period, and the factor "
            "divides by it: ask for the forward itself, by the exact method or by simulation."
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


def _interpolate(A: Array, T: Array, days: list[int]) -> Array:
    return np.asarray(np.interp(T, T[days], A))


def interpolate_factors(factors: Array, period: Period, method: str) -> Array:
    """𝒜^lin or 𝒜^pw of Section 4, through the given K factors, which may be simulated.

    The last knot is 𝒜_K = 1, whatever `factors` holds there.
    """
    check.choice("method", method, ("linear", "piecewise"))
    _check_period(period)
    A, days = check.numbers("factors", factors, ndim=1), knots(method, period.K)
    if len(A) != period.K:
        raise ValueError(f"factors has {len(A)} entries: pass one for each of {period.K} days.")
    return _interpolate(np.r_[A[days[:-1]], 1], period.T[1:], days)


def _convexity_on(model: Model, F: Array, period: Period, days: list[int] | range) -> Array:
    u, v = period.T[:-1][days], period.T[1:][days]
    return convexity(model.log_gamma(u, v, period.end), F[days], period.tau[days])


def arithmetic_factors(model: Model, curve: Curve, period: Period, method: str = "exact") -> Array:
    """𝒜_k = γ_k + (γ_k - 1) / (τ_k F_k) for k = 1, ..., K (Proposition 5.3), or an approximation.

    Parameters
    ----------
    method : "exact"; "unweighted", all ones (3); "linear", a line from 𝒜_1 to 𝒜_K = 1;
        or "piecewise", two lines that meet at the exact middle factor
    """
    check_model(model)
    check.choice("method", method, FACTOR_METHODS)
    F = daily_forwards(curve, period)
    if method == "unweighted":
        return np.ones(period.K)
    if method == "exact":
        check_nonzero(F, range(period.K))
        return 1 + _convexity_on(model, F, period, range(period.K)) / F
    *inner, last = knots(method, period.K)
    check_nonzero(F, inner)
    A = 1 + _convexity_on(model, F, period, inner) / F[inner]
    return _interpolate(np.r_[A, 1], period.T[1:], [*inner, last])


def plain_factors(model: Model, curve: Curve, period: Period) -> Array:
    """A_k = 𝒜_k P(T_e) / P(T_k), the factor of (2) with the discounting left in."""
    A = arithmetic_factors(model, curve, period)
    return A * np.exp(curve.log_discount(period.end) - curve.log_discount(period.T[1:]))


def arithmetic_forward(model: Model, curve: Curve, period: Period, method: str = "exact") -> float:
    """F_a = Σ τ_k 𝒜_k F_k / τ(T_s, T_e), or an approximation of it.

    Parameters
    ----------
    method : one of those of `arithmetic_factors`; "takada_deterministic", which is
        log(P(T_s) / P(T_e)) / τ of (24); or "takada", O_a, which is lower by Var(∫ r) / 2τ
    """
    check_model(model)
    check.choice("method", method, FORWARD_METHODS)
    F = daily_forwards(curve, period)
    total: Array | np.float64
    if method == "exact":
        total = np.sum(period.tau * (F + _convexity_on(model, F, period, range(period.K))))
    elif method in FACTOR_METHODS:
        total = np.sum(period.tau * arithmetic_factors(model, curve, period, method) * F)
    else:
        total = curve.log_discount(period.start) - curve.log_discount(period.end)
        if method == "takada":
            total = total - model.integral_variance(period.start, period.end) / 2
    return float(total / (period.end - period.start))
