"""A floor on each day's rate, as in Daily Simple SOFR loans."""

import numpy as np
from scipy.special import ndtr

from ..._checks import Array


def floor_value(expected: Array, floor: Array, tau: Array, variance: Array) -> Array:
    """Return E[max(floor - R, 0)], given the mean of R and the variance of log(1 + τR).

    In a Gaussian model 1 + τR is lognormal, so this is Black's put. In other models it is an
    approximation.
    """
    forward = 1 + tau * expected
    deviation = np.sqrt(np.maximum(variance, 1e-60))
    d = np.log1p(tau * (floor - expected) / forward) / deviation
    above, below = ndtr(d + deviation / 2), ndtr(d - deviation / 2)
    return np.asarray((floor - expected) * above + forward * (above - below) / tau)
