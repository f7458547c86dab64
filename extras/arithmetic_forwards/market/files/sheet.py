"""A table whose columns are looked up by term, and the messages that point to its cells."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..._checks import Flags
from ..data.indices import INDICES
from ..data.problems import MAX_NAMED, notice, other_rows, shortened
from ..data.questions import ask
from ..data.remedies import option
from .column import Column
from .column_map import IGNORE, OK, REST, Entry, Target, confirmed_rows, safe, word
from .headings import CURRENCIES, is_blank, key, split_units
from .vocabulary import REQUIRED_OF_TRADES, TRADES, VOLS, Claim, Vocabulary

_FRAME = "of headings"  # what a DataFrame has in place of a header row
MAPPED = -1  # the rank of a claim that the user made
IF_A_LABEL = f"If the column holds something else, which cannot change a price, map it to {IGNORE}."
_IN_PLACE = "where you replace OURS with the value that it stands for."
_UNIT_NAMES = {
    "%": "in percent",
    "bp": "in basis points",
    "decimal": "in decimals",
    "k": "in thousands",
    "m": "in millions",
    "bn": "in billions",
    "ones": "in single units",
    "yy/mm/dd": "year-first",
    "dd/mm/yy": "year-last",
}


class ColumnError(ValueError):
    """A fault in one column, which a reader may be able to do without."""


@dataclass(eq=False)
class Sheet:
    """The rows below a header, or a DataFrame's. Each column is a term, a label, or unread.

    Attributes
    ----------
    rows : the number of each data row in the file, or a DataFrame's index
    skipped : the number and the cells of each row that holds no data
    titles : the text of the skipped rows other than totals, by row number. Number 0 is the name
        of a workbook's sheet
    serial_shift : the days from the start of 1900's serial dates to that of this workbook's
    targets : the entries of the user's `column_map` that apply to this file
    scope : how an entry of `column_map` names this file, if its role is not enough
    terms : the columns that we know, by our names for them
    repeats : the second column of each term that has two
    labels : the columns that cannot change a price
    excused : the rows whose cells need not parse
    units_in_doubt : the terms whose unit has been asked for
    """

    file: str
    header_row: int | str
    rows: Sequence[Any]
    columns: list[Column]
    vocabulary: Vocabulary
    delimiter: str = ""  # of a text file
    skipped: list[tuple[int, list[str]]] = field(default_factory=list)
    titles: dict[int, str] = field(default_factory=dict)
    serial_shift: int = 0
    targets: Mapping[str, Target] = field(default_factory=dict)
    scope: str = ""
    terms: dict[str, Column] = field(default_factory=dict)
    repeats: dict[str, Column] = field(default_factory=dict)
    labels: list[Column] = field(default_factory=list)
    excused: Flags | bool = False
    units_in_doubt: set[str] = field(default_factory=set)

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
        file = str(frame.attrs.get("file", vocabulary.role))
        return cls(file, _FRAME, frame.index, columns, vocabulary)  # type: ignore[arg-type]

    @property
    def is_frame(self) -> bool:
        return self.header_row == _FRAME

    @property
    def ignores_the_rest(self) -> bool:
        return REST in self.targets

    @property
    def confirmed_rows(self) -> set[int]:
        return confirmed_rows(self.targets)

    def called(self, name: str) -> list[Column]:
        """Return the columns with this heading, or the one that a name like `column 7` means."""
        wanted = key(name) or name
        found = [c for c in self.columns if c.heading and (key(c.heading) or c.heading) == wanted]
        return found or [c for c in self.columns if wanted == f"column{c.number}"]

    def _apply(self, target: Target, column: Column) -> None:
        column.target = target
        if target.units is not None:
            column.units = target.units | (column.units & {"$", *CURRENCIES.split()})
        elif target.term != IGNORE and split_units(column.heading)[0].endswith(")"):
            reading = f"read '{column.heading}' as '{target.term}'"
            notice(
                f"{self.file}: {reading}, and did not take a unit from the text in its brackets."
            )

    def name_columns(self, targets: Mapping[str, Target]) -> None:
        """Find the labels, and give each term to the heading with the strongest claim on it."""
        self.targets = targets
        of_columns = {name: to for name, to in targets.items() if to.term != OK}
        mapped = {column: to for name, to in of_columns.items() for column in self.called(name)}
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
            remedy = (
                "We read only one column for each term, so combine the two. If two tables stand "
                "side by side, put one below the other. If one of them holds something else, map "
                f"it to its own term or to {IGNORE}. In the column map, you can call the second "
                f"one 'column {again.number}'."
            )
            self.fail(None, term, f"'{again.heading}' names this column again. {remedy}")

    def __contains__(self, term: str) -> bool:
        return term in self.terms

    def __getitem__(self, term: str) -> Column:
        """Return a term's column, or a blank column if the file does not have that term."""
        if term in self.terms:
            return self.terms[term]
        return Column(term, 0, np.zeros(len(self.rows), dtype=np.int64), np.array([""]))

    @property
    def active(self) -> Flags:
        """Flags for the rows whose cells must be valid, which are those that are not excused."""
        return np.ones(len(self.rows), dtype=bool) & np.logical_not(self.excused)

    def reversed(self) -> "Sheet":
        terms = {term: replace(c, codes=c.codes[::-1]) for term, c in self.terms.items()}
        return replace(self, rows=self.rows[::-1], terms=terms)

    def _column(self, where: str | Column) -> Column:
        return self[where] if isinstance(where, str) else where

    def place(self, i: int | None, where: str | Column) -> str:
        """Name the file, the row and the column of data row i, or of the header if i is None."""
        row = self.header_row if i is None else self.rows[i]
        return f"{self.file}, row {row}, column '{self._column(where).name}'"

    def title_place(self, number: int) -> str:
        return f"{self.file}, row {number}" if number else self.file

    def quote(self, i: int, where: str | Column) -> str:
        column = self._column(where)
        cell = column.cells[column.codes[i]]
        return repr(shortened(cell.removesuffix(" 00:00:00"), 60)) if cell else "an empty cell"

    def _scoped(self, heading: str) -> str:
        return f"{safe(self.scope) or self.vocabulary.role}:{heading}"

    def entry(self, where: str | Column, ours: str | Entry) -> str:
        """Write an entry of `column_map` that maps this column, and no other column in any file."""
        column = self._column(where)
        theirs = safe(column.heading)
        by_number = not key(theirs) or len(self.called(theirs)) > 1
        if by_number:
            theirs = f"column {column.number}"
        scoped = by_number or self.vocabulary is not TRADES  # the other files share some terms
        if column.target and (":" in column.target.name or not scoped):
            return f"{column.target.name}={ours}"  # this replaces the user's own entry
        return f"{self._scoped(theirs) if scoped else theirs}={ours}"

    def advice(self, where: str | Column, ours: str | Entry) -> str:
        """Write the option that maps this column to `ours`."""
        return option("column_map", self.entry(where, ours))

    def advice_on_words(self, term: str, meanings: Mapping[str, str]) -> str:
        """Write the option that translates these cells, keeping what the map already says."""
        own = self[term].entry(term)
        by_word = {word(cell): ours for cell, ours in meanings.items()}
        return self.advice(term, replace(own, meanings={**own.meanings, **by_word}))

    def advice_on_cells(self, rows: Flags, term: str, meaning: str) -> str:
        """Write the option that gives one meaning to all the cells of these rows."""
        return self.advice_on_words(term, dict.fromkeys(self[term].cells_in(rows), meaning))

    def advice_on_unit(self, terms: Iterable[str], unit: str) -> str:
        entries = (self.entry(term, replace(self[term].entry(term), unit=unit)) for term in terms)
        return option("column_map", ", ".join(entries))

    def advice_on_rows(self, rows: Iterable[int]) -> str:
        """Write the option that confirms how we read or skipped these rows of the file."""
        numbers = [str(number) for number in rows]
        name = " ".join(["rows" if len(numbers) > 1 else "row", *numbers])
        return option("column_map", f"{self._scoped(name)}={OK}")

    def if_right(self, rows: Flags, term: str) -> str:
        """Write a sentence that tells the user how to confirm the cells of these rows."""
        return f"If it is right, give {self.advice_on_cells(rows, term, OK)}."

    def which_unit(self, terms: Sequence[str], *units: str) -> str:
        """Write a remedy for each unit that these columns may be in, and mark them as in doubt."""
        self.units_in_doubt.update(terms)
        return " ".join(
            f"If the column is {_UNIT_NAMES[unit]}, give {self.advice_on_unit(terms, unit)}."
            for unit in units
        )

    def about(self, rows: ArrayLike, where: str | Column, problem: str) -> str:
        """Write a message that quotes the cell in the first of these rows, and names the rest."""
        found = np.flatnonzero(rows).tolist()
        others = other_rows([self.rows[i] for i in found])
        return f"{self.place(found[0], where)}: {self.quote(found[0], where)} {problem}{others}"

    def ask_unit(self, rows: Flags, term: str, problem: str, *units: str) -> None:
        """If there are such rows, ask which of these units their column is in."""
        if rows.any():
            ask(self.about(rows, term, f"{problem} {self.which_unit([term], *units)}"))

    def ask_if_right(self, rows: Flags, term: str, problem: str) -> None:
        """Ask about the cells of these rows, except those for which the map has an answer."""
        rows = rows & ~self[term].confirmed
        if rows.any():
            ask(self.about(rows, term, f"{problem} {self.if_right(rows, term)}"))

    def _refuse(self, message: str) -> NoReturn:
        if self.is_frame and self.vocabulary is VOLS and "column_map" in message:
            message += " A DataFrame takes no such option: edit the column instead."
        raise ColumnError(message) from None

    def fail(self, i: int | None, where: str | Column, problem: str) -> NoReturn:
        self._refuse(f"{self.place(i, where)}: {problem}")

    def refuse(self, bad: ArrayLike, term: str, problem: str) -> None:
        """Refuse the bad rows, if there are any, and quote the first one's cell.

        In the trades we ask a question and go on reading, so that one message reports the faults of
        every column. We say nothing here about a column that the trades lack, because that has been
        asked about already.
        """
        bad = np.logical_and(bad, np.logical_not(self.excused))
        if not np.any(bad) or (self.vocabulary is TRADES and term not in self):
            return
        text = self.about(bad, term, problem)
        if self.vocabulary is not TRADES:
            self._refuse(text)
        ask(f"{text} {IF_A_LABEL}" if self._in_another_sense(bad, term) else text)

    def _in_another_sense(self, bad: ArrayLike, term: str) -> bool:
        """Say whether the file seems to use one of our headings for something else.

        That is likely if the column is optional, we recognised it only by its heading, and all of
        its filled cells are bad.
        """
        column = self[term]
        if term in (*REQUIRED_OF_TRADES, "trade") or column.mapped or column.heading == term:
            return False
        filled = column.spread([not is_blank(cell) for cell in column.cells], bool) & self.active
        return bool(np.all(np.logical_or(bad, ~filled)))

    def notice(self, i: int, where: str | Column, problem: str) -> None:
        """Give a notice that quotes one cell and says what we did with it."""
        notice(f"{self.place(i, where)}: {self.quote(i, where)} {problem}")

    def text(self, term: str) -> NDArray[Any]:
        return self[term].spread(self[term].cells)

    def join_unit(self, term: str) -> None:
        """Join a tenor or a frequency that is split into a column of counts and one of units."""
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
        """Parse each distinct cell. If the parser raises a ValueError, report it with the place."""
        column = self[term]
        values, errors = _try_each(parser, column.cells, fallback)
        problems: dict[str, dict[int, str]] = {}  # by their wording, and then by cell
        for code, error in errors.items():
            problems.setdefault(_wording(error), {})[code] = str(error)
        for alike in problems.values():
            bad = np.isin(column.codes, list(alike)) & self.active
            if bad.any():
                self.refuse(bad, term, alike[column.codes[bad.argmax()]])
        return column.spread(values, dtype)

    def parse_words(self, term: str, parser: Callable[[str], Any], fallback: Any = "") -> Any:
        """Parse a column of words. For an unknown word, suggest a translation in the map."""
        column = self[term]
        values, errors = _try_each(parser, column.cells, fallback)
        bad = np.isin(column.codes, list(errors)) & self.active
        if bad.any():
            error = errors[column.codes[bad.argmax()]]
            meanings = dict.fromkeys(column.cells_in(bad)[:MAX_NAMED], "OURS")
            advice = self.advice_on_words(term, meanings)
            self.refuse(bad, term, f"{error} Or translate it with {advice}, {_IN_PLACE}")
        return column.spread(values)

    def extras(self, used: Collection[str]) -> list[Column]:
        """Return the columns that neither hold one of these terms nor are labels."""
        taken = [*self.labels, *(self.terms[term] for term in used if term in self)]
        return [column for column in self.columns if column not in taken]

    def require(self, required: Sequence[str]) -> None:
        """Refuse the table if it is empty, or if a required term is missing or has two columns."""
        for term in required:
            if term not in INDICES:  # a second column for an index is left unread
                self.refuse_repeat(term)
            if term in self:
                continue
            found = headings(column for column in self.columns if column.heading)
            problem = (
                f"this column is missing. The header needs {', '.join(required)}, and has {found}."
            )
            self.fail(None, term, f"{problem} Give {self.advice('Its heading', term)}.")
        if not len(self.rows):
            self.fail(None, required[0], "there are no rows below the header. Add the data.")

    def select(self, required: Sequence[str], optional: Collection[str] = ()) -> None:
        """Require some terms, and give a notice of the columns that are not used."""
        self.require(required)
        extras = [c for c in self.extras([*required, *optional]) if c.heading or any(c.cells)]
        if extras:
            notice(f"{self.file}: ignored the columns {headings(extras)}.")


def _try_each(
    parser: Callable[[str], Any], cells: Sequence[str], fallback: Any
) -> tuple[list[Any], dict[int, ValueError]]:
    """Return each cell's value and the parser's errors by position.

    A cell that the parser refuses takes the fallback as its value.
    """
    values = []
    errors = {}
    for code, cell in enumerate(cells):
        try:
            values.append(parser(cell))
        except ValueError as error:
            values.append(fallback)
            errors[code] = error
    return values, errors


def _wording(problem: ValueError) -> str:
    """Return a parser's message without its numbers, so that similar messages can be grouped."""
    return re.sub(r"[-\d.]", "", str(problem))


def headings(columns: Iterable[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns)
