"""The curve file: discount factors, or par OIS quotes."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from ... import _checks as check
from ..._checks import Array, Integers
from ...curves import too_large
from ..data.bootstrap import bootstrap
from ..data.calendars import MODEL_YEAR, day_numbers
from ..data.curve import SINGLE, MarketCurve, dated_curves, in_currency
from ..data.indices import BY_CURRENCY, INDICES, OvernightIndex
from ..data.problems import RowError, notice
from ..data.questions import answered
from ..data.remedies import option
from .column_map import ColumnMap, targets
from .dates import as_date, read_dates
from .headings import key, plain
from .index_names import overnight
from .layout import read_sheet
from .numerals import Kind, quoted, read_numbers
from .quotes import question_odd_quotes, read_quotes, yen_doubts
from .sheet import Sheet, headings
from .source import FilePath
from .titles import currency_doubts
from .unread import question_columns, unread_columns
from .vocabulary import CURVE

_FACTOR_TERMS = (SINGLE, *INDICES)
_FACTOR = Kind({"%": -2, "decimal": 0})
_NEAR_ONE = re.compile(r"1([.,]0\d*)?|0?[.,][89]\d*|(100|[89]\d)([.,]\d*)? ?%")


def _date_option(day: str = "YYYY-MM-DD") -> str:
    return option("valuation_date", day)


def _report_other_columns(sheet: Sheet, used: Sequence[str]) -> None:
    """Give a notice of the columns that we ignore, and ask about those that we do not know.

    A tenor or a quote beside discount factors only repeats what they say, and so does a date beside
    quotes. Such columns are ignored.
    """
    repeats = [term for term in sheet.terms if term not in (*used, *_FACTOR_TERMS)]
    ignored = [sheet[term] for term in repeats if term != "tenor unit"]
    ignored += sheet.labels
    if ignored:
        notice(f"{sheet.file}: ignored the columns {headings(ignored)}.")
    unread = unread_columns(sheet, [*used, *repeats])
    unread = [column for column in unread if column not in map(sheet.repeats.get, repeats)]
    question_columns(sheet, unread)
    if unread and sheet.ignores_the_rest:
        notice(f"{sheet.file}: ignored the columns {headings(unread)}.")


def _question_kinks(sheet: Sheet, term: str, days: Integers, P: Array, rows: Sequence[int]) -> None:
    """Ask about each node that is out of line with its neighbours.

    A wrong node moves the forwards on its two sides by a lot, and in opposite directions.
    """
    dt = np.diff(days) / MODEL_YEAR
    jumps = np.diff(-np.diff(np.log(P)) / dt)
    # This is each node's distance in log P from the line through its neighbours. The limit on it
    # below is more than rounding could explain.
    off_line = np.abs(jumps) * dt[:-1] * dt[1:] / (dt[:-1] + dt[1:])
    before = np.r_[0, jumps][:-1]
    after = np.r_[jumps, 0][1:]
    jumps_back = np.minimum(before * jumps, after * jumps) < -(jumps**2) / 4
    largest_nearby = np.abs(jumps) >= np.maximum(np.abs(before), np.abs(after))
    large = np.abs(jumps) > np.where(jumps_back, 0.02, 0.06)
    for j in np.flatnonzero(large & largest_nearby & (off_line > 3e-4)).tolist():
        problem = f"is out of line with its neighbours: the forward jumps by {jumps[j]:+.1%} there."
        row = np.arange(len(sheet.rows)) == rows[j + 1]
        sheet.ask_if_right(row, term, f"{problem} Correct it.")


def _factor_terms(sheet: Sheet) -> list[str]:
    """Return the terms of the columns that hold discount factors.

    A column that is headed by an index may hold that index's rates instead, so we look at its
    values too.
    """
    filled = [term for term in _FACTOR_TERMS if any(sheet[term].cells)]
    near_one = [term for term in filled if any(map(_NEAR_ONE.fullmatch, sheet[term].cells))]
    if not near_one:
        return filled or [SINGLE]
    sure = [term for term in filled if term == SINGLE or sheet[term].mapped or sheet[term].units]
    exact = [term for term in filled if key(sheet[term].heading) in ("sofr", "effr")]
    return [term for term in filled if term in (*near_one, *sure, *exact)]


def _check_factors(sheet: Sheet, term: str, days: Integers, P: Array, added: int) -> None:
    """Refuse impossible discount factors, and ask about unlikely ones.

    `added` is 1 if we added the valuation date as the first node, and 0 if every node is a row of
    the file.
    """
    t = (days - days[0]) / MODEL_YEAR
    problem = (
        "is not 1. Start the curve with the valuation date and a factor of 1, or give "
        f"{_date_option()}."
    )
    sheet.refuse(abs(P[:1] - 1) > 1e-12, term, problem)
    sheet.refuse(len(P) < 2, "date", "is the only date. Add the curve's later dates.")
    sheet.refuse(P[added:] <= 0, term, "is not positive. Give a discount factor.")
    problem = "implies a rate below -10%. Give a discount factor."
    sheet.refuse(too_large(t, P)[added:], term, problem)
    steep = np.r_[False, np.abs(np.diff(np.log(P))) >= np.diff(t)][added:]
    sheet.refuse(steep, term, "implies a forward rate beyond 100% a year. Give a discount factor.")
    _question_kinks(sheet, term, days, P, range(-added, len(days)))


def _discount_factors(
    sheet: Sheet, today: date | None, dayfirst: bool | None, decimal: str | None
) -> tuple[Integers, dict[str, Array]]:
    terms = _factor_terms(sheet)
    sheet.require(["date", *terms])
    _report_other_columns(sheet, ["date", *terms])
    days = day_numbers(read_dates(sheet, ["date"], dayfirst)[0])
    columns = read_numbers(sheet, dict.fromkeys(terms, _FACTOR), decimal)
    if (np.diff(days) < 0).all():  # newest first
        sheet = sheet.reversed()
        days = days[::-1]
        columns = {term: P[::-1] for term, P in columns.items()}
    unsorted = np.r_[False, np.diff(days) <= 0]
    sheet.refuse(unsorted, "date", "is not after the row above. Sort the rows by date.")
    added = 0
    if today is not None and day_numbers(today) != days[0]:
        if day_numbers(today) > days[0] or columns[terms[0]][0] == 1:
            problem = (
                f"is where the curve starts, so the valuation date cannot be {today}. Leave out "
                f"{_date_option(str(today))}."
            )
            sheet.fail(0, "date", f"{sheet.quote(0, 'date')} {problem}")
        added = 1
        days = np.r_[day_numbers(today), days]
        columns = {term: np.r_[1, P] for term, P in columns.items()}
    for term, P in columns.items():
        _check_factors(sheet, term, days, P, added)
    return days, columns


def _refuse_other_rates(sheet: Sheet) -> None:
    """Refuse a file that has tenors but no column of par rates.

    The message does not suggest a column to map, because zero or forward rates would also bootstrap
    without complaint, and give a wrong curve.
    """
    problem = (
        f"this column is missing, and the file has {headings(sheet.columns)}. If one of these "
        "holds par swap rates, rename it 'rate'. We do not read zero or forward rates, so convert "
        "those to discount factors, under the headings 'date' and 'discount_factor'."
    )
    sheet.fail(None, "rate", problem)


def _par_quotes(
    sheet: Sheet, today: date, index: OvernightIndex, decimal: str | None
) -> tuple[dict[str, float], Integers, Array]:
    sides = quoted(sheet, "rate")
    if sides[0] not in sheet:
        _refuse_other_rates(sheet)
    sheet.require(["tenor", *sides])
    quotes = read_quotes(sheet, sides, today, decimal)
    in_doubt = sides[0] in sheet.units_in_doubt  # no quote is out of line until that is settled
    _report_other_columns(sheet, ["tenor", *sides])
    in_doubt = in_doubt or question_odd_quotes(sheet, sides[0], quotes)
    try:
        days, P, rows = bootstrap(quotes, index, today)
    except RowError as error:
        sheet.fail(error.at, error.column, str(error))
    except ValueError as error:
        sheet.fail(None, sides[0], str(error))
    for i in sorted(set(range(len(quotes))) - set(rows)):
        sheet.notice(i, "tenor", "ends on the same day as another swap, so it was left out.")
    if not in_doubt:
        _question_kinks(sheet, sides[0], days, P, [0, *rows])
    return quotes, days, P


def _frame_as_sheet(frame: pd.DataFrame, column_map: ColumnMap) -> Sheet:
    if frame.index.name is not None:
        frame = frame.reset_index(allow_duplicates=True)
    elif isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(names="date", allow_duplicates=True)
    sheet = Sheet.of_frame(frame, CURVE)
    sheet.name_columns(targets(column_map, CURVE, ""))
    return sheet


def _holds_quotes(sheet: Sheet) -> bool:
    first_date = "".join(sheet["date"].cells[:1])
    if "tenor" not in sheet and re.fullmatch(r"(\d+ ?[a-z]+)+|o/?n", plain(first_date)):
        sheet.terms["tenor"] = sheet.terms.pop("date")  # a maturity, written as a tenor
    has_factors = "date" in sheet and any(term in sheet for term in _FACTOR_TERMS)
    return "tenor" in sheet and not has_factors


def _discount_columns(names: list[str], discount: str | None, file: str) -> list[str]:
    """Return the columns that may discount payments. The caller uses the first of them."""
    if not discount:
        return names
    wanted = overnight(str(discount)) or str(discount)
    chosen = [name for name in names if key(name) == key(wanted)]
    if not chosen:
        raise ValueError(f"discount is {discount!r}: choose from {', '.join(names)} in {file}.")
    return chosen


def _only_currency(names: Sequence[str]) -> str:
    """Return the currency of these columns' indices, or "" if they have none or several."""
    currencies = {INDICES[name].currency for name in names if name != SINGLE}
    return currencies.pop() if len(currencies) == 1 else ""


