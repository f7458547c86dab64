"""The average of one dated period by Monte Carlo, as a check on the closed form."""

import numpy as np

from ...curves import Curve
from ...models import GaussianModel
from ...models.bonds import check_simulable
from ...montecarlo.day import Day
from ...montecarlo.estimate import Estimate
from ...montecarlo.estimators import Estimator, Ratio
from ...montecarlo.simulator import Simulation
from .rates import DailyRates
from .windows import Windows

# Once the variance of the log discount factor reaches this, `late_less_prompt` is a weak check.
VOLATILE_DISCOUNT = 0.5


def late_less_prompt(day: Day) -> Ratio:
    """Estimate the expected rate as F_k plus the effect of its payment delay.

    That effect is the rate's value when paid with the coupon, less its value when paid as soon as
    it has accrued.
    """
    delay = day.deflator_from_T_e() - day.deflator_from_T_k()
    return Ratio(above=[day.F + day.under_Q.R() * delay])


def undiscounted(day: Day) -> Ratio:
    """Estimate the rate's risk-neutral expectation, which is what a future needs."""
    return Ratio(above=[day.under_Q.R()])


def simulate_average(
    windows: Windows,
    rates: DailyRates,
    c: int,
    curve: Curve,
    model: GaussianModel,
    payment: float | None,
    estimator: Estimator,
    paths: int,
    seed: int,
    sampling: str = "plain",
) -> Estimate[float]:
    """Simulate the average of period c. The known fixings enter as they are."""
    check_simulable(model)
    rows, days = windows.one(c)
    weights = days / windows.length[c]
    known = rows < windows.unfixed[c]
    fixed = float(weights[known] @ rates.rate[rows[known]])
    if known.all():
        return Estimate(fixed, stderr=0.0, paths=0, _errors=np.zeros(2))
    k = rows[~known]
    u, v = rates.u[k], rates.v[k]
    bank = estimator is late_less_prompt
    simulation = Simulation(model, curve, u, v, payment or v[-1], [estimator], bank=bank)
    (run,) = simulation.run(paths, seed, sampling)
    # The simulator's rates accrue over model time, and the index's by its own day count.
    return run.weighted(weights[~known] * (v - u) / rates.tau[k], plus=fixed)
