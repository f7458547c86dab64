"""Which quotes of one swaption's smile allow arbitrage, or are far out of line."""

import numpy as np

from ..._checks import Array
from ...models.bachelier import out_of_the_money

# Real cubes take the at-the-money quotes and the wings from sources that differ by a few bp. So a
# price counts as too high or too low only if it would still be so with this much leeway.
LEEWAY = 2.5e-4


def _puts(strikes: Array, vols: Array, expiry: float) -> Array:
    deviation = np.maximum(vols, 1e-8) * np.sqrt(expiry)
    return out_of_the_money(strikes, deviation) + np.maximum(strikes, 0)


def highest_wing(inner: Array | float, distance: Array, expiry: float) -> Array:
    """Return the highest plausible volatility at this distance from a strike quoted at `inner`.

    A smile may climb steeply at short expiries, by up to half of the distance between strikes.
    """
    return np.asarray(1.5 * inner + 0.5 * distance / np.sqrt(max(expiry, 1)))


def _faults(strikes: Array, vols: Array, expiry: float) -> list[tuple[range, str]]:
    """Return each run of neighbouring quotes that cannot all be right, with the reason.

    The strikes must be in increasing order.
    """
    cheap = _puts(strikes, vols - LEEWAY, expiry)
    dear = _puts(strikes, vols + LEEWAY, expiry)
    gaps = np.diff(strikes)
    rounding = 1e-12
    chord = (dear[:-2] * gaps[1:] + dear[2:] * gaps[:-1]) / (gaps[:-1] + gaps[1:])

    rises = strikes[:-1] >= 0
    inner = np.where(rises, vols[:-1], vols[1:])
    outer = np.where(rises, vols[1:], vols[:-1])
    far = (outer > highest_wing(inner, gaps, expiry)) | (outer < 0.4 * inner)

    pairs = {
        "a put would cost more than one at a higher strike": cheap[:-1] > dear[1:] + rounding,
        "a call would cost more than one at a lower strike": cheap[1:] - gaps
        > dear[:-1] + rounding,
        "it is far out of line with the next strike": far,
    }
    faults = [(range(i, i + 2), why) for why, bad in pairs.items() for i in np.flatnonzero(bad)]
    butterflies = np.flatnonzero(cheap[1:-1] > chord + rounding)
    return faults + [
        (range(i, i + 3), "a butterfly would have a negative price") for i in butterflies
    ]


def unsound_quotes(strikes: Array, vols: Array, expiry: float, usual: float) -> dict[int, str]:
    """Choose quotes to leave out so that the rest are sound, and return the reasons by position.

    The strikes are offsets from the forward, as decimals. `usual` is the median of the file's
    at-the-money quotes. We blame this smile's at-the-money quote only if it is further from `usual`
    than the smile's own median is.
    """
    kept = np.argsort(strikes)
    level = np.median(vols)
    oddness = np.abs(np.log(vols / level))
    trusted = (strikes == 0) & (np.abs(np.log(vols / usual)) <= abs(np.log(level / usual)) + 0.1)

    def faults_without(at: int) -> int:
        rest = np.delete(kept, at)
        return len(_faults(strikes[rest], vols[rest], expiry))

    unsound = {}
    while faults := _faults(strikes[kept], vols[kept], expiry):
        run, why = faults[0]
        suspects = [at for at in run if not trusted[kept[at]]]
        blamed = min(suspects, key=lambda at: (faults_without(at), -oddness[kept[at]]))
        unsound[int(kept[blamed])] = why
        kept = np.delete(kept, blamed)
    return unsound
