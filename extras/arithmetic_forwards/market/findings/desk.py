"""A trading system's own present values, beside ours."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np
import pandas as pd

from ..._checks import Array, Flags
from ..pricing.averages import METHODS, SHORTCUTS
from ..pricing.book import Book
from .desk_fit import DeskFitter, Fit

MATCH = 0.1  # of the unweighted method's gross error: what a method that fits may leave
CLEARLY = 4  # how many times nearer one method must come than another, to rule that one out
# The same among the exact method and the shortcuts that adjust. These err so little that a desk's
# own model could pass for one of them by chance.
VERY_CLEARLY = 20
ODDS = 1000  # against a fit's coming that much nearer by chance, which matters with few legs
COARSEST_UNIT = 10_000  # values that are rounder still are taken to be so by chance
MOST_OF = 0.9  # the share that counts as most of a sum
MOST_NAMED = 5
TRIVIAL = 100  # in money: no leg is named for less, or for under TRIVIAL_SHARE of the gross error
TRIVIAL_SHARE = 0.002


@dataclass(frozen=True)
class Desk:
    """The desk's values on the `legs` that have one, and no floor.

    On those, difference = averaging + unexplained. A floor's value rests on the desk's smile, which
    would hide its averaging, so floored legs are only reported.

    Attributes
    ----------
    averaging : the error of the method `split_by`
    split_by : the match, or else `match_of_rest`, or else the method under review. It is also that
        method if it is `alike`, and explains most of the difference under the review's model
    distances : each method's summed distance from the desk's values, under the review's model
    match : the shortcut that fits, if every other method is ruled out; or else "exact" if that
        fits and the unweighted method is ruled out; or else empty
    fitted_distances : `distances`, with each method at the a and sigma that suit it best. If the
        values are the unweighted ones to their last digit, no other method is fitted
    implied : the `a` and `sigma` that the values imply under the match, and the `distance` that
        these leave. It is None if there is no match, or the values say too little about them
    alike : with an exact match, the shortcuts that fit too. With no match, those among which we
        cannot tell, or none if no method fits
    rounding : how much of a distance the rounding of the desk's values could explain
    gross_unexplained : the unexplained rest with no offset between legs
    largest : the unexplained rest of the few legs that hold most of that, by id, unless
        other parameters explain it
    outliers : the few legs, if any, that hold most of the distance which the best fit leaves,
        each with its miss in that fit
    match_of_rest : with no match, the match of all the legs but the outliers
    floored_legs, floored_difference : how many floored legs have a value, and their difference
    signs_reversed : whether every value has the opposite sign to ours, and about its size
    match_if_reversed : if so, the match of the values with their signs turned
    """

    legs: int
    difference: float = 0.0
    averaging: float = 0.0
    unexplained: float = 0.0
    distances: dict[str, float] = field(default_factory=dict)
    match: str = ""
    fitted_distances: dict[str, float] = field(default_factory=dict)
    implied: Fit | None = None
    alike: tuple[str, ...] = ()
    rounding: float = 0.0
    gross_unexplained: float = 0.0
    largest: dict[str, float] = field(default_factory=dict)
    split_by: str = ""
    outliers: dict[str, float] = field(default_factory=dict)
    match_of_rest: str = ""
    floored_legs: int = 0
    floored_difference: float = 0.0
    signs_reversed: bool = False
    match_if_reversed: str = ""


def _rounding(values: pd.Series) -> float:
    """Half a unit of each value's last place, whether they share decimals or significant digits."""
    written = [Decimal(f"{value:.12g}").normalize() for value in values if value]
    if not written:
        return len(values) / 2
    first_place = np.array([number.adjusted() for number in written])
    digits = np.array([len(number.as_tuple().digits) for number in written])
    by_decimals = (first_place - digits + 1).min()
    by_digits = first_place - digits.max() + 1
    units = np.minimum(10.0 ** np.maximum(by_decimals, by_digits), COARSEST_UNIT)
    zeros = len(values) - len(written)
    return float(units.sum() + zeros * units.min()) / 2


