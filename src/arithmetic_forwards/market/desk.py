"""A trading system's own present values, beside ours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .averages import METHODS

MATCH = 0.1  # of the unweighted method's gross error: what a matching method may leave unexplained


@dataclass(frozen=True)
class Desk:
    """Sums over the `legs` that have a `desk_pv`: difference = averaging + unexplained.

    `distances` has each method's summed distance from the desk's values. `match` is the nearest,
    or empty if it is not near enough or the methods cannot be told apart.
    """

    legs: int
    difference: float
    averaging: float
    unexplained: float
    distances: dict[str, float]
    match: str


def desk_columns(legs: pd.DataFrame, method: str) -> dict[str, pd.Series]:
    difference = legs["desk_pv"] - legs["present_value"]
    averaging = legs[f"{method}_error_money"].where(difference.notna())
    parts = {
        "difference": difference,
        "averaging": averaging,
        "unexplained": difference - averaging,
    }
    return {f"desk_{name}": values for name, values in parts.items()}


def compare_desk(legs: pd.DataFrame) -> Desk | None:
    """From legs with their `desk_columns`."""
    if "desk_pv" not in legs or (given := legs[legs["desk_pv"].notna()]).empty:
        return None
    distances = {"exact": float(given["desk_difference"].abs().sum())}
    for method in METHODS[1:]:
        rest = given["desk_difference"] - given[f"{method}_error_money"]
        distances[method] = float(rest.abs().sum(skipna=False))
    nearest = min(distances, key=lambda method: np.nan_to_num(distances[method], nan=np.inf))
    near = distances[nearest] < MATCH * given["unweighted_error_money"].abs().sum()
    difference, averaging, unexplained = (
        float(given[f"desk_{name}"].sum(skipna=False))
        for name in ("difference", "averaging", "unexplained")
    )
    return Desk(len(given), difference, averaging, unexplained, distances, nearest if near else "")
