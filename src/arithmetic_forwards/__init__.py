"""The forward of an arithmetically averaged overnight rate, with its convexity adjustment.

A companion to Álvaro Romaniega's *Note on a Theoretical Justification for Approximations of
Arithmetic Forwards*. Numbers in brackets, such as (12), are the note's equations. Times are in
years from today, and rates and volatilities are decimals.

An averaged coupon pays every day's rate at the end of the period, later than that rate's own
accrual ends. This payment delay changes the rate's expected value from its forward F_k to 𝒜_k F_k,
where 𝒜_k is the note's arithmetic factor. A model enters through one number for each day, log γ,
which `Model.log_gamma` defines. Start with `arithmetic_forward`.

    curves, periods   today's discount curve, and the days of an interest period
    models            Hull-White, G2++ and the other models, each of which gives log γ
    factors           the exact factors 𝒜_k and the arithmetic forward F_a, from log γ
    approximations    the unweighted average, and the linear, piecewise and one-point methods
    caplets           F_a from option prices, with no model
    montecarlo        the Hull-White and G2++ simulator, and the note's estimators
    published         the note's two tables, as printed
    show, cli         the notebooks' figures and tables, and the command that runs them
"""

from pkgutil import extend_path

from .caplets import forward_from_caplets
from .curves import DiscountCurve, FlatCurve
from .factors import (
    arithmetic_factors,
    arithmetic_forward,
    daily_forwards,
    expected_rates,
    interpolate_factors,
    plain_factors,
)
from .models import LGM, CIRpp, CustomModel, G2pp, GaussianHJM, GaussianModel, HullWhite
from .models.bonds import bond_price
from .models.volatility import PiecewiseConstant
from .montecarlo.estimate import Estimate
from .montecarlo.estimators import ESTIMATORS
from .montecarlo.given import errors_from_paths, factors_from_paths, forward_from_paths
from .montecarlo.paths import Paths, simulate_path_blocks, simulate_paths
from .montecarlo.simulate import (
    compare_estimators,
    compare_path_counts,
    simulate_factors,
    simulate_forward,
)
from .periods import Period

__version__ = "3.0.0"
__path__ = extend_path(__path__, __name__)  # in a clone, `market` lies in extras/

__all__ = [
    "ESTIMATORS",
    "LGM",
    "CIRpp",
    "CustomModel",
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
    "compare_estimators",
    "compare_path_counts",
    "daily_forwards",
    "errors_from_paths",
    "expected_rates",
    "factors_from_paths",
    "forward_from_caplets",
    "forward_from_paths",
    "interpolate_factors",
    "plain_factors",
    "simulate_factors",
    "simulate_forward",
    "simulate_path_blocks",
    "simulate_paths",
]
