"""The model that a file's swaption smiles imply."""

import numpy as np
import pandas as pd

from ...models import Model
from ..data.calendars import MODEL_YEAR
from ..data.curve import MarketCurve, check_market_curve
from ..data.indices import INDICES
from ..files.tenors import tenor_years
from ..files.vols import STRIKE, checked_vols
from .smile import SmileModel


def implied_model(curve: MarketCurve, vols: pd.DataFrame, a: float = 0.03) -> Model:
    """A model of log γ that takes its variances from the swaptions on one-year swaps.

    It uses every strike that passes the checks of `read_swaption_vols`. `a` says how bonds of other
    maturities move with that swap. The model prices forwards and books, but neither futures nor
    paths.
    """
    check_market_curve(curve)
    vols = checked_vols(vols, curve)
    quotes = vols[vols["tenor"] == "1Y"]
    if quotes.empty:
        raise ValueError("vols has no swaptions on one-year swaps: add rows whose tenor is 1Y.")
    expiry = np.array([tenor_years(name) for name in quotes["expiry"]])
    strike = quotes[STRIKE].to_numpy() if STRIKE in quotes else np.zeros(len(quotes))
    vol = quotes["normal_vol"].to_numpy()
    smiles = {}
    for u in np.unique(expiry).tolist():
        rows = np.flatnonzero(expiry == u)
        rows = rows[np.argsort(strike[rows])]
        if not strike[rows[0]] <= 0 <= strike[rows[-1]]:
            name = quotes["expiry"].iloc[rows[0]]
            raise ValueError(f"vols has no quote at the money for {name} into 1Y: add one.")
        smiles[u] = strike[rows] / 1e4, vol[rows]
    delta = MODEL_YEAR / INDICES[curve.index].year
    return SmileModel(curve.curves[curve.discount], smiles, a, delta)
