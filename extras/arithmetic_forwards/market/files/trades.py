"""The trades file: one leg a row. A DataFrame takes the same road as a file."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._checks import Array, Flags
from ..data.problems import notice
from ..data.questions import Entry, choice, reading
from . import directions, leg_kinds, words
from .column import Column
from .column_map import IGNORE, OK, ColumnMap, as_typed
from .dates import read_dates
from .headings import CURRENCIES, does_not_apply, is_blank, is_missing, key, plain
from .layout import read_sheet
from .numerals import (
    MONEY_SIGN,
    MONEY_UNITS,
    RATE_UNITS,
    Kind,
    bare,
    read_numbers,
)
from .origin import Origin
from .sheet import IF_A_LABEL, ColumnError, Sheet, headings
from .source import FilePath
from .titles import question_scale
from .unread import leave_unread, question_cells, question_columns, read_known_words, unread_columns
from .vocabulary import REQUIRED_OF_TRADES as REQUIRED
from .vocabulary import TRADES

ALWAYS = (
    *REQUIRED,
    *("roll", "payment_lag", "lookback", "observation_shift", "lockout", "gearing", "spread_bp"),
)
# `read_trades` returns these, and then the next, only if the file has them.
IF_GIVEN = (
    *("direction", "averaging", "trade", "floor", "cap", "currency", "day_count", "calendar"),
    *("end_of_month", "desk_pv"),
)
MAY_RULE_OUT = ("in_advance", "period_floor", "roll_day")  # a book has them as a leg's `kind`
DAY_COUNTS = ("payment_lag", "lookback", "lockout")
MAX_DAY_COUNT = 100
MAX_GEARING = 20  # under any heading but `gearing` itself
MAX_FLOOR = 0.1
_NO_TRADE = re.compile(
    r"\W*(notassigned|not?[ _-]\D+|stand[ -]?alone|default|xx+|"
    r"un(assign|defin|link|match|specifi|group)ed)?\W*|\\n"
)


def _says_no_limit(cell: str) -> bool:
    """Whether a cell says that there is no floor, or no cap."""
    no = r"no?|false|no(floor|cap)|un(floored|capped)"
    return does_not_apply(cell) or re.fullmatch(no, key(cell)) is not None


def _has_no_digit(cell: str) -> bool:
    return is_missing(cell) or re.search(r"\d", cell) is None


def _doubt_floor(value: Decimal) -> str | None:
    stands_for_none = value <= -99
    if abs(value) > MAX_FLOOR and not stands_for_none:
        return "is too large for a decimal. Add the unit % or bp."
    return None


_KINDS = {
    "notional": Kind(MONEY_UNITS, large=True),
    "gearing": Kind({"%": -2, "x": 0, "decimal": 0}, blank=1.0),
    "spread_bp": Kind({"bp": 0, "%": 2, "decimal": 4}, blank=0.0, large=True),
    **dict.fromkeys(DAY_COUNTS, Kind({"days": 0}, blank=0)),
    "floor": Kind(RATE_UNITS, blank=math.nan, is_blank=_says_no_limit, doubt=_doubt_floor),
    "desk_pv": Kind(MONEY_UNITS, blank=math.nan, is_blank=_has_no_digit, large=True),
}


def _settle_headings(sheet: Sheet) -> None:
    """A deal's number is the id unless legs have their own. A spread needs a unit somewhere."""
    if "deal" in sheet and "id" not in sheet:
        sheet.terms["id"] = sheet.terms.pop("deal")
    elif "deal" in sheet and "trade" not in sheet:
        if len(sheet["deal"].cells) < len(sheet.rows):
            notice(f"{sheet.place(None, 'deal')}: legs that share it are netted as one trade.")
        sheet.terms["trade"] = sheet.terms.pop("deal")
    unitless = "spread" in sheet and "spread_bp" not in sheet
    if unitless:
        sheet.terms["spread_bp"] = sheet.terms.pop("spread")
    sheet.terms.pop("deal", None)
    sheet.terms.pop("spread", None)
    leg_kinds.settle_roll_convention(sheet)
    sheet.dispensable = [term for term in sheet.terms if not _is_needed(sheet, term)]
    if unitless:
        _require_a_unit_of_spread(sheet)


def _require_a_unit_of_spread(sheet: Sheet) -> None:
    zero = sheet.parse("spread_bp", lambda cell: not cell.strip("0.,"), dtype=bool)
    no_unit = bare(sheet, "spread_bp")
    if not (no_unit & ~zero).any():
        return
    if sheet.in_another_sense(no_unit, "spread_bp"):
        text = f"{sheet.about(no_unit, 'spread_bp', 'has no unit. Which is it?')} {IF_A_LABEL}"
        answers = choice("spread_bp", "spread_bp (%)", "spread_bp (decimal)", IGNORE)
        sheet.leave_out("spread_bp", text, Entry(answers))
    else:
        problem = f"has no unit. If it is in bp, give {sheet.advice('spread_bp', 'spread_bp')}."
        sheet.refuse(no_unit, "spread_bp", problem)


