"""The trades file: one floating leg a row."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ..indices import INDICES
from .dates import YEARS, read_dates, tenor
from .numerals import Kind, read_numbers
from .sheet import FilePath, key, read_sheet

REQUIRED = ("id", "index", "start", "end", "frequency", "notional")
DEFAULTS: dict[str, Any] = {
    "roll": "modified_following",
    "payment_lag": 0,
    "lookback": 0,
    "observation_shift": False,
    "lockout": 0,
    "gearing": 1.0,
    "spread_bp": 0.0,
}
DAY_COUNTS = ("payment_lag", "lookback", "lockout")
MAX_DAY_COUNT = 100

_SPELLINGS = {
    "id": ("trade id",),
    "start": ("start date",),
    "end": ("end date",),
    "notional": ("notional usd",),
    "spread_bp": ("spread bps",),
}
# To ignore one of these would misprice the trade, and to accept it would be a guess at its unit.
_OTHER_NAMES = {
    "payment_lag": "lag paylag paydelay paymentdelay paymentoffset",
    "lookback": "observationlag",
    "observation_shift": "shift obsshift",
    "lockout": "cutoff ratecutoff",
    "gearing": "leverage multiplier",
    "spread_bp": "spread margin",
    "roll": "rollconvention businessdayconvention bdc",
}
_KINDS = {
    "notional": Kind(large=True),
    "gearing": Kind({"%": -2}, blank=DEFAULTS["gearing"]),
    "spread_bp": Kind({"bp": 0, "%": 2}, blank=DEFAULTS["spread_bp"], large=True),
    **{name: Kind(blank=DEFAULTS[name]) for name in DAY_COUNTS},
}


def _keyword(meanings: Mapping[str, Any], advice: str) -> Callable[[str], Any]:
    def parse(cell: str) -> Any:
        if key(cell) not in meanings or (cell and not key(cell)):
            raise ValueError(f"is not understood. Write {advice}.")
        return meanings[key(cell)]

    return parse


def _frequency(cell: str) -> str:
    words = {"once": "once", "monthly": "1M", "quarterly": "3M", "semiannual": "6M", "annual": "1Y"}
    try:
        return words.get(key(cell)) or tenor(cell)
    except ValueError:
        raise ValueError("is not a frequency. Write one such as 3M or 1Y, or once.") from None


_ROLLS = {"modifiedfollowing": "modified_following", "unadjusted": "unadjusted"}
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0"), False)
_WORDS = {
    "index": _keyword({key(name): name for name in INDICES}, "SOFR or EFFR"),
    "frequency": _frequency,
    "roll": _keyword(_ROLLS | {"": DEFAULTS["roll"]}, "modified_following or unadjusted"),
    "observation_shift": _keyword(_ANSWERS | {"": DEFAULTS["observation_shift"]}, "yes or no"),
}


def fail(trades: pd.DataFrame, i: int, column: str, problem: str) -> NoReturn:
    """Refuse the trade at position i."""
    place = f"{trades.attrs.get('file', 'trades')}, row {trades.index[i]}, column '{column}'"
    raise ValueError(f"{place}: {problem}") from None


def checked(trades: pd.DataFrame) -> pd.DataFrame:
    """A copy with every term filled in and valid. Users may have edited the table since reading."""
    if not isinstance(trades, pd.DataFrame) or trades.empty or {*REQUIRED} - {*trades.columns}:
        raise ValueError(f"trades needs rows with {', '.join(REQUIRED)}: use read_trades.")
    trades = trades.assign(**{name: DEFAULTS[name] for name in DEFAULTS if name not in trades})

    def refuse(bad: Any, column: str, problem: str) -> None:
        if np.any(bad):
            value = trades[column].iloc[i := int(np.argmax(bad))]
            shown = value.date() if isinstance(value, pd.Timestamp) else value
            fail(trades, i, column, f"'{shown}' {problem}")

    trades["id"] = ids = trades["id"].astype(str)
    refuse(ids.fillna("") == "", "id", "is empty. Give each trade an id.")
    if (again := ids.duplicated()).any():
        row = trades.index[ids == ids[again].iloc[0]][0]
        refuse(again, "id", f"is a duplicate of row {row}. Give each its own id.")
    for column, parser in _WORDS.items():
        meaning = {}
        for value in trades[column].unique():
            try:
                meaning[value] = parser(str(value))
            except ValueError as error:
                refuse(trades[column].isin([value]), column, str(error))
        trades[column] = trades[column].map(meaning)
    for column in ("start", "end"):
        dates = pd.to_datetime(trades[column], format="ISO8601", errors="coerce")
        refuse(~dates.dt.year.isin(YEARS), column, "is not a date. Write it as YYYY-MM-DD.")
        trades[column] = dates.dt.tz_localize(None).dt.normalize()
    refuse(trades["end"] <= trades["start"], "end", "is not after the start. Correct the dates.")
    for column in _KINDS:
        values = pd.to_numeric(trades[column], errors="coerce").astype(float)
        refuse(~np.isfinite(values), column, "is not a number. Write one such as 1234.5.")
        if column in DAY_COUNTS:
            advice = f"is no number of business days. Write a whole number up to {MAX_DAY_COUNT}."
            refuse(~values.isin(range(MAX_DAY_COUNT + 1)), column, advice)
        trades[column] = values.astype(int) if column in DAY_COUNTS else values
    return trades


def read_trades(
    path: FilePath, *, dayfirst: bool | None = None, decimal: str | None = None
) -> pd.DataFrame:
    """Read legs into a table with all terms filled in, indexed by their rows in the file.

    `dayfirst` and `decimal` settle the order of day and month, and the decimal mark, where the
    file leaves them open.
    """
    terms = [*REQUIRED, *DEFAULTS]
    sheet = read_sheet(path, {name: _SPELLINGS.get(name, ()) for name in terms})
    suspects = {other: term for term, others in _OTHER_NAMES.items() for other in others.split()}
    sheet.select(REQUIRED, DEFAULTS, suspects)
    columns: dict[str, Any] = {"id": [str(cell) for cell in sheet.text("id")]}
    columns |= {name: sheet.parse(name, parser) for name, parser in _WORDS.items()}
    columns["start"], columns["end"] = read_dates(sheet, ["start", "end"], dayfirst)
    columns |= read_numbers(sheet, _KINDS, decimal)
    trades = pd.DataFrame(columns, pd.Index(sheet.rows, name="row"))[terms]
    trades.attrs["file"] = sheet.file
    return checked(trades)
