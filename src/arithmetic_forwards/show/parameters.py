"""Reading and checking a notebook's parameters."""

import os
from contextlib import suppress
from typing import Any

import numpy as np

from .. import _checks as check
from .._parameters import as_kind, declared
from ..montecarlo.estimate import Estimate
from ..montecarlo.trust import rounded_up, too_low
from .output import FOLDER_VARIABLE


def read_parameters(variables: dict[str, Any]) -> None:
    """Convert each parameter to its declared type, since papermill passes 1/12 as text.

    The types come from IPython's list `In` of the cells that have run, since from Python 3.14 a
    kernel keeps no annotations. The parameters cell is the latest one that annotates `output`.
    Under our runner `output` is emptied, since the runner names the folder.
    """
    for cell in reversed(variables.get("In", ())):
        with suppress(SyntaxError):  # the list also has the cells that failed
            if "output" in declared(cell, annotated_only=True):
                break
    else:
        return
    for name, kind in declared(cell).items():
        if kind and name in variables:
            variables[name] = as_kind(name, variables[name], kind)
    if os.environ.get(FOLDER_VARIABLE):
        variables["output"] = ""


def require(condition: Any, message: str) -> None:
    """Raise a ValueError with the message unless the condition on a notebook's parameters holds."""
    if not condition:
        raise ValueError(message)


def whole(name: str, value: Any, at_least: int = 1, at_most: float = np.inf) -> int:
    """Return a count as an int, even if written as 1e4. `at_most` guards against lack of memory."""
    count = check.whole(name, value, at_least)
    require(
        count <= at_most,
        f"{name} is {count:,}, which is too many to hold in memory: use at most {at_most:,.0f}.",
    )
    return count


def doubt(estimate: Estimate[Any], name: str = "paths", times: int = 1) -> str:
    """Return why an estimate has no standard error, or "" if it has one.

    The text says how far to raise the notebook's parameter `name`, whose value is `times` the
    estimate's number of paths.
    """
    if not estimate.reason:
        return ""
    needed = rounded_up(times * estimate.paths_needed)
    return f"{too_low(estimate.paths)} Raise `{name}` to {needed}."


def listed(name: str, values: Any) -> list[float]:
    """Return a parameter as a list of floats, even if it was written as one number."""
    array = np.atleast_1d(check.numbers(name, values))
    require(array.ndim == 1 and array.size, f"{name} is {values!r}: give one number or a list.")
    return [float(value) for value in array]
