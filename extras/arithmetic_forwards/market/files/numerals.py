"""Numbers as people write them: either decimal mark, grouped thousands, signs and units."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial

import numpy as np

from ..._checks import Array, Flags
from ..data.problems import notice
from ..data.remedies import option
from .column import InOnes, Stored
from .headings import CURRENCIES, CURRENCY_SIGNS, does_not_apply, plain, units
from .sheet import Sheet

# Powers of ten that turn each unit into a decimal, or into single units of money
RATE_UNITS = {"%": -2, "bp": -4, "decimal": 0}
MONEY_UNITS = {"ones": 0, "k": 3, "m": 6, "bn": 9}

MONEY_SIGN = re.compile("|".join([*CURRENCIES.split(), *map(re.escape, CURRENCY_SIGNS)]))
_SHAPE = re.compile(r"(?:t(?=\+))?([-+]?)([\d.,]+(?:e[-+]?\d{1,3})?)([a-z%]*)")
_POINT = re.compile(r"(?=\.?\d)(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?(e[-+]?\d+)?")


@dataclass(frozen=True)
class Kind:
    """How to read one column of numbers.

    `units` gives the power of ten for each unit that a cell may carry, and `bare` gives it for a
    cell with no unit. `blank` is the value of a cell for which `is_blank` is true. Only in a
    `large` column can 1,234 mean more than a thousand. `doubt` is given each number that has no
    unit, and returns a complaint if the number seems to be in another unit.
    """

    units: Mapping[str, int] = field(default_factory=dict)
    bare: int = 0
    blank: float | None = None
    is_blank: Callable[[str], bool] = does_not_apply
    large: bool = False
    doubt: Callable[[Decimal], str | None] = lambda value: None


def readings_of(cell: str) -> tuple[dict[str, Decimal], str]:
    """Return the cell's value under each decimal mark that makes it a number, and its unit."""
    if isinstance(cell, InOnes):
        return {".": Decimal(cell)}, "ones"
    if cell.isascii() and cell.isdigit():  # a fast path for most notionals
        return dict.fromkeys(".,", Decimal(cell)), ""
    text = MONEY_SIGN.sub("", plain(cell).replace("−", "-").replace("–", "-"))
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)
    text = re.sub(r"(?<!\d) +| +(?!\d)", "", text)
    if match := re.fullmatch(r"\((.*)\)|(.*)-", text):  # an accountant's negative
        text = f"-{match[1] or match[2]}"
    if not (match := _SHAPE.fullmatch(text)):
        return {}, ""
    sign, digits, word = match.groups("")
    unit = {"d": "days", "b": "bn"}.get(word) or "".join(units(word) or word)
    forms = {".": digits}
    if not isinstance(cell, Stored):
        forms[","] = digits.translate(str.maketrans(".,", ",."))
    valid = {mark: form for mark, form in forms.items() if _POINT.fullmatch(form)}
    return {mark: Decimal(sign + form.replace(",", "")) for mark, form in valid.items()}, unit


def _decimal_mark(sheet: Sheet, kinds: Mapping[str, Kind]) -> str | None:
    """Return the decimal mark that the file's unambiguous numbers use, or None if it has none."""
    seen: dict[str, str] = {}
    for term in kinds:
        for cell in sheet[term].cells:
            marked = ("." in cell or "," in cell) and not isinstance(cell, Stored)
            if marked and len(readings := readings_of(cell)[0]) == 1:
                seen.setdefault(next(iter(readings)), cell)
            if len(seen) == 2:
                sheet.fail(
                    int(np.argmax(sheet.text(term) == cell)),
                    term,
                    f"{seen['.']!r} has a decimal point but {seen[',']!r} a decimal comma. "
                    "Use one of them throughout the file.",
                )
    return next(iter(seen), None)