def _ids(sheet: Sheet, trade: NDArray[Any]) -> NDArray[Any]:
    """The legs' ids. Where there are only trades, their legs are numbered."""
    if "id" not in sheet:
        sheet.refuse(sheet.text("trade") == "", "trade", "is no name. Give each trade one.")
        names = pd.Series(sheet.parse("trade", str))
        numbered = names + "/" + (names.groupby(names).cumcount() + 1).astype(str)
        return numbered.where(names.duplicated(keep=False), names).to_numpy()
    ids = sheet.parse("id", str)
    sheet.refuse(ids == "", "id", "is no id, and must not be empty. Give each leg one.")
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
    """A trade's name, or nothing for a cell that says that there is none."""
    return "" if is_blank(cell) or _NO_TRADE.fullmatch(plain(cell)) else str(cell)


def _question_trade_zero(sheet: Sheet) -> None:
    """Trades may be numbered from 0, but systems also write it for a leg that is in none."""
    column = sheet["trade"]
    zeros = [cell for cell in column.cells if re.fullmatch(r"0+(\.0)?|-1(\.0)?", cell)]
    rows = column.rows_with(zeros)
    if rows.sum() > 1 and not column.mapped:
        problem = "may name a trade whose legs are netted (ok), or mean that there is none."
        sheet.ask_meaning(rows, "trade", problem, OK, "none")


def _names(sheet: Sheet) -> dict[str, NDArray[Any]]:
    """Each leg's `id` and `trade`. A leg with no trade is one by itself, named by its id."""
    trade = sheet.parse("trade", _trade)
    ids = _ids(sheet, trade)
    alone = trade == ""
    trade = np.where(alone, ids, trade)
    if not alone.all():
        while (joins := alone & pd.Index(trade).duplicated(keep=False)).any():
            trade[joins] += " (alone)"
    return {"id": ids, "trade": trade}


def _numbers(sheet: Sheet, decimal: str | None) -> dict[str, Array]:
    gearing = sheet["gearing"]
    # A multiplier may also be a contract's size, such as 1,000 or 1,000,000.
    surely_gearing = gearing.mapped or "gearing" in key(gearing.heading)
    kinds = dict(_KINDS)
    if not surely_gearing and sheet.delimiter in ("", ","):
        kinds["gearing"] = replace(kinds["gearing"], large=True)
    numbers = read_numbers(sheet, kinds, decimal)

    def limit(term: str, bad: Flags, problem: str) -> None:
        sheet.refuse_or_leave_out(bad, term, problem)
        if term not in sheet:
            numbers[term] = np.full(len(sheet.rows), kinds[term].blank, dtype=float)

    too_large = (np.abs(numbers["gearing"]) > MAX_GEARING) & (not surely_gearing)
    limit("gearing", too_large, "is too large to multiply a rate.")
    for term in DAY_COUNTS:
        advice = f"is no number of business days. Write a whole number up to {MAX_DAY_COUNT}."
        limit(term, ~np.isin(numbers[term], range(MAX_DAY_COUNT + 1)), advice)
        numbers[term] = np.clip(numbers[term], 0, MAX_DAY_COUNT).astype(int)
    numbers["floor"][numbers["floor"] <= -0.99] = np.nan  # a system's "none"
    limit("floor", np.abs(numbers["floor"]) > MAX_FLOOR, "is beyond 10%. Check its unit.")
    question_scale(sheet, numbers["notional"])
    return numbers


def _currencies(sheet: Sheet) -> NDArray[Any]:
    """Each leg's currency, from its own column or from the notional's cell or heading."""
    stated = read_known_words(sheet, "currency", words.currency)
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
    """Each leg's cap as it is written. Systems fill in a zero where there is none."""
    caps = sheet.parse("cap", lambda cell: "" if _says_no_limit(cell) else cell)
    zero = sheet.parse("cap", lambda cell: bool(re.fullmatch(r"0[.,]?0* ?%?", cell)), dtype=bool)
    if zero.any():
        sheet.notice(int(zero.argmax()), "cap", "was read as no cap, here and in any other row.")
    return np.where(zero, "", caps)


def _schedule_terms(sheet: Sheet, dayfirst: bool | None) -> dict[str, NDArray[Any]]:
    frequency = sheet.parse("frequency", words.frequency, "once")
    start, end = read_dates(sheet, ["start", "end"], dayfirst)
    sheet.refuse(end <= start, "end", "is not after the start. Correct the dates.")
    roll_day = read_known_words(sheet, "roll_day", words.roll_day)
    end_of_month = read_known_words(sheet, "end_of_month", words.answer).astype(bool)
    return {
        "start": start.astype("datetime64[s]"),
        "end": end.astype("datetime64[s]"),
        "frequency": frequency,
        "roll": sheet.parse("roll", words.roll, "modified_following"),
        "calendar": read_known_words(sheet, "calendar", words.calendar),
        "end_of_month": end_of_month,
        "roll_day": roll_day,
    }


