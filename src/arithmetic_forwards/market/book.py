"""A book of averaged overnight legs: its coupons, its legs, and one coupon in detail."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array, Integers
from ..factors import convexity, per_forward
from ..models import GaussianModel, Model
from ..models.base import check_model
from ..models.bonds import check_simulable
from ..montecarlo.estimate import Estimate
from ..montecarlo.estimators import late_less_prompt, product
from ..montecarlo.simulate import HEAVY_TAIL
from .averages import METHODS, Averages, simulate_average
from .calendars import as_dates, day_numbers
from .curve import MarketCurve, check_market_curve, check_reach, years
from .files.dates import as_date
from .files.fixings import Fixings
from .files.trades import checked, fail
from .indices import INDICES
from .problems import RowError
from .rates import daily_rates
from .schedule import unpaid_coupons
from .windows import Periods, Windows


def _distinct(*columns: Integers) -> tuple[Integers, Integers]:
    """Number the distinct rows as they appear. Return each row's number, and each one's first."""
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        key = pd.factorize(key * (2 * np.abs(column).max(initial=0) + 1) + column)[0]
    return key, np.flatnonzero(np.diff(np.maximum.accumulate(key), prepend=-1))


class Book:
    """Legs that pay the arithmetic average of SOFR or EFFR.

    Building a book lays out its dates and forwards. Pricing it under another model is then cheap.
    A coupon paid on the valuation date counts as paid.
    """

    def __init__(
        self, trades: pd.DataFrame, curve: MarketCurve, fixings: Fixings | None = None
    ) -> None:
        check_market_curve(curve)
        self._trades, self._curve = checked(trades), curve
        trades, today = self._trades, int(day_numbers(curve.valuation_date))
        owner = np.arange(len(trades))  # the leg that a refused entry belongs to
        try:
            self._coupons = coupons = unpaid_coupons(trades, today)
            leg, start, end = coupons.leg, coupons.start, coupons.end
            index = pd.Index(list(INDICES)).get_indexer(pd.Index(trades["index"]))[leg]
            stub = (np.diff(leg, prepend=-1) > 0) & (np.diff(leg, append=-1) == 0)
            waits = map(self._term, ("lookback", "observation_shift", "lockout"))
            terms: list[Any] = [index, start, end, *waits, stub]
            # Legs share many of their periods, and each is priced once.
            self._period, first = _distinct(*terms, coupons.payment)
            owner, self._payment = leg[first], years(curve, coupons.payment[first])
            self._windows = Windows(Periods(*(term[first] for term in terms)), today)
            self._rates = daily_rates(self._windows, curve, fixings)
            check_reach(curve, coupons.payment[first])
        except RowError as error:
            i = int(owner[error.at])
            fail(trades, i, error.column, f"in trade '{trades['id'].iloc[i]}', {error}")
        self._averages = Averages(self._windows, self._rates, self._payment)
        self._accrual = (end - start) / np.array([i.year for i in INDICES.values()])[index]
        self._discount = curve.curves[curve.discount].discount(self._payment)[self._period]
        dates = {name: as_dates(getattr(coupons, name)) for name in ("start", "end", "payment")}
        self._dates = {"id": trades["id"].array.take(leg)} | dates

    def _term(self, name: str) -> Any:
        """A term of the trades, for each coupon."""
        return self._trades[name].to_numpy()[self._coupons.leg]

    def _under(self, model: Model) -> dict[str, Array]:
        return {name: rate[self._period] for name, rate in self._averages.under(model).items()}

    def _amount(self, average: Array) -> Array:
        rate = self._term("gearing") * average + self._term("spread_bp") / 1e4
        return np.asarray(self._term("notional") * self._accrual * rate)

    def coupons(self, model: Model) -> pd.DataFrame:
        """A row for each unpaid coupon, by trade and then date.

        The methods' columns hold the expected average of the index, and `amount` is
        notional x accrual x (gearing x exact + spread). `linear` and `piecewise` are NaN where
        one of their knots has a zero forward.
        """
        averages = self._under(model)
        money = {"amount": self._amount(averages["exact"]), "accrual": self._accrual}
        later = {"discount_factor": self._discount, "one_point": averages.pop("one_point")}
        return pd.DataFrame(self._dates | averages | money | later)

    def legs(self, model: Model) -> pd.DataFrame:
        """A row for each trade: its present value, and each method's error.

        `<method>_error_money` is that method's present value less the exact one.
        `<method>_error_bp` is the running spread that is worth as much, so its sign does not
        depend on who pays.
        """
        averages, trades = self._under(model), self._trades

        def total(values: Array) -> Array:
            return np.bincount(self._coupons.leg, values, minlength=len(trades)).astype(float)

        annuity = self._accrual * self._discount
        legs = trades[["id", "index", "start", "end", "notional"]].reset_index(drop=True)
        legs["coupons"] = count = np.bincount(self._coupons.leg, minlength=len(trades))
        legs["present_value"] = total(self._amount(averages["exact"]) * self._discount)
        geared, leg_annuity = annuity * self._term("gearing"), np.where(count, total(annuity), 1)
        for method in METHODS[1:]:
            error = total(geared * (averages[method] - averages["exact"]))
            legs[f"{method}_error_bp"] = 1e4 * error / leg_annuity
            legs[f"{method}_error_money"] = error * legs["notional"]
        legs.attrs = {}
        return legs

    def _find(self, id: str, start: str | date | None) -> int:
        match = (self._trades["id"] == str(id)).to_numpy()[self._coupons.leg]
        if start is not None:
            match &= self._coupons.start == day_numbers(as_date("start", start))
        if not match.any():
            raise ValueError(
                f"No unpaid coupon has id {id!r} and start {start}: take both from coupons()."
            )
        return int(match.argmax())

    def days(self, model: Model, id: str, start: str | date | None = None) -> pd.DataFrame:
        """One coupon, rate by rate: that of trade `id` from `start`, or else its first unpaid one.

        A rate earns for `days` days, which include any that are locked out. `rate` is the fixing
        or the forward F_k, `expected` is its mean when paid with the coupon, and `factor` is 𝒜_k.
        """
        check_model(model)
        c, windows, rates = self._period[self._find(id, start)], self._windows, self._rates
        k, weights = windows.one(c)
        log_gamma = model.log_gamma(rates.u[k], rates.v[k], self._payment[c])
        adjustment = convexity(log_gamma, rates.rate[k], rates.tau[k])
        return pd.DataFrame(
            {
                "fixing_date": as_dates(windows.date[k]),
                "days": weights.astype(int),
                "known": k < windows.unfixed[c],
                "rate": rates.rate[k],
                "factor": 1 + np.where(adjustment, per_forward(adjustment, rates.rate[k]), 0),
                "expected": rates.rate[k] + adjustment,
            }
        )

    def simulate(
        self,
        model: GaussianModel,
        id: str,
        start: str | date | None = None,
        paths: int = 100_000,
        seed: int = 1,
    ) -> Estimate[float]:
        """One coupon's `exact` average by Monte Carlo, as a check on the closed form.

        It discounts with the simulated bank account under the risk-neutral measure, so it shares
        neither γ nor a forward-measure drift with the formula. Where that discount is too volatile
        for an honest standard error, it takes the product (8) instead.
        """
        check_simulable(model)
        coupon = self._find(id, start)
        c, curve = self._period[coupon], self._curve.for_index(self._term("index")[coupon])
        tame = model.integral_variance(0, self._payment[c]) < HEAVY_TAIL
        how = model, self._payment[c], late_less_prompt if tame else product, paths, seed
        return simulate_average(self._windows, self._rates, c, curve, *how)

    def __repr__(self) -> str:
        return f"Book({len(self._trades):,} trades, {len(self._coupons.leg):,} unpaid coupons)"
