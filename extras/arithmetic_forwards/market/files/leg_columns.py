"""Check that every column of the trades is accounted for, and that each row holds one leg."""

import numpy as np

from ..data.questions import ask
from ..data.remedies import option
from .column import Column
from .column_map import IGNORE
from .index_names import overnight_rates_in
from .sheet import Sheet
from .unread import INDENT, TO_IGNORE, listing, unknown_columns, unread_columns

_REQUIRED = {
    "id": "a name for each leg. If a trade's legs share a name, map it to 'trade' instead",
    "index": "the rate that the leg pays, such as SOFR or Fed Funds",
    "start": "the date on which the leg starts to accrue",
    "end": "the date on which it ends",
    "frequency": "how often it pays, such as 3M. If the unit has a column "
    "of its own, map that to 'frequency unit'",
    "notional": "its size. If the column is in millions, map it to 'notional (m)'",
}
# What each optional term holds, and what a leg is taken to be without it
_OPTIONAL = {
    "fixed_or_float": (
        "whether the leg is fixed or floating, which we need if a fixed leg has a blank index",
        "what the index implies",
    ),
    "averaging": ("arithmetic, compounded or fixed", "every overnight leg averages"),
    "direction": (
        "whether you pay or receive this leg. If the column gives the side of the whole swap, map "
        "it to 'fixed_direction'",
        "you pay the leg if its notional is negative",
    ),
    "floor": (
        "a floor on each day's rate. If the column is in percent, map it to 'floor (%)'",
        "none",
    ),
    "period_floor": ("yes, if the floor is on the period's average", "no"),
    "cap": ("a cap on the rate", "none"),
    "lockout": ("the rate cut-off, as the number of last fixings that repeat an earlier one", "0"),
    "lookback": ("in business days", "0"),
    "observation_shift": ("yes or no", "no"),
    "payment_lag": ("in business days", "0"),
    "gearing": ("the multiplier of the rate", "1"),
    "spread_bp": (
        "the margin plus any credit spread adjustment. If the column is in percent, map it to "
        "'spread_bp (%)'",
        "0",
    ),
    "in_advance": ("yes, if the rate is set in advance", "no"),
    "currency": ("such as USD", "the index's"),
    "day_count": ("such as ACT/360", "the index's"),
    "calendar": ("the calendar for period ends and payments", "the index's"),
    "roll": ("the business-day convention", "modified following"),
    "roll_day": ("the day of the month on which periods end", "the day of the end date"),
    "end_of_month": ("yes or no", "no"),
    "trade": ("the trade that a leg belongs to", "each leg is a trade of its own"),
    "desk_pv": ("your system's value of the leg, to show beside ours", "none"),
}
_ALSO_GIVEN_BY = {
    "id": ["trade"],
    "averaging": ["is_averaged", "is_compounded"],
    "direction": ["floating_direction", "fixed_direction"],
    "period_floor": ["local_floor"],
    "in_advance": ["in_arrears"],
}
_ON_WORDS_AND_ROWS = (
    "If a column has words of its own, translate them after the term, as in 'averaging "
    "(arith:arithmetic)'. We price every row, so delete any that do not count, such as cancelled "
    "trades."
)
_TWO_LEGS = (
    "The file may have two legs in each row. We read only one leg from a row, so no column map can "
    "cover both. Reshape the file to have one leg in each row, as the section 'An export with two "
    "legs a row' of the notebook your_book does in a few lines of pandas. If the column is only a "
    f"label, such as the name of a discount curve, map it to {IGNORE} by its own name."
)


def _lacks(sheet: Sheet, term: str) -> bool:
    return not any(name in sheet for name in [term, *_ALSO_GIVEN_BY.get(term, [])])


def _question_second_leg(sheet: Sheet, unread: list[Column]) -> None:
    """Ask about an unread column that names a different overnight index from its row's own.

    It may belong to a second leg in the same row.
    """
    named = {column: [*map(overnight_rates_in, column.cells)] for column in unread}
    suspects = [column for column in unread if any(named[column])]
    if "index" in sheet:
        own = sheet["index"]
    elif suspects:  # with no index column, we take the first of them to be it
        own = suspects.pop(0)
    for column in suspects:
        of_row = own.spread([*map(overnight_rates_in, own.cells)])
        differs = np.asarray(column.spread(named[column]) - of_row, dtype=bool)
        if differs.any():
            problem = (
                f"names an overnight index that '{own.name}' does not name in this row. {_TWO_LEGS}"
            )
            ask(sheet.about(differs, column, problem))


def _from_our_side(sheet: Sheet, missing: list[str], unknown: list[Column]) -> str:
    """Write one question that lists the terms with no column, and the columns with no term."""
    lines = [f"{sheet.file}: the columns have to be matched to our terms."]
    if read := [f"{column.name!r} as {term}" for term, column in sheet.terms.items()]:
        lines.append(f"We read {', '.join(read)}.")
    if missing:
        lines.append("These required terms are missing:")
        lines += [f"  {term}: {_REQUIRED[term]}." for term in missing]
    if unknown:
        lines.append("These terms have no column, and would take their defaults:")
        lines += [
            f"  {term}: {meaning}. Default: {default}."
            for term, (meaning, default) in _OPTIONAL.items()
            if _lacks(sheet, term)
        ]
        lines += listing(unknown)
    example = option("column_map", f"Your heading={[*missing, 'lockout'][0]}")
    lines.append(f"Rename each column that holds one of these terms, or map it, as in {example}.")
    lines.append(_ON_WORDS_AND_ROWS)
    if unknown and not sheet.ignores_the_rest:
        lines.append(TO_IGNORE)
    return INDENT.join(lines)


def missing_terms(sheet: Sheet) -> list[str]:
    return [term for term in _REQUIRED if _lacks(sheet, term)]


def question_leg_columns(sheet: Sheet) -> None:
    """Ask for the required columns that are missing, and about those that we did not read."""
    unread = unread_columns(sheet, sheet.terms)
    _question_second_leg(sheet, unread)
    unknown = unknown_columns(sheet, unread)
    missing = missing_terms(sheet)
    if missing or (unknown and not sheet.ignores_the_rest):
        ask(_from_our_side(sheet, missing, unknown))
