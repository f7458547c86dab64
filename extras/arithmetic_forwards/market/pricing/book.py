"""A book of averaged overnight legs: its coupons, its legs, and one coupon in detail."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd

from ... import _checks as check
from ..._checks import Array, Integers
from ...factors import convexity
from ...models import GaussianModel, Model
from ...models.base import check_model
from ...models.bonds import check_simulable
from ...montecarlo.estimate import Estimate
from ...montecarlo.estimators import product, quotient_common
from ..data.calendars import as_dates, day_numbers
from ..data.curve import MarketCurve, check_reach, in_currency, years
from ..data.fixings import Fixings
from ..data.indices import INDICES
from ..data.odd_fixings import question_latest
from ..data.problems import RowError, other_rows
from ..data.questions import answered
from .aside import set_aside
from .averages import APPROXIMATIONS, Averages
from .knots import per_forward
from .netting import net_by_trade
from .rates import daily_rates, shifted_rates
from .schedule import unpaid_coupons
from .simulated import VOLATILE_DISCOUNT, late_less_prompt, simulate_average
from .windows import Periods, Windows


def _approximations(method: str | None) -> Sequence[str]:
    """Return the approximate method that is named, or all of them if none is."""
    if not method:
        return APPROXIMATIONS
    check.choice("method", method, APPROXIMATIONS)
    return [method]


def coupon_errors(coupons: pd.DataFrame, method: str) -> pd.Series:
    """Return a method's average less the exact one, for each row of `Book.coupons`.

    Both averages include any floor.
    """
    ending = "_floored" if "exact_floored" in coupons else ""
    return coupons[method + ending] - coupons["exact" + ending]


class PricedBook:
    """The pricing of a `Book`, from legs whose terms have been checked.

    `others` has the columns of the trades that hold no term.
    """

    def __init__(
        self,
        terms: pd.DataFrame,
        others: pd.DataFrame,
        curve: MarketCurve,
        fixings: Fixings | None,
        currency: str | None,
    ) -> None:
        aside, currency = set_aside(terms, currency)
        priced = (aside["reason"] == "").to_numpy()
        self.terms = terms.assign(reason=aside["reason"].array, averaged=aside["averaged"].array)
        self.set_aside = self.terms.loc[~priced, ["id", "reason"]].reset_index(drop=True)
        self.currency = currency or INDICES[curve.index].currency
        self.curve = in_currency(curve, self.currency) if priced.any() else curve
        self._trades = terms[priced]
        self.others = others.reset_index(drop=True)
        self._priced_others = others[priced].reset_index(drop=True)
        with answered():
            self._lay_out(fixings)
            if fixings:
                for index in self._trades["index"].iloc[np.unique(self._coupons.leg)].unique():
                    question_latest(fixings, index, self.curve)

    def _lay_out(self, fixings: Fixings | None) -> None:
        today = int(day_numbers(self.curve.valuation_date))
        with self._naming_rows(legs=np.arange(len(self._trades))):
            self._coupons = unpaid_coupons(self._trades, today)
        coupons = self._coupons
        index = pd.Index(list(INDICES)).get_indexer(pd.Index(self._trades["index"]))[coupons.leg]
        first_of_leg = np.diff(coupons.leg, prepend=-1) > 0
        last_of_leg = np.diff(coupons.leg, append=-1) != 0
        terms = {
            "index": index,
            "start": coupons.start,
            "end": coupons.end,
            "lookback": self._term("lookback"),
            "shift": self._term("observation_shift"),
            "lockout": self._term("lockout"),
            "stub": first_of_leg & ~last_of_leg,
        }

        # Legs share many of their periods, and each is priced once.
        table = pd.DataFrame(terms | {"payment": coupons.payment, "floor": self._term("floor")})
        self._period = table.groupby(list(table), sort=False, dropna=False).ngroup().to_numpy()
        _, first = np.unique(self._period, return_index=True)
        periods = Periods(**{name: values[first] for name, values in terms.items()})
        with self._naming_rows(legs=coupons.leg[first]):
            self._windows = Windows(periods, today)
            self._rates = daily_rates(self._windows, self.curve, fixings)
            check_reach(self.curve, coupons.payment[first])
        self._payment = years(self.curve, coupons.payment[first])
        self._floors = self._term("floor")[first]
        self._averages = Averages(self._windows, self._rates, self._payment, self._floors)

        year = np.array([record.year for record in INDICES.values()])[index]
        self._accrual = (coupons.end - coupons.start) / year
        self._accrued = (np.clip(today, coupons.start, coupons.end) - coupons.start) / year
        discount_curve = self.curve.curves[self.curve.discount]
        self._discount = discount_curve.discount(self._payment)[self._period]

    def _shifted(self, shift: float, methods: Sequence[str]) -> Self:
        """Return a copy with every zero rate higher by `shift`.

        The copy shares this book's dates, and is valid only for calling `_legs`.
        """
        is_forward = self._windows.date >= day_numbers(self.curve.valuation_date)
        rates = shifted_rates(self._rates, is_forward, shift)
        book = copy(self)
        book._averages = Averages(self._windows, rates, self._payment, self._floors, methods)
        book._discount = self._discount * np.exp(-shift * self._payment)[self._period]
        return book

    @contextmanager
    def _naming_rows(self, legs: Integers) -> Iterator[None]:
        """Turn a RowError into a message that names the row of the trades file.

        `legs` gives the leg to which each position of the arrays belongs.
        """
        try:
            yield
        except RowError as error:
            trades = self._trades
            leg = legs[error.at]
            place = f"{trades.attrs['file']}, row {trades.index[leg]}, column '{error.column}'"
            others = other_rows(trades.index[pd.unique(legs[error.entries])].tolist())
            problem = f"in trade '{trades['id'].iloc[leg]}', {error}{others}"
            raise ValueError(f"{place}: {problem}") from None

    def _term(self, name: str) -> Any:
        """Return the value of one of the legs' terms for each coupon."""
        return self._trades[name].to_numpy()[self._coupons.leg]

    def _interest(self, accrual: Array, average: Array) -> Array:
        rate = self._term("gearing") * average + self._term("spread_bp") / 1e4
        return np.asarray(self._term("notional") * accrual * rate)

    def _by_leg(self, values: Array) -> Array:
        return np.bincount(self._coupons.leg, values, minlength=len(self._trades)).astype(float)

    def coupons(self, model: Model) -> pd.DataFrame:
        """Return a row for each unpaid coupon, ordered by leg and then by date.

        The methods' columns hold the expected average of the index, with no floor. `amount` is
        notional x accrual x (gearing x exact + spread), plus `floor_amount`. `linear` and
        `piecewise` are NaN where one of their knots has a zero forward. If any leg has a floor,
        `<method>_floored` follows for each method: its expected average of the floored index.
        """
        averages = self._averages.under(model)
        rates = {method: average.rate[self._period] for method, average in averages.items()}
        floor = averages["exact"].floor[self._period]
        geared = self._term("notional") * self._term("gearing") * self._accrual
        coupons = pd.DataFrame(
            {
                "id": self._trades["id"].array.take(self._coupons.leg),
                "start": as_dates(self._coupons.start),
                "end": as_dates(self._coupons.end),
                "payment": as_dates(self._coupons.payment),
                **rates,
                "amount": self._interest(self._accrual, rates["exact"] + floor),
                "floor_amount": geared * floor + 0.0,  # the sum turns -0.0 into 0.0
                "accrual": self._accrual,
                "discount_factor": self._discount,
            }
        )
        if self._averages.has_floors:
            for method, average in averages.items():
                coupons[f"{method}_floored"] = average.floored[self._period]
        return coupons

    def legs(self, model: Model, *, method: str | None = None) -> pd.DataFrame:
        """Return a row for each priced leg, with its present value and each method's error.

        `<method>_error_money` is that method's present value less the exact one, and both include
        any floor. `<method>_error_bp` is the running spread that has the same value, so its sign
        does not depend on who pays. Columns of the trades that hold no term come last. If you give
        `method`, only that method's errors are computed.
        """
        return self._legs(model, _approximations(method))

    def _legs(self, model: Model, methods: Sequence[str]) -> pd.DataFrame:
        averages = self._averages.under(model, ["exact", *methods])
        exact = averages["exact"]
        period = self._period
        trades = self._trades
        notional = trades["notional"].to_numpy()
        # The columns are gathered first, since pandas is slow to add them one at a time.
        terms = ["id", "trade", "index", "start", "end", "notional"]
        legs: dict[Any, Any] = {name: trades[name].array for name in terms}
        legs["currency"] = self.currency
        legs["coupons"] = np.bincount(self._coupons.leg, minlength=len(trades))
        amounts = self._interest(self._accrual, exact.floored[period])
        legs["present_value"] = self._by_leg(amounts * self._discount)
        annuity = self._by_leg(self._accrual * self._discount)
        geared = self._accrual * self._discount * self._term("gearing")
        for method in methods:
            error = self._by_leg(geared * (averages[method].floored - exact.floored)[period])
            legs[f"{method}_error_bp"] = 1e4 * error / np.where(annuity > 0, annuity, 1)
            legs[f"{method}_error_money"] = error * notional
        legs["accrued"] = self._by_leg(self._interest(self._accrued, self._averages.so_far[period]))
        legs["floor_value"] = self._by_leg(geared * exact.floor[period]) * notional + 0.0
        legs["annuity"] = annuity * np.abs(notional)
        if trades["desk_pv"].notna().any():
            legs["desk_pv"] = trades["desk_pv"].to_numpy()
        for heading, column in self._priced_others.items():
            legs[f"{heading} (given)" if heading in legs else heading] = column
        return pd.DataFrame(legs)

    def trades(
        self, model: Model, *, method: str | None = None, shift_bp: float = 0
    ) -> pd.DataFrame:
        """Return the sums of `legs` for each trade.

        A trade's error in bp is its net error in money divided by the sum of its legs' annuities.
        If you give `method`, only that method's errors are computed. `shift_bp` is added to every
        continuously compounded zero rate of every curve, and leaves the fixings as they are.
        """
        return net_by_trade(self.shifted_legs(model, method, shift_bp))

    def shifted_legs(self, model: Model, method: str | None, shift_bp: float) -> pd.DataFrame:
        """Return the table of `legs` after a parallel shift of the curves by `shift_bp`."""
        methods = _approximations(method)
        shift = check.number("shift_bp", shift_bp) / 1e4
        book = self._shifted(shift, methods) if shift else self
        return book._legs(model, methods)

    def _find(self, id: str, start: str | date | None) -> int:
        match = (self._trades["id"] == str(id)).to_numpy()[self._coupons.leg]
        if start is not None:
            match &= self._coupons.start == day_numbers(np.datetime64(start))
        if not match.any():
            reasons = self.set_aside.loc[self.set_aside["id"] == str(id), "reason"]
            if len(reasons):
                raise ValueError(f"The leg {id!r} is set aside. {reasons.iloc[0]}")
            raise ValueError(
                f"No unpaid coupon has id {id!r} and start {start}: take both from coupons()."
            )
        return int(match.argmax())

    def days(self, model: Model, id: str, start: str | date | None = None) -> pd.DataFrame:
        """Return a row for each daily rate of one coupon of the leg `id`.

        The coupon is the one that begins on `start`, or by default the first unpaid one. `days` is
        the number of days for which a rate counts, including any that are locked out. `rate` is the
        fixing or the forward F_k, `expected` is its expectation when it is paid with the coupon,
        and `factor` is 𝒜_k.
        """
        check_model(model)
        c = self._period[self._find(id, start)]
        windows = self._windows
        rates = self._rates
        k, weights = windows.one(c)
        log_gamma = model.log_gamma(rates.u[k], rates.v[k], self._payment[c], early=True)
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
        """Estimate one coupon's `exact` average by Monte Carlo, as a check on the closed form.

        The simulation discounts with the bank account under the risk-neutral measure, so it shares
        neither γ nor a forward-measure drift with the formula. If that discount factor is too
        volatile to give a reliable standard error, we use the product estimator (8) instead, or
        failing that the quotient estimator.
        """
        check_simulable(model)
        coupon = self._find(id, start)
        c = self._period[coupon]
        curve = self.curve.for_index(self._term("index")[coupon])
        payment = self._payment[c]
        volatile = model.integral_variance(0, payment) >= VOLATILE_DISCOUNT
        # The payment would then fall inside a step of the simulation.
        paid_early = payment < self._rates.v[self._windows.last[c]]
        estimators = [product, quotient_common]
        if not (volatile or paid_early):
            estimators.insert(0, late_less_prompt)
        for estimator in estimators:
            run = simulate_average(
                self._windows, self._rates, c, curve, model, payment, estimator, paths, seed
            )
            if not run.reason:
                break
        return run

    def __repr__(self) -> str:
        return f"Book({len(self._trades):,} legs, {len(self._coupons.leg):,} unpaid coupons)"
