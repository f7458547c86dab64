"""The one reader behind every input file: from bytes to named columns of text."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..problems import notice

FilePath: TypeAlias = str | PathLike[str]
Row: TypeAlias = tuple[int, list[str]]  # its number in the file, and its cells
Parsed = TypeVar("Parsed")

MAX_BYTES = 100_000_000
HEADER_WITHIN = 100  # rows


class Stored(str):
    """A number that a workbook holds as a number, so that its decimal mark is not in doubt."""


def key(text: str) -> str:
    """`Payment Lag (days)` and `payment_lag` both become `paymentlag`."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"\((business )?days\)|\(usd\)|[\W_]", "", plain)


def _misspelt(word: str, term: str) -> bool:
    one_slip = len(word) == len(term) > 3 and (
        sorted(word) == sorted(term) or sum(a != b for a, b in zip(word, term, strict=True)) == 1
    )
    return one_slip or SequenceMatcher(None, word, term).ratio() > 0.8


@dataclass
class Sheet:
    """The rows below a file's header. `position` finds a column by its standard name."""

    file: str
    header_row: int
    header: list[str]
    position: dict[str, int]
    rows: list[int]
    cells: list[list[str]]
    delimiter: str  # empty for a workbook

    def fail(self, i: int | None, column: str, problem: str) -> NoReturn:
        """Refuse data row i, or the header if i is None."""
        row = self.header_row if i is None else self.rows[i]
        raise ValueError(f"{self.file}, row {row}, column '{self.heading(column)}': {problem}")

    def refuse(self, bad: ArrayLike, column: str, problem: str) -> None:
        """Refuse the first bad row, if there is one, and quote its cell."""
        if np.any(bad):
            i = int(np.argmax(bad))
            self.fail(i, column, f"{self.text(column)[i][:60]!r} {problem}")

    def heading(self, column: str) -> str:
        """A column's name as the file spells it."""
        return self.header[self.position[column]] if column in self.position else column

    def select(
        self,
        required: Collection[str],
        optional: Collection[str] = (),
        suspects: Mapping[str, str] | None = None,
    ) -> None:
        """Check the header. `suspects` maps other people's names for a term to ours."""
        terms = [*required, *optional]
        used = {self.position[term] for term in terms if term in self.position}
        extra = [name for i, name in enumerate(self.header) if name and i not in used]
        for name in extra:
            stem = re.sub(r"(days|period|factor|basispoints|bps?)$", "", key(name))
            for term in terms:
                # Beside a term that is there, bid is no misspelt id, nor notional_ccy a notional.
                other = term in self.position and (len(term) < 6 or len(stem) > len(term) + 1)
                near = _misspelt(key(name), key(term)) or stem == key(term)
                if (near and not other) or (suspects or {}).get(stem) == term:
                    self.fail(None, name, f"this looks like '{term}'. Rename it, or remove it.")
        for term in required:
            if term not in self.position:
                self.fail(None, term, f"missing. The header needs {', '.join(required)}.")
        if not self.rows:
            self.fail(None, terms[0], "there are no rows below the header. Add the data.")
        if extra:
            notice(f"{self.file}: ignored the columns {', '.join(map(repr, extra))}.")

    def text(self, column: str) -> list[str]:
        """The cells of a column, all blank if the file does not have it."""
        if column not in self.position:
            return [""] * len(self.rows)
        at = self.position[column]
        return [row[at] if at < len(row) else "" for row in self.cells]

    def parse(self, column: str, parser: Callable[[str], Parsed]) -> list[Parsed]:
        """Parse each distinct cell once, and put the place in front of a parser's ValueError."""
        known: dict[str, Parsed] = {}
        cells = self.text(column)
        for i, cell in enumerate(cells):
            if cell not in known:
                try:
                    known[cell] = parser(cell)
                except ValueError as error:
                    self.fail(i, column, f"{repr(cell[:60]) if cell else 'an empty cell'} {error}")
        return [known[cell] for cell in cells]


def _decode(data: bytes) -> str:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16")
    if (start := data[:200]).count(0) > len(start) // 3:
        return data.decode("utf-16-le" if start[0] else "utf-16-be")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def _text_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    number = 1
    for cells in reader:
        yield number, cells
        number = reader.line_num + 1


def _workbook_cell(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:  # a formula that was never calculated must not pass for a blank
        never_calculated = written.data_type == "f" and cell.data_type != "str"
        return str(written.value) if never_calculated else ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
            return Stored(f"{Decimal(repr(value)).scaleb(2):f}%")
        return Stored(repr(value))
    return str(value)


def _workbook_tables(file: str, data: bytes) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
        raise OverflowError
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        values, formulas = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=only)
            for only in (True, False)
        )
        tables = {}
        for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
            sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
            written.reset_dimensions()
            pairs = enumerate(zip(sheet.iter_rows(), written.iter_rows(), strict=True), 1)
            rows = [(number, list(map(_workbook_cell, *pair))) for number, pair in pairs]
            tables[f"{file} (sheet '{sheet.title}')"] = rows
    return tables


