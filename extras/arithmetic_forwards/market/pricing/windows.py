"""Which overnight rates a period reads, and with what weights. Only dates matter here."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._checks import Array, Flags, Integers
from ..data.calendars import business_days, iso
from ..data.indices import INDICES
from ..data.problems import refuse_first

CHUNK = 32_768  # rates handled at once: they fit a core's cache, and memory stays flat


@dataclass(frozen=True)
class Periods:
    """The terms of many averaging periods. `index` is a position in INDICES.

    A lockout may cover a whole period only if it is a `stub`, which then reads a rate from before
    its start.
    """

    index: Integers
    start: Integers
    end: Integers
    lookback: Integers | int = 0
    shift: Flags | bool = False
    lockout: Integers | int = 0
    stub: Flags | bool = False


@dataclass(frozen=True)
class Batch:
    """A group of `periods` that each read K rows of the table, starting from their row `low`."""

    periods: Integers
    low: Integers
    K: int

    def pick(self, sliding: Array, offset: Integers | int = 0) -> Array:
        """Return this batch's rows of a column from `Windows.sliding`, one line per period."""
        return sliding[self.low + offset, : self.K]


class Windows:
    """Many periods, each of which is a run of consecutive rows in one table of business days.

    Row k of the table is the rate that is fixed on `date[k]`. It runs for `span[k]` days, and ends
    on `until[k]`. Period c reads rows `first[c]` to `last[c]`, of which those from `unfixed[c]` on
    are not yet known. Its weights add up to `length[c]` days, of which the first `passed[c]` have
    accrued.
    """

    def __init__(self, periods: Periods, today: int) -> None:
        start, end = periods.start, periods.end
        lookback = periods.lookback
        shifted = periods.shift & (lookback > np.zeros_like(start))
        first_row, last_row, todays_row = self._build_table(periods, today)
        # A shift counts back from a holiday itself, so that neighbouring windows never overlap.
        starts_on_holiday = self.date[first_row] < start
        first_row[shifted & starts_on_holiday & (first_row < last_row)] += 1

        def locked_out(c: int) -> str:
            return (
                f"the period from {iso(start[c])} to {iso(end[c])} has no fixing left after the "
                "lockout. Shorten the lockout, or lengthen the period."
            )

        none_left = last_row - periods.lockout < first_row
        refuse_first(none_left & np.logical_not(periods.stub), "lockout", locked_out)
        self.last = last_row - lookback - periods.lockout
        self.first = np.minimum(first_row - lookback, self.last)
        self.unfixed = np.clip(todays_row, self.first, self.last + 1)

        # A rate's weight is the span of the day on which it accrues, or its own span if there is an
        # observation shift. The first and the last weights are trimmed to the period, and the last
        # also takes the days that are locked out.
        self._offset = np.where(shifted, 0, first_row - self.first)
        start_date = np.where(shifted, self.date[first_row - lookback], start)
        end_date = np.where(shifted, self.until[last_row - lookback], end)
        self._head = self.date[self.first + self._offset] - start_date
        self._tail = end_date - self.until[self.last + self._offset]
        self.length = end_date - start_date
        shifted_today = self.date[np.clip(todays_row, first_row, last_row + 1) - lookback]
        so_far = np.where(shifted, shifted_today, today) - start_date
        self.passed = np.where(start < today, np.clip(so_far, 0, self.length), 0)
        self._spans = self.sliding(self.span.astype(float))

    def _build_table(self, periods: Periods, today: int) -> tuple[Integers, Integers, Integers]:
        """List each index's business days. Return each period's first and last row, and today's."""
        first_row, last_row, todays_row = np.zeros((3, len(periods.start)), dtype=np.int64)
        self.date, self.span = np.zeros((2, 0), dtype=np.int64)
        self.rows_of: dict[str, Integers] = {}
        for code, index in enumerate(INDICES.values()):
            own = periods.index == code
            if not own.any():
                continue
            start, end = periods.start[own], periods.end[own]
            days = business_days(index.calendar, start.min(), end.max())
            rows_above = len(self.date)
            first_row[own] = rows_above + np.searchsorted(days, start, side="right") - 1
            last_row[own] = rows_above + np.searchsorted(days, end) - 1
            todays_row[own] = rows_above + np.searchsorted(days, today)
            self.date = np.r_[self.date, days[:-1]]
            self.span = np.r_[self.span, np.diff(days)]
            self.rows_of[index.name] = np.arange(rows_above, len(self.date))
        self.until = self.date + self.span
        return first_row, last_row, todays_row

    def sliding(self, column: Array) -> Array:
        """Return a view whose line k holds the column from row k onwards.

        Copying whole lines of this view is faster than indexing each cell.
        """
        widest = int((self.last - self.first).max(initial=0)) + 1
        return sliding_window_view(np.r_[column, np.zeros(widest)], widest)

    def batches(self, low: Integers, high: Integers) -> list[Batch]:
        """Group the periods by how many rows lie from low[c] to high[c], and omit empty ones."""
        count = high - low + 1
        batches = []
        for K in np.unique(count[count > 0]).tolist():
            periods = np.flatnonzero(count == K)
            parts = min(math.ceil(len(periods) * K / CHUNK), len(periods))
            batches += [Batch(part, low[part], K) for part in np.array_split(periods, parts)]
        return batches

    def weights(self, batch: Batch) -> Array:
        """Return the number of days for which each of a batch's rates counts."""
        c = batch.periods
        weights = batch.pick(self._spans, self._offset[c])
        weights[:, 0] += np.where(batch.low == self.first[c], self._head[c], 0)
        weights[:, -1] += np.where(batch.low + batch.K - 1 == self.last[c], self._tail[c], 0)
        return weights

    def one(self, c: int) -> tuple[Integers, Array]:
        """Return the table rows that period c reads, and their weights."""
        rows = np.arange(self.first[c], self.last[c] + 1)
        return rows, self.weights(Batch(np.array([c]), rows[:1], len(rows)))[0]

    def in_use(self) -> Flags:
        """Mark the rows that at least one period reads."""
        size = len(self.date) + 1
        beginning = np.bincount(self.first, minlength=size)
        ended = np.bincount(self.last + 1, minlength=size)
        return np.asarray(np.cumsum(beginning - ended)[:-1] > 0)
