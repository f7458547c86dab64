"""One-month futures on the average of an overnight rate: SR1 on SOFR and ZQ on Fed Funds."""

import re
from typing import NoReturn

import numpy as np

from .. import _checks as check
from ..estimators import Estimator
from ..factors import check_model, convexity
from ..models import GaussianModel, Model
from ..simulation import Estimate
from .averages import one_period, simulate_average
from .book import check_market
from .curve import MarketCurve
from .dates import YEARS
from .fixings import Fixings
from .indices import CALENDARS, day_numbers
from .observations import Observations

CONTRACTS = {"SR1": "SOFR", "ZQ": "EFFR"}
DOLLARS_PER_POINT = 4167.0  # CME Group's contract unit for both

_UNDISCOUNTED = Estimator(lambda day: (day.R("Q"),), lambda F, R: (R, F))


def _month(contract: str, month: str, curve: MarketCurve, fixings: Fixings | None) -> Observations:
    check.choice("contract", contract, CONTRACTS)
    check_market(curve, fixings)
    match = re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", str(month))
    if not match or int(match[1]) not in YEARS:
        raise ValueError(f"month is {month!r}: pass it as YYYY-MM, such as '2025-03'.")

    def refuse(c: int, column: str, problem: str) -> NoReturn:
        raise ValueError(f"{contract} for month {month}: {problem}")

    start, end = day_numbers(np.datetime64(str(month)) + np.array([[0], [1]], "timedelta64[M]"))
    index = np.array([list(CALENDARS).index(CONTRACTS[contract])])
    return Observations(curve, fixings, refuse, index, start, end)


def futures_price(
    contract: str, month: str, curve: MarketCurve, model: Model, fixings: Fixings | None = None
) -> float:
    """100 less the risk-neutral mean of the calendar month's average rate in percent, unrounded.

    `contract` is "SR1" or "ZQ", and `month` is like "2025-03".
    """
    check_model(model)
    days = _month(contract, month, curve, fixings)
    k, weights = one_period(days, 0)
    log_gamma = model.log_gamma_futures(days.u[k], days.v[k])
    expected = days.rate[k] + convexity(log_gamma, days.rate[k], days.tau[k])
    return float(100 - 100 * np.average(expected, weights=weights))


def simulate_futures_price(
    contract: str,
    month: str,
    curve: MarketCurve,
    model: GaussianModel,
    fixings: Fixings | None = None,
    paths: int = 100_000,
    seed: int = 1,
) -> Estimate[float]:
    """`futures_price` as a plain average over antithetic risk-neutral paths."""
    days, index = _month(contract, month, curve, fixings), CONTRACTS[contract]
    rate = simulate_average(days, 0, index, model, None, _UNDISCOUNTED, paths, seed, "antithetic")
    return rate.weighted(-100, plus=100)
