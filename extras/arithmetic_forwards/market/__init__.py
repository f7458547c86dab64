"""Measure the convexity adjustment on dated trades that average an overnight rate.

This package needs the extra `[market]`.
"""

from importlib.util import find_spec

if not all(map(find_spec, ("pandas", "QuantLib", "openpyxl", "jinja2", "bs4"))):
    raise ImportError(
        "This needs pandas, QuantLib, openpyxl, Jinja2 and beautifulsoup4. Install "
        "arithmetic-forwards again with the extra [market], for example with: "
        "pip install '.[market]' in its checkout."
    )

from .._book_options import Options
from . import report
from .data.curve import MarketCurve
from .data.fixings import Fixings
from .data.problems import InputNotice
from .example import EXAMPLE
from .files.curve import read_curve
from .files.fixings import read_fixings
from .files.trades import read_trades
from .files.vols import read_swaption_vols
from .findings.calls import Book, calibrate_hull_white, implied_model
from .findings.review import Review, review
from .pricing.calibration import Calibration
from .pricing.futures import DOLLARS_PER_POINT, futures_price, simulate_futures_price
from .report import prose

__all__ = [
    "DOLLARS_PER_POINT",
    "EXAMPLE",
    "Book",
    "Calibration",
    "Fixings",
    "InputNotice",
    "MarketCurve",
    "Options",
    "Review",
    "calibrate_hull_white",
    "futures_price",
    "implied_model",
    "prose",
    "read_curve",
    "read_fixings",
    "read_swaption_vols",
    "read_trades",
    "report",
    "review",
    "simulate_futures_price",
]
