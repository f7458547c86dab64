"""What the review says of each leg and each trade."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._book_options import Options
from ..data.indices import INDICES
from ..pricing.netting import net_by_trade
from .calls import Book

# A trade's or a leg's status, from the most pressing to the least
STATUSES = ("outside", "no value", "incomplete", "depends", "within", "set aside", "paid off")


@dataclass(frozen=True)
class Rows:
    """What became of each row of the trades file, other than its header and blank ones."""

    priced: int
    paid_off: int
    set_aside: int
    skipped: int


def count_rows(legs: pd.DataFrame, aside: pd.DataFrame, skipped: int) -> Rows:
    running = int((legs["coupons"] > 0).sum())
    return Rows(running, len(legs) - running, len(aside), skipped)


def status(tables: Sequence[pd.DataFrame | None], options: Options) -> Any:
    """Return each leg's status, given the table of legs under each model of the verdict.

    A leg is within or outside tolerance only if it is so under all the models. A table is None if
    its model exceeded its limits, and then no leg can be shown to be within tolerance.
    """
    priced = [table for table in tables if table is not None]
    error = np.array([table[f"{options.method}_error_bp"] for table in priced])
    limit = options.tolerance_bp
    cases = {
        "paid off": priced[0]["coupons"] == 0,
        "no value": np.isnan(error).any(axis=0),
        "outside": (error > limit).all(axis=0) | (error < -limit).all(axis=0),
        "within": (np.abs(error) <= limit).all(axis=0) & (len(priced) == len(tables)),
    }
    return np.select(list(cases.values()), list(cases), "depends")


def desk_differences(legs: pd.DataFrame) -> dict[str, pd.Series]:
    """Return each leg's `desk_pv` less our exact value, and less our unweighted value."""
    if "desk_pv" not in legs:
        return {}
    from_exact = legs["desk_pv"] - legs["present_value"]
    return {
        "desk_difference": from_exact,
        "desk_difference_unweighted": from_exact - legs["unweighted_error_money"],
    }


def legs_set_aside(book: Book) -> pd.DataFrame:
    """List the legs that are not priced, each with the reason.

    A leg makes the verdict `incomplete` if it may be averaged and is still running.
    """
    legs = book.terms[book.terms["reason"] != ""].reset_index(drop=True)
    paid_by = legs["end"] + pd.to_timedelta(2 * legs["payment_lag"] + 7, "D")  # at the very latest
    paid_off = paid_by < pd.Timestamp(book.curve.valuation_date)
    return legs[["id", "trade", "reason"]].assign(incomplete=legs["averaged"] & ~paid_off)


def _own_currencies(terms: pd.DataFrame) -> pd.Series:
    """Return the currency of each trade whose legs name exactly one, and omit the other trades."""
    of_index = terms["index"].map({name: index.currency for name, index in INDICES.items()})
    stated = ~terms["currency"].isin(["", "$"])  # a dollar sign does not say which dollar
    named = terms[["trade"]].assign(currency=terms["currency"].where(stated, of_index))
    named = named.dropna().drop_duplicates()
    return named.drop_duplicates("trade", keep=False).set_index("trade")["currency"]


def every_trade(book: Book, legs: pd.DataFrame, aside: pd.DataFrame) -> pd.DataFrame:
    """Return each trade's sums and the status of its worst leg, in the order of the file."""
    priced = net_by_trade(legs).set_index("trade")
    worst = legs["status"].map(STATUSES.index).groupby(legs["trade"]).min()
    priced["status"] = worst.map(dict(enumerate(STATUSES)))
    trades = priced.reindex(book.terms["trade"].unique())
    own_currency = _own_currencies(book.terms).reindex(trades.index, fill_value="")
    trades["currency"] = np.where(trades["legs"].notna(), book.currency, own_currency)
    trades = trades.fillna({"legs": 0, "status": "set aside"})

    lacks_a_leg = trades.index.isin(aside.loc[aside["incomplete"], "trade"])
    might_pass = trades["status"].isin(["within", "depends", "paid off"])
    trades.loc[lacks_a_leg & might_pass, "status"] = "incomplete"
    reasons = aside["id"] + ": " + aside["reason"]
    by_trade = reasons.groupby(aside["trade"]).agg(" ".join)
    trades["set_aside"] = by_trade.reindex(trades.index, fill_value="")
    trades = trades.astype({"legs": int, "coupons": "Int64"})
    return trades.rename_axis("trade").reset_index()
