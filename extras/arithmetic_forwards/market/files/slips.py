"""Questions about rows that are hidden, swallowed by a quoted cell, or shifted by a column."""

from collections.abc import Collection

from ..data.problems import other_rows
from ..data.questions import ask
from .dates import is_date
from .sheet import Sheet
from .source import Row
from .vocabulary import REQUIRED_OF_TRADES


def _swallows(cell: str, delimiter: str, width: int) -> bool:
    """Say whether a quoted cell seems to have swallowed later rows, or holds only line breaks."""
    if "\n" not in cell or not delimiter:
        return False
    later_lines = [line.split(delimiter) for line in cell.split("\n")[1:]]
    as_wide = sum(len(line) - 1 for line in later_lines) >= max(width - 2, 1)
    dated = any(sum(map(is_date, line)) > 1 for line in later_lines)
    # A ditto mark is followed at once by a delimiter, so the cell that it opens starts with one.
    opens_on_nothing = cell.lstrip(" ").startswith(delimiter)
    return as_wide or dated or opens_on_nothing or not cell.strip()


def question_quotes(sheet: Sheet, rows: list[Row], width: int) -> None:
    """Ask about a quotation mark that runs into the following rows.

    A CSV reader takes a ditto mark for an opening quotation mark, and reads everything up to the
    next one as a single cell.
    """
    opened = [
        number
        for number, cells in rows
        if number > int(sheet.header_row) and "\n" in "".join(cells)
        if any(_swallows(cell, sheet.delimiter, width) for cell in cells)
    ]
    if opened := sorted(set(opened) - sheet.confirmed_rows):
        ask(
            f"{sheet.file}, row {opened[0]}: a quotation mark opens here and runs into the next "
            "rows. If it is a ditto mark or a typing mistake, write the value in its place. If "
            "those lines are the text of one cell, give "
            f"{sheet.advice_on_rows(opened)}.{other_rows(opened)}"
        )


def question_withdrawn(sheet: Sheet, withdrawn: Collection[int]) -> None:
    """Ask about rows that are hidden or struck through.

    We do not ask in a history of fixings, because a price cannot do without the rate of any day
    that it covers.
    """
    rows = sorted(set(withdrawn).intersection(sheet.rows) - sheet.confirmed_rows)
    if rows and not sheet.vocabulary.history:
        text = (
            f"{sheet.file}, row {rows[0]}: this row is hidden or struck through. If it should not "
            f"count, delete it. If it should, give {sheet.advice_on_rows(rows)}."
        )
        ask(text + other_rows(rows))


def _question_short_rows(sheet: Sheet, data: list[Row], width: int) -> None:
    """Ask about rows that end early, if their values may have moved into the wrong columns.

    A row may end early because its last cells are blank, or because a delimiter was lost. A
    required term in the wrong column fails to parse, but an optional one can pass for its
    neighbour.
    """
    required = [c.number for term, c in sheet.terms.items() if term in REQUIRED_OF_TRADES]
    safe = max(required, default=1)
    if all(column.number <= safe for column in sheet.terms.values()):
        return
    confirmed = sheet.confirmed_rows
    short = {
        number: len(cells)
        for number, cells in data
        if len(cells) < width and any(cells[safe:]) and number not in confirmed
    }
    if short:
        first, count = next(iter(short.items()))
        text = (
            f"{sheet.file}, row {first}, column '{sheet.columns[count - 1].name}': the row ends "
            f"here, with {count} of {width} cells, so its values may be in the wrong columns. Add "
            "the missing delimiter. If its last cells are just blank, give "
            f"{sheet.advice_on_rows(short)}."
        )
        ask(text + other_rows(list(short)))


def check_shape(sheet: Sheet, header: list[str], data: list[Row]) -> None:
    """Refuse rows with too many cells, and ask about those with too few."""
    width = max((at + 1 for at, name in enumerate(header) if name), default=len(header))
    lengths = {len(cells) for _, cells in data}
    # Some programs end every row with a delimiter. Any other extra cell, even a blank one, suggests
    # that a value was split in two.
    habit = not sheet.delimiter or lengths == {len(header) + 1}
    long = [
        i
        for i, (_, cells) in enumerate(data)
        if any(cells[width:]) or (len(cells) > len(header) and not habit)
    ]
    if long:
        sheet.fail(
            long[0],
            sheet.columns[width - 1],
            "the row has more cells than the header. Name every column, and put quotation marks "
            f"around a value that holds the delimiter.{other_rows([sheet.rows[i] for i in long])}",
        )
    if sheet.delimiter and len(lengths) > 1:
        _question_short_rows(sheet, data, width)
