"""Questions on swaption quotes that are unlikely: one beside its neighbours, or all of them."""

import re

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..data.curve import MarketCurve
from ..data.problems import shortened
from ..data.questions import ask, choice
from ..data.remedies import parameter
from .column_map import OK
from .headings import spaced
from .numerals import RATE_UNITS, quoted
from .origin import origin_of
from .sheet import Sheet
from .tenors import tenor_years
from .titles import currency_questions
from .vocabulary import STRIKE

# Round bounds of ours on the mean of a day's normal volatilities. Low ones went with low rates.
HIGHEST_VOL = 0.025
LOWEST_VOL = 0.0045
LOWEST_VOL_AT_LOW_RATES = 0.001
LOW_RATES = 0.02
# A quote is out of line if it is beyond both of these from the median of its neighbours.
NEIGHBOURS = 4
FACTOR = 1.6
GAP = 0.0025

_OTHER_KIND = re.compile(
    r"(?<!not )\b(black(?! ?rock)|log ?norm|shifted|(a|per|bps?) day|daily (bp|vol))"
)


def accepted_vols(curve: MarketCurve) -> tuple[float, float]:
    """The lowest and the highest normal volatility that we take for one, with no question."""
    discounts = curve.curves[curve.discount]
    years = min(discounts.end, 10)
    rate = -np.log(discounts.discount(years)) / years
    return LOWEST_VOL if rate >= LOW_RATES else LOWEST_VOL_AT_LOW_RATES, HIGHEST_VOL


def quote_terms(sheet: Sheet) -> list[str]:
    """The columns of volatilities: a matrix's tenors, or one column, or a bid and an ask."""
    swaps = sorted((term for term in sheet.terms if term[0].isdigit()), key=tenor_years)
    return swaps if swaps and "tenor" not in sheet else quoted(sheet, "normal_vol")


def question_odd_vols(sheet: Sheet, quotes: pd.DataFrame) -> None:
    """Hold each quote at the money against those of the nearest expiries and tenors."""
    if len(quotes) < 3:
        return
    points = np.log(quotes[["expiry", "tenor"]].map(tenor_years).to_numpy(float))
    vols = quotes["normal_vol"].to_numpy()
    _, nearest = KDTree(points).query(points, min(NEIGHBOURS + 1, len(vols)))
    # Of three quotes, the other two do not outvote a wrong one unless each has its own say.
    usual = np.median(vols[nearest if len(vols) == 3 else nearest[:, 1:]], axis=1)
    # While policy holds rates near zero, the shortest swaptions lie far below the rest.
    pinned = (points <= 0.7).all(axis=1) & (vols < LOWEST_VOL) & (usual < 0.007)
    low = vols * np.where(pinned, 5, FACTOR) < usual
    odd = quotes[(low | (vols > FACTOR * usual)) & (np.abs(vols - usual) > GAP)]
    problem = "is far out of line with its neighbours. Correct it, or choose ok if it is right."
    for term, own in odd.groupby("term", sort=False):
        sheet.ask_meaning(np.isin(range(len(sheet.rows)), own["i"]), str(term), problem, OK)


def _other_kind(sheet: Sheet) -> str:
    """The first title, or top cell of a column that was not read, which names another kind."""
    tops = [cell for column in sheet.extras(sheet.terms) for cell in column.cells[:1]]
    texts = [*sheet.titles.values(), *tops]
    return next((text for text in texts if _OTHER_KIND.search(spaced(text))), "")


def question_vols(vols: pd.DataFrame, curve: MarketCurve) -> None:
    """Ask what the file of these quotes leaves open, now that the curve is known."""
    origin = origin_of(vols)
    if not origin:
        return
    sheet = origin.sheet
    ask(*origin.questions, *currency_questions(sheet), currency=curve.currency)
    term = quote_terms(sheet)[0]
    quotes = origin.table
    at_the_money = quotes[quotes[STRIKE] == 0] if STRIKE in quotes else quotes
    if sheet[term].unit_given or at_the_money.empty:
        return
    lowest, highest = accepted_vols(curve)
    level = at_the_money["normal_vol"].mean()
    if not lowest <= level <= highest:
        problem = (
            f"the quotes average {1e4 * level:.1f} bp a year. At the rates of {curve.file}, we "
            f"expect normal volatilities from {1e4 * lowest:.0f} to {1e4 * highest:.0f} bp"
        )
    elif said := _other_kind(sheet):
        problem = f"we need normal volatilities a year, and {shortened(said, 80)!r} may name others"
    else:
        return
    as_read = min(sheet[term].units & {*RATE_UNITS}, default="decimal")
    text = (
        f"{sheet.file}: {problem}. Black volatilities, or normal ones in bp a day, would give a "
        "wrong error. Replace them, or leave the file out and give your own, such as "
        f"{parameter('sigma', 0.01)}. If they are normal ones a year, choose {as_read}."
    )
    sheet.ask(text, sheet.amended(term, choice(as_read)))
