"""The models that we try when the user gives no volatility."""

from ..._book_options import ASSUMED
from ...models import HullWhite
from ..data.curve import MarketCurve
from ..data.vols import accepted_vols


def assumed_models(curve: MarketCurve, a: float | None = None) -> list[HullWhite]:
    """Return Hull-White models that span the volatilities that we accept, lowest first.

    Unless `a` is given, the last model has the highest volatility and no mean reversion. That is
    the fit that we would get if every quote were at the top of the range.
    """
    lowest, highest = accepted_vols(curve)
    middle = ASSUMED["sigma"]
    sigmas = [lowest, (lowest + middle) / 2, middle, (middle + highest) / 2, highest]
    models = [HullWhite(ASSUMED["a"] if a is None else a, sigma) for sigma in sigmas]
    return [*models, HullWhite(0, highest)] if a is None else models
