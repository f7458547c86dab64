"""From legs to trades, and the question whether they belong together."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._book_options import Options
from ..._checks import Array
from ..data.questions import Entry, choice
from ..files.column_map import IGNORE
from ..files.sheet import Sheet
from .averages import SHORTCUTS


def net_by_trade(legs: pd.DataFrame) -> pd.DataFrame:
    """The sums of each trade's legs. An error in bp is the net money over the summed annuities."""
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
    for method in SHORTCUTS:
        if f"{method}_error_money" in legs:
            money = total(f"{method}_error_money")
            columns[f"{method}_error_bp"] = 1e4 * money / np.where(annuity > 0, annuity, 1)
            columns[f"{method}_error_money"] = money
    columns["accrued"] = total("accrued")
    columns["floor_value"] = total("floor_value")
    columns["annuity"] = annuity
    return pd.DataFrame(columns).assign(currency=legs["currency"].max())


def _across_dates(terms: pd.DataFrame) -> pd.Index:
    """The trades in which some of these legs face opposite ways and do not share their dates."""
    legs = terms[terms["trade"].duplicated(keep=False)]
    legs = legs.assign(side=np.sign(legs["notional"] * legs["gearing"]))
    kinds = legs.groupby("trade", sort=False)[["start", "end", "side"]].nunique()
    return kinds.index[(kinds["side"] > 1) & (kinds[["start", "end"]].max(axis=1) > 1)]


def _passing_by_netting(legs: pd.DataFrame, method: str, tolerance_bp: float) -> set[str]:
    """The trades that are within tolerance, and would not be with legs of other dates apart."""
    size = f"{method}_error_bp"
    whole = net_by_trade(legs)
    part = legs.groupby(["trade", "start", "end"], sort=False).ngroup().to_numpy()
    parts = net_by_trade(legs.assign(trade=part))
    in_failing_part = (parts[size].abs() > tolerance_bp).to_numpy()[part]
    within = whole.loc[whole[size].abs() <= tolerance_bp, "trade"]
    return set(within) & set(legs.loc[in_failing_part, "trade"])


def question_netting(
    sheet: Sheet, running: pd.DataFrame, priced: Iterable[pd.DataFrame | None], options: Options
) -> None:
    """Ask if a trade passes only by netting unlike legs, in any of the `priced` tables of legs.

    `running` has the terms of the legs with a coupon to pay. The tables are taken only if needed.
    """
    suspects = () if sheet["trade"].mapped else _across_dates(running)
    passing: set[str] = set()
    for legs in priced if len(suspects) else ():
        if legs is not None:
            own = legs[legs["trade"].isin(suspects) & (legs["coupons"] > 0)]
            passing |= _passing_by_netting(own, options.method, options.tolerance_bp)
    rows = sheet["trade"].rows_with(passing)
    if not rows.any():
        return
    problem = (
        "nets legs that face opposite ways and do not share their dates, and only that keeps them "
        "within tolerance. If they are one trade, choose trade."
    )
    if "id" in sheet:
        problem += f" If the column says something else, such as their type, choose {IGNORE}."
    answers = choice("trade", IGNORE) if "id" in sheet else choice("trade")
    sheet.ask(sheet.about(rows, "trade", problem), sheet.entry("trade", Entry(answers)))
