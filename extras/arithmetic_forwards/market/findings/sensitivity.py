"""How far a book's averaging error depends on the model, the volatility and the curve."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ..._book_options import Options
from ...models import G2pp, HullWhite, Model
from ..data.vols import STRIKE, at_the_money
from .calls import Book, implied_model

CEILING = 0.1  # the highest volatility tried
SHIFTS_BP = (-200, -100, 0, 100, 200)


@dataclass(frozen=True)
class Errors:
    """A method's errors over the legs on which it has a value."""

    net: float
    gross: float
    worst_bp: float
    outside: int
    no_value: int


BEYOND_LIMITS = Errors(np.nan, np.nan, np.nan, outside=0, no_value=0)


def errors(legs: pd.DataFrame, method: str, tolerance_bp: float) -> Errors:
    """Summarise a method's errors from the table of `Book.legs`.

    The sums are NaN if no running leg has a value.
    """
    live = legs[legs["coupons"] > 0]
    money = live[f"{method}_error_money"]
    size = live[f"{method}_error_bp"].abs()
    return Errors(
        net=float(money.sum(min_count=1)),
        gross=float(money.abs().sum(min_count=1)),
        worst_bp=float(size.max()),
        outside=int((size > tolerance_bp).sum()),
        no_value=int(size.isna().sum()),
    )


def most_adverse(models: pd.DataFrame) -> dict[str, Any]:
    """Return the row of the model under which the method overstates the book most.

    If it overstates the book under none, return the one under which it understates the book most.
    """
    rows: list[Any] = models[models["in_range"]].dropna(subset="net").to_dict("records")
    overstating = [row for row in rows if row["net"] > 0]
    if overstating:
        return dict(max(overstating, key=lambda row: row["net"]))
    return dict(min(rows, key=lambda row: row["net"], default={}))


@dataclass(frozen=True)
class Volatility:
    """How the error depends on Hull-White's sigma.

    `one_more_bp` is the change in the net error when sigma rises by 1 bp. `growth` is the relative
    change in the gross error when sigma rises by a tenth.

    `breaks_at` is the sigma at which the worst leg reaches the tolerance. It is 0 if that leg fails
    even at zero volatility, and infinite if it passes up to CEILING. It is NaN if the method has no
    value, or if the leg still passes at the highest volatility that the model's limits allow.
    """

    one_more_bp: float
    growth: float
    breaks_at: float


class Sensitivity:
    """The errors of the method under review as the model and the curve are varied.

    The starting point is Hull-White with `a` and `sigma`, under which the errors are `own`.
    """

    def __init__(self, book: Book, options: Options, a: float, sigma: float, own: Errors) -> None:
        self._book = book
        self._method = options.method
        self._tolerance_bp = options.tolerance_bp
        self._a = a
        self._sigma = sigma
        self._own = own
        self._by_variance = {sigma**2: own}

    def _under(self, model: Model, shift_bp: float = 0) -> Errors:
        legs = self._book.shifted_legs(model, self._method, shift_bp)
        return errors(legs, self._method, self._tolerance_bp)

    def _at_variance(self, variance: float) -> Errors:
        """Return the errors at this value of sigma², or NaNs if the model exceeds its limits."""
        if variance not in self._by_variance:
            try:
                found = self._under(HullWhite(self._a, np.sqrt(variance)))
            except ValueError:
                found = BEYOND_LIMITS
            self._by_variance[variance] = found
        return self._by_variance[variance]

    def _implied(self, vols: pd.DataFrame) -> Errors:
        return self._under(implied_model(self._book.curve, vols, self._a))

    def _one_more_bp(self) -> Errors:
        return self._at_variance((self._sigma + 1e-4) ** 2)

    def _highest_variance(self) -> float:
        """Return the highest sigma² to try.

        This is CEILING², or less if a long book or a negative mean reversion would take the model
        beyond its limits.
        """
        now = self._sigma**2
        high = max(CEILING**2, now)
        while high > now and self._at_variance(high) is BEYOND_LIMITS:
            high /= 2
        return max(high, now)

    def models(
        self, vols: pd.DataFrame | None, g2: Mapping[str, float]
    ) -> tuple[pd.DataFrame, list[str]]:
        """Return a row for each model that the inputs allow, and why any others are missing.

        The range over models covers the rows marked `in_range`, which all rest on the same quotes.
        """
        own_name = "Hull-White" if vols is None else "Hull-White fit"
        cases: dict[str, Callable[[], Errors]] = {own_name: lambda: self._own}
        missing = []
        if vols is None:
            missing.append("No swaption volatilities were given, so there is no range over models.")
        else:
            cases["At-the-money quotes"] = partial(self._implied, at_the_money(vols))
            if STRIKE in vols and vols.loc[vols["tenor"] == "1Y", STRIKE].any():
                cases["Smile"] = partial(self._implied, vols)
            else:
                missing.append(
                    "The smile model is not shown, because the swaptions on one-year swaps have no "
                    "strikes away from the money."
                )
        in_range = list(cases)
        cases[f"{own_name}, one more bp of volatility"] = self._one_more_bp
        if g2:
            cases["G2++, not calibrated"] = partial(self._under, G2pp(**g2))

        rows = []
        for name, case in cases.items():
            try:
                rows.append({"model": name, **vars(case()), "in_range": name in in_range})
            except ValueError as error:
                missing.append(f"{name}: {error}")
        return pd.DataFrame(rows), missing

    def shifts(self) -> pd.DataFrame:
        """Return a row for each parallel shift of the curves, with a and sigma unchanged."""
        model = HullWhite(self._a, self._sigma)
        rows = []
        for shift_bp in SHIFTS_BP:
            found = self._under(model, shift_bp) if shift_bp else self._own
            rows.append({"shift_bp": shift_bp, **vars(found)})
        return pd.DataFrame(rows)

    def _breaks_at(self) -> float:
        def excess(variance: float) -> float:  # errors are nearly linear in the variance
            return float(self._at_variance(variance).worst_bp - self._tolerance_bp)

        now = self._sigma**2
        if excess(now) > 0:
            low, high = 0.0, now
        else:
            low, high = now, self._highest_variance()
        if np.isnan(excess(low) + excess(high)):
            return np.nan
        if excess(low) > 0:
            return 0.0
        if excess(high) <= 0:
            return np.inf if high >= CEILING**2 else np.nan
        return float(np.sqrt(brentq(excess, low, high, rtol=1e-4)))

    def volatility(self) -> Volatility:
        growth = np.nan
        if self._own.gross > 0:
            tenth_more = self._at_variance((1.1 * self._sigma) ** 2)
            growth = tenth_more.gross / self._own.gross - 1
        return Volatility(self._one_more_bp().net - self._own.net, growth, self._breaks_at())
