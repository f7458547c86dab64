"""Turn a table's rows into a sheet, by finding which rows hold data and checking their shape."""

import csv
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from os import PathLike
from pathlib import Path

from ..data.problems import notice, other_rows, shortened
from .column import Column, Stored
from .column_map import IGNORE, ColumnMap, Target, targets
from .dates import is_date
from .header import HEADER_WITHIN, Table, find_table, is_leg, recogniser
from .headings import key, spaced, units
from .sheet import Sheet
from .slips import check_shape, question_quotes, question_withdrawn
from .source import FilePath, Row
from .vocabulary import TRADES, Vocabulary

_DATE_OR_TENOR = re.compile(
    r"(\w+,? )?(\d{1,4}[-/. ]\w{1,9}[-/., ]+\d{1,4}\b|[a-z]{3,9}\.? \d\d?\w*,? \d{4})"
    r"|\d{5,8}(\.0*)?$|\d{1,3} ?[dwmy][a-z]{0,5}\.?$",
    re.I,
)
_AMOUNT = re.compile(r"[-+(]?\D{0,4}[\d.,' ]+(e[-+]?\d+)? ?[a-z%]{0,3}\)?", re.I)
_NUMBER = re.compile(r"[-+\d.,% ]+")
_TOTAL = re.compile(r"\b(sub)?totals?\b|^(sum|count)\b", re.I | re.M)
_NOTE = re.compile(r"[*#†©]|\(\w\)|\[\w\]|(source|notes?|generated|exported|end of)\b", re.I)
_SCHEDULE = {"index", "start", "end", "frequency"}
_RULE = re.compile(r"[-=_ ]*|```\w*")


def _is_total(cells: Sequence[str]) -> bool:
    """Say whether a row is a total, which has a word such as Total and little else but amounts."""
    if not _TOTAL.search("\n".join(cells)):
        return False
    labels = [cell for cell in cells if cell and not _AMOUNT.fullmatch(cell)]
    return len(labels) <= 2 and not any(map(_DATE_OR_TENOR.match, labels))


def _is_comment(cells: Sequence[str], history: bool) -> bool:
    """Say whether a row is a comment, which starts with #.

    Except in a history, such a row counts as data if it has figures, because a trade's id may be
    #7.
    """
    if not cells[0].startswith("#"):
        return False
    figures = any(_NUMBER.fullmatch(cell) or _DATE_OR_TENOR.match(cell) for cell in cells[1:])
    return history or not figures


