"""The columns of the table of swaption quotes, and the normal volatilities that we accept."""

import numpy as np
import pandas as pd

from .curve import MarketCurve

COLUMNS = ("expiry", "tenor", "normal_vol")
STRIKE = "strike_offset_bp"

# Our own round limits on the mean of a file's normal volatilities. Very low volatilities have come
# with low rates, so the lower limit depends on the level of rates.
HIGHEST_VOL = 0.025
LOWEST_VOL = 0.0045
LOWEST_VOL_AT_LOW_RATES = 0.001
LOW_RATES = 0.02


def level_of_rates(curve: MarketCurve) -> float:
    """Return the zero rate at ten years, or at the end of the curve if that comes sooner."""
    discounts = curve.curves[curve.discount]
    years = min(discounts.end, 10)
    return float(-np.log(discounts.discount(years)) / years)


def accepted_vols(curve: MarketCurve | None) -> tuple[float, float]:
    """Return the lowest and the highest normal volatility that we accept on this curve.

    With no curve, return the widest range that any curve would allow.
    """
    may_be_low = curve is None or level_of_rates(curve) < LOW_RATES
    return LOWEST_VOL_AT_LOW_RATES if may_be_low else LOWEST_VOL, HIGHEST_VOL


def at_the_money(vols: pd.DataFrame) -> pd.DataFrame:
    return vols[vols[STRIKE].fillna(0) == 0].drop(columns=STRIKE) if STRIKE in vols else vols
