"""Hull-White fitted to at-the-money normal swaption volatilities, priced by QuantLib."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import QuantLib as ql
from scipy.optimize import least_squares

from ..._checks import Array
from ...models import HullWhite
from ..data.calendars import day_counter, quantlib_calendar, quantlib_curve, valued_on
from ..data.curve import MarketCurve
from ..data.indices import INDICES, OvernightIndex
from ..data.problems import notice
from ..data.vols import COLUMNS, at_the_money

# Bounds on (a, sigma). QuantLib's model needs a > 0, and loses digits as a goes to 0.
_LOWER = (1e-4, 1e-5)
_UPPER = (2.0, 0.2)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The fitted `a` and `sigma`. `fit` has each quote beside the model's `model_vol`."""

    a: float
    sigma: float
    fit: pd.DataFrame

    @property
    def model(self) -> HullWhite:
        return HullWhite(self.a, self.sigma)


def _swaptions(vols: pd.DataFrame, overnight: OvernightIndex, handle: Any) -> list[Any]:
    """Build QuantLib's calibration helpers for the quotes.

    They use a one-year term index. On a single curve, that has the same value as a year of the
    compounded overnight rate.
    """
    basis = day_counter(overnight.year)
    year = ql.Period("1Y")
    index = ql.IborIndex(
        "arithmetic-forwards",
        year,
        overnight.spot_lag,
        ql.Currency(),
        quantlib_calendar(overnight.calendar),
        ql.ModifiedFollowing,
        False,  # no rule for the end of a month
        basis,
        handle,
    )
    return [
        ql.SwaptionHelper(
            ql.Period(expiry),
            ql.Period(length),
            ql.makeQuoteHandle(vol),
            index,
            year,  # the fixed leg's period
            basis,
            basis,
            handle,
            ql.BlackCalibrationHelper.RelativePriceError,
            ql.nullDouble(),  # struck at the money
            1.0,  # the notional
            ql.Normal,
        )
        for expiry, length, vol in vols[list(COLUMNS)].itertuples(index=False)
    ]


def _notice_poor_fit(best: Any, fit: pd.DataFrame, file: str) -> None:
    # The search keeps strictly inside its bounds, and slows down well before it meets one.
    at_bound = (best.x < 2 * np.array(_LOWER)) | (best.x > 0.95 * np.array(_UPPER))
    if at_bound.any():
        ending = f"stopped at a bound on {'a' if at_bound[0] else 'sigma'}"
    elif not best.success:
        ending = "did not converge"
    else:
        return
    misses = np.abs(best.fun)
    worst = fit.iloc[int(misses.argmax())]
    notice(
        f"{file}: the fit {ending}, so Hull-White suits these quotes poorly. Its largest miss is "
        f"{misses.max():.0f} bp, on the {worst['expiry']} into {worst['tenor']} swaption."
    )


def fit_hull_white(curve: MarketCurve, vols: pd.DataFrame) -> Calibration:
    """Do the fit of `calibrate_hull_white`, on quotes that have already been checked."""
    vols = at_the_money(vols)
    with valued_on(curve.valuation_date) as today:
        discounts = quantlib_curve(curve.curves[curve.discount], today)
        discounts.enableExtrapolation()  # only so that a swap past the end can say when it ends
        handle = ql.YieldTermStructureHandle(discounts)
        try:
            swaptions = _swaptions(vols, INDICES[curve.index], handle)
            inside = np.array(
                [s.swaptionMaturityDate() <= discounts.maxDate() for s in swaptions], bool
            )
        except RuntimeError as error:
            raise ValueError(f"vols has a bad expiry or tenor ({error}): correct it.") from None
        if inside.sum() < 2:
            raise ValueError(
                f"Fewer than two at-the-money swaptions end by {curve.end_date}, where "
                f"{curve.file} ends: add quotes or extend the curve, or give a and sigma instead."
            )
        if not inside.all():
            notice(f"Left {(~inside).sum()} swaptions out of the fit: they end past the curve.")
        swaptions = [s for s, keep in zip(swaptions, inside, strict=True) if keep]
        quotes = vols["normal_vol"].to_numpy()[inside]
        # At the money, a normal model's price is proportional to its volatility.
        vol_per_price = quotes / [s.marketValue() for s in swaptions]

        def model_vols(parameters: Array) -> Array:
            engine = ql.JamshidianSwaptionEngine(ql.HullWhite(handle, *parameters.tolist()))
            for swaption in swaptions:
                swaption.setPricingEngine(engine)
            return np.asarray(vol_per_price * [s.modelValue() for s in swaptions])

        start = np.clip([0.03, quotes.mean()], _LOWER, _UPPER)
        try:
            best = least_squares(
                lambda x: 1e4 * (model_vols(x) - quotes),
                start,
                bounds=(_LOWER, _UPPER),
                x_scale=start,
                jac="3-point",
                diff_step=1e-3,  # well above the noise of Jamshidian's root search
            )
        except RuntimeError as error:
            raise ValueError(f"No Hull-White model fits vols ({error}): check them.") from None
        fit = vols.assign(model_vol=np.nan)
        fit.loc[inside, "model_vol"] = model_vols(best.x)
    _notice_poor_fit(best, fit[inside], vols.attrs.get("file", "vols"))
    return Calibration(float(best.x[0]), float(best.x[1]), fit)