def _terms(sheet: Sheet, dayfirst: bool | None, decimal: str | None) -> dict[str, Any]:
    _settle_headings(sheet)
    sheet.require([term for term in REQUIRED if term != "id" or "trade" not in sheet])
    question_columns(sheet, unread_columns(sheet, sheet.terms))
    terms: dict[str, Any] = _names(sheet)
    terms |= leg_kinds.read_kinds(sheet)
    for term in sheet.terms.keys() - {*REQUIRED, "trade", "desk_pv"}:
        leave_unread(sheet, term, is_missing)
    terms |= _schedule_terms(sheet, dayfirst)
    terms |= _numbers(sheet, decimal)
    terms["observation_shift"] = sheet.parse("observation_shift", words.answer, False, bool)
    terms["day_count"] = read_known_words(sheet, "day_count", words.day_count)
    terms["currency"] = _currencies(sheet)
    terms["cap"] = _caps(sheet)
    terms["in_advance"] = leg_kinds.read_in_advance(sheet)
    terms["period_floor"] = leg_kinds.read_period_floor(sheet, np.isfinite(terms["floor"]))

    notional = terms["notional"]
    signs = directions.read_directions(sheet, notional, terms["averaging"] == "fixed")
    terms["notional"] = np.where(signs == 0, notional, signs * np.abs(notional))
    terms["direction"] = np.array(["pay", "", "receive"], dtype=object)[signs + 1]
    return terms


def _is_needed(sheet: Sheet, term: str) -> bool:
    """Whether the run cannot do without a term's column, or the user surely means it to be read."""
    column = sheet[term]
    by_our_name = term in ALWAYS and key(column.heading) == key(term)
    return term in (*REQUIRED, "trade") or column.mapped or by_our_name


def legs_of(sheet: Sheet, dayfirst: bool | None, decimal: str | None) -> pd.DataFrame:
    """Every term of every leg. Afterwards `sheet.terms` has just the columns that were read."""
    sheet.join_unit("frequency")
    try:
        terms = _terms(sheet, dayfirst, decimal)
    except ColumnError as fault:
        if not any(sheet[term] is fault.column for term in sheet.dispensable):
            raise
        remedy = f"If the column cannot change a price, give {sheet.advice(fault.column, IGNORE)}."
        raise ValueError(f"{fault} {remedy}") from None
    question_cells(sheet)
    if labels := [column for column in sheet.labels if not column.mapped]:
        notice(f"{sheet.file}: ignored the labels {headings(labels)}, except to copy them to legs.")
    columns = [*ALWAYS, *IF_GIVEN, "kind", *MAY_RULE_OUT]
    trades = pd.DataFrame({term: terms[term] for term in columns}, pd.Index(sheet.rows))
    trades.attrs = {"file": sheet.file}
    return trades


def _other_columns(sheet: Sheet) -> list[Column]:
    return [c for c in sheet.columns if c.heading and c not in sheet.terms.values()]


def _given_terms(sheet: Sheet, trades: pd.DataFrame) -> list[str]:
    """The optional terms that the file has, under any heading, or that its other terms imply."""
    in_dollars = trades["currency"].isin(["", "$", "USD"]) & trades["index"].isin(["SOFR", "EFFR"])
    implied = {
        "direction": any(term in sheet for term in directions.TERMS),
        "averaging": (~trades["averaging"].isin(["arithmetic", ""])).any()
        or (trades["kind"] == "contrary").any(),
        "currency": ((trades["currency"] != "") & ~in_dollars).any(),
        "in_advance": trades["in_advance"].any(),
        "period_floor": trades["period_floor"].any(),
    }
    return [term for term in (*IF_GIVEN, *MAY_RULE_OUT) if term in sheet or implied.get(term)]


def read_trades(
    path: FilePath,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    column_map: ColumnMap = None,
    sheet: str | list[str] | None = None,
) -> pd.DataFrame:
    """Read legs into a table with their terms filled in, indexed by their rows in the file.

    A leg that pays has a negative notional. Columns that hold no term come last, as text. What the
    file leaves open is a warning here, and stops `Book`.

    Parameters
    ----------
    dayfirst, decimal : the order of day and month, and the decimal mark, where the file leaves
        them open
    column_map : the file's headings mapped to ours, or to "ignore" for one that holds no term
    sheet : the workbook's sheet to read
    """
    with reading(as_typed(column_map)) as questions:
        table = read_sheet(path, TRADES, column_map, sheet)
        for theirs, target in table.targets.items():
            if target.term not in (IGNORE, OK) and not table.called(theirs):
                problem = f"the option column_map names it, but we found {headings(table.columns)}."
                table.fail(None, theirs, problem)
        trades = legs_of(table, dayfirst, decimal)
        _question_trade_zero(table)
    trades = trades[[*ALWAYS, *_given_terms(table, trades)]].rename_axis("row")
    passed_on = {}
    for column in _other_columns(table):
        name = column.heading
        while name in trades or name in (*IF_GIVEN, *MAY_RULE_OUT):
            name += " (given)"
        trades[name] = column.spread([str(cell) for cell in column.cells])
        passed_on[name] = column
    trades.attrs["file"] = Origin.of(table, questions, trades.copy(), passed_on, dayfirst)
    return trades
