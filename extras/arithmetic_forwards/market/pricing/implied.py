"""The model that a file's swaption smiles imply."""

import numpy as np
import pandas as pd

from ...models import Model
from ..data.calendars import MODEL_YEAR
from ..data.curve import MarketCurve
from ..data.indices import INDICES
from ..data.tenors import tenor_years
from ..data.vols import STRIKE
from .smile import SmileModel


def smile_model(curve: MarketCurve, vols: pd.DataFrame, a: float) -> Model:
    """Build the model of `implied_model`, from quotes that have already been checked."""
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
