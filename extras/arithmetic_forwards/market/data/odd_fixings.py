"""Questions about fixings that disagree with the curve or with their neighbours."""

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
# A curve may already reflect a rate cut that the fixings do not. Those of 2008 reached 150 bp.
GAP_TO_CURVE = 0.02
# At least one of this many latest fixings must be within that gap of the curve.
LATEST = 5


def _is_proven_percent(history: list[tuple[int, Fixing]]) -> bool:
    """Say whether the history shows that the last fixing is in percent.

    It does if an unbroken run of fixings, with no long gap and no hundredfold drop, leads to it
    from one whose unit is certain.
    """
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
    """Ask if the latest fixing looks like a decimal when compared with the curve.

    A fixing of 0.05 may be in percent or a decimal, and only the curve can tell which.
    """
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
    """Return the fixings that are far from the median of their neighbours.

    The median follows a lasting change in the policy rate, so such a step is not a spike.
    """
    rates = np.array([fixing.rate for _, fixing in history])
    before = np.median(rates[:3])
    after = first_rate if history[-1][0] > -RECENT else np.median(rates[-3:])
    padded = np.r_[[before] * NEIGHBOURS, rates, [after] * NEIGHBOURS]
    usual = median_filter(padded, 2 * NEIGHBOURS + 1)[NEIGHBOURS:-NEIGHBOURS]
    # A zero often stands for a missing rate, so it may be only 10 bp from its neighbours.
    allowed = np.where(rates == 0, 0.001, SPIKE)
    return [history[k] for k in np.flatnonzero(np.abs(rates - usual) > allowed)]


def question_fixings(fixings: Fixings, index: str, used: Integers, curve: MarketCurve) -> None:
    """Ask about a doubtful unit, and about spikes on the days whose fixings are `used`."""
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
    """Ask if the latest fixings are far from the curve's first rate.

    If they are, one of the two files has probably been misread.
    """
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
