"""Questions about swaption quotes that are out of line, or that may not be normal volatilities."""

import re

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..data.curve import MarketCurve
from ..data.problems import shortened
from ..data.questions import ask
from ..data.remedies import parameter
from ..data.tenors import tenor_years
from ..data.vols import LOWEST_VOL, accepted_vols, level_of_rates
from .headings import spaced
from .numerals import RATE_UNITS, quoted
from .sheet import Sheet

USUAL_RATES = 0.03  # the level of rates that we assume if we have no curve
# A quote is out of line if it differs from the median of its NEIGHBOURS both by more than a ratio
# of FACTOR and by more than GAP.
NEIGHBOURS = 4
FACTOR = 1.6
GAP = 0.0025

_OTHER_KIND = re.compile(
    r"(?<!not )\b(black(?! ?rock)|log ?norm|shifted|(a|per|bps?) day|daily (bp|vol))"
)


_SAYS_NORMAL = re.compile(r"\b(norm(al\w*)?|n ?vols?|bachelier|bps?|bpvols?|basis points?)\b")


def quote_terms(sheet: Sheet) -> list[str]:
    """Return the columns of volatilities: a matrix's tenors, one column, or a bid and an ask."""
    swaps = sorted((term for term in sheet.terms if term[0].isdigit()), key=tenor_years)
    return swaps if swaps and "tenor" not in sheet else quoted(sheet, "normal_vol")


def question_odd_vols(sheet: Sheet, quotes: pd.DataFrame) -> None:
    """Ask about at-the-money quotes that are far from those of nearby expiries and tenors."""
    if len(quotes) < 3:
        return
    points = np.log(quotes[["expiry", "tenor"]].map(tenor_years).to_numpy(float))
    vols = quotes["normal_vol"].to_numpy()
    _, nearest = KDTree(points).query(points, min(NEIGHBOURS + 1, len(vols)))
    # With only three quotes, the median includes the quote itself. Otherwise a wrong quote would
    # pull the median of two far enough to make the right ones look wrong.
    usual = np.median(vols[nearest if len(vols) == 3 else nearest[:, 1:]], axis=1)
    # While policy holds rates near zero, the shortest swaptions lie far below the rest.
    pinned = (points <= 0.7).all(axis=1) & (vols < LOWEST_VOL) & (usual < 0.007)
    low = vols * np.where(pinned, 5, FACTOR) < usual
    odd = quotes[(low | (vols > FACTOR * usual)) & (np.abs(vols - usual) > GAP)]
    problem = "is far out of line with its neighbours. Correct it."
    for term, own in odd.groupby("term", sort=False):
        sheet.ask_if_right(np.isin(range(len(sheet.rows)), own["i"]), str(term), problem)


def _descriptions(sheet: Sheet) -> list[str]:
    """Return the titles, and the top cells of the columns that were not read."""
    tops = [cell for column in sheet.extras(sheet.terms) for cell in column.cells[:1]]
    return [*sheet.titles.values(), *tops]


def _may_be_black(sheet: Sheet, level: float, curve: MarketCurve | None) -> bool:
    """Say whether numbers that we read in bp could also be Black volatilities in percent."""
    texts = [*_descriptions(sheet), *(column.heading for column in sheet.columns)]
    if any(_SAYS_NORMAL.search(spaced(text)) for text in texts):
        return False
    lowest, highest = accepted_vols(curve)
    as_normal = 100 * level * (level_of_rates(curve) if curve else USUAL_RATES)
    return lowest <= as_normal <= highest


def outside_the_range(level: float, curve: MarketCurve | None) -> str:
    """Explain why quotes with this mean are unlikely to be normal volatilities, or return ""."""
    lowest, highest = accepted_vols(curve)
    if lowest <= level <= highest:
        return ""
    at_these_rates = f" at the rates of {curve.file}" if curve else ""
    return (
        f"the quotes average {1e4 * level:.1f} bp a year, and we expect normal volatilities from "
        f"{1e4 * lowest:.0f} to {1e4 * highest:.0f} bp{at_these_rates}"
    )


def question_kind(sheet: Sheet, level: float, curve: MarketCurve | None, guessed: bool) -> None:
    """Ask if quotes whose mean is `level` may not be normal volatilities.

    `guessed` says that they had no unit, and that we read them in bp.
    """
    term = quote_terms(sheet)[0]
    if sheet[term].unit_given or term in sheet.units_in_doubt:
        return
    problem = outside_the_range(level, curve)
    other = [text for text in _descriptions(sheet) if _OTHER_KIND.search(spaced(text))]
    if not problem and other:
        said = shortened(other[0], 80)
        problem = (
            f"we need annualised normal volatilities, and {said!r} suggests that these are of "
            "another kind"
        )
    if not problem and guessed and _may_be_black(sheet, level, curve):
        problem = (
            f"nothing says that these volatilities are normal. They average {1e4 * level:.1f}, "
            "which is as plausible for Black volatilities in percent as for normal ones in bp a "
            "year"
        )
    if problem:
        as_read = min(sheet[term].units & {*RATE_UNITS}, default="decimal")
        ask(
            f"{sheet.file}: {problem}. Black volatilities, or normal ones in bp a day, would give "
            "a wrong convexity adjustment. Replace them, or leave the file out and give a "
            f"volatility of your own, such as {parameter('sigma', 0.01)}. If they are annualised "
            f"normal volatilities, give {sheet.advice_on_unit([term], as_read)}."
        )
