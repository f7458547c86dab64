"""Finding the table in a file: its sheet or its delimiter, and its header."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice, takewhile
from typing import NamedTuple, TypeAlias

from ..data.problems import notice, shortened
from ..data.questions import ask
from ..data.remedies import option
from .column import Stored
from .column_map import IGNORE, OK, Target, as_map
from .dates import is_date
from .headings import key
from .index_names import names_an_index
from .sheet import MAPPED
from .source import FilePath, Row, load, text_rows
from .vocabulary import TRADES, VOCABULARIES, Claim, Vocabulary

Recogniser: TypeAlias = Callable[[str], Claim | None]
HEADER_WITHIN = 100  # rows


class _Header(NamedTuple):
    """The score of a row that may be the header. The row that sorts last is the likeliest."""

    terms: int = 0  # how many it names
    mapped: int = 0  # how many of those the user named
    no_comment: bool = False
    minus_row: int = 0


@dataclass(frozen=True)
class Table:
    """A file's rows, and the row number of its header, which is 0 if a history has no header."""

    file: str
    delimiter: str
    rows: Iterable[Row]
    header_row: int
    name: str = ""  # of a workbook's sheet
    withdrawn: Collection[int] = ()
    serial_shift: int = 0


def recogniser(vocabulary: Vocabulary, targets: Mapping[str, Target]) -> Recogniser:
    mapped = {key(name) or name: to.term for name, to in targets.items() if to.term != OK}

    @cache
    def recognise(cell: str) -> Claim | None:
        term = mapped.get(key(cell) or cell)
        return Claim(MAPPED, term) if term else vocabulary.claim(cell)

    return recognise


def is_leg(cells: Sequence[str]) -> bool:
    """Say whether a row has an index and two dates, which makes it a leg whatever else it has."""
    return any(map(names_an_index, cells)) and sum(map(is_date, cells)) > 1


def _first_rows(rows: Iterable[Row]) -> list[Row]:
    found = []
    try:
        for number, cells in islice(rows, HEADER_WITHIN):
            found.append((number, [cell.strip() for cell in cells]))
    except csv.Error:
        # This is probably the wrong delimiter. If it is the right one, the fault is reported when
        # the rows are read.
        pass
    return found


def _is_observation(cells: list[str]) -> bool:
    return len(cells) > 1 and any(cells[1:]) and is_date(cells[0])


def _find_header(rows: list[Row], recognise: Recogniser, history: bool) -> _Header:
    """Find the row that names the most terms. If several tie, take the first."""
    best = _Header()
    for number, cells in rows:
        if history and (len(cells) < 2 or _is_observation(cells)):
            continue
        claims = [claim for cell in cells if (claim := recognise(cell))]
        if claims:
            terms = len({claim.term for claim in claims})
            mapped = sum(claim.rank == MAPPED and claim.term != IGNORE for claim in claims)
            best = max(best, _Header(terms, mapped, not cells[0].startswith("#"), -number))
    return best


def _row_above_observations(rows: list[Row]) -> int | None:
    """Find the header of a history in which we know none of the headings.

    It is the row above the first dated one. Return 0 if that row does not have the same width, and
    None if there are no dated rows.
    """
    above: Row = (0, [])
    for number, cells in rows:
        if _is_observation(cells):
            return above[0] if len(above[1]) == len(cells) else 0
        if any(cells):
            above = (number, cells)
    return None


def _width(row: Row) -> int:
    return sum(map(bool, row[1]))


def _row_above_legs(rows: list[Row]) -> int | None:
    """Find the header of a trades file in which we know none of the headings.

    It is the widest row above the first leg.
    """
    above = list(takewhile(lambda row: not is_leg(row[1]), rows))
    return max(above, key=_width)[0] if 0 < len(above) < len(rows) else None


def _may_hold_more(rows: list[Row], vocabulary: Vocabulary) -> bool:
    """Say whether a sheet that we did not read may hold more rows of this input.

    It may if it has dates in it, unless it looks like a cover sheet or like another input's table.
    We need not check this for fixings, since a missing fixing stops the run if it is needed.
    """
    if vocabulary.history:
        return False
    dated = []  # the number of dates and of cells in each row that has a date
    for _, cells in rows:
        filled = list(filter(None, cells))
        serials = sum(isinstance(cell, Stored) and is_date(cell) for cell in filled)
        dates = sum(map(is_date, filled)) - (0 if serials > 1 and is_leg(filled) else serials)
        if dates:
            dated.append((dates, len(filled)))
        if len(dated) == HEADER_WITHIN:
            break
    has_periods = any(dates > 1 for dates, _ in dated)
    wide = any(cells > 4 for _, cells in dated)  # as wide as a leg's row
    start = _first_rows(rows)
    for other in VOCABULARIES:
        terms = _find_header(start, other.claim, other.history).terms
        is_its_table = terms >= 5 if other is TRADES else terms >= 2 and not (has_periods or wide)
        if is_its_table and other is not vocabulary:
            return False
    return has_periods or len(dated) > 1 or any(cells > 3 for _, cells in dated)


