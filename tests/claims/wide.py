"""Two families of seeded cases, for the searches in this folder. docs/claims.md describes both.

`draw_stress` tries to break a claim with models far from any market's, mostly on near periods.
`draw_market` goes where a desk's coupons are.
"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import oracles

import arithmetic_forwards as af

DAY = 1 / 360


@dataclass(frozen=True)
class Case:
    a: list[float]
    sigma: list
    rho: float  # 0 with one factor
    meetings: bool
    flat: bool
    curve: af.DiscountCurve
    period: af.Period

    @property
    def correlation(self):
        return np.eye(1) if len(self.a) == 1 else np.array([[1, self.rho], [self.rho, 1]])

    @cached_property
    def model(self):
        return af.GaussianModel(self.a, self.sigma, self.correlation)

    @property
    def given(self):
        return self.model, self.curve, self.period

    @property
    def F(self):
        return af.daily_forwards(self.curve, self.period)

    @property
    def length(self):
        return self.period.end - self.period.start

    @property
    def equal_days(self):
        return np.ptp(self.period.tau) < 1e-12

    @property
    def steps(self):
        """The times at which a volatility jumps."""
        return list(self.sigma[0].times) if self.meetings else []

    @property
    def sigma_P(self):
        """The bond volatility, for the oracles' quadrature."""
        return oracles.sigma_P(self.a, self.sigma, self.correlation)

    @cached_property
    def exact(self):
        return af.arithmetic_forward(*self.given)

    def error(self, method):
        """A method's forward less the exact one."""
        return af.arithmetic_forward(*self.given, method) - self.exact

    def left(self, method):
        """The share of the unweighted error that a method leaves."""
        return self.error(method) / self.error("unweighted")


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def at_meetings(sigma, first, gap, end):
    """The variance of a constant sigma, all of it on the days of the meetings."""
    days = np.arange(first, end / DAY + gap, gap)
    times = np.sort(np.r_[days, days + 1]) * DAY
    return af.PiecewiseConstant(times, [0] + [sigma * np.sqrt(gap), 0] * len(days))


def draw_period(rng, latest):
    first_day = 0 if rng.random() < 0.25 else round(log_uniform(rng, 1, latest / DAY))
    days = rng.integers(28, 361)
    return af.Period.daily(first_day * DAY, (first_day + days) * DAY)


def draw_curve(rng, period, flat):
    """Forwards from -2% to 8%, which move by up to 3% a year inside the period."""
    level = rng.uniform(-0.02, 0.08)
    slope = 0 if flat else rng.uniform(-0.03, 0.03)
    return af.DiscountCurve(
        period.T, np.exp(-level * period.T - slope * (period.T - period.start) ** 2 / 2)
    )


def draw_stress(rng):
    factors = rng.choice([1, 2], p=[1 / 3, 2 / 3])
    a = [rng.uniform(0, 1), log_uniform(rng, 0.3, 20)][:factors]
    sigma = [log_uniform(rng, 0.003, 0.05) for _ in a]
    rho = rng.uniform(-1, 1) if factors == 2 else 0
    meetings = rng.random() < 1 / 3
    period = draw_period(rng, latest=2 if meetings else 30)
    if meetings:
        gap = rng.integers(28, 61)
        first = rng.integers(1, 21)  # so that rates move in the shortest period from today
        sigma = [at_meetings(each, first, gap, period.end) for each in sigma]
    flat = rng.random() < 0.5
    return Case(a, sigma, rho, meetings, flat, draw_curve(rng, period, flat), period)


def draw_weekdays(rng, latest):
    """One to twelve months of business days. One weekday in 25 is a holiday."""
    first_day = 0 if rng.random() < 0.15 else round(latest / DAY * rng.random() ** 2)
    days = np.arange(30 * rng.integers(1, 13) + 1)
    is_open = ((days + rng.integers(5)) % 7 < 5) & (rng.random(len(days)) > 0.04)
    is_open[0] = True
    return af.Period((first_day + days[is_open]) * DAY)


def draw_steps(rng, period, flat):
    """Forwards that start from -0.5% to 6%, and rise or fall by 25 bp every 45 days."""
    level = rng.uniform(-0.005, 0.06)
    steps = np.floor((period.T[:-1] - period.start) / (45 * DAY) + rng.random()).astype(int)
    moves = 0 * steps if flat else np.r_[0, rng.choice([-0.0025, 0.0025], 9).cumsum()][steps]
    log_growth = np.cumsum(np.r_[level * period.start, (level + moves) * period.tau])
    return af.DiscountCurve(period.T, np.exp(-log_growth))


def draw_market(rng):
    if rng.random() < 0.5:
        a = [rng.uniform(0, 0.2)]
        rho = 0
    else:
        a = [rng.uniform(0, 0.1), rng.uniform(0.2, 1.5)]
        rho = rng.uniform(-1, -0.6)
    sigma = [rng.uniform(0.005, 0.02) for _ in a]
    meetings = rng.random() < 0.25
    period = draw_weekdays(rng, latest=5 if meetings else 30)
    if meetings:
        first = rng.integers(1, 15)  # so that rates move in the shortest period from today
        sigma = [at_meetings(each, first, 45, period.end) for each in sigma]
    flat = rng.random() < 0.2
    return Case(a, sigma, rho, meetings, flat, draw_steps(rng, period, flat), period)


def cases(draw, count, where=lambda case: True, seed=1):
    """The first `count` cases of a family that meet a claim's conditions."""
    rng = np.random.default_rng(seed)
    found = []
    while len(found) < count:
        case = draw(rng)
        if where(case):
            found.append(case)
    return found


stress = partial(cases, draw_stress)
market = partial(cases, draw_market)
