"""A curve file of par OIS quotes: their tenors, their unit, and the mid of a bid and an ask."""

from datetime import date

import numpy as np
import pandas as pd

from ..._checks import Array, Flags
from ..data.tenors import tenor, tenor_years
from .headings import key
from .numerals import RATE_UNITS, Kind, bare, read_numbers
from .sheet import Sheet
from .titles import question_rate_unit

_DEPOSITS = {"on": "ON", "overnight": "ON", "tn": "TN", "sn": "1D"}
_ZERO_RATES = range(2009, 2022)  # years in which a quote of 0.05 may well have been in percent
LARGEST_DECIMAL = 0.25
LIKELY_DECIMALS = (-0.01, 0.065)  # our own round limits on these rates since 2001


def _odd_ones(size: Array, unitless: Flags, today: date) -> Flags:
    """Mark the few quotes that seem to be in a different unit from the others."""
    large = size > LARGEST_DECIMAL
    small = unitless & ~large
    if not large.any() or not small.any():
        return size > 30
    if small.sum() > large.sum():
        # In the years of zero rates, a curve in percent could start at 0.05 and end at 0.9.
        at_one_end = large[0] or large[-1]
        near_zero = today.year in _ZERO_RATES
        far_above = size[large].min() > 4 * size[small].max()
        if far_above and not (at_one_end and near_zero):
            return large
    known = size[unitless]
    leaps = (np.abs(np.diff(known)) > 1.5) & (np.minimum(known[:-1], known[1:]) < 0.1)
    if leaps.any():
        return large if small.sum() >= large.sum() else small & (size < 0.1)
    return size > 30


def _as_decimals(sheet: Sheet, term: str, rates: Array, today: date) -> Array:
    """Return the quotes as decimals.

    Those with no unit may be decimals or in percent, so decide which from their size, or ask.
    """
    unitless = bare(sheet, term)
    if not unitless.any():
        return rates
    size = np.where(unitless, np.abs(rates), 0)
    top = int(size.argmax())
    odd = _odd_ones(size, unitless, today)
    if odd.any():
        how = "large" if size[odd][0] > LARGEST_DECIMAL else "small"
        remedy = sheet.which_unit([term], "%", "decimal")
        sheet.refuse(
            odd,
            term,
            f"is too {how} beside the other quotes, as if it were in another unit. Correct it. "
            f"{remedy}",
        )
    if size[top] > LARGEST_DECIMAL:
        sheet.notice(top, term, "is too large for a decimal, so the column was read in percent.")
        question_rate_unit(sheet, [term], "%")
        sheet[term].units |= {"%"}
        return np.where(unitless, rates / 100, rates)

    known = rates[unitless]
    coarse = len(known) > 2 and np.array_equal(known, known.round(2))
    unlikely = known.min() < LIKELY_DECIMALS[0] or known.max() > LIKELY_DECIMALS[1]
    problem = _either_unit(rates[top])
    if np.ptp(known) > 0.1:
        remedy = sheet.which_unit([term], "%", "decimal")
        sheet.refuse(size == size[top], term, f"{problem} {remedy}")
    if question_rate_unit(sheet, [term], "decimal"):
        return rates
    if unlikely or (today.year in _ZERO_RATES and (coarse or size[top] > 0.03)):
        sheet.ask_unit(size == size[top], term, problem, "%", "decimal")
    return rates


def _either_unit(rate: float) -> str:
    return f"could be {rate:.2%} or {rate:g}%."


def yen_doubts(sheet: Sheet, side: str, quotes: dict[str, float], today: date) -> dict[str, str]:
    """Return the question to ask if these quotes are used for yen, or an empty dict.

    Decimals that suit the other currencies may be too high for yen rates, and so may really be in
    percent.
    """
    rates = np.array(list(quotes.values()))
    # Our own round limits on yen rates, which were lowest from 2013 to 2024.
    highest = 0.02 if 2013 <= today.year <= 2024 else 0.04
    if not bare(sheet, side).all() or rates.max() <= highest:
        return {}
    problem = f"{_either_unit(rates.max())} {sheet.which_unit([side], '%', 'decimal')}"
    return {"JPY": sheet.about(rates == rates.max(), side, problem)}


def question_odd_quotes(sheet: Sheet, side: str, quotes: dict[str, float]) -> bool:
    """Ask about each quote that is far from its neighbours, and return whether there was one.

    The limits are round numbers of our own choosing, and widen with the ratio of the maturities.
    """
    years = np.array([0 if name in _DEPOSITS.values() else tenor_years(name) for name in quotes])
    order = np.argsort(years, kind="stable")
    rises = np.diff(np.array(list(quotes.values()))[order])
    gaps = np.diff(np.log(years[order] + 0.1))
    odd = np.zeros(len(quotes), dtype=bool)
    if len(quotes) > 2:
        steep = np.abs(rises) > 0.005 + 0.012 * gaps
        turns = rises[:-1] * rises[1:] < 0
        height = np.minimum(np.abs(rises[:-1]), np.abs(rises[1:]))
        spikes = turns & (height > 0.0025 + 0.006 * np.minimum(gaps[:-1], gaps[1:]))
        beside = np.r_[0, np.where(spikes, height, 0), 0]  # a spike makes a dip of its neighbour
        spikes &= height >= np.maximum(beside[:-2], beside[2:])
        odd[order] = np.r_[steep[0] & ~spikes[0], spikes, steep[-1] & ~spikes[-1]]
    sheet.ask_if_right(odd, side, "is far out of line with its neighbours. Correct it.")
    return bool(odd.any())


def read_quotes(
    sheet: Sheet, sides: list[str], today: date, decimal: str | None
) -> dict[str, float]:
    """Return each tenor's par rate as a decimal, in the order of the rows.

    The rate is the mean of the columns in `sides`.
    """
    sheet.join_unit("tenor")
    tenors = sheet.parse("tenor", lambda cell: _DEPOSITS.get(key(cell)) or tenor(cell))
    sheet.refuse(pd.Index(tenors).duplicated(), "tenor", "is quoted twice. Keep one quote.")
    numbers = read_numbers(sheet, dict.fromkeys(sides, Kind(RATE_UNITS)), decimal)
    rates = [_as_decimals(sheet, side, numbers[side], today) for side in sides]
    sheet.refuse(np.ptp(rates, axis=0) > 0.005, sides[0], "is over 50 bp from the ask. Check both.")
    return dict(zip(tenors, np.mean(rates, axis=0).tolist(), strict=True))
