"""A result together with the settings that made it."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .descriptions import describe

TABLE_RECORD = "% Settings: "  # starts the last line of a table's LaTeX file


class Run(NamedTuple):
    """The settings of a slow calculation, together with its result.

    A cell that prints from this cannot show one run's numbers under another's parameters.
    """

    model: Any  # a model or a description of one, and likewise the curve and the period
    curve: Any
    period: Any
    paths: Any = 0  # one number, or several in increasing order
    seed: int = 0
    result: Any = None

    def title(self) -> str:
        """Return a title with the model and the curve, and the dates on a second line."""
        dates = f"Month {12 * self.period.start:.3g} to month {12 * self.period.end:.3g}"
        return f"{describe(self.model, self.curve)}\n{dates}"

    def setting(self) -> str:
        """Describe the model, the curve and the period on one line."""
        return describe(self.model, self.curve, self.period)

    def caption(self) -> str:
        """Return the `setting`, followed by the number of paths."""
        return f"{self.setting()}, {_range(self.paths)} paths"


def _range(paths: Any) -> str:
    fewest_and_most = sorted({int(np.min(paths)), int(np.max(paths))})
    return " to ".join(f"{count:,}" for count in fewest_and_most)


def _months(years: float) -> str:
    number = f"{12 * years:z.6g}"
    return "1 month" if number == "1" else f"{number} months"


def settings_of(runs: Sequence[Run]) -> dict[str, str]:
    """Return the settings of one panel, or of a table whose rows differ only in their model."""
    run = runs[0]
    return {
        "model": "; ".join(describe(row.model) for row in runs),
        "rate": f"{100 * run.curve.rate:z.6g}%",
        "start": _months(run.period.start),
        "length": _months(run.period.end - run.period.start),
        "paths": _range(run.paths),
        "seed": str(int(run.seed)),
    }


def record_of(runs: Sequence[Run], **more: str) -> str:
    """Return the settings as one line of ASCII JSON, to be saved inside the panel or the table."""
    return json.dumps(settings_of(runs) | more)
