"""Dated curves: read as discount factors, or bootstrapped from par OIS quotes."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import QuantLib as ql

from .._checks import Array
from ..curves import DiscountCurve, too_large
from ..models import Index
from .dates import as_date, read_dates, tenor
from .indices import CALENDARS, MODEL_YEAR, QL_EPOCH, day_numbers, iso, valued_on
from .numerals import Kind, rate_kind, read_numbers
from .sheet import FilePath, Sheet, key, read_sheet

SINGLE = "discount_factor"
_COLUMNS = {
    "date": (),
    SINGLE: ("discount", "df", "discount factors"),
    "SOFR": (),
    "EFFR": (),
    "tenor": (),
    "rate": ("par rate",),
}


@dataclass(frozen=True, eq=False)
class MarketCurve:
    """The curves of one file, in ACT/365 years from `valuation_date`.

    `curves` has an entry for each column, and `discount` names the one that discounts payments.
    """

    valuation_date: date
    end_date: date
    curves: dict[str, DiscountCurve]
    discount: str
    file: str

    def for_index(self, index: str) -> DiscountCurve:
        """The curve that projects SOFR or EFFR: its own column, or else `discount_factor`."""
        if index not in self.curves and SINGLE not in self.curves:
            raise ValueError(
                f"{self.file} has no curve for {index}. Add a column '{index}', or name a column "
                f"'{SINGLE}' to use it for every index."
            )
        return self.curves.get(index) or self.curves[SINGLE]


def years(curve: MarketCurve, days: Index) -> Array:
    """Model time: ACT/365 from the valuation date."""
    return (days - day_numbers(curve.valuation_date)) / MODEL_YEAR


def _discount_factors(
    sheet: Sheet, dayfirst: bool | None, decimal: str | None
) -> tuple[Index, dict[str, Array]]:
    names = [name for name in (SINGLE, *CALENDARS) if name in sheet.position] or [SINGLE]
    sheet.select(["date", *names], [name for name in (SINGLE, *CALENDARS) if name not in names])
    if len(sheet.rows) < 2:
        sheet.fail(0, "date", "this is the only date. Add the curve's later dates.")
    days = day_numbers(read_dates(sheet, ["date"], dayfirst)[0])
    columns = read_numbers(sheet, dict.fromkeys(names, Kind({"%": -2})), decimal)
    if (np.diff(days) < 0).all():  # newest first
        days, columns = days[::-1], {name: values[::-1] for name, values in columns.items()}
        sheet.rows.reverse()
    for i in (np.flatnonzero(np.diff(days) <= 0) + 1).tolist():
        sheet.fail(i, "date", f"{iso(days[i])} is not after the row above. Sort the rows by date.")
    for name, P in columns.items():
        if abs(P[0] - 1) > 1e-12:
            problem = f"{P[0]:g} is not 1. Start with the valuation date and its discount factor 1."
            sheet.fail(0, name, problem)
        for i in np.flatnonzero(P <= 0).tolist():
            sheet.fail(i, name, f"{P[i]:g} is not positive. Give a discount factor.")
        for i in np.flatnonzero(too_large((days - days[0]) / MODEL_YEAR, P)).tolist():
            sheet.fail(i, name, f"{P[i]:g} implies a rate below -10%. Give a discount factor.")
        for i in (
            np.flatnonzero(np.abs(np.diff(np.log(P))) >= np.diff(days) / MODEL_YEAR) + 1
        ).tolist():
            problem = f"{P[i]:g} implies a forward beyond 100% a year. Give a discount factor."
            sheet.fail(i, name, problem)
    return days, columns


def _bootstrap(sheet: Sheet, today: date, decimal: str | None) -> tuple[Index, dict[str, Array]]:
    """SOFR swaps that settle in two days and pay annually, two days late."""
    sheet.select(["tenor", "rate"])
    tenors = sheet.parse("tenor", tenor)
    rates = read_numbers(sheet, {"rate": rate_kind(sheet, "rate", "0.25")}, decimal)["rate"]
    for i, name in enumerate(tenors):
        if name in tenors[:i]:
            sheet.fail(i, "tenor", f"{name} is quoted twice. Keep one quote.")
    with valued_on(today) as start:
        # A name of our own keeps the user's fixing history out of the curve.
        conventions = ql.USDCurrency(), CALENDARS["SOFR"], ql.Actual360()
        index = ql.OvernightIndex("arithmetic-forwards", 0, *conventions)
        try:
            helpers = [
                ql.OISRateHelper(2, ql.Period(name), rate, index, paymentLag=2)
                for name, rate in zip(tenors, rates.tolist(), strict=True)
            ]
            nodes = ql.PiecewiseLogLinearDiscount(start, helpers, ql.Actual365Fixed()).nodes()
        except RuntimeError as error:
            sheet.fail(None, "rate", f"no curve fits the quotes ({error}). Check them.")
    days = np.array([day.serialNumber() - QL_EPOCH for day, _ in nodes])
    return days, {SINGLE: np.array([P for _, P in nodes])}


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
    if {SINGLE, *CALENDARS} & {*sheet.position} or "tenor" not in sheet.position:
        days, columns = _discount_factors(sheet, dayfirst, decimal)
    elif today is None:
        problem = "par quotes carry no date. Give valuation_date (VALUATION_DATE for make)."
        sheet.fail(None, "tenor", problem)
    else:
        days, columns = _bootstrap(sheet, today, decimal)
    first, last = days[[0, -1]].astype("datetime64[D]").tolist()
    if today not in (None, first):
        sheet.fail(0, "date", f"the curve starts on {first}, not {today}. Drop valuation_date.")
    chosen = [name for name in columns if discount is None or key(name) == key(str(discount))]
    if not chosen:
        raise ValueError(f"discount is {discount!r}: choose from {', '.join(columns)} in {path}.")
    curves = {name: DiscountCurve((days - days[0]) / MODEL_YEAR, P) for name, P in columns.items()}
    return MarketCurve(first, last, curves, chosen[0], sheet.file)
