"""The terms of each leg, from the cells of a file or of a DataFrame."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import is_numeric_dtype

from ..._checks import Array
from ..data.questions import Unanswered, ask
from . import directions, leg_kinds, words
from .dates import read_dates
from .headings import CURRENCIES, does_not_apply, is_blank, is_missing, key, plain
from .leg_columns import missing_terms, question_leg_columns
from .numerals import MONEY_SIGN, MONEY_UNITS, RATE_UNITS, Kind, bare, read_numbers
from .sheet import Sheet
from .titles import question_scale
from .vocabulary import REQUIRED_OF_TRADES as REQUIRED

ALWAYS = (
    *REQUIRED,
    *("roll", "payment_lag", "lookback", "observation_shift", "lockout", "gearing", "spread_bp"),
)
# `read_trades` returns these terms, and those in MAY_RULE_OUT, only if the file has them.
IF_GIVEN = (
    *("direction", "averaging", "trade", "floor", "cap", "currency", "day_count", "calendar"),
    *("end_of_month", "desk_pv"),
)
MAY_RULE_OUT = ("in_advance", "period_floor", "roll_day")  # `Book` folds these into `kind`
DAY_COUNTS = ("payment_lag", "lookback", "lockout")
MAX_DAY_COUNT = 100
MAX_GEARING = 20  # for a column whose heading does not say gearing, such as Multiplier
MAX_FLOOR = 0.1
SURELY_DECIMAL = 0.05  # a floor this large with no unit could also be in percent
_NO_TRADE = re.compile(
    r"\W*(notassigned|not?[ _-]\D+|stand[ -]?alone|default|xx+|"
    r"un(assign|defin|link|match|specifi|group)ed)?\W*|\\n"
)


def _says_no_limit(cell: str) -> bool:
    """Say whether a cell states that there is no floor, or no cap."""
    no = r"no?|false|no(floor|cap)|un(floored|capped)"
    return does_not_apply(cell) or re.fullmatch(no, key(cell)) is not None


def _has_no_digit(cell: str) -> bool:
    return is_missing(cell) or re.search(r"\d", cell) is None


_KINDS = {
    "notional": Kind(MONEY_UNITS, large=True),
    "gearing": Kind({"%": -2, "x": 0, "decimal": 0}, blank=1.0),
    "spread_bp": Kind({"bp": 0, "%": 2, "decimal": 4}, blank=0.0, large=True),
    **dict.fromkeys(DAY_COUNTS, Kind({"days": 0}, blank=0)),
    "floor": Kind(RATE_UNITS, blank=math.nan, is_blank=_says_no_limit),
    "desk_pv": Kind(MONEY_UNITS, blank=math.nan, is_blank=_has_no_digit, large=True),
}


def _settle_headings(sheet: Sheet) -> None:
    """Decide what the provisional terms `deal`, `spread` and `roll_convention` stand for.

    A deal's number serves as the id, unless the legs have ids of their own, in which case it names
    the trade. A column `spread` must have a unit in its heading or its cells.
    """
    if "deal" in sheet and "id" not in sheet:
        sheet.terms["id"] = sheet.terms.pop("deal")
    elif "deal" in sheet and "trade" not in sheet:
        sheet.terms["trade"] = sheet.terms.pop("deal")
    unitless = "spread" in sheet and "spread_bp" not in sheet
    if unitless:
        sheet.terms["spread_bp"] = sheet.terms.pop("spread")
    sheet.terms.pop("deal", None)
    sheet.terms.pop("spread", None)
    leg_kinds.settle_roll_convention(sheet)
    if unitless:
        _require_a_unit_of_spread(sheet)


def _require_a_unit_of_spread(sheet: Sheet) -> None:
    zero = sheet.parse("spread_bp", lambda cell: not cell.strip("0.,"), dtype=bool)
    no_unit = bare(sheet, "spread_bp") & ~zero
    if no_unit.any():
        in_bp, in_percent, as_decimals = (
            sheet.advice("spread_bp", ours)
            for ours in ("spread_bp", "spread_bp (%)", "spread_bp (decimal)")
        )
        problem = (
            f"has no unit. If the column is in basis points, give {in_bp}. If it is in percent, "
            f"give {in_percent}. If it is in decimals, give {as_decimals}."
        )
        ask(sheet.about(no_unit, "spread_bp", problem))


def _ids(sheet: Sheet, trade: NDArray[Any]) -> NDArray[Any]:
    """Return the legs' ids. If the file names only trades, number the legs within each trade."""
    if "id" not in sheet:
        sheet.refuse(
            sheet.text("trade") == "", "trade", "cannot name a trade. Give each trade a name."
        )
        names = pd.Series(sheet.parse("trade", str))
        numbered = names + "/" + (names.groupby(names).cumcount() + 1).astype(str)
        return numbered.where(names.duplicated(keep=False), names).to_numpy()
    ids = sheet.parse("id", str)
    sheet.refuse(
        ids == "",
        "id",
        "cannot identify a leg, since an id must not be empty. Give each leg an id.",
    )
    again = pd.Index(ids).duplicated()
    if again.any() and key(sheet["id"].heading).startswith("leg"):  # numbered within each trade
        ids = np.where(trade == "", ids, trade + "/" + ids)
        again = pd.Index(ids).duplicated()
    if again.any():
        row = sheet.rows[ids.tolist().index(ids[again][0])]
        advice = sheet.advice("id", "trade")
        problem = f"is a duplicate of row {row}. If these are one trade's legs, give {advice}."
        sheet.refuse(again, "id", problem)
    return ids


