"""The curve file: discount factors, or par OIS quotes."""

from datetime import date

import numpy as np
import pandas as pd

from ..._checks import Array, Integers
from ...curves import DiscountCurve, too_large
from ..calendars import MODEL_YEAR, day_numbers
from ..curve import SINGLE, MarketCurve, bootstrap
from ..indices import INDICES
from .dates import as_date, read_dates, tenor
from .numerals import Kind, rate_kind, read_numbers
from .sheet import FilePath, Sheet, key, read_sheet

_COLUMNS = dict.fromkeys(("date", *INDICES, "tenor"), ()) | {
    SINGLE: ("discount", "df", "discount factors"),
    "rate": ("par rate",),
}


def _discount_factors(
    sheet: Sheet, dayfirst: bool | None, decimal: str | None
) -> tuple[Integers, dict[str, Array]]:
    names = [name for name in (SINGLE, *INDICES) if name in sheet.position] or [SINGLE]
    sheet.select(["date", *names], [name for name in (SINGLE, *INDICES) if name not in names])
    if len(sheet.rows) < 2:
        sheet.fail(0, "date", "this is the only date. Add the curve's later dates.")
    days = day_numbers(read_dates(sheet, ["date"], dayfirst)[0])
    columns = read_numbers(sheet, dict.fromkeys(names, Kind({"%": -2})), decimal)
    if (np.diff(days) < 0).all():  # newest first
        days, columns = days[::-1], {name: values[::-1] for name, values in columns.items()}
        sheet.rows.reverse()
        sheet.cells.reverse()
    t, unsorted = (days - days[0]) / MODEL_YEAR, np.r_[False, np.diff(days) <= 0]
    sheet.refuse(unsorted, "date", "is not after the row above. Sort the rows by date.")
    for name, P in columns.items():
        problem = "is not 1. Start with the valuation date and its discount factor 1."
        sheet.refuse(abs(P[:1] - 1) > 1e-12, name, problem)
        sheet.refuse(P <= 0, name, "is not positive. Give a discount factor.")
        sheet.refuse(too_large(t, P), name, "implies a rate below -10%. Give a discount factor.")
        steep = np.r_[False, np.abs(np.diff(np.log(P))) >= np.diff(t)]
        sheet.refuse(steep, name, "implies a forward beyond 100% a year. Give a discount factor.")
    return days, columns


def _par_quotes(
    sheet: Sheet, today: date, decimal: str | None
) -> tuple[Integers, dict[str, Array]]:
    sheet.select(["tenor", "rate"])
    tenors = sheet.parse("tenor", tenor)
    rates = read_numbers(sheet, {"rate": rate_kind(sheet, "rate", "0.25")}, decimal)["rate"]
    sheet.refuse(pd.Index(tenors).duplicated(), "tenor", "is quoted twice. Keep one quote.")
    try:
        days, P = bootstrap(tenors, rates, today)
    except RuntimeError as error:
        sheet.fail(None, "rate", f"no curve fits the quotes ({error}). Check them.")
    return days, {SINGLE: P}


def read_curve(
    path: FilePath,
    valuation_date: str | date | None = None,
    *,
    discount: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
) -> MarketCurve:
    """Read `date,discount_factor`, `date,SOFR,EFFR` or par OIS quotes `tenor,rate`.

    Parameters
    ----------
    valuation_date : needed with par quotes; a file of discount factors starts with its own
    discount : the column that discounts payments; by default the first of
        `discount_factor`, `SOFR` and `EFFR` that the file has
    dayfirst, decimal : the order of day and month, and the decimal mark, where the file leaves
        them open
    """
    today = None if valuation_date is None else as_date("valuation_date", valuation_date)
    sheet = read_sheet(path, _COLUMNS)
    if {SINGLE, *INDICES} & {*sheet.position} or "tenor" not in sheet.position:
        days, columns = _discount_factors(sheet, dayfirst, decimal)
    elif today is None:
        problem = "par quotes carry no date. Give valuation_date (VALUATION_DATE for make)."
        sheet.fail(None, "tenor", problem)
    else:
        days, columns = _par_quotes(sheet, today, decimal)
    first, last = days[[0, -1]].astype("datetime64[D]").tolist()
    if today not in (None, first):
        sheet.fail(0, "date", f"the curve starts on {first}, not {today}. Drop valuation_date.")
    chosen = [name for name in columns if discount is None or key(name) == key(str(discount))]
    if not chosen:
        raise ValueError(f"discount is {discount!r}: choose from {', '.join(columns)} in {path}.")
    curves = {name: DiscountCurve((days - days[0]) / MODEL_YEAR, P) for name, P in columns.items()}
    return MarketCurve(first, last, curves, chosen[0], sheet.file)
