"""The workloads that are timed, for this package and for QuantLib and NumPy."""

from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql

import arithmetic_forwards as af
from arithmetic_forwards import market, published

G2 = {"sigma": 0.03, "a": 0.29, "eta": 0.05, "b": 0.78, "rho": -0.22}
PERIOD = af.Period.daily(1 / 12, 4 / 12)
A, SIGMA = 0.03, 0.01
CURVE = market.read_curve(market.EXAMPLE / "curve.csv")


def simulate(paths: int) -> None:
    af.simulate_factors(af.G2pp(**G2), af.FlatCurve(0.05), PERIOD, paths)


def last_row(paths: int, **options: Any) -> af.Estimate[float]:
    model = published.model(published.TABLES[2][-1][0])
    period = af.Period.daily(*published.PERIODS[2])
    return af.simulate_forward(model, af.FlatCurve(0.05), period, paths, **options)


def numpy_normals(paths: int) -> None:
    """Generate two normal samples for each path and day, into a buffer that stays in the cache."""
    rng, buffer = np.random.default_rng(1), np.empty(50_000)
    for _ in range(2 * paths * PERIOD.K // len(buffer)):
        rng.standard_normal(out=buffer)


def quantlib_paths(paths: int) -> None:
    """Generate G2++ paths in QuantLib, without computing any rate from them."""
    process = ql.G2Process(G2["a"], G2["sigma"], G2["b"], G2["eta"], G2["rho"])
    uniforms = ql.UniformRandomSequenceGenerator(2 * len(PERIOD.T), ql.UniformRandomGenerator(1))
    normals = ql.GaussianRandomSequenceGenerator(uniforms)
    generator = ql.GaussianMultiPathGenerator(process, [0.0, *PERIOD.T.tolist()], normals, False)
    for _ in range(paths):
        generator.next()


def trades(coupons: int, per_leg: int = 100) -> pd.DataFrame:
    """Return quarterly SOFR legs with random starts, so that they do not share their schedules."""
    legs, latest = coupons // per_leg, 365 * 29 - 92 * per_leg
    days = np.random.default_rng(1).integers(7, latest, legs)
    start = pd.Timestamp(CURVE.valuation_date) + pd.to_timedelta(days, "D")
    end = start + pd.DateOffset(months=3 * per_leg)
    terms = {"index": "SOFR", "frequency": "3M", "notional": 1e6}
    return pd.DataFrame({"id": np.arange(legs).astype(str), "start": start, "end": end} | terms)


def desk_file(legs: int) -> pd.DataFrame:
    """Return 1 to 30 year SOFR and EFFR legs, with mixed frequencies, payment lags and lockouts."""
    rng = np.random.default_rng(1)
    start = pd.Timestamp(CURVE.valuation_date) + pd.to_timedelta(rng.integers(9, 700, legs), "D")
    years = rng.choice([1, 2, 3, 5, 7, 10, 15, 20, 30], legs).tolist()
    end = [day + pd.DateOffset(years=n) for day, n in zip(start, years, strict=True)]
    choices = {"index": ["SOFR", "EFFR"], "frequency": ["3M", "6M", "1Y"], "lockout": [0, 2]}
    choices |= {"payment_lag": [0, 2], "notional": [-5e7, -1e7, 2e7, 1e8]}
    terms = {name: rng.choice(values, legs) for name, values in choices.items()}
    return pd.DataFrame(
        {"id": [f"leg-{n}" for n in range(legs)], "start": start, "end": end} | terms
    )


def price(book: market.Book) -> float:
    """Return the book's present value, from the table of coupons that evaluates every method."""
    coupons = book.coupons(af.HullWhite(A, SIGMA))
    return float(np.sum(coupons["amount"] * coupons["discount_factor"]))


class QuantLibBook:
    """The same legs in QuantLib, priced through its C++ loops over whole legs."""

    def __init__(self, trades: pd.DataFrame) -> None:
        ql.Settings.instance().evaluationDate = today = ql.Date.from_date(CURVE.valuation_date)
        nodes = CURVE.curves["SOFR"]
        dates = [today + round(365 * t) for t in nodes.times.tolist()]
        self.curve = ql.DiscountCurve(dates, nodes.discounts.tolist(), ql.Actual365Fixed())
        index = ql.Sofr(ql.YieldTermStructureHandle(self.curve))
        roll, backward = ql.ModifiedFollowing, ql.DateGeneration.Backward
        rule = ql.Period("3M"), index.fixingCalendar(), roll, roll, backward, False
        self.legs = []
        for start, end, notional in trades[["start", "end", "notional"]].itertuples(index=False):
            schedule = ql.Schedule(ql.Date.from_date(start), ql.Date.from_date(end), *rule)
            leg = ql.OvernightLeg(
                [notional], schedule, index, averagingMethod=ql.RateAveraging.Simple
            )
            self.legs.append(ql.Leg(leg))

    def price(self) -> float:
        pricer = ql.ArithmeticAveragedOvernightIndexedCouponPricer(A, SIGMA, False)
        for leg in self.legs:
            ql.setCouponPricer(leg, pricer)
        return float(sum(ql.CashFlows.npv(leg, self.curve, False) for leg in self.legs))