@dataclass(frozen=True)
class _Evidence:
    """What some legs can show about a method.

    `allowed` is the distance that a method which fits may leave, and one below `resolution` says
    nothing. Both include the values' `rounding`. `distinct` counts the legs that differ in their
    errors and are not too small to matter. No leg is named for a `trivial` miss.
    """

    allowed: float
    resolution: float
    rounding: float
    distinct: int
    trivial: float

    @classmethod
    def of(cls, legs: pd.DataFrame) -> "_Evidence":
        errors = legs["unweighted_error_money"].abs()
        gross = float(errors.sum())
        rounding = _rounding(legs["desk_pv"])
        distinct = legs.loc[errors > gross / ODDS, "unweighted_error_bp"].round(6).nunique()
        resolution = rounding + 1e-5 * gross  # the second term is that of the fits themselves
        trivial = max(TRIVIAL, TRIVIAL_SHARE * gross)
        return cls(MATCH * gross + rounding, resolution, rounding, distinct, trivial)

    @property
    def too_coarse(self) -> bool:
        """Whether the values' rounding takes up over half of what a method that fits may leave."""
        return self.resolution > self.allowed / 2

    def rules_out(self, method: str, best: str, distances: dict[str, float]) -> bool:
        """Whether the best method comes so much nearer than this one that chance is no excuse."""
        # No parameter moves the unweighted values. Any other method comes near them only by
        # losing nearly all its volatility.
        if best == "unweighted" and not self.too_coarse:
            return method != best
        spare = self.distinct - 2  # a and sigma can bend to fit two legs
        factor = max(ODDS ** (1 / spare), CLEARLY) if spare > 0 else np.inf
        fails = distances[method] > self.allowed
        if fails and method == "unweighted":
            factor = CLEARLY
        elif not fails and "unweighted" not in (method, best):
            factor = max(factor, VERY_CLEARLY)
        return not (distances[method] - self.resolution) / factor <= distances[best]

    def match(self, misses: dict[str, Array]) -> tuple[str, tuple[str, ...]]:
        """`Desk.match` and `Desk.alike`, from what each method's fit leaves."""
        distances = {name: float(np.abs(miss).sum()) for name, miss in misses.items()}
        best = _nearest(distances)
        if not distances[best] <= self.allowed:
            return "", ()
        standing = [name for name in METHODS if not self.rules_out(name, best, distances)]
        if standing == [best] != ["exact"]:
            return best, ()
        fitting = [name for name in SHORTCUTS if distances[name] <= self.allowed]
        if "unweighted" in standing or distances["exact"] > self.allowed:
            return "", tuple(name for name in SHORTCUTS if name in standing)
        return "exact", tuple(name for name in fitting if name != "unweighted")


def _nearest(distances: dict[str, float]) -> str:
    """The first of the methods with the least distance. One with no value is never that."""
    return str(pd.Series(distances).idxmin())


def _largest(misses: pd.Series, rounding: float) -> dict[str, float]:
    """The fewest legs that hold most of the gross, up to MOST_NAMED. The index has their ids."""
    sizes = misses.abs().sort_values(ascending=False, kind="stable")
    if sizes.isna().any() or sizes.sum() <= rounding:
        return {}
    held_before = sizes.cumsum() - sizes
    ids = sizes.index[held_before < MOST_OF * sizes.sum()][:MOST_NAMED]
    return {id: float(misses[id]) for id in ids}


