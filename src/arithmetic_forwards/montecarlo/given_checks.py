"""Checks of a user's own paths: whether they are valid, and enough for a standard error.

R holds the rates, with a row for each path. D holds the discount factors from today to the end of
each day. D_0 holds those to the period's start, and D_K those to its end.
"""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._checks import Array
from ..curves import Curve
from ..periods import Period
from .draws import MIN_PATHS
from .estimate import from_sums
from .trust import paths_needed, too_few

NOISE = 4  # standard errors by which the mean rate must exceed 0.5% to look like percent
PLAIN_MISS = 6  # standard errors by which the paths may miss the curve
HARMLESS = 1e-4  # a further miss allowed in a zero rate, such as a time step's bias
# A path is an outlier if it has at least this share of the sum of the squared discount factors.
STANDS_OUT = 0.005
PATHS_PER_SQUARED_SKEWNESS = 1000


def as_paths(period: Period, rates: ArrayLike, discounts: ArrayLike) -> tuple[Array, Array]:
    """Return the rates and the discount factors to the period's start, as checked arrays.

    Some discount factors may be 0, since they can underflow.
    """
    R = check.numbers("rates", rates)
    D_0 = check.numbers("discounts", discounts)
    if R.ndim != 2 or R.shape[1] != period.K or len(R) < MIN_PATHS:
        raise ValueError(
            f"rates has shape {R.shape}: pass a row for each of at least {MIN_PATHS} paths, "
            f"and a column for each of the period's {period.K} days."
        )
    if D_0.shape != (len(R),):
        raise ValueError(f"discounts has shape {D_0.shape}: pass one for each of {len(R):,} paths.")
    if D_0.min() < 0 or D_0.max() == 0:
        raise ValueError(
            f"discounts holds {D_0.min():g}: pass each path's positive discount factor from today "
            "to the period's start, 1 / B(T_s)."
        )
    if (period.tau * R <= -1).any():
        raise ValueError(
            f"rates go as low as {R.min():.3g}, which would lose the whole principal in a day and "
            "looks like percent: pass decimals, such as 0.04 for 4%."
        )
    return R, D_0


@np.errstate(all="ignore")
def refuse_percent(R: Array, D: Array, F: Array) -> None:
    """Refuse rates that seem to be in percent.

    Weighted by their discount factors, valid rates average to the curve's forwards. The weights
    matter, because lognormal rates can be enormous on paths whose discount factor is almost 0.
    """
    weights = D / D.sum()
    average = np.sum(weights * R)
    forward = np.sum(weights * F)
    size = np.sum(weights * np.abs(R))
    noise = np.sqrt(np.sum(weights * R * R) / len(R))

    far_from_zero = abs(average) > 0.005 + NOISE * noise
    hundredfold = abs(average / 100 - forward) < abs(forward) / 2
    plausible = size < 0.3 + 2 * np.abs(F).max()
    if (far_from_zero and hundredfold) or not plausible:
        raise ValueError(
            f"rates range from {R.min():.3g} to {R.max():.3g} with a median of {np.median(R):.3g}, "
            f"while the curve's forwards average {F.mean():.3g}. That looks like percent: pass "
            "decimals, such as 0.04 for 4%."
        )


def _discount_variance(D_K: Array) -> float:
    """Return the variance of log D for a lognormal discount factor as dispersed as these are.

    It is 0 unless one path is an outlier, since discount factors are bounded where rates stay
    positive. As in `_rate_skewness`, the result is the larger of an estimate from quantiles and
    half of an estimate from a moment.
    """
    weights = D_K / D_K.mean()
    if weights.max() ** 2 < STANDS_OUT * np.sum(weights**2):
        return 0
    middle, high = np.quantile(weights, [0.5, 0.9])
    of_the_bulk = (np.log(high / middle) / 1.2816) ** 2 if middle > 0 else np.inf
    of_the_tail = np.log(np.mean(weights**2))
    return float(np.clip(max(of_the_bulk, of_the_tail / 2), 0, 20))