def _trade(cell: str) -> str:
    """Return a trade's name, or "" if the cell is blank or a placeholder."""
    return "" if is_blank(cell) or _NO_TRADE.fullmatch(plain(cell)) else str(cell)


def _names(sheet: Sheet) -> dict[str, NDArray[Any]]:
    """Return each leg's `id` and `trade`. A leg with no trade forms one, named after its id."""
    trade = sheet.parse("trade", _trade)
    ids = _ids(sheet, trade)
    alone = trade == ""
    trade = np.where(alone, ids, trade)
    if not alone.all():
        while (joins := alone & pd.Index(trade).duplicated(keep=False)).any():
            trade[joins] += " (alone)"
    return {"id": ids, "trade": trade}


def _checked_floors(sheet: Sheet, floors: Array) -> Array:
    """Check the floors' units, and return the floors with NaN where there is none.

    Some systems write a large negative number to mean that there is no floor.
    """
    unitless = bare(sheet, "floor")
    floors = np.where(floors <= np.where(unitless, -99, -0.99), np.nan, floors)
    size = np.abs(floors)
    too_large = size > MAX_FLOOR
    if is_numeric_dtype(sheet["floor"].values):  # in Python, every rate is a decimal
        sheet.refuse(too_large, "floor", "is too large for a decimal. Write 0.005 for 0.5%.")
        return floors
    sheet.refuse(too_large & ~unitless, "floor", "is beyond 10%. Check its unit.")
    unitless &= sheet.active
    if (too_large & unitless).any():
        sheet.ask_unit(too_large & unitless, "floor", "is too large for a decimal.", "%", "bp")
    else:
        high = (size >= SURELY_DECIMAL) & unitless
        sheet.ask_unit(
            high,
            "floor",
            "has no unit, and would be an unusually high floor if it were a decimal.",
            "%",
            "decimal",
        )
    return floors


def _numbers(sheet: Sheet, decimal: str | None) -> dict[str, Array]:
    gearing = sheet["gearing"]
    # A multiplier may also be a contract's size, such as 1,000 or 1,000,000.
    surely_gearing = gearing.mapped or "gearing" in key(gearing.heading)
    kinds = dict(_KINDS)
    if not surely_gearing and sheet.delimiter in ("", ","):
        kinds["gearing"] = replace(kinds["gearing"], large=True)
    numbers = read_numbers(sheet, kinds, decimal)
    too_large = (np.abs(numbers["gearing"]) > MAX_GEARING) & (not surely_gearing)
    if too_large.any():
        remedy = sheet.which_unit(["gearing"], "%")
        sheet.refuse(
            too_large, "gearing", f"is too large for a gearing, which multiplies the rate. {remedy}"
        )
        numbers["gearing"][too_large] = 1
    for term in ("lookback", "lockout"):  # FpML writes a backward offset as negative
        numbers[term] = np.abs(numbers[term])
    for term in DAY_COUNTS:
        advice = (
            f"is not a valid number of business days. Write a whole number up to {MAX_DAY_COUNT}."
        )
        sheet.refuse(~np.isin(numbers[term], range(MAX_DAY_COUNT + 1)), term, advice)
        numbers[term] = np.clip(numbers[term], 0, MAX_DAY_COUNT).astype(int)
    numbers["floor"] = _checked_floors(sheet, numbers["floor"])
    question_scale(sheet, numbers["notional"])
    return numbers