def _outliers(misses: pd.Series, rounding: float) -> dict[str, float]:
    """A few legs that hold most of the gross, each of them more than all the others together."""
    sizes = misses.abs().sort_values(ascending=False, kind="stable")
    smaller = sizes.sum() - sizes.cumsum()
    stands_out = (sizes > smaller + rounding).to_numpy()
    most = min(MOST_NAMED, (len(sizes) - 1) // 2)
    for n in range(1, most + 1):
        if stands_out[n - 1] and smaller.iloc[n - 1] < (1 - MOST_OF) * sizes.sum():
            return {id: float(misses[id]) for id in sizes.index[:n]}
    return {}


def _material(misses: dict[str, float], evidence: _Evidence) -> dict[str, float]:
    return {id: miss for id, miss in misses.items() if abs(miss) > evidence.trivial}


def _signs_reversed(legs: pd.DataFrame) -> bool:
    theirs = legs["desk_pv"]
    ours = legs["present_value"]
    opposite = (theirs * ours <= 0).all()
    return bool(
        opposite and (theirs + ours).abs().sum() < (1 - MOST_OF) * (theirs - ours).abs().sum()
    )


def _compare(
    book: Book, legs: pd.DataFrame, chosen: Flags, method: str, a: float, sigma: float
) -> Desk:
    """The comparison on the chosen legs, of which there is at least one."""
    own = legs[chosen]
    evidence = _Evidence.of(own)
    rounding = evidence.rounding
    fitter = DeskFitter(book, legs, chosen, a, sigma, evidence.resolution)
    fits = {"unweighted": fitter.unweighted()}
    if evidence.too_coarse or not fits["unweighted"].distance <= evidence.resolution:
        fits = fitter.fits()
    fitted_distances = {name: fit.distance for name, fit in fits.items()}
    match, alike = evidence.match({name: fit.misses for name, fit in fits.items()})

    ids = pd.Index(own["id"])
    nearest = fits[_nearest(fitted_distances)]
    outliers = _material(_outliers(pd.Series(nearest.misses, ids), evidence.resolution), evidence)
    match_of_rest = ""
    if outliers and not match and not alike:
        rest = ~ids.isin(outliers)
        of_rest = {name: fit.misses[rest] for name, fit in fits.items()}
        match_of_rest, _ = _Evidence.of(own[rest]).match(of_rest)

    difference = own["desk_pv"] - own["present_value"]
    distances = {name: _total((difference - _error(own, name)).abs()) for name in METHODS}
    split_by = match or match_of_rest or method
    if method in alike and distances[method] < (1 - MOST_OF) * distances["exact"]:
        split_by = method
    unexplained = difference - _error(own, split_by)
    gross = _total(unexplained.abs())
    fit_explains = nearest.distance < (1 - MOST_OF) * gross + rounding
    largest = {} if fit_explains else _largest(unexplained.set_axis(ids), rounding)
    says_nothing = evidence.too_coarse or match in ("", "unweighted")
    return Desk(
        legs=len(own),
        difference=_total(difference),
        averaging=_total(_error(own, split_by)),
        unexplained=_total(unexplained),
        distances=distances,
        match=match,
        fitted_distances=fitted_distances,
        implied=None if says_nothing else fits[match],
        alike=alike,
        rounding=rounding,
        gross_unexplained=gross,
        largest=_material(largest, evidence),
        split_by=split_by,
        outliers=outliers,
        match_of_rest=match_of_rest,
    )


def _total(values: pd.Series) -> float:
    return float(values.sum(skipna=False))


def _error(legs: pd.DataFrame, method: str) -> pd.Series:
    return pd.Series(0.0, legs.index) if method == "exact" else legs[f"{method}_error_money"]


def compare_desk(
    book: Book, legs: pd.DataFrame, method: str, a: float, sigma: float
) -> tuple[Desk | None, dict[str, pd.Series]]:
    """The comparison, and its three parts for each leg. `legs` is priced with a and sigma."""
    if "desk_pv" not in legs:
        return None, {}
    difference = legs["desk_pv"] - legs["present_value"]
    given = difference.notna().to_numpy()
    floored = book.terms.loc[book.terms["reason"] == "", "floor"].notna().to_numpy()
    chosen = given & ~floored
    turned = _signs_reversed(legs[given])

    desk = Desk(legs=0, alike=tuple(SHORTCUTS), split_by=method)
    if chosen.any() and turned:
        if_turned = _compare(book, legs.assign(desk_pv=-legs["desk_pv"]), chosen, method, a, sigma)
        unexplained = (difference - _error(legs, method))[chosen]
        desk = Desk(
            legs=if_turned.legs,
            split_by=method,
            match_if_reversed=if_turned.match,
            difference=_total(difference[chosen]),
            averaging=_total(_error(legs, method)[chosen]),
            unexplained=_total(unexplained),
            gross_unexplained=_total(unexplained.abs()),
        )
    elif chosen.any():
        desk = _compare(book, legs, chosen, method, a, sigma)
    desk = replace(
        desk,
        floored_legs=int((given & floored).sum()),
        floored_difference=_total(difference[given & floored]),
        signs_reversed=turned,
    )
    averaging = _error(legs, desk.split_by).where(given)
    parts = {
        "desk_difference": difference,
        "desk_averaging": averaging,
        "desk_unexplained": difference - averaging,
    }
    return desk, parts