def _refuse_lone_mark(sheet: Sheet, kinds: Mapping[str, Kind], decimal: str) -> None:
    """Refuse a single cell whose decimal mark contradicts the option `decimal`.

    One cell is too little evidence to change how the other numbers are read.
    """
    proofs = {}
    at_stake = False
    for term, kind in kinds.items():
        readings = [readings_of(cell)[0] for cell in sheet[term].cells]
        proofs[term] = sheet[term].spread([bool(r) and decimal not in r for r in readings], bool)
        at_stake |= kind.large and any(len(set(r.values())) > 1 for r in readings)
    if at_stake and sum(rows.sum() for rows in proofs.values()) == 1:
        for term, rows in proofs.items():
            sheet.refuse(
                rows,
                term,
                "has a different decimal mark from the one that the option decimal gives. Correct "
                "the cell or the option.",
            )


def _number(cell: str, kind: Kind, mark: str | None) -> float:
    if kind.blank is not None and kind.is_blank(cell):
        return kind.blank
    if re.fullmatch(r"0\d\d(\.\d*)?", cell):
        raise ValueError(
            "looks like the end of a number that was split at its comma. Put quotation marks "
            "around the whole number."
        )
    readings, unit = readings_of(cell)
    if "days" in kind.units and cell[-1:] in ("b", "B"):  # business days, not billions
        unit = "days"
    if not readings or (unit and unit not in kind.units):
        raise ValueError("is not a number that this column can hold. Write one such as 1234.5.")
    value = min(readings.values(), key=abs)
    if kind.large and len(set(readings.values())) == 2:
        if mark is None:
            raise ValueError(
                f"could be {value:f} or {max(readings.values(), key=abs):f}. Write it without a "
                f"thousands separator, or give {option('decimal', '.')} or "
                f"{option('decimal', ',')}."
            )
        value = readings[mark]
    if not unit and (complaint := kind.doubt(value)):
        raise ValueError(complaint)
    power = kind.units[unit] if unit else kind.bare
    result = float(value.scaleb(power))
    if not math.isfinite(result):
        raise ValueError("is too large. Correct it.")
    return result


def read_numbers(sheet: Sheet, kinds: Mapping[str, Kind], decimal: str | None) -> dict[str, Array]:
    """Parse the numeric columns. `decimal` decides only where the file's own numbers do not."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}: pass '.' or ','.")
    mark = _decimal_mark(sheet, kinds) or decimal
    if mark is None and sheet.delimiter in ("", ","):
        mark = "."
    if decimal not in (None, mark):
        _refuse_lone_mark(sheet, kinds, str(decimal))
        notice(f"{sheet.file}: read {mark!r} as the decimal mark, since its numbers use it.")
    columns = {}
    for term, kind in kinds.items():
        if stated := sheet[term].units & {*RATE_UNITS, *MONEY_UNITS}:
            if len(stated) > 1 or not stated <= kind.units.keys():
                sheet.fail(
                    None, term, f"this column cannot be in {' and '.join(stated)}. Remove the unit."
                )
            kind = replace(kind, bare=kind.units[min(stated)], doubt=lambda value: None)
        fallback = math.nan if kind.blank is None else kind.blank
        columns[term] = sheet.parse(term, partial(_number, kind=kind, mark=mark), fallback, float)
    return columns


def bare(sheet: Sheet, term: str) -> Flags:
    """Mark the rows whose number has no unit, either in its cell or in its heading."""
    column = sheet[term]
    if column.units & {*RATE_UNITS, *MONEY_UNITS}:
        return np.zeros(len(sheet.rows), dtype=bool)
    readings = map(readings_of, column.cells)
    return column.spread([bool(values) and not unit for values, unit in readings], bool)


def quoted(sheet: Sheet, term: str) -> list[str]:
    """Return the columns to average for a quote: the term's own, or else the bid and the ask."""
    return ["bid", "ask"] if term not in sheet and "bid" in sheet and "ask" in sheet else [term]
