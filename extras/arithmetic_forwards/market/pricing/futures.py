"""One-month futures on the average of an overnight rate: SR1 on SOFR and ZQ on Fed Funds."""

import re

import numpy as np

from ... import _checks as check
from ...factors import convexity
from ...models import GaussianModel, Model
from ...models.base import check_model
from ...montecarlo.estimate import Estimate
from ..data.calendars import YEARS, day_numbers
from ..data.curve import MarketCurve, check_market_curve, in_currency
from ..data.fixings import Fixings
from ..data.indices import INDICES
from ..data.problems import RowError
from ..data.questions import answered
from .rates import DailyRates, daily_rates
from .simulated import simulate_average, undiscounted
from .windows import Periods, Windows

CONTRACTS = {"SR1": "SOFR", "ZQ": "EFFR"}
DOLLARS_PER_POINT = 4167.0  # CME Group's contract unit for both


def _month(
    contract: str, month: str, curve: MarketCurve, fixings: Fixings | None
) -> tuple[Windows, DailyRates]:
    check.choice("contract", contract, CONTRACTS)
    check_market_curve(curve)
    curve = in_currency(curve, "USD")
    match = re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", str(month))
    if not match or int(match[1]) not in YEARS:
        raise ValueError(f"month is {month!r}: pass it as YYYY-MM, such as '2025-03'.")
    first_day = np.array([str(month)], dtype="datetime64[M]")
    start, end = day_numbers(first_day), day_numbers(first_day + np.timedelta64(1, "M"))
    index = np.array([list(INDICES).index(CONTRACTS[contract])])
    windows = Windows(Periods(index, start, end), int(day_numbers(curve.valuation_date)))
    with answered():
        try:
            return windows, daily_rates(windows, curve, fixings)
        except RowError as error:
            raise ValueError(f"{contract} for month {month}: {error}") from None


def futures_price(
    contract: str, month: str, curve: MarketCurve, model: Model, fixings: Fixings | None = None
) -> float:
    """Return the unrounded price of a one-month future.

    The price is 100 less the risk-neutral expectation of the calendar month's average rate, in
    percent.

    `contract` is "SR1" or "ZQ", and `month` is like "2025-03".
    """
    check_model(model)
    windows, rates = _month(contract, month, curve, fixings)
    k, weights = windows.one(0)
    log_gamma = model.log_gamma_futures(rates.u[k], rates.v[k])
    expected = rates.rate[k] + convexity(log_gamma, rates.rate[k], rates.tau[k])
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
    """Estimate `futures_price` as a sample mean over antithetic risk-neutral paths."""
    windows, rates = _month(contract, month, curve, fixings)
    rate = simulate_average(
        windows,
        rates,
        c=0,
        curve=curve.for_index(CONTRACTS[contract]),
        model=model,
        payment=None,
        estimator=undiscounted,
        paths=paths,
        seed=seed,
        sampling="antithetic",
    )
    return rate.weighted(-100, plus=100)
