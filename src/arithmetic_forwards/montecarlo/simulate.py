"""The one Monte Carlo loop behind every estimator."""

import warnings
from collections import deque
from collections.abc import Sequence
from contextlib import closing
from itertools import chain, pairwise
from typing import Any

import numpy as np

from .. import _checks as check
from .._checks import Array
from ..curves import Curve
from ..factors import KNOT_METHODS, check_nonzero, daily_forwards, period_knots
from ..models import GaussianModel
from ..models.bonds import check_simulable
from ..periods import Period
from .day import Coefficients, Day
from .draws import MAX_GROUPS, MIN_GROUPS, Block, Draws
from .estimate import Estimate, divided, from_sums
from .estimators import BY_NAME, NEED_BANK_ACCOUNT, Estimator
from .pool import map_blocks
from .stepper import Stepper

MIN_PATHS = 100  # or antithetic pairs: with fewer, the standard error understates the error
MAX_DAYS = 40_000
SUMS = 500_000  # days x groups: long periods get fewer groups, to bound memory
# A simulated denominator whose F_k lies within this many standard errors of 0 makes a ratio with
# heavy tails and no honest error. Such days use F_k + numerator - denominator, with the same limit.
SAFE_DENOMINATOR = 5
HEAVY_TAIL = 0.5  # the variance of the log of the bank account


def _warn_of_heavy_tail(variance: float, paths: int) -> None:
    """The discount is lognormal, and a sample finds its variance only from about e^4v paths on."""
    if variance > HEAVY_TAIL and np.log(paths / MIN_PATHS) < 4 * variance:
        warnings.warn(
            f"The log of the bank account has a variance of {variance:.2g}, so {paths:,} paths "
            "may understate the standard error of risk_neutral: use estimator='product'.",
            RuntimeWarning,
            stacklevel=4,
        )


def _rates(above: int, F: Array, sums: Array, counts: Array) -> Estimate[Array]:
    """F_k times a ratio of means, whose first `above` variables make up its numerator."""
    if above == len(sums):
        return from_sums(lambda means: means.prod(axis=0), sums, counts)
    noise = from_sums(lambda means: means.prod(axis=0), sums[above:], counts).stderr
    safe = (np.abs(F) > SAFE_DENOMINATOR * noise + 1e-15)[:, None]

    def rates(means: Any) -> Any:
        top, bottom = means[:above].prod(axis=0), means[above:].prod(axis=0)
        ratio = top / np.where(safe, bottom, 1)
        return np.where(safe, F[:, None] * ratio, F[:, None] + top - bottom)

    return from_sums(rates, sums, counts)


