"""Slow, direct computations that share no code with the package."""

import csv
import math
import warnings
from contextlib import contextmanager
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import QuantLib as ql
from scipy.integrate import quad

ROOT = Path(__file__).parents[1]
REFERENCE = Path(__file__).parent / "reference"
CASES = Path(__file__).parent / "cases"
CALENDARS = {
    "SOFR": ql.UnitedStates(ql.UnitedStates.SOFR),
    "EFFR": ql.UnitedStates(ql.UnitedStates.FederalReserve),
}


def reference(name):
    with open(REFERENCE / name) as file:
        return list(csv.DictReader(file))


def trade(start, end, **terms):
    usual = {"id": "x", "index": "SOFR", "frequency": "once", "roll": "unadjusted", "notional": 1e8}
    return pd.DataFrame([usual | {"start": str(start), "end": str(end)} | terms])


@contextmanager
def notices():
    """A list that holds, afterwards, the text of each warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield (said := [])
    said += [str(warning.message) for warning in caught]


def B(a, t):
    return -math.expm1(-a * t) / a if abs(a) > 1e-50 else t


def integral(f, low, high, steps=()):
    edges = [low, *(t for t in steps if low < t < high), high]
    return sum(quad(f, *piece, epsabs=1e-22, epsrel=1e-11)[0] for piece in pairwise(edges))


def sigma_P(a, sigma, rho=None):
    """The bond volatility of (12) on independent Brownian motions. sigma may hold functions."""
    root = np.linalg.cholesky(np.eye(len(a)) if rho is None else rho)

    def vector(s, T):
        levels = [x(s) if callable(x) else x for x in sigma]
        return np.array([x * B(k, T - s) for k, x in zip(a, levels, strict=True)]) @ root

    return vector


def log_gamma(vol, u, v, p=None, steps=()):
    """Proposition 5.3 by quadrature. With no payment date p, it is that of a future."""

    def integrand(s):
        return (vol(s, u) - vol(s, v)) @ ((0 if p is None else vol(s, p)) - vol(s, v))

    return integral(integrand, 0, u, steps)


def variance(vol, start, end, steps=()):
    def integrand(s):
        return np.sum((vol(s, end) - vol(s, max(s, start))) ** 2)

    return integral(integrand, 0, end, sorted([start, *steps]))


def within(value, expected, stderr, multiple=4.5):
    return bool(np.all(np.abs(np.subtract(value, expected)) <= multiple * np.abs(stderr) + 1e-13))


def assert_honest(scores):
    """Over n seeds, the standard deviation of unit normals has an error of 1 / √(2n)."""
    assert within(np.std(scores), 1, (2 * len(scores)) ** -0.5)
    assert within(np.mean(scores), 0, len(scores) ** -0.5)


def advance(index, day, n):
    """n business days from `day`. With n = 0, the business day on or before it."""
    day = CALENDARS[index].advance(ql.Date.from_date(day), n, ql.Days, ql.Preceding)
    return day.to_date()


def weights_by_calendar_day(index, start, end, lookback=0, shift=False, lockout=0):
    """How many days earn each fixing date's rate."""
    if shift and lookback:
        start, end, lookback = advance(index, start, -lookback), advance(index, end, -lookback), 0
    days = [advance(index, start + timedelta(n), 0) for n in range((end - start).days)]
    last = sorted(set(days))[-1 - lockout]
    fixings = [advance(index, min(day, last), -lookback) for day in days]
    return {day: fixings.count(day) for day in sorted(set(fixings))}


def expected_rates(index, days, today: date, log_P, history, vol, payment):
    """Each fixing date's (rate or forward, expected rate when paid)."""
    rates = []
    for day in days:
        if day < today:
            rates.append((history[day], history[day]))
            continue
        until = advance(index, day, 1)
        u, v, tau = (day - today).days / 365, (until - today).days / 365, (until - day).days / 360
        p = payment and (payment - today).days / 365
        growth = log_P(u) - log_P(v)
        rates.append((math.expm1(growth) / tau, math.expm1(growth + log_gamma(vol, u, v, p)) / tau))
    return np.array(rates).T
