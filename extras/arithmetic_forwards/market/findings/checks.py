"""Two checks of the exact value: by simulation, and by QuantLib's own pricer."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql

from ..._book_options import Options
from ..._checks import whole
from ...models import HullWhite
from ...montecarlo.draws import MIN_PATHS
from ...montecarlo.trust import FEWEST
from ..data.calendars import day_counter, quantlib_calendar, quantlib_curve, valued_on
from ..data.curve import MarketCurve
from ..data.indices import INDICES
from ..pricing.book import coupon_errors
from .calls import Book

SAMPLE = 8  # coupons
LEAST_REVERSION = 1e-4  # QuantLib's formula divides by a, and loses its digits below this
AGREEMENT_BP = 1e-4  # the last digit that the report shows


@dataclass(frozen=True)
class Check:
    """A Monte Carlo value of the coupon with the largest error.

    `coupon` is that coupon's row of `Review.coupons`.
    """

    coupon: dict[str, Any]
    value: float
    stderr: float
    paths: int
    passed: bool


@dataclass(frozen=True, eq=False)
class Peer:
    """A comparison of QuantLib's pricer with ours, on a sample of the book's future periods.

    Both price each period as a plain coupon, with no payment lag, lookback, observation shift,
    lockout or floor. `coupons` has each period's `id`, `index`, `start` and `end`, our averages
    `exact` and `unweighted`, and QuantLib's `quantlib_exact` and `quantlib_unweighted`. Both
    pricers use the mean reversion `a`, which is the model's unless that is too near zero for
    QuantLib. `worst_bp` is the largest difference.
    """

    coupons: pd.DataFrame
    a: float
    worst_bp: float
    passed: bool


def by_simulation(
    book: Book, coupons: pd.DataFrame, model: HullWhite, options: Options
) -> Check | None:
    if coupons.empty:
        return None
    size = coupon_errors(coupons, options.method).abs().fillna(np.inf)
    worst: Any = coupons.iloc[int(size.argmax())].to_dict()
    paths = max(whole("paths", options.paths, MIN_PATHS), FEWEST)  # enough for a standard error
    run = book.simulate(model, worst["id"], worst["start"], paths, options.seed)
    passed = abs(run.value - worst["exact"]) <= 4 * run.stderr + 1e-12
    return Check(worst, run.value, run.stderr, run.paths, bool(passed))


def _sample(book: Book, coupons: pd.DataFrame) -> pd.DataFrame:
    """Choose future periods that start and end on fixing days, spread over the maturities."""
    future = coupons["start"] > pd.Timestamp(book.curve.valuation_date)
    periods = coupons.loc[future, ["id", "start", "end"]]
    periods.insert(1, "index", periods["id"].map(book.terms.set_index("id")["index"]))
    periods = periods.drop_duplicates(["index", "start", "end"])
    usable = pd.Series(False, periods.index)
    for index in periods["index"].unique():
        calendar = quantlib_calendar(INDICES[index].calendar)
        own = periods[periods["index"] == index]
        days = pd.concat([own["start"], own["end"]]).drop_duplicates()
        open_days = [day for day in days if calendar.isBusinessDay(ql.Date.from_date(day))]
        usable[own.index] = own["start"].isin(open_days) & own["end"].isin(open_days)
    periods = periods[usable].sort_values("end", kind="stable")
    rows = np.linspace(0, len(periods) - 1, min(SAMPLE, len(periods))).round().astype(int)
    return periods.iloc[rows].reset_index(drop=True)


def _quantlib_averages(
    curve: MarketCurve, periods: pd.DataFrame, a: float, sigma: float
) -> list[float]:
    averages = []
    with valued_on(curve.valuation_date) as today:
        for name, start, end in periods[["index", "start", "end"]].itertuples(index=False):
            record = INDICES[name]
            index = ql.OvernightIndex(
                "arithmetic-forwards",  # which keeps the user's fixing history out
                0,
                ql.Currency(),
                quantlib_calendar(record.calendar),
                day_counter(record.year),
                ql.YieldTermStructureHandle(quantlib_curve(curve.for_index(name), today)),
            )
            first = ql.Date.from_date(start)
            last = ql.Date.from_date(end)
            coupon = ql.OvernightIndexedCoupon(
                last, 1.0, first, last, index, averagingMethod=ql.RateAveraging.Simple
            )
            by_takada = False
            coupon.setPricer(ql.ArithmeticAveragedOvernightIndexedCouponPricer(a, sigma, by_takada))
            averages.append(coupon.rate())
    return averages


def by_quantlib(book: Book, coupons: pd.DataFrame, a: float, sigma: float) -> Peer | None:
    """Compare a sample of coupons with QuantLib's pricer, or return None if it can price none."""
    sample = _sample(book, coupons)
    if sample.empty:
        return None
    if abs(a) < LEAST_REVERSION:
        a = LEAST_REVERSION
    plain = sample.assign(id=sample.index, frequency="once", roll="unadjusted", notional=1)
    ours = Book(plain, book.curve).coupons(HullWhite(a, sigma))
    sample[["exact", "unweighted"]] = ours[["exact", "unweighted"]]
    sample["quantlib_exact"] = _quantlib_averages(book.curve, sample, a, sigma)
    sample["quantlib_unweighted"] = _quantlib_averages(book.curve, sample, a, 0.0)
    differences = [sample[name] - sample[f"quantlib_{name}"] for name in ("exact", "unweighted")]
    worst_bp = 1e4 * float(np.abs(differences).max())
    return Peer(sample, a, worst_bp, passed=worst_bp < AGREEMENT_BP)
