"""A review of a book: all that the report says, as plain data."""

from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ... import _checks as check
from ..._book_options import Options
from ...models import HullWhite
from ..data.problems import collecting_notices
from ..data.vols import accepted_vols
from ..pricing.averages import APPROXIMATIONS
from ..pricing.book import coupon_errors
from ..pricing.calibration import Calibration
from .calls import Book
from .checks import Check, Peer, by_quantlib, by_simulation
from .inputs import g2_parameters, hull_white, models_of_verdict, read_inputs, settled
from .sensitivity import Errors, Sensitivity, Volatility, errors, most_adverse
from .trades import (
    STATUSES,
    Rows,
    count_rows,
    desk_differences,
    every_trade,
    legs_set_aside,
    status,
)
from .versions import versions

_BUCKETS = {1: "Up to 1", 2: "1 to 2", 5: "2 to 5", 10: "5 to 10", 20: "10 to 20", 30: "20 to 30"}


@dataclass(frozen=True, eq=False, repr=False)
class Review:
    """The findings on one book. An error is the reviewed method's value less the exact one.

    Attributes
    ----------
    options : the options of the run, with the example's files if none were given
    illustrative : whether it ran on the example, whose trades and market data are made up
    valuation_date, currency : those of the run
    verdict : the first of these that applies. "outside": some leg is beyond the tolerance.
        "no value": the method cannot price some leg. "depends": no volatility was given, and some
        leg passes at one volatility but fails at another. "within": every leg passes. "nothing":
        there was no leg to judge
    assumed_range : the lowest and the highest sigma at which the verdict was tried, or None if a
        volatility was given. If none was given, amounts of money use the sigma of `model`
    complete : whether every averaged leg that is still running was priced and has a value
    passed : whether the review is complete, and every leg is within tolerance
    notices : what the readers left out, or had to assume
    ignored : the headings of the columns of the trades that were not read
    errors : the net and gross errors in money, the largest error of a leg in bp, and the numbers
        of legs that are outside tolerance and that have no value
    rows : how many rows of the trades were `priced`, `paid_off`, `set_aside` and `skipped`
    coupons, legs, by_trade : the tables of the three CSV files
    set_aside : the `id`, `trade` and `reason` of each leg that is not priced, and whether it
        leaves the verdict `incomplete`
    methods, models, shifts : the fields of `errors` by method, by model, and by parallel shift
        of the curves in bp, each under one model. `in_range` marks the models that make up the
        range over models
    maturities : the number of coupons, their largest error in bp and their net error in money, by
        years to payment
    reserve : the row of `models` under which the method overstates the book most, or failing that
        understates it most. It is empty if no model has a value
    missing_models : the reason for each model that is missing from the range
    volatility : how the error moves with sigma, and the sigma at which the tolerance is met
    check : a simulation of the coupon with the largest error, or None if no coupon is priced
    peer : a sample of coupons as QuantLib prices them, or None if it can price none
    model, model_source : the Hull-White model of the verdict, and where its parameters come from
    calibration : its fit to the swaptions, or None if there are none
    g2 : the parameters of G2++, or empty if none was given
    book : the priced `Book`
    files : the `role`, `file` and `sha256` of each input
    versions : those of this package, Python and the libraries, and under "source" a digest that
        changes with any change to the package's code
    """

    options: Options
    illustrative: bool
    valuation_date: date
    currency: str
    verdict: str
    complete: bool
    errors: Errors
    coupons: pd.DataFrame
    legs: pd.DataFrame
    by_trade: pd.DataFrame
    set_aside: pd.DataFrame
    notices: list[str]
    ignored: list[str]
    methods: pd.DataFrame
    maturities: pd.DataFrame
    models: pd.DataFrame
    reserve: dict[str, Any]
    missing_models: list[str]
    volatility: Volatility
    check: Check | None
    model: HullWhite
    model_source: str
    calibration: Calibration | None
    g2: dict[str, float]
    book: Book
    files: pd.DataFrame
    assumed_range: tuple[float, float] | None
    shifts: pd.DataFrame
    peer: Peer | None
    versions: dict[str, str]
    rows: Rows

    @property
    def passed(self) -> bool:
        return self.complete and self.verdict in ("within", "nothing")

    def __repr__(self) -> str:
        words = [self.verdict]
        if not self.complete:
            words.append("incomplete")
        return f"Review({', '.join(words)}, {self.book})"


