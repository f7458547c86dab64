"""The limits beyond which input is a slip of units, and would give a number that means nothing.

The calculator on the site has the same ones, in docs/site/static/calculator/inputs.js.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Array, no_overflow

LONGEST_PERIOD = 10  # years
LAST_YEAR = 100  # of a period or a path
LAST_MATURITY = 200  # of a bond, and of any time that a model is asked about
# The standard deviation of a rate after one year. The most in the note's ten models is 0.11, and
# the most that their parameters allow in any mix is 0.16.
LARGEST_MOVE = 0.2
SHORTEST_TIME = 0.25  # years: a meeting may bring months of variance in one day
MARKET_VOL = 0.03  # above the major markets' normal volatilities, and below shifted-Black ones
LARGEST_ADJUSTMENT = 0.5  # of a rate, for its late payment

_IN_YEARS = "pass times in years from today, such as days / 365, and not days or dates."
_ROUNDING = 1e-9
# Ten calendar years are 10.15 when their days are divided by 360, and 100 are 100.07 over 365.
_LENGTH_MARGIN = 1.02
_YEAR_MARGIN = 1.001


def check_year(name: str, times: ArrayLike, last: int = LAST_YEAR) -> None:
    """Refuse times beyond the year `last`."""
    latest = np.asarray(times).max(initial=0)
    if latest > last * _YEAR_MARGIN:
        raise ValueError(f"{name} reaches year {latest:g}, which is beyond {last}: {_IN_YEARS}")


def check_length(name: str, years: ArrayLike) -> None:
    """Refuse a period, or a wait for a payment, that is longer than any coupon's."""
    longest = np.asarray(years).max(initial=0)
    if longest > LONGEST_PERIOD * _LENGTH_MARGIN:
        raise ValueError(
            f"{name} is {longest:g} years long, which is over {LONGEST_PERIOD}: {_IN_YEARS} "
            "Check both its start and its end."
        )


def check_variance(t: float, variance: float, remedy: str) -> None:
    """Refuse a rate whose variance has grown by more than LARGEST_MOVE² a year until t."""
    most = LARGEST_MOVE**2 * max(t, SHORTEST_TIME)
    if variance > most * (1 + _ROUNDING):
        raise ValueError(
            f"The model's rate has a standard deviation of {100 * np.sqrt(variance):.3g}% by year "
            f"{t:.3g}. The limit at that horizon is {np.sqrt(most):.0%}, which is already far "
            f"above the note's models and any market: {remedy}"
        )


def check_adjustment(adjustment: Array) -> None:
    """Refuse a model and a period that are each within their limits, and absurd together."""
    largest = np.maximum.reduce(np.abs(adjustment), axis=None, initial=0)
    if not largest <= LARGEST_ADJUSTMENT:  # which NaN is not
        no_overflow(adjustment)
        raise ValueError(
            f"The model gives a daily rate a convexity adjustment of {100 * largest:.3g} "
            f"percentage points, and the limit is {100 * LARGEST_ADJUSTMENT:g}: use a lower "
            "volatility, more mean reversion, or a shorter or earlier period."
        )