def _is_footnote(cells: Sequence[str], width: int, of_trades: bool) -> bool:
    first, *others = filter(None, cells)
    if is_leg(cells) if of_trades else _DATE_OR_TENOR.match(first):
        return False
    dated = any(map(_DATE_OR_TENOR.match, others))
    if _NOTE.match(first):
        return len(others) < max(width // 2, 2) or not dated
    return len(first.split()) > 1 and not dated and not any(map(_NUMBER.fullmatch, others))


def _all_rows(table: Table) -> list[Row]:
    rows: list[Row] = []
    try:
        for row in table.rows:
            rows.append(row)
    except csv.Error as error:
        number = rows[-1][0] if rows else 0
        problem = f"{error}. Look for a stray quotation mark."
        raise ValueError(f"{table.file}, after row {number}: {problem}") from None
    return rows


def _filled_rows(rows: list[Row], header_row: int) -> list[Row]:
    """Return the rows that hold more than blanks or a ruled line, with their cells stripped."""
    filled = []
    for number, raw in rows:
        cells = [c if isinstance(c, Stored) else c.strip(" \t\n\xa0\u200b\ufeff") for c in raw]
        if not _RULE.fullmatch("".join(cells)) or number == header_row:
            filled.append((number, cells))
    return filled


def _data_rows(rows: list[Row], header: list[str], vocabulary: Vocabulary) -> list[Row]:
    """Return the rows below a header, without repeated headers, comments, totals and footnotes."""
    of_trades = vocabulary is TRADES

    def holds_data(cells: list[str]) -> bool:
        if cells == header or _is_comment(cells, vocabulary.history) or _is_total(cells):
            return of_trades and is_leg(cells)
        return True

    data = [(number, cells) for number, cells in rows if holds_data(cells)]
    while data and _is_footnote(data[-1][1], len(header), of_trades):
        data.pop()
    return data


def _with_terms(rows: list[Row], terms: list[str], vocabulary: Vocabulary) -> list[Row]:
    """Leave out the rows that have none of the table's terms, such as the workings beside it.

    In the trades, a row with no index, date or frequency is a total or a heading of some kind.
    """
    known = set(terms) - {"", IGNORE}
    if vocabulary is TRADES:
        known = _SCHEDULE if known >= _SCHEDULE else set()
    if len(known) < 2 or vocabulary.history:
        return rows
    places = [at for at, term in enumerate(terms) if term in known]
    return [row for row in rows if any(row[1][at] for at in places if at < len(row[1]))]


def _unit_row(cells: list[str], header: list[str]) -> list[str]:
    """Return the cells of the row below the header if they are units, or else an empty list."""
    # Under a heading that is merged down, a row of units repeats it.
    below = [cell if cell != above else "" for cell, above in zip(cells, header, strict=False)]
    return below if any(below) and all(units(cell) is not None for cell in below if cell) else []


def _column_of_dates(rows: list[Row]) -> int:
    """Return the position of the column that most often holds a date beside a number."""
    found: Counter[int] = Counter()
    for _, cells in rows[:HEADER_WITHIN]:
        dates = [at for at, cell in enumerate(cells) if is_date(cell)]
        if dates and any(_NUMBER.fullmatch(c) for at, c in enumerate(cells) if at != dates[0]):
            found[dates[0]] += 1
    return found.most_common(1)[0][0] if found else 0


def _date_column(
    header: list[str], rows: list[Row], vocabulary: Vocabulary, mapped: Mapping[str, Target]
) -> int:
    """Find a history's column of dates by its heading, or failing that by its cells."""
    names = {key(name) for name, target in mapped.items() if target.term == "date"}
    ranks = {}
    for at, heading in enumerate(header):
        claim = vocabulary.claim(heading)
        if key(heading) in names or f"column{at + 1}" in names:
            return at
        if claim and claim.term == "date":
            ranks[at] = claim.rank
    return min(ranks, key=lambda at: ranks[at]) if ranks else _column_of_dates(rows)


def _observations(rows: list[Row], date_column: int) -> list[Row]:
    """Return the data of a history, from its first dated row until two consecutive undated rows.

    The other rows are metadata. A single undated row among the data is kept, so that it is refused
    later.
    """

    def has_date(cells: list[str]) -> bool:
        cell = cells[date_column] if date_column < len(cells) else ""
        return is_date(cell) or (len(cells) > 1 and _DATE_OR_TENOR.match(cell) is not None)

    dated = [i for i, (_, cells) in enumerate(rows) if has_date(cells)]
    if not dated:
        return rows
    last = dated[0]
    for i in dated:
        if i - last > 2:
            break
        last = i
    return rows[dated[0] : last + 1]


def _has_figures(cells: Sequence[str]) -> bool:
    return sum(map(bool, cells)) > 1 and re.search(r"\d", "".join(cells)) is not None


def _notice_left_out(file: str, rows: list[Row], header_row: int, history: bool) -> None:
    """Give a notice of the rows that were not read, except for titles that have no figures."""
    rows = [(number, cells) for number, cells in rows if number > header_row or _has_figures(cells)]
    if history and rows:
        others = other_rows([number for number, _ in rows])
        notice(f"{file}: ignored row {rows[0][0]}, which does not hold a date and a rate.{others}")
        return
    for number, cells in rows:
        why = "above the header" if number < header_row else "as a total or a footnote"
        text = ", ".join(filter(None, cells))
        notice(f"{file}: ignored row {number}, {why}: {shortened(text, 80)!r}.")


def _name_corner(sheet: Sheet, at: int) -> None:
    """Take column `at` as a matrix's expiries or a history's dates, if it has no heading.

    A history's header is often a row of metadata, which has a caption such as `Series code` above
    the dates. We accept such a caption too. But if it contains the word "date", the column may hold
    another kind of date, such as that of publication, so the user has to map it.
    """
    term = sheet.vocabulary.corner
    corner = sheet.columns[at]
    if not term or term in sheet or corner.mapped:
        return
    holds_dates = sheet.vocabulary.history and any(map(is_date, corner.cells[:1]))
    if not corner.heading:
        sheet.terms[term] = corner
    elif holds_dates and "date" not in spaced(corner.heading).split():
        sheet.terms = {name: c for name, c in sheet.terms.items() if c is not corner}
        sheet.terms[term] = corner
        notice(f"{sheet.file}: read the dates under '{corner.heading}' as those of the rates.")


def read_sheet(
    path: FilePath,
    vocabulary: Vocabulary,
    column_map: ColumnMap = None,
    sheet: str | list[str] | None = None,
    among_several: bool = False,
) -> Sheet:
    """Read a CSV or .xlsx table. The options are those of `read_trades`.

    If the file is `among_several` with the same role, any entry of the column map that we suggest
    starts with the file's name.
    """
    file_name = Path(path).name if isinstance(path, str | PathLike) else ""
    mapped = targets(column_map, vocabulary, file_name)
    table = find_table(path, vocabulary, mapped, sheet or "")
    as_written = _all_rows(table)
    rows = _filled_rows(as_written, table.header_row)
    header = next((cells for number, cells in rows if number == table.header_row), [])
    below = [row for row in rows if row[0] > table.header_row]
    data = _data_rows(below, header, vocabulary)
    read = {table.header_row}

    unit_row = _unit_row(data[0][1], header) if data else []
    if unit_row:
        read.add(data.pop(0)[0])
    claims = map(recogniser(vocabulary, mapped), header)
    data = _with_terms(data, [claim.term if claim else "" for claim in claims], vocabulary)
    corner = _date_column(header, data, vocabulary, mapped) if vocabulary.history else 0
    if vocabulary.history:
        data = _observations(data, corner)
        header = header or [""] * max((len(cells) for _, cells in data), default=1)
    numbers = [number for number, _ in data]
    read.update(numbers)
    skipped = [row for row in rows if row[0] not in read]
    left_out = [row for row in skipped if row[1] != header]
    _notice_left_out(table.file, left_out, table.header_row, vocabulary.history)

    by_column = zip_longest(header, *(cells for _, cells in data), fillvalue="")
    columns = [Column.of(cells[0], n, cells[1:]) for n, cells in enumerate(by_column, 1)]
    for column, cell in zip(columns, unit_row, strict=False):
        column.units |= units(cell) or frozenset()
    result = Sheet(table.file, table.header_row or 1, numbers, columns, vocabulary, table.delimiter)
    result.skipped = skipped
    titles = [(number, cells) for number, cells in left_out if not _is_total(cells)]
    result.titles = {number: ",".join(filter(None, cells)) for number, cells in titles}
    if table.name:
        result.titles[0] = table.name
    result.serial_shift = table.serial_shift
    result.scope = file_name if among_several else ""
    result.name_columns(mapped)
    question_quotes(result, as_written, len(header))
    question_withdrawn(result, table.withdrawn)
    check_shape(result, header, data)
    _name_corner(result, corner)
    return result
