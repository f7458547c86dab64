"""From a file's bytes to rows of text: CSV in any usual encoding, or a workbook's sheets."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from bs4 import UnicodeDammit

from .column import Stored
from .number_formats import as_shown

FilePath: TypeAlias = str | PathLike[str]
Row: TypeAlias = tuple[int, list[str]]  # its number in the file, and its cells

MAX_BYTES = 100_000_000
MAX_ROWS = 500_000
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>.*?(?:</(?:\w+:)?row>|\Z)", re.S)
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
# A row is hidden, or has a height of zero. Some programs write a zero height as a custom height
# with no value.
_NO_HEIGHT = rb"""(?![^>]*\sht=["'][0.]*[1-9])[^>]*\s(?:ht=|customHeight=["'](?:1|true))"""
_UNSEEN = rb"""[^>]*\shidden=["'](?:1|true)|""" + _NO_HEIGHT
_HIDDEN = re.compile(rb"""<(?:\w+:)?row\b(?=%b)[^>]*\sr=["'](\d+)""" % _UNSEEN)


@dataclass(frozen=True)
class Worksheet:
    """A workbook's sheet, and the numbers of the rows that it hides or strikes through.

    `serial_shift` is 0 if the workbook counts its dates from 1900, and 1462 days if from 1904.
    """

    rows: list[Row]
    withdrawn: set[int]
    serial_shift: int


class _TooLarge(Exception):
    """A file exceeds one of the limits on size, which the message names."""


def _check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise _TooLarge(f"over {MAX_BYTES // 10**6} MB. Split it, or save fewer columns")


def _check_rows(filled_rows: Iterator[object]) -> None:
    """Count the rows before any is parsed, so that a file with too many is refused at once."""
    if any(islice(filled_rows, MAX_ROWS, None)):
        raise _TooLarge(f"over {MAX_ROWS:,} rows, which is the limit. Split it")


def text_rows(text: str, delimiter: str) -> Iterator[Row]:
    # The extra line break lets us detect a quotation mark that is never closed.
    lines = io.StringIO(f"{text}\n", newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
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
        return as_shown(value, cell.number_format)
    return str(value)


def _fill_merged(rows: list[list[str]], left: int, top: int, right: int, bottom: int) -> None:
    """Copy the value of a merged cell into each row that it covers.

    A number is also copied across its columns, but text is not, because text that spans columns is
    a title.
    """
    if top > len(rows) or left > len(rows[top - 1]):
        return
    value = rows[top - 1][left - 1]
    if not value:
        return
    right = min(right, max(map(len, rows))) if isinstance(value, Stored) else left
    for cells in rows[top - 1 : bottom]:
        cells += [""] * (right - len(cells))
        cells[left - 1 : right] = [value] * (right - left + 1)


def _workbook_sheets(data: bytes) -> dict[str, Worksheet]:
    from openpyxl import load_workbook
    from openpyxl.utils import range_boundaries
    from openpyxl.utils.datetime import WINDOWS_EPOCH

    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_bytes(sum(part.file_size for part in archive.infolist()))
    for name in archive.namelist():
        if "worksheets/" in name:
            _check_rows(_FILLED_ROW.finditer(archive.read(name)))
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        formulas = load_workbook(io.BytesIO(data), read_only=True, data_only=False)
        serial_shift = (values.epoch - WINDOWS_EPOCH).days
        sheets = {}
        for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
            sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
            written.reset_dimensions()
            xml = archive.read(sheet._worksheet_path)
            rows = []
            withdrawn = set(map(int, _HIDDEN.findall(xml)))
            for cells, as_written in zip(sheet.iter_rows(), written.iter_rows(), strict=True):
                rows.append(list(map(_workbook_cell, cells, as_written)))
                if any(cell.value is not None and cell.font.strike for cell in cells):
                    withdrawn.add(len(rows))
            # openpyxl's streaming mode reports neither merged cells nor hidden rows.
            for area in _MERGED.findall(xml):
                _fill_merged(rows, *range_boundaries(area.decode()))
            sheets[sheet.title] = Worksheet(list(enumerate(rows, 1)), withdrawn, serial_shift)
    return sheets


def load(path: FilePath) -> str | dict[str, Worksheet]:
    """Return the text of a text file, or the sheets of a workbook by name."""
    if not isinstance(path, str | PathLike):
        raise ValueError(f"path has type {type(path).__name__}: pass the name of a file.")
    try:
        _check_bytes(Path(path).stat().st_size)
        data = Path(path).read_bytes()
        if data.startswith(b"PK\x03\x04"):
            return _workbook_sheets(data)
        text = UnicodeDammit(data, user_encodings=["utf-8", "cp1252", "cp932"]).unicode_markup or ""
        text = text.replace("\0", "")  # no valid cell holds a null character
        _check_rows(_FILLED_LINE.finditer(text))
        return text
    except _TooLarge as error:
        raise ValueError(f"{path} holds {error}.") from None
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    except Exception as error:  # openpyxl has no error type of its own for a damaged workbook
        raise ValueError(
            f"{path} is neither a text file nor an .xlsx workbook. Save it as CSV or .xlsx."
        ) from error