def _maturities(book: Book, coupons: pd.DataFrame, method: str) -> pd.DataFrame:
    terms = book.terms.set_index("id")
    geared = coupons["id"].map(terms["notional"] * terms["gearing"])
    error = coupon_errors(coupons, method)
    money = error * geared * coupons["accrual"] * coupons["discount_factor"]
    years = (coupons["payment"] - pd.Timestamp(book.curve.valuation_date)).dt.days / 365
    bucket = pd.cut(years, [0, *_BUCKETS, np.inf], labels=[*_BUCKETS.values(), "Over 30"])
    sizes = pd.DataFrame({"years": bucket, "bp": 1e4 * error.abs(), "money": money})
    groups = sizes.groupby("years", observed=True)
    table = groups.agg(coupons=("bp", "size"), worst_bp=("bp", "max"))
    table["net"] = groups["money"].sum(min_count=1)
    return table.reset_index()


def _legs_within_limits(book: Book, model: HullWhite, method: str) -> pd.DataFrame | None:
    """Return the table of legs, or None if the model exceeds its limits on this book."""
    try:
        return book.legs(model, method=method)
    except ValueError:
        return None


def review(
    curve: Any = "", trades: Any = "", fixings: Any = (), vols: Any = "", **options: Any
) -> Review:
    """Measure the error of an averaging method on the trades in these files.

    With no files, review the example. The other options are those of `make book` and its
    parameters, in lower case. No file is written. If anything in the files is invalid or ambiguous,
    one ValueError lists every such point with its remedy.
    """
    for name in options:
        check.choice("option", name, [option.name for option in fields(Options)])
    given, illustrative = settled(Options(curve, trades, fixings, vols, **options))
    with collecting_notices() as notices:
        inputs = read_inputs(given)
    book = inputs.book
    model, source = hull_white(given, inputs.fit)
    a = float(model.a[0])
    sigma = float(model.sigma[0](0))
    g2 = g2_parameters(given, a, sigma)

    coupons = book.coupons(model)
    aside = legs_set_aside(book)
    if coupons.empty and aside.empty:
        raise ValueError(
            f"Every coupon is paid by {book.curve.valuation_date}, so there is nothing to review. "
            "Check the valuation date."
        )
    legs = book.legs(model)
    tried = models_of_verdict(given, inputs.fit, book)
    tables: list[pd.DataFrame | None] = [legs]
    if len(tried) > 1:
        tables += [_legs_within_limits(book, other, given.method) for other in tried]
    assumed = {"assumed_sigma": sigma} if len(tried) > 1 else {}
    findings = {"status": status(tables, given), **desk_differences(legs), **assumed}
    legs = legs.rename(columns={name: f"{name} (given)" for name in findings}).assign(**findings)
    statuses = set(legs["status"]) - {"paid off"}

    by_method = {method: errors(legs, method, given.tolerance_bp) for method in APPROXIMATIONS}
    sensitivity = Sensitivity(book, given, a, sigma, by_method[given.method])
    # The quotes are checked again here, but their notices were already given when they were read.
    with collecting_notices():
        models, missing = sensitivity.models(inputs.vols, g2)
    return Review(
        options=given,
        illustrative=illustrative,
        valuation_date=book.curve.valuation_date,
        currency=book.currency,
        verdict=next((name for name in STATUSES if name in statuses), "nothing"),
        complete=not aside["incomplete"].any() and "no value" not in statuses,
        errors=replace(by_method[given.method], outside=int((legs["status"] == "outside").sum())),
        coupons=coupons.assign(**assumed),
        legs=legs,
        by_trade=every_trade(book, legs, aside).assign(**assumed),
        set_aside=aside,
        notices=notices,
        ignored=inputs.ignored,
        methods=pd.DataFrame([{"method": m, **vars(found)} for m, found in by_method.items()]),
        maturities=_maturities(book, coupons, given.method),
        models=models,
        reserve=most_adverse(models),
        missing_models=missing,
        volatility=sensitivity.volatility(),
        check=by_simulation(book, coupons, model, given),
        model=model,
        model_source=source,
        calibration=inputs.fit,
        g2=g2,
        book=book,
        files=inputs.files,
        assumed_range=accepted_vols(book.curve) if assumed else None,
        shifts=sensitivity.shifts(),
        peer=by_quantlib(book, coupons, a, sigma),
        versions=versions(),
        rows=count_rows(legs, aside, inputs.skipped),
    )