def _currencies(sheet: Sheet) -> NDArray[Any]:
    """Return each leg's currency, from its own column or from the notional's cell or heading."""
    stated = sheet.parse_words("currency", words.currency)
    notional = sheet["notional"]
    in_heading = min(notional.units & {"$", *CURRENCIES.split()}, default="")
    signs = (MONEY_SIGN.search(plain(cell)) for cell in notional.cells)
    marks = [sign[0] if sign else in_heading for sign in signs]
    codes = {mark: words.currency(mark) for mark in set(marks)}
    marked = notional.spread([codes[mark] for mark in marks])
    clash = (stated != "") & (marked != "") & (marked != "$") & (marked != stated)
    clash &= ~((stated == "$") & np.isin(marked, ["USD", "CAD"]))
    sheet.refuse(clash, "currency", "is not the currency of the notional. Correct one of them.")
    return np.where(stated == "", marked, stated)


def _caps(sheet: Sheet) -> NDArray[Any]:
    """Return each leg's cap as it is written, or "" if it has none.

    A zero counts as no cap, because some systems write it for that.
    """
    missing = sheet.parse("cap", is_missing, dtype=bool)
    sheet.refuse(
        missing, "cap", "says that the cap is not known. Give the cap, or write - if there is none."
    )
    caps = sheet.parse("cap", lambda cell: "" if _says_no_limit(cell) else cell)
    zero = sheet.parse("cap", lambda cell: bool(re.fullmatch(r"0[.,]?0* ?%?", cell)), dtype=bool)
    if zero.any():
        sheet.notice(
            int(zero.argmax()), "cap", "was read as no cap, and so was any other cap of zero."
        )
    return np.where(zero, "", caps)


def _schedule_terms(sheet: Sheet, dayfirst: bool | None) -> dict[str, NDArray[Any]]:
    frequency = sheet.parse_words("frequency", words.frequency, "once")
    start, end = read_dates(sheet, ["start", "end"], dayfirst)
    sheet.refuse(end <= start, "end", "is not after the start. Correct the dates.")
    roll_day = sheet.parse_words("roll_day", words.roll_day)
    end_of_month = sheet.parse_words("end_of_month", words.answer).astype(bool)
    return {
        "start": start.astype("datetime64[s]"),
        "end": end.astype("datetime64[s]"),
        "frequency": frequency,
        "roll": sheet.parse_words("roll", words.roll, "modified_following"),
        "calendar": sheet.parse_words("calendar", words.calendar),
        "end_of_month": end_of_month,
        "roll_day": roll_day,
    }


def _terms(sheet: Sheet, dayfirst: bool | None, decimal: str | None) -> dict[str, Any]:
    _settle_headings(sheet)
    question_leg_columns(sheet)
    sheet.require([term for term in REQUIRED if term in sheet])
    terms: dict[str, Any] = _names(sheet)
    terms |= leg_kinds.read_kinds(sheet, terms["trade"])
    terms |= _schedule_terms(sheet, dayfirst)
    terms |= _numbers(sheet, decimal)
    terms["observation_shift"] = sheet.parse_words("observation_shift", words.answer).astype(bool)
    terms["day_count"] = sheet.parse_words("day_count", words.day_count)
    terms["currency"] = _currencies(sheet)
    terms["cap"] = _caps(sheet)
    terms["in_advance"] = leg_kinds.read_in_advance(sheet)
    terms["period_floor"] = leg_kinds.read_period_floor(sheet, np.isfinite(terms["floor"]))

    notional = terms["notional"]
    signs = directions.read_directions(sheet, notional, terms["averaging"] == "fixed")
    terms["notional"] = np.where(signs == 0, notional, signs * np.abs(notional))
    terms["direction"] = np.array(["pay", "", "receive"], dtype=object)[signs + 1]
    return terms


def legs_of(sheet: Sheet, dayfirst: bool | None, decimal: str | None) -> pd.DataFrame:
    """Read every term of every leg. Afterwards, `sheet.terms` has only the columns that we read."""
    sheet.join_unit("frequency")
    terms = _terms(sheet, dayfirst, decimal)
    if missing_terms(sheet):  # stop, with all that was asked about the columns that we have
        raise Unanswered([])
    columns = [*ALWAYS, *IF_GIVEN, "kind", *MAY_RULE_OUT]
    trades = pd.DataFrame({term: terms[term] for term in columns}, pd.Index(sheet.rows))
    trades.attrs = {"file": sheet.file}
    return trades
