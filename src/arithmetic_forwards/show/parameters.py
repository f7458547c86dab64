"""Reading and checking a notebook's parameters."""

import os
import re
from typing import Any

import numpy as np

from .. import _checks as check
from .._parameters import as_kind
from .output import FOLDER_VARIABLE


def read_parameters(variables: dict[str, Any]) -> None:
    """Give each parameter the type that it is declared with. Papermill leaves 1/12 as text.

    The types come from IPython's list `In` of the cells that have run, since from Python 3.14 a
    kernel keeps no annotations. The parameters cell is the latest one that declares `output`.
    Under our runner `output` is emptied, since the runner names the folder.
    """
    for cell in reversed(variables.get("In", ())):
        kinds = dict(re.findall(r"^(\w+): (\S+) =", cell, re.M))
        if "output" in kinds:
            for name, kind in kinds.items():
                variables[name] = as_kind(name, variables[name], kind)
            if os.environ.get(FOLDER_VARIABLE):
                variables["output"] = ""
            return


def require(condition: Any, message: str) -> None:
    """Refuse parameters at which a notebook has nothing to show."""
    if not condition:
        raise ValueError(message)


def whole(name: str, value: Any, at_least: int = 1) -> int:
    """A count, which a reader may have written as 1e4."""
    return check.whole(name, value, at_least)


def listed(name: str, values: Any) -> list[float]:
    """A list of numbers, which a reader may have written as one number."""
    array = np.atleast_1d(check.numbers(name, values))
    require(array.ndim == 1 and array.size, f"{name} is {values!r}: give one number or a list.")
    return [float(value) for value in array]
