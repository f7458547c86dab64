"""The column in which a reader's table records what its user has already answered.

`Book` and the calibration check any DataFrame, and would otherwise ask again about a column that
was ignored, or about an unlikely value that was confirmed. Each cell is a JSON list of the names of
such columns. Being data, it follows its rows through `pd.concat`. If it is lost, we only ask again.
"""

import json
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..._checks import Flags

ANSWERED = "answered_columns"


def with_answers(table: pd.DataFrame, answers: Mapping[str, Flags]) -> pd.DataFrame:
    """Add the column of answers, if there is anything to record.

    `answers` maps the name of each answered column to the rows that the answer covers.
    """
    names = [name for name, rows in answers.items() if rows.any()]
    if not names:
        return table
    flags = np.column_stack([answers[name] for name in names])
    kinds, codes = np.unique(flags, axis=0, return_inverse=True)
    lists = [json.dumps(np.array(names)[kind].tolist(), ensure_ascii=False) for kind in kinds]
    return table.assign(**{ANSWERED: np.array(lists, dtype=object)[codes.ravel()]})


def answers_in(table: pd.DataFrame) -> dict[str, Flags]:
    """Return, for each column named in the table's answers, the rows that the answer covers."""
    if ANSWERED not in table:
        return {}
    codes, cells = pd.factorize(table[ANSWERED])
    answers: dict[str, Flags] = {}
    for code, cell in enumerate(cells):
        try:
            names = [str(name) for name in json.loads(cell or "[]")]
        except (TypeError, ValueError):
            raise ValueError(
                f"'{ANSWERED}' holds {cell!r}, but should hold the list of answers that a reader "
                "such as read_trades records. Drop that column."
            ) from None
        for name in names:
            answers[name] = answers.get(name, False) | (codes == code)
    return answers
