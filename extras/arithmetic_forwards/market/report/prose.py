"""A review's findings in sentences, for the page, the terminal and the notebook alike."""

from .desk import desk
from .evidence import (
    assumptions,
    calibration,
    check,
    model,
    peer,
    reserve,
    shifts,
    versions,
    volatility,
)
from .verdict import (
    cautions,
    direction,
    headline,
    summary,
    totals,
    verdict,
)
from .words import METHOD_NAMES, count, money

__all__ = [
    "METHOD_NAMES",
    "assumptions",
    "calibration",
    "cautions",
    "check",
    "count",
    "desk",
    "direction",
    "headline",
    "model",
    "money",
    "peer",
    "reserve",
    "shifts",
    "summary",
    "totals",
    "verdict",
    "versions",
    "volatility",
]
