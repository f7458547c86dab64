"""The arithmetic factors 𝒜_k and the arithmetic forward F_a, in closed form.

Day k's rate R_k accrues from T_{k-1} to T_k, and is paid at the period's end T_e. That payment
delay moves its expected value off its forward F_k by the convexity adjustment
c_k = E^{T_e}[R_k] - F_k, so that 𝒜_k = 1 + c_k / F_k. The module `approximations` has the methods
that infer every c_k from a few.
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
    """Return the simple forward rates of the period's K days, as decimals.

        F_k = (P(T_{k-1}) / P(T_k) - 1) / τ_k

    Day k runs from T_{k-1} to T_k and is τ_k years long, and P is the curve's discount factor. A
    period that ends after the curve does raises a ValueError.
    """
    check_curve(curve)
    check_period(period)
    return curve.forwards_over(period)


@np.errstate(over="ignore")
def convexity(log_gamma: Array, F: Array, tau: Array) -> Array:
    """Return the convexity adjustment c = (γ - 1)(F + 1/τ) of a rate with the forward F.

    τ is the rate's year fraction. This is (𝒜 - 1) F from Proposition 5.3, and holds at F = 0 too.
    """
    adjustment = np.expm1(log_gamma) * (F + 1 / tau)
    check_adjustment(adjustment)
    return adjustment


def expected_rates(
    model: Model, u: ArrayLike, v: ArrayLike, p: ArrayLike, F: ArrayLike, tau: ArrayLike
) -> Array:
    """Return the expected value of each simple rate R when it is paid at p (Proposition 5.3).

        E^p[R] = F + (γ - 1)(F + 1/τ)

    The mean is under the p-forward measure, and γ comes from `model.log_gamma(u, v, p)`. Use this
    function when you have your own schedule and forwards. All the arguments but the model are
    numbers or arrays that broadcast.

    Parameters
    ----------
    u, v, p : when each rate is fixed, when its own accrual ends and when it is paid, in years from
        today. For a fixing that is already known, pass u = v = 0 and its value as F, which is then
        returned unchanged.
    F : the rate's forward, as a decimal.
    tau : the year fraction τ from u to v in the rate's own day count, such as 3/360 on a Friday.

    Raises
    ------
    ValueError : unless 0 <= u < v <= p or the fixing is known, or if F, tau, the times or the model
        seem to be in the wrong units.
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
    """Return the convexity adjustments c_k on these days, which are counted from 0."""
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
    """Return the K factors 𝒜^lin or 𝒜^pw of Section 4, interpolated from the given ones.

    Parameters
    ----------
    factors : one factor for each day of the period, exact or simulated. Only the first is used, and
        for "piecewise" the middle one too. The last is always taken to be 𝒜_K = 1.
    method : "linear" or "piecewise".
    """
    check.choice("method", method, ("linear", "piecewise"))
    check_period(period)
    A = check.numbers("factors", factors, ndim=1)
    if len(A) != period.K:
        raise ValueError(f"factors has {len(A)} entries: pass one for each of {period.K} days.")
    chosen = METHODS[method]
    return 1 + chosen.rule(period, A[chosen.knots(period)] - 1)


def arithmetic_factors(model: Model, curve: Curve, period: Period, method: str = "exact") -> Array:
    """Return the arithmetic factors 𝒜_k of the period's K days, exact or approximate.

    Day k's rate has the forward F_k and the year fraction τ_k. When it is paid at the period's end,
    its expected value is 𝒜_k F_k. With γ_k from `model.log_gamma`, Proposition 5.3 gives

        𝒜_k = γ_k + (γ_k - 1) / (τ_k F_k)

    Parameters
    ----------
    method : one of these names.
        "exact"        the formula above, on every day
        "unweighted"   all ones (3), which gives the unweighted average of the forwards
        "linear"       a line from the exact 𝒜_1 to 𝒜_K = 1
        "piecewise"    two lines with those ends, which meet at the exact middle factor
        "one_point"    the one-point approximation, which is not in the note. It computes one
                       day's convexity adjustment, and scales it to each other day by the time
                       to that day's fixing multiplied by its payment delay.

    Raises
    ------
    ValueError : if a forward F_k that the method divides by is zero, if the period ends after the
        curve does, or if the model's variance or a convexity adjustment is implausibly large.
    """
    check_model(model)
    check.choice("method", method, FACTOR_METHODS)
    F = daily_forwards(curve, period)
    chosen = METHODS[method]
    c = _adjustments(model, F, period, chosen.knots(period))
    return chosen.factors(period, F, c)


def plain_factors(model: Model, curve: Curve, period: Period) -> Array:
    """Return the note's K factors A_k = 𝒜_k P(T_e) / P(T_k) of (2).

    Unlike the exact `arithmetic_factors` 𝒜_k, they include the discounting from the day's end T_k
    to the payment at T_e. The same input is refused.
    """
    A = arithmetic_factors(model, curve, period)
    return A * np.exp(curve.log_discount(period.end) - curve.log_discount(period.T[1:]))


def arithmetic_forward(model: Model, curve: Curve, period: Period, method: str = "exact") -> float:
    """Return the forward of the period's arithmetically averaged overnight rate, as a decimal.

        F_a = Σ τ_k 𝒜_k F_k / τ

    Day k has the year fraction τ_k, the forward F_k and the arithmetic factor 𝒜_k. The period runs
    from T_s to T_e, when the coupon is paid, and τ = T_e - T_s.

    Parameters
    ----------
    method : "exact", "unweighted", "linear", "piecewise" or "one_point", as in
        `arithmetic_factors`. "unweighted" omits the convexity adjustment. Two more methods are
        Takada's: "takada_deterministic" is log(P(T_s) / P(T_e)) / τ of (24), and "takada" is
        O_a = E^{T_e}[∫ r] / τ, which is lower by `model.jensen_gap` divided by τ.

    Raises
    ------
    ValueError : if the period ends after the curve does, or if the model's variance or a convexity
        adjustment is implausibly large. "linear" and "piecewise" also refuse a forward F_k of zero
        on a day whose factor they compute.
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
