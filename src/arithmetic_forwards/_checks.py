"""Argument checks. Each error names the argument and says what to pass instead."""

import math
from collections.abc import Collection
from contextlib import suppress
from datetime import date, timedelta
from inspect import signature
from itertools import pairwise
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


_CALENDAR = (date, timedelta, np.datetime64, np.timedelta64)  # pandas' types derive from these


def no_dates(name: str, values: Any) -> None:
    """Refuse dates and durations, which NumPy would turn into counts of days or nanoseconds."""
    try:
        array = np.asarray(values)
    except ValueError:  # the list is ragged, which the caller reports
        return
    kind = array.dtype.kind
    if kind in "mM" or (kind == "O" and any(isinstance(value, _CALENDAR) for value in array.flat)):
        raise ValueError(
            f"{name} holds a date or a duration, where numbers are wanted. Pass times in years "
            'from today: (np.array(dates, "datetime64[s]") - np.datetime64(today)) / '
            'np.timedelta64(365, "D").'
        )


def number(name: str, value: Any) -> float:
    """Return `value` as a finite float."""
    if type(value) in (float, int) and math.isfinite(value):
        return float(value)
    no_dates(name, value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} is {value!r}: pass one finite number.")
    return float(value)


def numbers(name: str, values: ArrayLike, ndim: int | None = None) -> Array:
    """Return a read-only copy of `values` as finite floats."""
    no_dates(name, values)
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} is {values!r}: pass a regular array of numbers. Times are in years."
        ) from None
    if ndim is not None and array.ndim != ndim:
        shape = "a list of numbers" if ndim == 1 else "a matrix, as a list of rows"
        raise ValueError(f"{name} has {array.ndim} dimensions: pass {shape}.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinity: pass finite numbers only.")
    array.flags.writeable = False
    return array


def time_grid(name: str, values: ArrayLike, at_least: int = 1) -> Array:
    """Return strictly increasing times, none of them in the past."""
    times = numbers(name, values, ndim=1)
    if len(times) < at_least:
        raise ValueError(f"{name} has {len(times)} entries: pass at least {at_least}.")
    if (times < 0).any():
        raise ValueError(f"{name} reaches into the past: pass years from today, 0 or more.")
    if (np.diff(times) <= 0).any():
        raise ValueError(f"{name} must increase strictly: sort them and remove repeats.")
    return times


def broadcast(**values: ArrayLike) -> list[Array]:
    """Return the values as arrays of finite floats, broadcast to one shape."""
    arrays = {name: numbers(name, value) for name, value in values.items()}
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(
            f"The shapes do not match ({shapes}): pass single numbers, or arrays of one length."
        ) from None


def in_order(**times: ArrayLike) -> list[Array]:
    """Broadcast times against each other, and insist that they come in the order given."""
    arrays = broadcast(**times)
    backwards = any((late < early).any() for early, late in pairwise(arrays))
    if backwards or (arrays[0] < 0).any():
        raise ValueError(f"The times are out of order: pass 0 <= {' <= '.join(times)}.")
    return arrays


def whole(name: str, value: Any, at_least: int) -> int:
    """Return `value` as an int. A float such as 1e5 will do."""
    if not number(name, value).is_integer() or value < at_least:
        raise ValueError(f"{name} is {value!r}: pass a whole number, at least {at_least}.")
    return int(value)


def choice(name: str, value: Any, options: Collection[str]) -> None:
    """Insist that `value` is one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"Unknown {name} {value!r}: choose from {', '.join(options)}.")


def answer(name: str, value: Any) -> bool:
    """Return "yes" or "true" as True and "no" or "false" as False. A bool is accepted too."""
    word = str(value).lower()
    if word not in ("true", "false", "yes", "no"):
        raise ValueError(f"{name} is {value!r}: write yes or no.")
    return word in ("true", "yes")


def _package(kind: type) -> str:
    return kind.__module__.partition(".")[0]


def instance(name: str, value: Any, kind: type, remedy: str) -> None:
    """Insist on a type, which catches arguments passed in the wrong order.

    Another package's class is named with its package, since QuantLib has a HullWhite too.
    """
    if isinstance(value, kind):
        return
    found = type(value).__name__
    theirs = _package(type(value))
    ours = _package(kind)
    if theirs not in (ours, "builtins", "__main__"):
        found = f"{theirs}.{found}, which is not from {ours}"
    raise ValueError(f"{name} has type {found}: pass {remedy}.")


def function(name: str, value: Any, *arguments: str) -> None:
    """Insist that `value` can be called with these positional arguments."""
    try:
        with suppress(ValueError):  # some compiled functions do not show their signature
            signature(value).bind(*arguments)
    except TypeError:
        raise ValueError(
            f"{name} is {value!r}: pass a function of ({', '.join(arguments)})."
        ) from None


def not_truncated(name: str, answer: Any) -> None:
    """Refuse an array of integers from a user's function, whose fractions may have been lost."""
    array = np.asarray(answer)
    if array.ndim > 0 and array.dtype.kind in "biu":
        raise ValueError(
            f"{name} returned integers. np.vectorize cuts every value to an integer when the "
            "first is one, such as 0: pass np.vectorize(function, otypes=[float])."
        )


def no_overflow(values: Array) -> Array:
    """Refuse a result that left the range of floating point."""
    if np.count_nonzero(np.isfinite(values)) < values.size:  # faster than all()
        raise ValueError(
            "The model's variance overflows at these dates: "
            "use a less negative mean reversion a, a lower sigma or an earlier period."
        )
    return values
