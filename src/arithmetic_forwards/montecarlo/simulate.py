"""The factors 𝒜_k and the forward F_a by Monte Carlo, as in Section 4 of the note."""

from collections.abc import Sequence

import numpy as np

from .. import _checks as check
from .._checks import Array
from ..approximations import METHODS, check_nonzero
from ..curves import Curve
from ..factors import KNOT_METHODS, daily_forwards
from ..models import GaussianModel
from ..periods import Period
from .estimate import Estimate, divided
from .estimators import BY_NAME, Estimator, risk_neutral
from .simulator import Simulation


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
    """Return a Monte Carlo `Estimate` of the K arithmetic factors 𝒜_k.

    If the paths are too few for a reliable standard error, it is NaN, and the estimate's `reason`
    says how many to use.

    Parameters
    ----------
    model : a `HullWhite`, `G2pp` or `GaussianModel`.
    paths : the number of paths, at least 100, or 200 with antithetic sampling.
    estimator : one of `ESTIMATORS`. "product" is (8), with both variables normalised by their
        sample means. "quotient" is (4), with the known F_k as its denominator. "quotient_common" is
        (4), with both means taken on common random numbers.
    sampling : "plain" for pseudo-random sampling, "antithetic" or "sobol". The last two round
        `paths` up to whole pairs or scramblings.
    workers : the number of threads, all cores by default. It never changes the result.

    Raises
    ------
    ValueError : for any other model, and for input that `arithmetic_factors` refuses, such as a
        forward F_k of zero.
    """
    check.choice("estimator", estimator, BY_NAME)
    runs = compare_estimators(
        model, curve, period, paths, seed, [estimator], sampling, workers=workers
    )
    return runs[estimator]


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
    """Return a dict with the result of `simulate_factors` for each name in `estimators`.

    The estimators share one set of paths. Only "risk_neutral" has a set of its own, since it also
    simulates the bank account. The other arguments are those of `simulate_factors`.
    """
    return compare_path_counts(
        model, curve, period, [paths], seed, estimators, sampling, workers=workers
    )[0]


def compare_path_counts(
    model: GaussianModel,
    curve: Curve,
    period: Period,
    counts: Sequence[int],
    seed: int = 1,
    estimators: Sequence[str] = ("quotient", "product"),
    sampling: str = "plain",
    *,
    workers: int | None = None,
) -> list[dict[str, Estimate[Array]]]:
    """Return a list with the result of `compare_estimators` at each number of paths in `counts`.

    The results equal those of separate calls. A larger run begins with the paths of a smaller one,
    and here the shared paths are simulated only once.
    """
    if np.ndim(counts) != 1 or len(counts) == 0:
        raise ValueError(f"counts is {counts!r}: give a list of numbers of paths.")
    if isinstance(estimators, str):
        raise ValueError(f"estimators is one name: pass a list, such as [{estimators!r}].")
    estimators = list(estimators)
    for name in estimators:
        check.choice("estimator", name, BY_NAME)
    F = daily_forwards(curve, period)
    check_nonzero(F, range(period.K))
    u, v = period.T[:-1], period.T[1:]

    distinct = dict.fromkeys(BY_NAME[name] for name in estimators)
    without_bank = [each for each in distinct if each is not risk_neutral]
    with_bank = [each for each in distinct if each is risk_neutral]
    runs: list[dict[Estimator, Estimate[Array]]] = [{} for _ in counts]
    for group in (without_bank, with_bank):
        if group:
            simulation = Simulation(model, curve, u, v, period.end, group, bank=group is with_bank)
            results = simulation.runs(counts, seed, sampling, workers)
            for run, rates in zip(runs, results, strict=True):
                run.update(zip(group, rates, strict=True))
    return [{name: divided(run[BY_NAME[name]], F) for name in estimators} for run in runs]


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
    """Return a Monte Carlo `Estimate` of the arithmetic forward F_a = Σ τ_k 𝒜_k F_k / τ.

    The symbols are those of `arithmetic_forward`, and the arguments those of `simulate_factors`.

    With `method` "exact", every day is simulated. "linear", "piecewise" and "one_point" simulate
    only the one or two days that they need, and estimate that approximation's forward, so the
    standard error leaves out the approximation's own error. "exact" and "one_point" work even where
    a forward F_k is zero.
    """
    check.choice("estimator", estimator, BY_NAME)
    check.choice("method", method, ("exact", *KNOT_METHODS))
    F = daily_forwards(curve, period)
    if not METHODS[method].knots(period):  # there is nothing to approximate
        method = "exact"
    days = METHODS[method].knots(period)
    weights = METHODS[method].forward_weights(period, F)

    u, v = period.T[:-1][days], period.T[1:][days]
    bank = estimator == "risk_neutral"
    simulation = Simulation(model, curve, u, v, period.end, [BY_NAME[estimator]], bank)
    (rates,) = simulation.run(paths, seed, sampling, workers)

    # F_a is the unweighted average, plus the weighted adjustments c_k = E[R_k] - F_k.
    unweighted = np.average(F, weights=period.tau)
    return rates.weighted(weights, plus=unweighted - np.sum(weights * F[days]))