def _skewness_of_the_bulk(values: Array, weights: Array) -> float:
    """Return the skewness of a lognormal law with the sample's 5%, 50% and 95% quantiles.

    Unlike the third moment, it does not depend on whether a rare path was sampled.
    """
    order = values.argsort()
    low, middle, high = np.interp([0.05, 0.5, 0.95], weights[order].cumsum(), values[order])
    if not low < middle < high:
        return 0
    s = np.log((high - middle) / (middle - low)) / 1.645  # the standard deviation of the log
    excess = np.expm1(min(s**2, 10))
    return float((excess + 3) * np.sqrt(excess))


def _rate_skewness(D_0: Array, D_K: Array) -> float:
    """Return the absolute skewness of the period's rate, with paths weighted by their discounts.

    The third moment alone would be smallest in just those samples that have missed the tail. So the
    result is the larger of an estimate from quantiles and half the third moment, which catches the
    rare jumps that quantiles do not see.
    """
    alive = D_K > 0
    weights = D_K[alive] / D_K.sum()
    growth = np.log(D_0[alive]) - np.log(D_K[alive])
    deviation = growth - weights @ growth
    spread = np.sqrt(weights @ deviation**2)
    if spread < 1e-12:
        return 0
    third_moment = abs(weights @ deviation**3) / spread**3
    return max(_skewness_of_the_bulk(growth, weights), float(third_moment) / 2)


def doubt(D_0: Array, D_K: Array) -> tuple[str, float]:
    """Return why these paths get no standard error, or "" if they do, and the paths needed.

    A skewed rate needs more paths to estimate its variance. PATHS_PER_SQUARED_SKEWNESS was chosen
    from lognormal rates.
    """
    paths = len(D_K)
    for_discounts = paths_needed(_discount_variance(D_K))
    for_rates = PATHS_PER_SQUARED_SKEWNESS * _rate_skewness(D_0, D_K) ** 2
    needed = for_discounts + for_rates
    if paths >= needed:
        return "", needed
    if paths < 2 * paths_needed(0):  # too few to tell the cause
        return f"{too_few(paths, needed)} or more.", needed
    dominated = (
        "mean discount to the period's end" if for_discounts > for_rates else "rates' variance"
    )
    cause = f"a few extreme paths dominate the {dominated}"
    return f"{too_few(paths, needed)} or more, because {cause}.", needed


def refuse_off_curve(curve: Curve, period: Period, bonds: Array, counts: Array, D_K: Array) -> None:
    """Refuse paths whose mean discount factors do not reprice the curve.

    `bonds` has each group's sum of its discount factors to T_0, ..., T_K. They are checked both
    from today and from the period's start, where the noise is far smaller.
    """
    variance = _discount_variance(D_K)
    is_heavy = len(D_K) < paths_needed(variance)  # the standard errors below are then too low
    allowed = PLAIN_MISS * (np.exp(variance) if is_heavy else 1)
    for start, below in (0.0, counts), (period.start, bonds[0]):
        sums = np.stack(np.broadcast_arrays(bonds, below))
        found = from_sums(lambda means: means[0] / means[1], sums, counts)
        P = curve.discount(period.T) / curve.discount(start)
        harmless = P * (HARMLESS * (period.T - start) + 1e-6)
        miss = np.abs(found.value - P) / (allowed * found.stderr + harmless)
        k = miss.argmax()
        if miss[k] > 1:
            raise ValueError(
                "The paths do not reprice the curve. Their mean discount factor from year "
                f"{period.T[k]:.4g} back to year {start:.4g} is {found.value[k]:.6f} ± "
                f"{found.stderr[k]:.6f}, and the curve's is {P[k]:.6f}: fit the model to the "
                "curve, and simulate under the risk-neutral measure."
            )