def _find_header(rows: Iterable[Row], names: Mapping[str, str]) -> tuple[int, int]:
    """The most known names that one of the first rows holds, and minus that row's number."""
    best = (0, 0)
    try:
        for number, cells in islice(rows, HEADER_WITHIN):
            best = max(best, (len({names.get(key(cell)) for cell in cells} - {None}), -number))
    except csv.Error:
        pass  # not this delimiter; if it is, reading the rows reports the fault
    return best


def _locate_table(path: FilePath, names: Mapping[str, str]) -> tuple[str, str, Iterable[Row], int]:
    """The table's name for messages, its delimiter, its rows, and the number of its header."""
    if not isinstance(path, str | PathLike):
        raise ValueError(f"path has type {type(path).__name__}: pass the name of a file.")
    file = str(path)
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise OverflowError
        data = Path(path).read_bytes()
        tables = _workbook_tables(file, data) if data.startswith(b"PK\x03\x04") else {}
        text = "" if tables else _decode(data)
    except OverflowError:
        raise ValueError(f"{file} holds over 100 MB. Split it, or save fewer columns.") from None
    except OSError as error:
        raise ValueError(f"{file} cannot be read: {error.strerror}. Check the path.") from None
    except Exception as error:  # openpyxl has no error type of its own for a damaged workbook
        raise ValueError(f"{file} is no text or .xlsx file. Save it as CSV or .xlsx.") from error

    if tables:
        found = {name: _find_header(rows, names) for name, rows in tables.items()}
        file = max(found, key=lambda name: found[name][0])
        (count, row), delimiter = found[file], ""
        if len(rivals := [name for name in found if found[name][0] >= min(count, 6) > 1]) > 1:
            raise ValueError(f"{' and '.join(rivals)} each hold a table. Keep one in the workbook.")
        for name, rows in tables.items():
            if count and name != file and any(any(cells) for _, cells in rows):
                notice(f"Ignored {name}.")
    else:
        found = {mark: _find_header(_text_rows(text[:200_000], mark), names) for mark in ",;\t|"}
        delimiter = max(found, key=lambda mark: found[mark])
        count, row = found[delimiter]
    if count == 0:
        raise ValueError(
            f"{path} has no header in its first {HEADER_WITHIN} rows. Save it as CSV or .xlsx, "
            f"with a row that names its columns from: {', '.join(dict.fromkeys(names.values()))}."
        )
    return file, delimiter, tables[file] if tables else _text_rows(text, delimiter), -row


def read_sheet(path: FilePath, columns: Mapping[str, Collection[str]]) -> Sheet:
    """Read a CSV or .xlsx table. `columns` maps each standard name to its other spellings."""
    names = {key(name): column for column, others in columns.items() for name in (column, *others)}
    file, delimiter, rows, header_row = _locate_table(path, names)
    sheet = Sheet(file, header_row, [], {}, [], [], delimiter)
    try:
        for number, raw in rows:
            cells = [c if isinstance(c, Stored) else c.strip(" \t\n\xa0\u200b\ufeff") for c in raw]
            if number == header_row:
                sheet.header = cells
            elif number > header_row and any(cells):
                sheet.rows.append(number)
                sheet.cells.append(cells)
            elif sum(map(bool, cells)) > 1 and re.search(r"\d", "".join(cells)):
                notice(f"{file}: ignored row {number}, above the header: {str(cells)[:80]}.")
    except csv.Error as error:
        after = sheet.rows[-1] if sheet.rows else header_row
        raise ValueError(f"{file}, after row {after}: {error}. Look for a stray quote.") from None
    for at, name in enumerate(sheet.header):
        if (column := names.get(key(name))) and sheet.position.setdefault(column, at) != at:
            sheet.fail(None, column, f"'{name}' names this column again. Remove one of the two.")
    _check_shape(sheet)
    return sheet


def _check_shape(sheet: Sheet) -> None:
    """Refuse rows whose cells have slipped, and cells that have swallowed other rows."""
    width = max(at for at, name in enumerate(sheet.header) if name) + 1
    unnamed = [at for at, name in enumerate(sheet.header[:width]) if not name]
    # A delimiter at the end of every row is a habit. Other blank cells to spare mean a split value.
    habit = not sheet.delimiter or {len(row) - len(sheet.header) for row in sheet.cells} == {1}
    for i, cells in enumerate(sheet.cells):
        if any(cells[width:]) or (len(cells) > len(sheet.header) and not habit):
            sheet.fail(
                i,
                sheet.header[width - 1],
                "the row has more cells than the header. Name every column, and put quotes "
                "around a value that holds the delimiter.",
            )
        for name, cell in zip(sheet.header, cells if sheet.delimiter else (), strict=False):
            if "\n" in cell and cell.partition("\n")[2].count(sheet.delimiter) >= max(width - 2, 1):
                sheet.fail(i, name, "a quote opens here and runs into the next rows. Close it.")
    for at in unnamed:
        if any(at < len(cells) and cells[at] for cells in sheet.cells):
            notice(f"{sheet.file}: ignored column {at + 1}, which has no name.")
