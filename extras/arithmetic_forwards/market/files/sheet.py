"""A table's columns as text, and how to say where a fault lies. A DataFrame can be one too."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..._checks import Flags, Integers
from ..data.indices import INDICES
from ..data.problems import notice, other_rows, shortened
from ..data.remedies import option
from .column_map import IGNORE, Target, reaches_other_files, safe, word
from .headings import CURRENCIES, is_blank, key, one_slip, split_units
from .vocabulary import CURVE, Claim, Vocabulary

_FRAME = "of headings"  # what a DataFrame has in place of a header row
MAPPED = -1  # the rank of a claim that the user made


class Stored(str):
    """A number that a workbook holds as a number, so that its decimal mark is not in doubt."""


class ColumnError(ValueError):
    """A fault in one `column`, which a reader may be able to do without."""

    column: "Column"


def _as_cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value != value:
        return ""
    number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    return Stored(value) if number else str(value)


@dataclass(eq=False)
class Column:
    """Row i holds `values[codes[i]]`, so that each distinct cell is read once.

    `number` counts from the left. `mapped` says that the option `column_map` names the column,
    `unit_given` that it states the unit, and `meanings` are those that it gives to the column's
    words. `not_understood` are the cells of a term that were left unread, and count as blank.
    """

    heading: str
    number: int
    codes: Integers
    values: Any
    units: frozenset[str] = frozenset()
    mapped: bool = False
    unit_given: bool = False
    meanings: Mapping[str, str] = field(default_factory=dict)
    not_understood: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, heading: str, number: int, cells: Iterable[str]) -> "Column":
        seen: dict[str, int] = {}
        codes = np.array([seen.setdefault(cell, len(seen)) for cell in cells], dtype=np.int64)
        values = np.array(list(seen), dtype=object)
        return cls(heading, number, codes, values, split_units(heading)[1])

    @property
    def name(self) -> str:
        return self.heading or f"column {self.number}"

    @cached_property
    def cells(self) -> list[str]:
        """The distinct cells, as text."""
        cells = [_as_cell(value) for value in self.values.tolist()]
        if self.meanings:
            return [self.meanings.get(word(cell), cell) for cell in cells]
        return cells

    def spread(self, by_cell: Sequence[Any], dtype: Any = object) -> NDArray[Any]:
        """A value for each row, from one for each distinct cell."""
        return np.array(by_cell, dtype=dtype)[self.codes]

    def cells_in(self, rows: Flags) -> list[str]:
        """The distinct cells of some rows."""
        return [self.cells[code] for code in np.unique(self.codes[rows]).tolist()]


@dataclass(eq=False)
class Sheet:
    """The rows below a header. Each column holds a term, is a label, or is unread.

    Attributes
    ----------
    rows : the number of each data row in the file, or a DataFrame's index
    skipped : the number and the cells of each row that holds no data
    titles : the text of those that are no totals
    scope : how an entry of `column_map` names this file, if its role is not enough
    terms : the columns that we know, by our names for them
    repeats : for a term that is headed twice, its second column
    labels : the columns that cannot change a price
    excused : the rows whose cells need not parse
    dispensable : the terms whose heading the file may use in another sense
    left_out : for each column that does so, why it is not that term
    """

    file: str
    header_row: int | str
    rows: Sequence[Any]
    columns: list[Column]
    vocabulary: Vocabulary
    delimiter: str = ""  # of a text file
    skipped: list[tuple[int, list[str]]] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    scope: str = ""
    terms: dict[str, Column] = field(default_factory=dict)
    repeats: dict[str, Column] = field(default_factory=dict)
    labels: list[Column] = field(default_factory=list)
    excused: Flags | bool = False
    dispensable: Collection[str] = ()
    left_out: list[ColumnError] = field(default_factory=list)

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, vocabulary: Vocabulary) -> "Sheet":
        columns = []
        for number, (label, series) in enumerate(frame.items(), 1):
            try:
                codes, values = pd.factorize(series, use_na_sentinel=False)
            except TypeError:  # such as lists in its cells
                codes, values = pd.factorize(series.map(str))
            heading = str(label)
            columns.append(Column(heading, number, codes, values, split_units(heading)[1]))
        file = frame.attrs.get("file", vocabulary.role)
        return cls(file, _FRAME, frame.index, columns, vocabulary)  # type: ignore[arg-type]

    def called(self, name: str) -> list[Column]:
        """The columns with this heading, or else the one that it gives by number."""
        wanted = key(name) or name
        found = [c for c in self.columns if c.heading and (key(c.heading) or c.heading) == wanted]
        return found or [c for c in self.columns if wanted == f"column{c.number}"]

    def _apply(self, target: Target, column: Column) -> None:
        column.mapped = True
        column.meanings = target.meanings
        if target.units is not None:
            column.unit_given = True
            column.units = target.units | (column.units & {"$", *CURRENCIES.split()})
        elif target.term != IGNORE and split_units(column.heading)[0].endswith(")"):
            reading = f"read '{column.heading}' as '{target.term}'"
            notice(f"{self.file}: {reading}, with no unit from its brackets.")

    def name_columns(self, targets: Mapping[str, Target]) -> None:
        """Find the labels, and give each term to the heading with the strongest claim on it."""
        mapped = {column: to for name, to in targets.items() for column in self.called(name)}
        claims = {}
        for column in self.columns:
            if column in mapped:
                self._apply(mapped[column], column)
                claims[column] = Claim(MAPPED, mapped[column].term)
            elif claim := self.vocabulary.claim(column.heading):
                claims[column] = claim
            elif self.vocabulary.is_label(column.heading):
                self.labels.append(column)
        for column in sorted(claims, key=lambda column: claims[column].rank):
            term = claims[column].term
            if term == IGNORE:
                self.labels.append(column)
            elif term not in self.terms:
                self.terms[term] = column
            elif claims[column] == claims[self.terms[term]]:
                self.repeats[term] = column
                if column.mapped:
                    self.refuse_repeat(term)

    def refuse_repeat(self, term: str) -> None:
        if again := self.repeats.get(term):
            remedy = f"Stack tables that stand side by side, or give {self.advice(again, IGNORE)}."
            self.fail(None, term, f"'{again.heading}' names this column again. {remedy}")

    def __contains__(self, term: str) -> bool:
        return term in self.terms

    def __getitem__(self, term: str) -> Column:
        """A term's column, which is blank if the file does not have it."""
        if term in self.terms:
            return self.terms[term]
        return Column(term, 0, np.zeros(len(self.rows), dtype=np.int64), np.array([""]))

    @property
    def active(self) -> Flags:
        """The rows that are not excused."""
        return np.ones(len(self.rows), dtype=bool) & np.logical_not(self.excused)

    def reversed(self) -> "Sheet":
        terms = {term: replace(c, codes=c.codes[::-1]) for term, c in self.terms.items()}
        return replace(self, rows=self.rows[::-1], terms=terms)

    def _column(self, where: str | Column) -> Column:
        return self[where] if isinstance(where, str) else where

    def place(self, i: int | None, where: str | Column) -> str:
        """Where data row i has a term or a column, or where the header has it if i is None."""
        row = self.header_row if i is None else self.rows[i]
        return f"{self.file}, row {row}, column '{self._column(where).name}'"

    def quote(self, i: int, where: str | Column) -> str:
        column = self._column(where)
        cell = column.cells[column.codes[i]]
        return repr(shortened(cell.removesuffix(" 00:00:00"), 60)) if cell else "an empty cell"

    def entry(self, where: str | Column, ours: str) -> str:
        """An entry of `column_map` that maps this column, and no other in any file."""
        column = self._column(where)
        theirs = safe(column.heading)
        by_number = not key(theirs) or len(self.called(theirs)) > 1
        if by_number:
            theirs = f"column {column.number}"
        if by_number or self.scope or reaches_other_files(theirs, ours, self.vocabulary):
            theirs = f"{self.scope or self.vocabulary.role}:{theirs}"
        return f"{theirs}={ours}"

    def advice(self, where: str | Column, ours: str) -> str:
        """That entry as an option."""
        return option("column_map", self.entry(where, ours))

    def advice_on_words(self, term: str, meanings: Mapping[str, str]) -> str:
        """The option that gives these cells a meaning, besides those that have one."""
        by_word = {**self[term].meanings} | {word(cell): ours for cell, ours in meanings.items()}
        pairs = " ".join(f"{theirs}:{ours}" for theirs, ours in by_word.items())
        return self.advice(term, f"{term} ({pairs})")

    def advice_on_unit(self, terms: Iterable[str], unit: str) -> str:
        """The option that states the unit of these terms."""
        entries = [self.entry(term, f"{term} ({unit})") for term in terms]
        return option("column_map", ", ".join(entries))

    def for_reader(self, message: str) -> str:
        """A message, with a word for whoever gave `Book` a DataFrame and so has no option."""
        if self.header_row == _FRAME and self.vocabulary is not CURVE and "column_map" in message:
            return f"{message} A DataFrame takes no such option: edit the column instead."
        return message

    def fail(self, i: int | None, where: str | Column, problem: str) -> NoReturn:
        error = ColumnError(self.for_reader(f"{self.place(i, where)}: {problem}"))
        error.column = self._column(where)
        raise error from None

    def refuse(self, bad: ArrayLike, where: str | Column, problem: str) -> None:
        """Refuse the bad rows, if there are any, and quote the first one's cell."""
        found = np.flatnonzero(np.logical_and(bad, np.logical_not(self.excused))).tolist()
        if found:
            others = other_rows([self.rows[i] for i in found])
            self.fail(found[0], where, f"{self.quote(found[0], where)} {problem}{others}")

    def _in_another_sense(self, bad: ArrayLike, term: str) -> bool:
        """Whether a column that the run can do without is bad in every cell that is not blank."""
        if term not in self.dispensable:
            return False
        column = self[term]
        filled = column.spread([not is_blank(cell) for cell in column.cells], bool) & self.active
        return bool(np.all(np.logical_or(bad, ~filled)))

    def refuse_or_leave_out(self, bad: ArrayLike, term: str, problem: str) -> None:
        """Refuse the bad rows, unless the whole column holds something else than this term."""
        try:
            self.refuse(bad, term, problem)
        except ColumnError as fault:
            if not self._in_another_sense(bad, term):
                raise
            self.left_out.append(fault)
            del self.terms[term]

    def doubt(self, i: int, where: str | Column, problem: str) -> None:
        """Give a notice about one cell."""
        notice(f"{self.place(i, where)}: {self.quote(i, where)} {problem}")

    def text(self, term: str) -> NDArray[Any]:
        return self[term].spread(self[term].cells)

    def join_unit(self, term: str) -> None:
        """A tenor or a frequency may be a count and a unit, in two columns."""
        counts = [cell.removesuffix(".0") for cell in self[term].cells]
        if f"{term} unit" not in self or not any(map(str.isdigit, counts)):
            self.terms.pop(f"{term} unit", None)
            return
        column = self[term]
        column.codes, column.values = pd.factorize(
            column.spread(counts) + self.text(f"{term} unit")
        )
        del column.cells

    def parse(
        self, term: str, parser: Callable[[str], Any], fallback: Any = "", dtype: Any = object
    ) -> NDArray[Any]:
        """Parse each distinct cell, and put the place in front of a parser's ValueError."""
        column = self[term]
        values = []
        problems = {}
        unread = set(column.not_understood)
        for code, cell in enumerate(column.cells):
            try:
                values.append(parser("" if cell in unread else cell))
            except ValueError as error:
                values.append(fallback)
                problems[code] = str(error)
        if not problems:
            return column.spread(values, dtype)
        bad = np.isin(column.codes, list(problems)) & self.active
        if bad.any():
            first = problems[column.codes[bad.argmax()]]
            if self._in_another_sense(bad, term):
                self.refuse_or_leave_out(bad, term, first)
                return self.parse(term, parser, fallback, dtype)  # now as a blank column
            alike = [code for code in problems if _wording(problems[code]) == _wording(first)]
            self.refuse(np.isin(column.codes, alike), term, first)
        return column.spread(values, dtype)

    def extras(self, used: Collection[str]) -> list[Column]:
        """The columns that hold none of these terms, and are no labels."""
        taken = [*self.labels, *(self.terms[term] for term in used if term in self)]
        return [column for column in self.columns if column not in taken]

    def require(self, required: Sequence[str]) -> None:
        """Refuse a term that is missing or headed twice, or an empty table."""
        for term in required:
            if term not in INDICES:  # a second column for an index is left unread
                self.refuse_repeat(term)
            if term in self:
                continue
            found = headings(column for column in self.columns if column.heading)
            problem = f"missing. The header needs {', '.join(required)}, and has {found}."
            near = [c for c in self.extras(self.terms) if one_slip(key(c.heading), key(term))]
            advice = self.advice(near[0] if near else "Its heading", term)
            if f"{term} unit" in self.vocabulary.spellings:
                advice += f", and map its unit to '{term} unit' if that has a column of its own"
            self.fail(None, term, f"{problem} Give {advice}.")
        if not len(self.rows):
            self.fail(None, required[0], "there are no rows below the header. Add the data.")

    def select(self, required: Sequence[str], optional: Collection[str] = ()) -> None:
        """`require` some terms, and give a notice of the columns that are not used."""
        self.require(required)
        extras = [c for c in self.extras([*required, *optional]) if c.heading or any(c.cells)]
        if extras:
            notice(f"{self.file}: ignored the columns {headings(extras)}.")


def _wording(problem: str) -> str:
    """A parser's complaint, less the numbers that it quotes."""
    return re.sub(r"[-\d.]", "", problem)


def headings(columns: Iterable[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns)
