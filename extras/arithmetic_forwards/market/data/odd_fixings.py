"""Questions on the fixings that a price uses, held against the curve and their neighbours."""

import math

import numpy as np
from scipy.ndimage import median_filter

from ..._checks import Integers
from .calendars import day_numbers
from .curve import MarketCurve, nearest_curve
from .fixings import RECENT, SURELY_PERCENT, Fixing, Fixings, is_hundredth, until_today
from .problems import notice, other_rows
from .questions import ask

# The widest published spike that we know is SOFR's on 17 September 2019, of about 300 bp.
SPIKE = 0.035
NEIGHBOURS = 10  # on each side
# A curve may already hold a cut that the fixings do not, and those of 2008 reached 150 bp.
GAP_TO_CURVE = 0.02
LATEST = 5  # fixings, of which one has to be within that gap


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


def _either_unit(fixing: Fixing) -> str:
    return (
        f"If the column holds decimals, give {fixing.source.advice('decimal')}. "
        f"If it is in percent, give {fixing.source.advice('%')}."
    )


def _check_unit(history: list[tuple[int, Fixing]], first_rate: float) -> None:
    """0.05 may be a rate in percent or a decimal, and only the curve can tell which."""
    if _is_proven_percent(history):
        return
    day, latest = history[-1]
    recent = day > -RECENT
    reading = f"{latest.place}: {100 * latest.rate:g}"
    remedy = _either_unit(latest)
    # A curve with few nodes may start well above a rate that is truly 0.01%.
    lowest_rate = math.isclose(abs(latest.rate), 0.0001) and abs(first_rate) <= 0.01
    if is_hundredth(latest, first_rate) and not lowest_rate:
        ask(f"{reading} looks like a decimal, as the curve starts at {first_rate:.2%}. {remedy}")
    elif not recent:
        notice(
            f"{reading} was read in percent, but is too old for us to check its unit against the "
            f"curve. {remedy}"
        )


def _spikes(history: list[tuple[int, Fixing]], first_rate: float) -> list[tuple[int, Fixing]]:
    """The fixings that are far from the median of their neighbours. A step in policy is not."""
    rates = np.array([fixing.rate for _, fixing in history])
    before = np.median(rates[:3])
    after = first_rate if history[-1][0] > -RECENT else np.median(rates[-3:])
    padded = np.r_[[before] * NEIGHBOURS, rates, [after] * NEIGHBOURS]
    usual = median_filter(padded, 2 * NEIGHBOURS + 1)[NEIGHBOURS:-NEIGHBOURS]
    allowed = np.where(rates == 0, 0.001, SPIKE)  # a zero is often a blank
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
    odd = [fixing for fixing in odd if not fixing.confirmed]
    for source in dict.fromkeys(fixing.source for fixing in odd):
        own = [fixing for fixing in odd if fixing.source is source]
        cells = " ".join(dict.fromkeys(f"{fixing.word}:ok" for fixing in own))
        ask(
            f"{own[0].place}: '{own[0].word}' is far out of line with its neighbours. Correct it. "
            f"If it is right, give {source.advice(source.unit, cells)}."
            + other_rows([fixing.row for fixing in own])
        )


def question_latest(fixings: Fixings, index: str, curve: MarketCurve) -> None:
    """The latest fixings are near the curve's first rate, or one of the two files is misread."""
    history = until_today(fixings, index, curve)
    if not history:
        return
    day, latest = history[-1]
    first_rate = float(nearest_curve(curve, index).instantaneous_forward(0))
    if day > -RECENT and is_hundredth(latest, first_rate) and not _is_proven_percent(history):
        _check_unit(history, first_rate)
        return
    far = all(abs(fixing.rate - first_rate) > GAP_TO_CURVE for _, fixing in history[-LATEST:])
    if far and day > -RECENT and not (latest.source.unit or latest.confirmed):
        ask(
            f"{latest.place}: the latest {index} is {latest.rate:.2%}, but {curve.file} starts "
            f"at {first_rate:.2%}. Check that both are of this index and this date, and that "
            f"the curve's quotes are in the right unit. {_either_unit(latest)}"
        )
