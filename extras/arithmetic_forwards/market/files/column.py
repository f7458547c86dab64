"""One column of a file or of a DataFrame, as text."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._checks import Flags, Integers
from .column_map import OK, Entry, Target, word
from .headings import split_units


class Stored(str):
    """A number that a workbook holds as a number, so that its decimal mark is not in doubt."""


class InOnes(Stored):
    """A stored number that the workbook displays in thousands or millions.

    The stored value itself is therefore in single units.
    """


def _as_cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value != value:
        return ""
    number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    return Stored(value) if number else str(value)


@dataclass(eq=False)
class Column:
    """A column whose row i holds `values[codes[i]]`, so that each distinct cell is parsed once.

    `number` counts from the left, and `target` is the entry of `column_map` that names the column.
    """

    heading: str
    number: int
    codes: Integers
    values: Any
    units: frozenset[str] = frozenset()
    target: Target | None = None

    @classmethod
    def of(cls, heading: str, number: int, cells: Iterable[str]) -> "Column":
        seen: dict[str, int] = {}
        codes = np.array([seen.setdefault(cell, len(seen)) for cell in cells], dtype=np.int64)
        values = np.array(list(seen), dtype=object)
        return cls(heading, number, codes, values, split_units(heading)[1])

    @property
    def name(self) -> str:
        return self.heading or f"column {self.number}"

    @property
    def mapped(self) -> bool:
        return self.target is not None

    @property
    def unit_given(self) -> bool:
        return self.target is not None and self.target.units is not None

    def entry(self, term: str) -> Entry:
        """Return the column map's entry for this column, or a plain entry for `term` if none."""
        return self.target.entry if self.target else Entry(term)

    @property
    def _meanings(self) -> Mapping[str, str]:
        return self.target.entry.meanings if self.target else {}

    @property
    def confirmed(self) -> Flags:
        """Flags for the rows whose cell the column map translates or marks as correct."""
        if not self._meanings:
            return np.zeros(len(self.codes), dtype=bool)
        cells = map(_as_cell, self.values.tolist())
        return self.spread([word(cell) in self._meanings for cell in cells], bool)

    @cached_property
    def cells(self) -> list[str]:
        """The distinct cells, as text."""
        cells = [_as_cell(value) for value in self.values.tolist()]
        if changed := {theirs: ours for theirs, ours in self._meanings.items() if ours != OK}:
            return [changed.get(word(cell), cell) for cell in cells]
        return cells

    def spread(self, by_cell: Sequence[Any], dtype: Any = object) -> NDArray[Any]:
        """Expand a value for each distinct cell into a value for each row."""
        return np.array(by_cell, dtype=dtype)[self.codes]

    def rows_with(self, cells: Collection[str]) -> Flags:
        return self.spread([cell in cells for cell in self.cells], bool)

    def cells_in(self, rows: Flags) -> list[str]:
        """Return the distinct cells of these rows."""
        return [self.cells[code] for code in np.unique(self.codes[rows]).tolist()]
