"""Arithmetic forwards in Gaussian models.

A companion to Álvaro Romaniega's *Note on a Theoretical Justification for Approximations of
Arithmetic Forwards*. Numbers in brackets are its equations. Times are in years, rates are decimals.
"""

from .curves import DiscountCurve, FlatCurve
from .estimators import ESTIMATORS
from .factors import (
    arithmetic_factors,
    arithmetic_forward,
    daily_forwards,
    interpolate_factors,
    plain_factors,
)
from .hjm import LGM, GaussianHJM
from .models import G2pp, GaussianModel, HullWhite
from .paths import Paths, bond_price, simulate_path_blocks, simulate_paths
from .periods import Period
from .simulation import Estimate, simulate_factors, simulate_forward
from .volatility import PiecewiseConstant

__version__ = "1.0.0"

__all__ = [
    "ESTIMATORS",
    "LGM",
    "DiscountCurve",
    "Estimate",
    "FlatCurve",
    "G2pp",
    "GaussianHJM",
    "GaussianModel",
    "HullWhite",
    "Paths",
    "Period",
    "PiecewiseConstant",
    "arithmetic_factors",
    "arithmetic_forward",
    "bond_price",
    "daily_forwards",
    "interpolate_factors",
    "plain_factors",
    "simulate_factors",
    "simulate_forward",
    "simulate_path_blocks",
    "simulate_paths",
]
