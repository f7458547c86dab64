"""Which legs we price, and why the others are set aside."""

from collections import Counter

import numpy as np
import pandas as pd

from ... import _checks as check
from ..data.indices import BY_CURRENCY, INDICES
from ..data.questions import Unanswered
from ..data.remedies import option

# The kinds of leg that may have an averaging error, but that we cannot price
_UNPRICED = {
    "foreign": "{index} is an overnight index that we do not price.",
    "unclear": "{index} may be a term rate or compounded, or may be averaged daily.",
    "open": "{index} may be compounded or averaged. Say which, in a column 'averaging'.",
    "unknown": "{index} is not an index that we know, so it may be averaged daily.",
    "blank": "It has no index, so it may be averaged. For a fixed leg, write fixed as its index, "
    "or map the column that says so to fixed_or_float.",
    "in advance": "Its rate is fixed in advance, from the previous period, "
    "and we do not price such legs.",
    "period floor": "Its floor is on the period's average, which we do not price.",
    "roll day": "Its roll day differs from the day of its end date, and we "
    "can only count periods back from the end date.",
}


def _currency_of_run(legs: Counter[str], currency: str | None, file: str) -> str:
    """Return the currency to price, or ask if there are several and the user chose none.

    `legs` counts the legs that could be priced in each currency.
    """
    if currency:
        check.choice("currency", currency.upper(), BY_CURRENCY)
        return currency.upper()
    commonest_first = legs.most_common()
    if len(legs) > 1:
        counts = ", ".join(f"{count:,} in {name}" for name, count in commonest_first)
        text = (
            f"{file} has averaged legs in several currencies: {counts}. A run prices only one "
            "currency, on that currency's curve. For the commonest, give "
            f"{option('currency', commonest_first[0][0])}."
        )
        raise Unanswered([text])
    return commonest_first[0][0] if legs else ""


def set_aside(trades: pd.DataFrame, currency: str | None) -> tuple[pd.DataFrame, str]:
    """Return why each leg is set aside, and the currency of the run.

    The table's `reason` is empty for a leg that is priced. Its `averaged` is False for a leg that
    has no averaging error, and so cannot make the verdict incomplete. The currency is empty if the
    user chose none and no leg is priced.
    """
    index = trades["index"].to_numpy()
    kind = trades["kind"].to_numpy()
    averaging = trades["averaging"].to_numpy()
    reason = np.full(len(trades), "", dtype=object)
    averaged = np.ones(len(trades), dtype=bool)

    def rule(applies: object, why: str, has_error: bool = True) -> None:
        """Set aside the legs to which this is the first rule that applies."""
        rows = np.flatnonzero(np.asarray(applies))
        rows = rows[reason[rows] == ""]
        if rows.size:
            reason[rows] = [why.format_map(leg) for leg in trades.iloc[rows].to_dict("records")]
            averaged[rows] = has_error

    rule(kind == "contrary", "Its {averaging} averaging contradicts its index, {index}.")
    rule(averaging == "fixed", "A fixed leg has no averaging error.", has_error=False)
    rule(averaging == "compounded", "A compounded leg has no averaging error.", has_error=False)
    rule(kind == "term", "{index} is a term rate, with no daily averaging.", has_error=False)
    for name, why in _UNPRICED.items():
        rule(kind == name, why)
    rule(trades["cap"] != "", "It has a cap ({cap}), which we do not price.")

    index_currency = np.full(len(trades), "", dtype=object)
    for name, record in INDICES.items():
        on_index = index == name
        if not on_index.any():
            continue
        index_currency[on_index] = record.currency
        spellings = ["", record.currency]
        if record.currency in ("USD", "CAD"):
            spellings.append("$")
        other_currency = on_index & ~trades["currency"].isin(spellings)
        rule(
            other_currency,
            f"Its currency {{currency}} contradicts {name}, which is in {record.currency}.",
        )
        basis = f"ACT/{record.year}"
        other_basis = on_index & ~trades["day_count"].isin(["", basis])
        rule(other_basis, f"Its day count {{day_count}} contradicts {name}, which is {basis}.")

    present = Counter(index_currency[reason == ""])
    currency = _currency_of_run(present, currency, trades.attrs["file"])
    for other in set(present) - {currency}:
        rule(index_currency == other, f"It is in {other}, and this run is in {currency}.")
    return pd.DataFrame({"reason": reason, "averaged": averaged}, trades.index), currency
