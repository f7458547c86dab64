"""The arithmetic forward F_a with no model, from options on the period's compounded rate R_g.

Takada's identity Σ log(1 + τ_k R_k) = log(1 + τ R_g) holds on every path, and options replicate its
right side. Let τ be the period's length, and V(k) the undiscounted price of the caplet or floorlet
that is out of the money at the strike k. Then

    F_a ≈ Σ τ_k F_k / τ - (1 - Σ τ_k² / τ²) τ ∫ V(k) / (1 + τ k)² dk

This is not in the note. The notebook on caplets derives it.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Array
from ._limits import LARGEST_MOVE, MARKET_VOL
from .curves import Curve
from .factors import daily_forwards
from .models.bachelier import out_of_the_money
from .periods import Period

NormalVol: TypeAlias = float | Callable[[Array], ArrayLike]

FLAT_WINGS = "hold it flat beyond your quotes, as in lambda k: smile(np.clip(k, lowest, highest))"
# The integral over each wing of the smile is a sum over panels of strikes. It has converged once a
# panel adds no more than this share of the sum.
NEGLIGIBLE = 1e-10
UNSETTLED = 1e-4  # the largest share that any later panel, or the very last, may add

# The edges of the panels, in x = log((1 + τ k) / (1 + τ F_g)), where F_g is the forward of R_g.
# Each panel is a quarter wider than the one before. They end where 1 + τ k is 100 times its forward
# or a hundredth of it, short of the pole at k = -1/τ.
_EDGES = np.geomspace(1e-8, np.log(100), 90)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


def _ask(smile: Callable[[Array], ArrayLike], strikes: Array) -> Array:
    """Call the user's smile, and turn any exception into a ValueError that gives a remedy."""
    try:
        answer = np.asarray(smile(strikes.copy()))
        vols = answer.astype(float)
    except Exception as error:
        raise ValueError(
            f"normal_vol failed on an array of strikes near {strikes[0]:.4g} ({error}). If it "
            "takes one number, wrap it in np.vectorize(smile, otypes=[float]). The integral also "
            f"asks for strikes beyond the last quotes and below any shift, so {FLAT_WINGS}."
        ) from error
    check.not_truncated("normal_vol", answer)
    return vols


def _volatilities(normal_vol: NormalVol, strikes: Array) -> Array:
    """Return the user's volatility at each strike, after checking it."""
    if not callable(normal_vol):
        vols = np.asarray(check.number("normal_vol", normal_vol))
    else:
        vols = _ask(normal_vol, strikes)
    if vols.shape not in ((), strikes.shape):
        raise ValueError(
            f"normal_vol returned the shape {vols.shape} for strikes of shape {strikes.shape}: "
            "return one volatility for each strike."
        )
    vols = np.broadcast_to(vols, strikes.shape)
    bad = ~np.isfinite(vols) | (vols < 0)
    if bad.any():
        raise ValueError(
            f"normal_vol is {vols[bad][0]:g} at the strike {strikes[bad][0]:.4g}: "
            f"give a finite volatility, 0 or more, at every strike. For a smile, {FLAT_WINGS}."
        )
    return vols


def _panel(
    normal_vol: NormalVol, F_g: float, period: Period, near: float, far: float
) -> tuple[float, float]:
    """Return one panel's integral, and its outermost strike.

    The integral is τ ∫ V(k) / (1 + τ k)² dk = ∫ V(k) / (1 + τ k) dx, from x = `near` to `far`.
    """
    tau = period.end - period.start
    x = near + (far - near) * (_NODES + 1) / 2
    dx = abs(far - near) * _WEIGHTS / 2
    offsets = np.expm1(x) * (F_g + 1 / tau)
    strikes = F_g + offsets
    stdev = _volatilities(normal_vol, strikes) * np.sqrt(period.end)
    V = out_of_the_money(offsets, np.maximum(stdev, 1e-100))  # the formula divides by stdev
    return float(np.sum(V / (1 + tau * strikes) * dx)), float(strikes[-1])


