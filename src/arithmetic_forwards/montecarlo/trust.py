"""How many paths a standard error takes. With fewer it is too low, and none is given.

An adjustment is a covariance, whose error is skewed, and paths count by a lognormal weight: their
discount, or their likelihood L. A sample that has not met its rare, large paths looks more certain
than it is. The constants are where 95% intervals fell below about 94% in Gaussian models.
"""

import math

FEWEST = 300  # independent paths, if all weigh the same
GROWTH = 5
SOBOL_GROWTH = 15  # its points remove the error of the bulk, and leave that of the tail


def paths_needed(variance: float, sampling: str = "plain") -> float:
    """When the logarithm of a path's weight has this variance."""
    fewest = FEWEST if sampling == "plain" else 2 * FEWEST  # as paths depend on each other
    growth = SOBOL_GROWTH if sampling == "sobol" else GROWTH
    return fewest * math.exp(min(growth * variance, 100))


def rounded_up(needed: float) -> str:
    """A number of paths to two digits, with a little to spare."""
    count = float(f"{1.05 * needed:.2g}")
    return f"{count:,.0f}" if count < 1e9 else "over a billion"


def too_low(paths: int) -> str:
    return f"No standard error is given, because one from {paths:,} paths would be too low here."


def too_few(paths: int, needed: float) -> str:
    """The start of an `Estimate`'s reason."""
    return f"{too_low(paths)} Use {rounded_up(needed)} paths"