def simulate_rates(
    model: GaussianModel,
    curve: Curve,
    u: Array,
    v: Array,
    payment: float,
    estimators: Sequence[Estimator],
    paths: int,
    seed: int,
    sampling: str = "plain",
    workers: int | None = None,
) -> list[Estimate[Array]]:
    """Estimate the expected rate of each day from u to v, in order, when paid at `payment`.

    The estimators share their paths, so all or none of them must need the bank account.
    """
    check_simulable(model)
    paths, K = check.whole("paths", paths, MIN_PATHS * (1 + (sampling == "antithetic"))), len(u)
    if K > MAX_DAYS:
        raise ValueError(f"The period has {K:,} days: simulate at most {MAX_DAYS:,}.")
    coefficients = Coefficients(model, curve, u, v, payment)
    bank = estimators[0] in NEED_BANK_ACCOUNT
    if bank:
        _warn_of_heavy_tail(float(model.integral_variance(0, payment)), paths)
    times = np.unique(np.r_[u, v, [payment] if bank else []])
    stepper, day_from = Stepper(model, times, bank), dict(zip(u, range(K), strict=True))
    groups = int(np.clip(SUMS // K, MIN_GROUPS, MAX_GROUPS))
    draws = Draws(sampling, paths, seed, len(times), stepper.d, groups)
    origin = np.zeros((stepper.d, 1))  # a trial path: it counts the variables and fills the caches
    with np.errstate(all="ignore"):
        trials = [
            estimator(Day(coefficients, 0, origin, origin, origin[0])) for estimator in estimators
        ]
    edges = np.cumsum([len(ratio.above) + len(ratio.below) for ratio in trials])

    @np.errstate(all="ignore")
    def work(block: Block) -> Array:
        final, sums = origin[0], np.empty((edges[-1], K, block.width))
        if bank:  # walking twice is cheaper than keeping every day until B(T_e) is known
            final = deque(stepper.walk(draws.of(block), block.paths), maxlen=1)[0][-1]
        steps = pairwise(stepper.walk(draws.of(block), block.paths))
        for t, (start, end) in zip(times, steps, strict=False):
            if (k := day_from.get(t)) is not None:
                day = Day(coefficients, k, start, end, final)
                sides = (side for estimator in estimators for side in estimator(day))
                for j, values in enumerate(chain.from_iterable(sides)):
                    np.add.reduce(values.reshape(block.rows, block.width), out=sums[j, k])
        return sums

    sums, counts = np.zeros((edges[-1], K, draws.groups)), np.zeros(draws.groups)
    with closing(map_blocks(work, draws, sums.nbytes, workers)) as results:
        for block, result in results:
            first = block.first % draws.groups
            group = slice(first, first + block.width)
            sums[:, :, group] += check.no_overflow(result)
            counts[group] += block.rows
    parts = zip(trials, np.split(sums, edges[:-1]), strict=True)
    return [_rates(len(ratio.above), coefficients.F, own, counts) for ratio, own in parts]


def simulate_factors(
    model: GaussianModel,
    curve: Curve,
    period: Period,
    paths: int = 100_000,
    seed: int = 1,
    estimator: str = "product",
    sampling: str = "plain",
    *,
    workers: int | None = None,
) -> Estimate[Array]:
    """Estimate the K factors 𝒜_k by Monte Carlo.

    Parameters
    ----------
    estimator : one of `ESTIMATORS`. "product" is (8) with sample means as normalisers,
        "quotient" is (4) with the known F_k below, and "quotient_common" is (4) with both means
        taken on common random numbers
    sampling : "plain", "antithetic" or "sobol"
    workers : the number of threads, all cores by default; it never changes the result
    """
    check.choice("estimator", estimator, BY_NAME)
    how = paths, seed, [estimator], sampling
    return compare_estimators(model, curve, period, *how, workers=workers)[estimator]


def compare_estimators(
    model: GaussianModel,
    curve: Curve,
    period: Period,
    paths: int = 100_000,
    seed: int = 1,
    estimators: Sequence[str] = ("quotient", "product"),
    sampling: str = "plain",
    *,
    workers: int | None = None,
) -> dict[str, Estimate[Array]]:
    """`simulate_factors` for each of several estimators, with the paths drawn only once."""
    for name in estimators:
        check.choice("estimator", name, BY_NAME)
    F, found = daily_forwards(curve, period), dict[Estimator, Estimate[Array]]()
    check_nonzero(F, range(period.K))
    days = period.T[:-1], period.T[1:], period.end
    distinct = dict.fromkeys(BY_NAME[name] for name in estimators)
    for bank in (False, True):
        if group := [each for each in distinct if (each in NEED_BANK_ACCOUNT) == bank]:
            rates = simulate_rates(model, curve, *days, group, paths, seed, sampling, workers)
            found |= zip(group, rates, strict=True)
    return {name: divided(found[BY_NAME[name]], F) for name in estimators}


def simulate_forward(
    model: GaussianModel,
    curve: Curve,
    period: Period,
    paths: int = 100_000,
    seed: int = 1,
    estimator: str = "product",
    sampling: str = "plain",
    *,
    workers: int | None = None,
    method: str = "exact",
) -> Estimate[float]:
    """Estimate F_a = Σ τ_k 𝒜_k F_k / τ, with the factors of `simulate_factors`.

    `method` "exact" simulates every day. "linear", "piecewise" and "one_point" step straight to
    their knots, and the standard error leaves out the approximation's own error. "exact" and
    "one_point" work where a forward F_k is zero.
    """
    check.choice("estimator", estimator, BY_NAME)
    check.choice("method", method, ("exact", *KNOT_METHODS))
    F, tau = daily_forwards(curve, period), period.end - period.start
    days, worth = list(range(period.K)), period.tau
    if method != "exact" and period.K > 1:
        days, worth = period_knots(method, F, period)
    how = [BY_NAME[estimator]], paths, seed, sampling, workers
    u, v = period.T[:-1][days], period.T[1:][days]
    (rates,) = simulate_rates(model, curve, u, v, period.end, *how)
    return rates.weighted(
        worth / tau, plus=(np.sum(period.tau * F) - np.sum(worth * F[days])) / tau
    )