def _wing(normal_vol: NormalVol, F_g: float, period: Period, edges: Array) -> float:
    """Integrate outward from the forward, over the caplets or over the floorlets.

    Beyond the strike at which the options become worthless, the smile need not be defined. If it is
    defined there, it must not give them value again.
    """
    total = 0.0
    settled = False
    for near, far in pairwise(edges):
        try:
            with np.errstate(all="ignore"):
                panel, strike = _panel(normal_vol, F_g, period, near, far)
        except (ValueError, ArithmeticError):
            if settled:
                break
            raise
        total += panel
        has_ended = settled or far == edges[-1]
        if has_ended and panel > UNSETTLED * total:
            options = "caplets" if far > 0 else "floorlets"
            raise ValueError(
                "The integral over strikes does not converge, because normal_vol still gives "
                f"value to {options} struck at {strike:.0%}: flatten or lower that wing of the "
                "smile beyond your last quote."
            )
        settled = settled or panel <= NEGLIGIBLE * total
    return total


def _check_level(at_the_money: float, stressed: bool) -> None:
    """Refuse a volatility so high that it is probably lognormal, or in percent or basis points."""
    if at_the_money > LARGEST_MOVE:
        raise ValueError(
            f"normal_vol is {at_the_money:g} at the money, which looks like percent, basis points "
            "or a lognormal volatility: pass a normal one as a decimal, such as 0.01 for 100 bp."
        )
    if at_the_money > MARKET_VOL and not stressed:
        raise ValueError(
            f"normal_vol is {1e4 * at_the_money:.0f} bp a year at the money, which is above any "
            "major market's level. If it is a lognormal (Black or shifted-Black) volatility, "
            "convert it: the normal volatility is about the lognormal one times (forward + "
            "shift). If rates really move that much, as in the note's tables, pass stressed=True."
        )


def forward_from_caplets(
    curve: Curve, period: Period, normal_vol: NormalVol, *, stressed: bool = False
) -> float:
    """Return the arithmetic forward F_a from options on the compounded rate R_g, with no model.

        F_a ≈ Σ τ_k F_k / τ - (1 - Σ τ_k² / τ²) τ ∫ V(k) / (1 + τ k)² dk

    The first term is the unweighted average of the daily forwards F_k, and the second is the
    convexity adjustment. τ_k is a day's length and τ the period's. V(k) is the undiscounted price
    of the caplet or floorlet on R_g that is out of the money at the strike k.

    The formula assumes that each day's rate has the variance of R_g. If the K days have q times
    that variance on average, the adjustment is too large by a share of about (q - 1) / K.

    Parameters
    ----------
    normal_vol : the Bachelier volatility of options on R_g, as a decimal, such that the standard
        deviation is normal_vol √T_e. Pass a number, or a function of an array of strikes, which are
        rates such as 0.04 and not offsets from the forward. It is not checked for arbitrage.
    stressed : pass True to confirm that a volatility above 0.03 at the money is a normal one, and
        not a Black one. The limit is then 0.2.

    Raises
    ------
    ValueError : if the volatility at the money is over the limit, if the smile fails or is negative
        at a strike that matters, or if the integral over its wings does not converge.
    """
    F = daily_forwards(curve, period)
    tau = period.end - period.start
    F_g = float(curve.forward(period.start, period.end))
    at_the_money = _volatilities(normal_vol, np.array([F_g]))[0]
    _check_level(at_the_money, check.answer("stressed", stressed))

    stdev_of_x = at_the_money * np.sqrt(period.end) / (F_g + 1 / tau)
    first_edge = min(stdev_of_x / 8, 1)
    edges = np.append(0, _EDGES[first_edge < _EDGES])
    floorlets = _wing(normal_vol, F_g, period, -edges)
    caplets = _wing(normal_vol, F_g, period, edges)

    weights = period.tau / tau
    unweighted = weights @ F
    return float(unweighted - (1 - weights @ weights) * (floorlets + caplets))