def read_curve(
    path: FilePath | pd.DataFrame,
    valuation_date: str | date | None = None,
    *,
    discount: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    currency: str | None = None,
    column_map: ColumnMap = None,
    sheet: str | list[str] | None = None,
) -> MarketCurve:
    """Read `date,discount_factor`, `date` with a column for each index, or par quotes `tenor,rate`.

    Parameters
    ----------
    path : a file, or a DataFrame with the same columns. Its index may hold the dates or tenors
    valuation_date : needed with par quotes, and with discount factors that do not start at 1
    discount : the column that discounts payments; by default `discount_factor`, or else the first
        index of the currency
    currency : the currency of the quoted swaps. By default it is that of the book in which the
        curve is used, or else USD
    dayfirst, decimal, column_map, sheet : as for `read_trades`
    """
    today = None if valuation_date is None else as_date("valuation_date", valuation_date)
    currency = (currency or "").upper()
    if currency:
        check.choice("currency", currency, BY_CURRENCY)
    quotes: dict[str, float] = {}
    with answered():
        if isinstance(path, pd.DataFrame):
            table = _frame_as_sheet(path, column_map)
        else:
            table = read_sheet(path, CURVE, column_map, sheet)
        if not _holds_quotes(table):
            days, factors = _discount_factors(table, today, dayfirst, decimal)
        elif today is None:
            table.fail(
                None,
                "tenor",
                f"par quotes do not say what the valuation date is. Give {_date_option()}.",
            )
        else:
            quotes, days, P = _par_quotes(table, today, BY_CURRENCY[currency or "USD"], decimal)
            factors = {SINGLE: P}
    doubts: dict[str, str] = {}
    if quotes and today:
        doubts |= yen_doubts(table, quoted(table, "rate")[0], quotes, today)
    if list(factors) == [SINGLE]:  # a column that is headed by an index has its currency
        doubts |= currency_doubts(table)

    chosen = _discount_columns(list(factors), discount, table.file)
    of_columns = _only_currency(list(factors) if chosen == [SINGLE] else chosen)
    first, last = days[[0, -1]].astype("datetime64[D]").tolist()
    curve = MarketCurve(
        valuation_date=first,
        end_date=last,
        curves=dated_curves(days, factors),
        discount=chosen[0],
        file=table.file,
        currency=currency if quotes else of_columns,
        quotes=quotes,
        doubts=doubts,
    )
    return in_currency(curve, currency) if currency else curve
