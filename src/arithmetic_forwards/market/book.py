"""A book of averaged overnight legs: its coupons, its legs, and one coupon in detail."""

from datetime import date
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from .. import _checks as check
from .._checks import Array
from ..estimators import TABLE, Estimator, deflated
from ..factors import check_model, convexity
from ..models import GaussianModel, Model
from ..paths import check_simulable
from ..simulation import Estimate
from .averages import METHODS, Averages, excess, one_period, simulate_average
from .curve import MarketCurve, years
from .dates import as_date
from .fixings import Fixings
from .indices import ACCRUAL_YEAR, CALENDARS, as_dates, day_numbers
from .observations import Observations
from .schedule import unpaid_coupons
from .trades import checked, fail

# The value of each rate paid late, less its value paid on time, which is known to be F_k.
_LATE_LESS_PROMPT = Estimator(deflated, lambda F, late, prompt: (F + late - prompt, F), bank=True)
_HEAVY_TAIL = 0.5  # the variance of the log of the bank account


def check_market(curve: MarketCurve, fixings: Fixings | None) -> None:
    check.instance("curve", curve, MarketCurve, "the result of market.read_curve")
    if fixings is not None:
        check.instance("fixings", fixings, Fixings, "the result of market.read_fixings")


class Book:
    """Legs that pay the arithmetic average of SOFR or EFFR.

    Building a book lays out its dates and forwards. Pricing it under another model is then cheap.
    A coupon paid on the valuation date counts as paid.
    """

    def __init__(
        self, trades: pd.DataFrame, curve: MarketCurve, fixings: Fixings | None = None
    ) -> None:
        check_market(curve, fixings)
        self._trades = trades = checked(trades)
        trade, start, end, payment = unpaid_coupons(trades, int(day_numbers(curve.valuation_date)))
        self._trade, self._start, self._payment = trade, start, years(curve, payment)

        def refuse(c: int, column: str, problem: str) -> NoReturn:
            fail(trades, trade[c], column, f"in trade '{trades['id'].iloc[trade[c]]}', {problem}")

        index = pd.Index(list(CALENDARS)).get_indexer(pd.Index(trades["index"]))[trade]
        back, shift, lockout = map(self._term, ("lookback", "observation_shift", "lockout"))
        stub = (np.diff(trade, prepend=-1) > 0) & (np.diff(trade, append=-1) == 0)
        self._days = Observations(
            curve, fixings, refuse, index, start, end, back, shift, lockout, stub
        )
        for c in np.flatnonzero(payment > day_numbers(curve.end_date)).tolist():
            self._days.past_curve(c, payment[c])
        self._averages = Averages(self._days)
        self._accrual = (end - start) / ACCRUAL_YEAR
        self._discount = curve.curves[curve.discount].discount(self._payment)
        self._dates = {
            "id": trades["id"].array.take(trade),
            "start": as_dates(start),
            "end": as_dates(end),
            "payment": as_dates(payment),
        }

    def _term(self, name: str) -> Any:
        """A term of the trades, for each coupon."""
        return self._trades[name].to_numpy()[self._trade]

    def _amount(self, average: Array) -> Array:
        rate = self._term("gearing") * average + self._term("spread_bp") / 1e4
        return np.asarray(self._term("notional") * self._accrual * rate)

    def coupons(self, model: Model) -> pd.DataFrame:
        """A row for each unpaid coupon, by trade and then date.

        The five methods' columns hold the expected average of the index, and `amount` is
        notional x accrual x (gearing x exact + spread). `linear` and `piecewise` are NaN where
        one of their knots has a zero forward.
        """
        averages = self._averages.paid_at(model, self._payment)
        money = {"amount": self._amount(averages["exact"]), "accrual": self._accrual}
        return pd.DataFrame(self._dates | averages | money | {"discount_factor": self._discount})

    def legs(self, model: Model) -> pd.DataFrame:
        """A row for each trade: its present value, and each method's error.

        `<method>_error_money` is that method's present value less the exact one.
        `<method>_error_bp` is the running spread that is worth as much, so its sign does not
        depend on who pays.
        """
        averages, trades = self._averages.paid_at(model, self._payment), self._trades

        def total(values: Array) -> Array:
            return np.bincount(self._trade, values, minlength=len(trades)).astype(float)

        annuity = self._accrual * self._discount
        legs = trades[["id", "index", "start", "end", "notional"]].reset_index(drop=True)
        legs["coupons"] = count = np.bincount(self._trade, minlength=len(trades))
        legs["present_value"] = total(self._amount(averages["exact"]) * self._discount)
        geared, leg_annuity = annuity * self._term("gearing"), np.where(count, total(annuity), 1)
        for method in METHODS[1:]:
            error = total(geared * (averages[method] - averages["exact"]))
            legs[f"{method}_error_bp"] = 1e4 * error / leg_annuity
            legs[f"{method}_error_money"] = error * legs["notional"]
        legs.attrs = {}
        return legs

    def _find(self, id: str, start: str | date | None) -> int:
        match = (self._trades["id"] == str(id)).to_numpy()[self._trade]
        if start is not None:
            match &= self._start == day_numbers(as_date("start", start))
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
        c, days = self._find(id, start), self._days
        k, weights = one_period(days, c)
        log_gamma = model.log_gamma(days.u[k], days.v[k], self._payment[c])
        adjustment = convexity(log_gamma, days.rate[k], days.tau[k])
        return pd.DataFrame(
            {
                "fixing_date": as_dates(days.date[k]),
                "days": weights.astype(int),
                "known": k < days.unfixed[c],
                "rate": days.rate[k],
                "factor": 1 + excess(adjustment, days.rate[k]),
                "expected": days.rate[k] + adjustment,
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
        c = self._find(id, start)
        index, payment = self._trades["index"].iloc[self._trade[c]], self._payment[c]
        check_simulable(model)
        tame = model.integral_variance(0, payment) < _HEAVY_TAIL
        estimator = _LATE_LESS_PROMPT if tame else TABLE["product"]
        return simulate_average(self._days, c, index, model, payment, estimator, paths, seed)

    def __repr__(self) -> str:
        return f"Book({len(self._trades):,} trades, {len(self._trade):,} unpaid coupons)"
