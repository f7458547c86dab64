"""Which overnight rates a period reads, and with what weights."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ..models import Index
from .curve import MarketCurve, years
from .fixings import Fixings, lookup, notice_unused, place
from .indices import ACCRUAL_YEAR, CALENDARS, business_days, day_numbers, iso

CHUNK = 32_768  # rates handled at once: they fit a core's cache, and memory stays flat


class Observations:
    """Many averaging periods, as runs in one table of business days.

    Row k of the table is the rate fixed on `date[k]`, which runs for `span[k]` days, or from `u[k]`
    to `v[k]` in model time. `rate[k]` is its fixing if that is known, and its forward otherwise.
    Period c reads rows `first[c]` to `last[c]`, and those from `unfixed[c]` on are not yet known.

    `index` numbers the entries of CALENDARS. `fail(c, column, problem)` refuses period c.
    Only a `stub` may be locked out altogether, and it then reads a rate from before its start.
    """

    def __init__(
        self,
        curve: MarketCurve,
        fixings: Fixings | None,
        fail: Callable[[int, str, str], NoReturn],
        index: Index,
        start: Index,
        end: Index,
        lookback: Index | int = 0,
        shift: NDArray[np.bool_] | bool = False,
        lockout: Index | int = 0,
        stub: NDArray[np.bool_] | bool = False,
    ) -> None:
        self.curve, self._fixings, self._fail = curve, fixings, fail
        self._today = int(day_numbers(curve.valuation_date))
        opening, closing, todays_row = np.zeros((3, len(start)), dtype=np.int64)
        self.date, self.span = np.zeros((2, 0), dtype=np.int64)
        self._rows: dict[str, slice] = {}
        for code, name in enumerate(CALENDARS):
            if (on := index == code).any():
                days, base = business_days(name, start[on].min(), end[on].max()), len(self.date)
                opening[on] = base + np.searchsorted(days, start[on], side="right") - 1
                closing[on] = base + np.searchsorted(days, end[on]) - 1
                todays_row[on] = base + np.searchsorted(days, self._today)
                self.date, self.span = np.r_[self.date, days[:-1]], np.r_[self.span, np.diff(days)]
                self._rows[name] = slice(base, len(self.date))
        self.last = closing - lookback - lockout
        self.first = np.minimum(opening - lookback, self.last)
        self.unfixed = np.clip(todays_row, self.first, self.last + 1)
        for c in np.flatnonzero((closing - lockout < opening) & np.logical_not(stub)).tolist():
            problem = f"the period from {iso(start[c])} to {iso(end[c])} has no fixing left."
            fail(c, "lockout", f"{problem} Shorten the lockout, or lengthen the period.")

        # A rate weighs the span of the day on which it accrues, or with a shift its own. The first
        # and last are trimmed to the period, and the last also takes the days that are locked out.
        until = self.date + self.span
        shifted = shift & (np.asarray(lookback) > 0)
        self.offset = np.where(shifted, 0, opening - self.first)
        start = np.where(shifted, self.date[opening - lookback], start)
        end = np.where(shifted, until[closing - lookback], end)
        self._head = self.date[self.first + self.offset] - start
        self._tail = end - until[self.last + self.offset]
        self.length = end - start

        for c in np.flatnonzero(until[self.last] > day_numbers(curve.end_date)).tolist():
            if self.unfixed[c] <= self.last[c]:
                self.past_curve(c, until[self.last[c]])
        horizon = max(until[self.last].max(initial=0), self._today)
        self.u, self.v = (
            years(curve, np.clip(d, self._today, horizon)) for d in (self.date, until)
        )
        self.tau = self.span / ACCRUAL_YEAR
        self.rate = np.full(len(self.date), np.nan)
        needed = self._needed()
        for name, rows in self._rows.items():
            table = np.arange(rows.start, rows.stop)[needed[rows]]
            self._fill_forwards(name, table[self.date[table] >= self._today])
            self._fill_fixings(name, table[self.date[table] < self._today])

    def past_curve(self, c: int, day: Any) -> NoReturn:
        self._fail(
            c,
            "end",
            f"this needs the curve up to {iso(day)}, past the end of {self.curve.file} on "
            f"{self.curve.end_date}. Extend the curve: it is never extrapolated.",
        )

    def _needed(self) -> NDArray[np.bool_]:
        size = len(self.date) + 1
        opened = np.bincount(self.first, minlength=size) - np.bincount(
            self.last + 1, minlength=size
        )
        return np.asarray(np.cumsum(opened)[:-1] > 0)

    def _fill_forwards(self, index: str, rows: Index) -> None:
        if len(rows):
            u, v = self.u[rows], self.v[rows]
            self.rate[rows] = self.curve.for_index(index).forward(u, v) * (v - u) / self.tau[rows]

    def _fill_fixings(self, index: str, rows: Index) -> None:
        if not len(rows):
            return
        fixings, days = self._fixings, self.date[rows]
        if fixings:
            self.rate[rows] = lookup(fixings, index, days)
        missing = rows[np.isnan(self.rate[rows])]
        if len(missing) or not fixings:
            k = missing[0]
            source = place(fixings, index, self.date[k]) if fixings else None
            self._fail(
                int(np.argmax((self.first <= k) & (k <= self.last))),
                "start",
                f"the {index} fixing of {iso(self.date[k])} is missing"
                + (f", and {len(missing) - 1} later ones" if len(missing) > 1 else "")
                + (f". Add to {source}." if source else ". Give a file of fixings."),
            )
        table = self.date[self._rows[index]]
        notice_unused(fixings, index, table[(days[0] <= table) & (table <= days[-1])])
        # 0.05 may be a rate in percent, and only the curve can tell that it is not.
        today = float(self.curve.curves[self.curve.discount].instantaneous_forward(0))
        latest = self.rate[rows[-1]]
        recent = self._today - days[-1] < 10 and index not in fixings._in_percent
        if recent and today > 0.01 and today / 200 < latest < today / 50:
            raise ValueError(
                f"{place(fixings, index, days[-1])}: {100 * latest:g} looks like a decimal, as the "
                f"curve starts at {today:.2%}. Write fixings in percent, or add a % sign."
            )

    def runs(self, low: Index, high: Index) -> list["Run"]:
        """The table rows from low[c] to high[c] of every period c that has any, in batches."""
        count, span, runs = high - low + 1, self.span.astype(float), []
        head, tail = self._head * (low == self.first), self._tail * (high == self.last)
        order = np.argsort(count, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(count[order])) + 1):
            if len(group) and (K := int(count[group[0]])) > 0:
                for c in np.array_split(group, min(-(-len(group) * K // CHUNK), len(group))):
                    runs.append(Run(c, low[c], K, span, self.offset[c], head[c], tail[c]))
        return runs


@dataclass(frozen=True)
class Run:
    """Periods `c` that each read K rows of the table, from row `low` on."""

    c: Index
    low: Index
    K: int
    _span: Array
    _offset: Index
    _head: Index
    _tail: Index

    def pick(self, column: NDArray[Any], offset: Index | int = 0) -> NDArray[Any]:
        """Those rows of a column, as a matrix with a line for each period.

        Copying whole windows is several times faster than indexing cell by cell.
        """
        shape = (len(column) - self.K + 1, self.K)
        windows = np.ndarray(shape, column.dtype, column, 0, column.strides * 2)
        return np.asarray(windows[self.low + offset])

    def weights(self) -> Array:
        """The days that each of those rates earns."""
        weights = self.pick(self._span, self._offset)
        weights[:, 0] += self._head
        weights[:, -1] += self._tail
        return weights
