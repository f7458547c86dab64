"""The arithmetic factors 𝒜_k and the arithmetic forward F_a, in closed form.

Paying day k's rate late changes its worth by the adjustment c_k = E^{T_e}[R_k] - F_k, so that
𝒜_k = 1 + c_k / F_k. `approximations` has the ways to infer every c_k from a few.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array
from ._limits import check_adjustment, check_length, check_year
from .approximations import METHODS
from .curves import Curve, check_curve
from .models.base import Model, check_model
from .periods import Period, check_period

KNOT_METHODS = ("linear", "piecewise", "one_point")
FACTOR_METHODS = tuple(METHODS)
FORWARD_METHODS = (*FACTOR_METHODS, "takada", "takada_deterministic")


def daily_forwards(curve: Curve, period: Period) -> Array:
    """F_k = (P(T_{k-1}) / P(T_k) - 1) / τ_k, for k = 1, ..., K."""
    check_curve(curve)
    check_period(period)
    return curve.forwards_over(period)


@np.errstate(over="ignore")
def convexity(log_gamma: Array, F: Array, tau: Array) -> Array:
    """c = (γ - 1)(F + 1/τ): Proposition 5.3 times F, which holds at F = 0 too."""
    adjustment = np.expm1(log_gamma) * (F + 1 / tau)
    check_adjustment(adjustment)
    return adjustment


def expected_rates(
    model: Model, u: ArrayLike, v: ArrayLike, p: ArrayLike, F: ArrayLike, tau: ArrayLike
) -> Array:
    """E^p[R] = F + (γ - 1)(F + 1/τ), for numbers or arrays that broadcast: Proposition 5.3.

    Parameters
    ----------
    u, v, p : when each rate is fixed, when its own accrual ends and when it is paid, in years
        from today. Give a known fixing u = v = 0, and it comes back as it is
    F : its forward, as a decimal
    tau : the year fraction from u to v in the rate's own day count, such as 3/360 on a Friday
    """
    check_model(model)
    u, v, p, F, tau = check.broadcast(u=u, v=v, p=p, F=F, tau=tau)
    check.in_order(u=u, v=v, p=p)
    if (np.abs(F) >= 1).any():
        raise ValueError(f"F reaches {np.abs(F).max():g}, which looks like percent: pass decimals.")
    instant = (u == v) & (u > 0)
    if instant.any():
        raise ValueError(
            f"u and v are both {u[instant][0]:g}: pass as v the end of each rate's own accrual, "
            "such as the next business day."
        )
    # Day counts differ, but never tenfold.
    unlike = (u < v) & ((tau > 10 * (v - u)) | (tau < (v - u) / 10))
    wrong = unlike | (tau <= 0)
    if wrong.any():
        raise ValueError(
            f"tau is {tau[wrong][0]:g}, which cannot be the year fraction of an accrual with v - u "
            f"= {(v - u)[wrong][0]:g}: pass each rate's own positive year fraction, such as 1/360, "
            "and times in years."
        )
    check_year("p", p)
    check_length("The interval from the fixing u to the payment p", (p - u)[u < v])
    return F + convexity(model.log_gamma(u, v, p), F, tau)


def _adjustments(model: Model, F: Array, period: Period, days: Sequence[int]) -> Array:
    """c_k on these days, which are counted from 0."""
    if not days:
        return np.empty(0)
    u, v, tau = period.T[:-1], period.T[1:], period.tau
    if len(days) < period.K:
        these = np.array(days)
        u, v, tau, F = u[these], v[these], tau[these], F[these]
    p = np.empty(len(u))
    p.fill(period.end)
    return convexity(model.log_gamma_in_order(u, v, p, v.item(-1)), F, tau)


def interpolate_factors(factors: Array, period: Period, method: str) -> Array:
    """𝒜^lin or 𝒜^pw of Section 4, through the given K factors, which may be simulated.

    The last knot is 𝒜_K = 1, whatever `factors` holds there.
    """
    check.choice("method", method, ("linear", "piecewise"))
    check_period(period)
    A = check.numbers("factors", factors, ndim=1)
    if len(A) != period.K:
        raise ValueError(f"factors has {len(A)} entries: pass one for each of {period.K} days.")
    chosen = METHODS[method]
    return 1 + chosen.rule(period, A[chosen.knots(period)] - 1)


def arithmetic_factors(model: Model, curve: Curve, period: Period, method: str = "exact") -> Array:
    """𝒜_k = γ_k + (γ_k - 1) / (τ_k F_k) for k = 1, ..., K (Proposition 5.3), or an approximation.

    Parameters
    ----------
    method : "exact"; "unweighted", all ones (3); "linear", a line from 𝒜_1 to 𝒜_K = 1;
        "piecewise", two lines that meet at the exact middle factor; or our "one_point", which
        scales the adjustment of one day by each day's time to its fixing and by its wait
    """
    check_model(model)
    check.choice("method", method, FACTOR_METHODS)
    F = daily_forwards(curve, period)
    chosen = METHODS[method]
    c = _adjustments(model, F, period, chosen.knots(period))
    return chosen.factors(period, F, c)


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
    tau = period.end - period.start
    if method in ("takada", "takada_deterministic"):
        log_growth = curve.log_discount(period.start) - curve.log_discount(period.end)
        gap = model.jensen_gap(period.start, period.end) if method == "takada" else 0
        check_adjustment(np.asarray(gap / tau))
        return float((log_growth - gap) / tau)
    chosen = METHODS[method]
    c = _adjustments(model, F, period, chosen.knots(period))
    return float(period.tau.dot(F + chosen.adjustments(period, F, c))) / tau