def _choose_sheet(
    path: FilePath,
    content: Mapping[str, list[Row]],
    counts: Mapping[str, int],
    vocabulary: Vocabulary,
    sheet: str | list[str],
) -> str:
    """Return the sheet that the user named, or else the one that has our header.

    `sheet` may also be a list of candidate names. `counts` has the number of terms in each sheet's
    header.
    """
    by_role = {}
    if isinstance(sheet, str) and "=" in sheet and sheet not in content:
        by_role = as_map(sheet)
        sheet = by_role.get(vocabulary.role, "")

    def choosing(title: str) -> str:
        return option("sheet", f"{vocabulary.role}={re.sub('[,;=]', ' ', title)}")

    used = [title for title, rows in content.items() if any(any(cells) for _, cells in rows)]
    candidates = sheet if isinstance(sheet, list) else [sheet]
    wanted = [str(name).casefold() for name in candidates]
    named = [title for title in counts if title.casefold() in wanted]
    named = named or [title for title in counts if by_role and key(title) == key(str(sheet)) != ""]
    no_choice = isinstance(sheet, list) and len(used) == 1
    if sheet and not named and not no_choice:
        titles = ", ".join(map(repr, used))
        raise ValueError(f"{path} has no sheet {sheet!r}: choose from {titles}.")
    titles_to_try = named or used or list(counts)
    best = max(titles_to_try, key=lambda title: counts[title])
    enough = max(min(counts[best], 6), 2)
    rivals = [title for title in titles_to_try if counts[title] >= enough]
    if len(rivals) > 1:
        raise ValueError(
            f"{path}: the sheets {' and '.join(map(repr, rivals))} each hold a table. Put all "
            f"their rows on one, or choose one, as with {choosing(rivals[0])}."
        )
    others = [] if named else [title for title in used if title != best]
    for title in others:
        if counts[best] and _may_hold_more(content[title], vocabulary):
            ask(
                f"{path}: the sheet {title!r} has dates in it, but only {best!r} would be read. "
                f"If its rows belong to the {vocabulary.role}, move them there. If not, give "
                f"{choosing(best)}."
            )
        else:
            notice(
                f"Ignored {path} (sheet '{title}'). {option('sheet', title)} would read that sheet "
                "instead."
            )
    return best


def find_table(
    path: FilePath, vocabulary: Vocabulary, targets: Mapping[str, Target], sheet: str | list[str]
) -> Table:
    content = load(path)
    recognise = recogniser(vocabulary, targets)

    # A text file has a candidate for each delimiter, and a workbook one for each sheet.
    if isinstance(content, str):
        starts = {mark: _first_rows(text_rows(content[:200_000], mark)) for mark in ",;\t|"}
    else:
        starts = {title: _first_rows(own.rows) for title, own in content.items()}
    headers = {
        name: _find_header(rows, recognise, vocabulary.history) for name, rows in starts.items()
    }
    by_its_rows = _row_above_observations if vocabulary.history else _row_above_legs
    if isinstance(content, str):
        chosen = max(starts, key=lambda mark: headers[mark])
        if not headers[chosen].terms:
            chosen = max(starts, key=lambda mark: by_its_rows(starts[mark]) is not None)
    else:
        counts = {title: header.terms for title, header in headers.items()}
        rows = {title: own.rows for title, own in content.items()}
        chosen = _choose_sheet(path, rows, counts, vocabulary, sheet)
    file = str(path) if isinstance(content, str) else f"{path} (sheet '{chosen}')"

    header_row = -headers[chosen].minus_row or None
    if header_row is None and (vocabulary.history or vocabulary is TRADES):
        header_row = by_its_rows(starts[chosen])
    if header_row is None:
        opening = next((",".join(cells) for _, cells in starts[chosen] if any(cells)), "")
        terms = list(vocabulary.spellings)
        raise ValueError(
            f"{file} has no header that we know in its first {HEADER_WITHIN} rows, and starts with "
            f"{shortened(opening, 200)!r}. Save it as CSV or .xlsx with columns from "
            f"{', '.join(terms)}, or give {option('column_map', f'Its heading={terms[0]}')}."
        )
    if isinstance(content, str):
        return Table(file, chosen, text_rows(content, chosen), header_row)
    own = content[chosen]
    return Table(file, "", own.rows, header_row, chosen, own.withdrawn, own.serial_shift)
