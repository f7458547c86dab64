"""Converting the rows of a table to dicts, from a DataFrame or any iterable of rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

ROW_NUMBER = "Index"  # the field that DataFrame.itertuples adds


def is_missing(value: Any) -> bool:
    """Return whether the value is None, NaN, or one of the missing values of pandas."""
    try:
        return value is None or bool(value != value)
    except TypeError:  # pd.NA is neither equal to itself nor unequal
        return True


def _holds_values(thing: Any) -> bool:
    return np.iterable(thing) and not isinstance(thing, str | bytes | Mapping)


def _frame_rows(frame: Any) -> list[dict[str, Any]]:
    """Return a DataFrame's rows. Its index counts as a column, unless it only numbers the rows."""
    index = getattr(frame, "index", None)
    if index is not None and (index.name is not None or index.dtype.kind != "i"):
        frame = frame.reset_index(drop=index.name in frame.columns)
    names = list(frame.columns)
    if len(set(names)) < len(names):
        raise ValueError("Two columns of the DataFrame have the same name: rename one.")
    lines = zip(*(frame[name] for name in names), strict=True)
    return [dict(zip(names, line, strict=True)) for line in lines]


def _fields(row: Any, keys: Sequence[str]) -> dict[str, Any]:
    """Return the values of a named tuple or a pandas Series by name, and {} for a plain tuple."""
    if hasattr(row, "items"):
        return dict(row.items())
    fields: dict[str, Any] = row._asdict() if hasattr(row, "_asdict") else {}
    if ROW_NUMBER not in keys and len(fields) > len(keys):
        fields.pop(ROW_NUMBER, None)
    return fields


def _as_dict(row: Any, keys: Sequence[str], number: int) -> Mapping[str, Any]:
    if isinstance(row, Mapping):
        return row
    if not _holds_values(row):
        raise ValueError(
            f"Row {number} is {row!r}: a row is a dict or a tuple. For one column, use zip(values)."
        )
    if fields := _fields(row, keys):  # by name if it has all the keys, or else by position
        if fields.keys() >= set(keys):
            return fields
        for key, field in zip(keys, fields, strict=False):
            if key != field and key in fields:
                raise ValueError(
                    f"Row {number} has the fields {list(fields)}, which do not match the keys "
                    f"{keys}: use the fields' own names as keys, or pass plain tuples."
                )
        row = fields.values()
    if not keys:
        raise ValueError(f"Row {number} does not name its values: pass their names as keys.")
    values = list(row)
    if len(values) != len(keys):
        raise ValueError(
            f"Row {number} has {len(values)} values, for {len(keys)} columns: pass one value for "
            "each column."
        )
    return dict(zip(keys, values, strict=True))


def as_dicts(rows: Any, keys: Sequence[str]) -> Sequence[Mapping[str, Any]]:
    """Read a DataFrame, or any iterable of dicts or tuples. `keys` name a plain tuple's values."""
    if hasattr(rows, "columns"):
        return _frame_rows(rows)
    if not _holds_values(rows):
        raise ValueError(
            f"rows is a {type(rows).__name__}: pass a DataFrame, or a list of dicts or tuples. "
            "For a dict of columns, pass zip(*columns.values())."
        )
    return [_as_dict(row, keys, number) for number, row in enumerate(rows, 1)]
