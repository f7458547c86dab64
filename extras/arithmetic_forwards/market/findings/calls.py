"""The public calls that take a DataFrame. Each checks it as a file is checked, and then prices."""

from datetime import date

import pandas as pd

from ...models import Model
from ..data.curve import MarketCurve, check_market_curve
from ..data.fixings import Fixings
from ..files.column_map import ColumnMap
from ..files.dates import as_date
from ..files.frames import checked
from ..files.vols import checked_vols
from ..pricing.book import PricedBook
from ..pricing.calibration import Calibration, fit_hull_white
from ..pricing.implied import smile_model


class Book(PricedBook):
    """A book of legs, in one `currency`, that pay the arithmetic average of an overnight rate.

    Building a book works out its dates and forwards, so pricing it under each further model is
    cheap. A coupon that is paid on the valuation date counts as paid. `set_aside` has the `id` of
    each leg that is not priced, with the `reason`. `terms` has every leg as we understood it, and
    `others` has the columns of the trades that hold no term.

    A column that we do not know, or an unlikely value on a running leg, raises a ValueError. Edit
    the table, or give the answer as `column_map`.
    """

    def __init__(
        self,
        trades: pd.DataFrame,
        curve: MarketCurve,
        fixings: Fixings | None = None,
        *,
        currency: str | None = None,
        column_map: ColumnMap = None,
    ) -> None:
        check_market_curve(curve)
        terms, others = checked(trades, column_map, curve.valuation_date)
        super().__init__(terms, others, curve, fixings, currency)

    def _find(self, id: str, start: str | date | None) -> int:
        return super()._find(id, None if start is None else as_date("start", start))


def calibrate_hull_white(curve: MarketCurve, vols: pd.DataFrame) -> Calibration:
    """Fit a constant a and sigma to the at-the-money normal volatilities by least squares.

    The underlying swaps are annual, and are valued on the discount curve. A swaption whose swap
    ends after the curve does is left out with a notice, and its `model_vol` is NaN. `vols` is
    checked as in `read_swaption_vols`.
    """
    check_market_curve(curve)
    return fit_hull_white(curve, checked_vols(vols, curve))


def implied_model(curve: MarketCurve, vols: pd.DataFrame, a: float = 0.03) -> Model:
    """Return a model of log γ that takes its variances from the swaptions on one-year swaps.

    It uses every strike that passes the checks of `read_swaption_vols`. The mean reversion `a` says
    how bonds of other maturities move with that swap. The model prices forwards and books, but it
    cannot price futures or simulate paths.
    """
    check_market_curve(curve)
    return smile_model(curve, checked_vols(vols, curve), a)
