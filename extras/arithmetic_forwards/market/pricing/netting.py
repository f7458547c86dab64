"""Add up the legs of each trade."""

import numpy as np
import pandas as pd

from ..._checks import Array
from .averages import APPROXIMATIONS


def net_by_trade(legs: pd.DataFrame) -> pd.DataFrame:
    """Return the sums over each trade's legs.

    A trade's error in bp is its net error in money divided by the sum of its legs' annuities.
    """
    trade, names = pd.factorize(legs["trade"])

    def total(column: str) -> Array:
        return np.bincount(trade, legs[column], minlength=len(names)).astype(float)

    annuity = total("annuity")
    columns = {
        "trade": names,
        "legs": np.bincount(trade),
        "coupons": total("coupons").astype(int),
        "present_value": total("present_value"),
    }
    for method in APPROXIMATIONS:
        if f"{method}_error_money" in legs:
            money = total(f"{method}_error_money")
            columns[f"{method}_error_bp"] = 1e4 * money / np.where(annuity > 0, annuity, 1)
            columns[f"{method}_error_money"] = money
    columns["accrued"] = total("accrued")
    columns["floor_value"] = total("floor_value")
    columns["annuity"] = annuity
    return pd.DataFrame(columns).assign(currency=legs["currency"].max())
