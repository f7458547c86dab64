"""How many paths a reliable standard error needs. With fewer it is too low, and none is given.

A convexity adjustment is a covariance, whose sampling error is skewed. Most estimators also give
each path a lognormal weight: its discount factor, or its likelihood ratio L. A sample that has
missed the rare paths with large weights looks more certain than it is. The constants mark where the
coverage of 95% confidence intervals fell below about 94% in Gaussian models.
"""

import math

FEWEST = 300  # independent paths, if all weigh the same
GROWTH = 5
SOBOL_GROWTH = 15  # Sobol points remove the error of typical paths, but not the tail's


def paths_needed(variance: float, sampling: str = "plain") -> float:
    """Return the number of paths needed if the logarithm of a path's weight has this variance."""
    fewest = FEWEST if sampling == "plain" else 2 * FEWEST  # as paths depend on each other
    growth = SOBOL_GROWTH if sampling == "sobol" else GROWTH
    return fewest * math.exp(min(growth * variance, 100))


def rounded_up(needed: float) -> str:
    """Format a number of paths to two significant digits, after adding a margin of 5%."""
    count = float(f"{1.05 * needed:.2g}")
    return f"{count:,.0f}" if count < 1e9 else "over a billion"


def too_low(paths: int) -> str:
    return f"No standard error is given, because one from {paths:,} paths would be too low here."


def too_few(paths: int, needed: float) -> str:
    """Return the start of an `Estimate`'s reason, with its last sentence left for the caller."""
    return f"{too_low(paths)} Use {rounded_up(needed)} paths"
