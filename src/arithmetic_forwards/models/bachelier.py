"""Bachelier's price of an option on a normally distributed rate."""

import numpy as np

from .._checks import Array


def out_of_the_money(offset: Array, deviation: Array) -> Array:
    """Return the undiscounted price of the put or call struck `offset` below or above the forward.

    The price is s (φ(d) - d Φ(-d)) with d = |offset| / s. Here s is `deviation`, the rate's
    standard deviation at expiry, and φ and Φ are the normal density and distribution function.
    """
    from scipy.special import ndtr  # slow to import, and the note's formulas do not need it

    d = np.abs(offset) / deviation
    density = np.exp(-(d**2) / 2) / np.sqrt(2 * np.pi)
    return np.asarray(deviation * (density - d * ndtr(-d)))
