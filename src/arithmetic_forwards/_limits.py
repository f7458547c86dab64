"""The limits that catch input in the wrong units, such as percent or days.

Such input would otherwise give a number that means nothing. The calculator on the site has the same
limits, in docs/site/static/calculator/inputs.js.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Array, no_overflow

LONGEST_PERIOD = 10  # years
LAST_YEAR = 100  # the latest end of a period or of a simulated path
# The latest maturity of a bond, and the latest time that a model may be asked about.
LAST_MATURITY = 200
# The largest standard deviation of the short rate after one year. The note's ten models reach 0.11,
# and the worst combination of their parameters reaches 0.16.
LARGEST_MOVE = 0.2
# A shorter horizon counts as this many years, because one central bank meeting may bring months of
# variance in a single day.
SHORTEST_TIME = 0.25
# This lies above the major markets' normal volatilities, and below their shifted-Black ones.
MARKET_VOL = 0.03
LARGEST_ADJUSTMENT = 0.5  # the largest convexity adjustment of a daily rate, as a decimal

_IN_YEARS = "pass times in years from today, such as days / 365, and not days or dates."
_ROUNDING = 1e-9
# The limits have a margin for day counts. Ten calendar years come to 10.15 when their days are
# divided by 360, and 100 years come to 100.07 when they are divided by 365.
_LENGTH_MARGIN = 1.02
_YEAR_MARGIN = 1.001


def check_year(name: str, times: ArrayLike, last: int = LAST_YEAR) -> None:
    """Refuse times beyond the year `last`."""
    latest = np.asarray(times).max(initial=0)
    if latest > last * _YEAR_MARGIN:
        raise ValueError(f"{name} reaches year {latest:g}, which is beyond {last}: {_IN_YEARS}")


def check_length(name: str, years: ArrayLike) -> None:
    """Refuse a period, or a time from fixing to payment, that is longer than any coupon's."""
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
    """Refuse an implausibly large convexity adjustment.

    A model and a period may each be within their own limits, and still be absurd together.
    """
    largest = np.maximum.reduce(np.abs(adjustment), axis=None, initial=0)
    if not largest <= LARGEST_ADJUSTMENT:  # written this way round so that NaN fails too
        no_overflow(adjustment)
        raise ValueError(
            f"The model gives a daily rate a convexity adjustment of {100 * largest:.3g} "
            f"percentage points, and the limit is {100 * LARGEST_ADJUSTMENT:g}: use a lower "
            "volatility, more mean reversion, or a shorter or earlier period."
        )
