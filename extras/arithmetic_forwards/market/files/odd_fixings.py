"""Questions on the fixings that a price uses, held against the curve and their neighbours."""

import math

import numpy as np
from scipy.ndimage import median_filter

from ..._checks import Integers
from ..data.calendars import day_numbers
from ..data.curve import MarketCurve, nearest_curve
from ..data.problems import notice
from ..data.questions import choice
from .column_map import OK
from .fixings import RECENT, SURELY_PERCENT, Fixing, Fixings, is_hundredth, until_today

NEAR_ZERO = 0.002
GAP = 0.0075  # from a fixing to its neighbours, or to the first rate of a curve with many nodes
NEIGHBOURS = 10  # on each side


def _is_proven_percent(history: list[tuple[int, Fixing]]) -> bool:
    """Whether the last fixing continues, with no gap or jump, from one that must be in percent."""
    later_day, later = history[-1]
    for day, fixing in reversed(history):
        if later_day - day > RECENT or is_hundredth(later, fixing.rate):
            return False
        if fixing.unit_stated or abs(fixing.rate) >= SURELY_PERCENT:
            return True
        later_day, later = day, fixing
    return False


def _ask_unit(fixing: Fixing, text: str) -> None:
    entries = fixing.sheet.amended(fixing.term, choice("%", "decimal"))
    fixing.sheet.ask(f"{text} Is the column in percent, or in decimals?", entries)


def _check_unit(history: list[tuple[int, Fixing]], first_rate: float) -> None:
    """0.05 may be a rate in percent or a decimal, and only the curve can tell which."""
    if _is_proven_percent(history):
        return
    day, latest = history[-1]
    recent = day > -RECENT
    reading = f"{latest.place}: {100 * latest.rate:g}"
    remedy = (
        f"If the column holds decimals, give {latest.advice('decimal')}. "
        f"If it is in percent, give {latest.advice('%')}."
    )
    # A curve with few nodes may start well above a rate that is truly 0.01%.
    lowest_rate = math.isclose(abs(latest.rate), 0.0001) and abs(first_rate) <= 0.01
    if is_hundredth(latest, first_rate) and not lowest_rate:
        problem = f"{reading} looks like a decimal, as the curve starts at {first_rate:.2%}."
        if recent and abs(first_rate) > NEAR_ZERO:
            raise ValueError(f"{problem} {remedy}")
        _ask_unit(latest, problem)
    elif not recent:
        notice(f"{reading} was read in percent, but is too old to check by the curve. {remedy}")


def _spikes(history: list[tuple[int, Fixing]], first_rate: float) -> list[tuple[int, Fixing]]:
    """The fixings that are far from the median of their neighbours. A step in policy is not."""
    rates = np.array([fixing.rate for _, fixing in history])
    before = np.median(rates[:3])
    after = first_rate if history[-1][0] > -RECENT else np.median(rates[-3:])
    padded = np.r_[[before] * NEIGHBOURS, rates, [after] * NEIGHBOURS]
    usual = median_filter(padded, 2 * NEIGHBOURS + 1)[NEIGHBOURS:-NEIGHBOURS]
    allowed = np.where(rates == 0, 0.001, GAP)  # a zero is often a blank
    return [history[k] for k in np.flatnonzero(np.abs(rates - usual) > allowed)]


def question_fixings(fixings: Fixings, index: str, used: Integers, curve: MarketCurve) -> None:
    """`used` are the days whose fixings enter a price."""
    history = until_today(fixings, index, curve)
    if not history:
        return
    first_rate = float(nearest_curve(curve, index).instantaneous_forward(0))
    _check_unit(history, first_rate)
    days = set((used - day_numbers(curve.valuation_date)).tolist())
    odd = [fixing for day, fixing in _spikes(history, first_rate) if day in days]
    problem = "is far out of line with its neighbours. Correct it, or choose ok if it is right."
    for sheet, term in dict.fromkeys((fixing.sheet, fixing.term) for fixing in odd):
        rows = [fixing.i for fixing in odd if fixing.column is sheet[term]]
        sheet.ask_meaning(np.isin(range(len(sheet.rows)), rows), term, problem, OK)


def question_latest(fixings: Fixings, index: str, curve: MarketCurve) -> None:
    """The latest fixing is near the curve's first rate, or one of the two files is misread."""
    history = until_today(fixings, index, curve)
    if not history:
        return
    day, latest = history[-1]
    own = nearest_curve(curve, index)
    first_rate = float(own.instantaneous_forward(0))
    first_node = own.times[own.times > 0][0]  # the first rate is a mean up to there
    far = abs(latest.rate - first_rate) > GAP * (1 + min(first_node / 3, 1))
    confirmed = latest.column.unit_given or latest.column.confirmed[latest.i]
    if far and day > -RECENT and not confirmed:
        text = (
            f"{latest.place}: the latest {index} is {latest.rate:.2%}, but {curve.file} starts "
            f"at {first_rate:.2%}. Check that both are of this index and this date, and that "
            "the curve's quotes are in the right unit."
        )
        _ask_unit(latest, text)
