"""Our panels and tables in a folder, each with the settings of the run that made it."""

import io
import json
import logging
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...show.runs import TABLE_RECORD

# The note's LaTeX label for each panel, by figure and then by letter.
PANELS = {
    1: {"a": "fig:plot_tenor_3M", "b": "fig:plot_tenor_6M"},
    2: {"a": "fig:comparison_10e3", "b": "fig:comparison_100e3", "c": "fig:comparison_1000e3"},
    3: {"a": "fig:relative_errors_case_1", "b": "fig:relative_errors_case_2"},
    4: {"a": "fig:HW_A_k_10e3", "b": "fig:HW_A_k_100e3", "c": "fig:HW_A_k_2000e3"},
}
# The name of each table's file in the note's source.
TABLES = {
    1: "results_tenor_3M_delay_1M_no_sims_100e3_models_False",
    2: "results_tenor_6M_delay_12M_no_sims_100e3_models_False",
}
_ORIGIN = (
    "Take the figures and tables from a folder that make note or reproduce wrote: give "
    "FROM=folder to make, or --from=folder to the command."
)


class Output(NamedTuple):
    """One panel or one table."""

    kind: str  # "figure" or "table"
    number: int
    mark: str  # the label or the file name by which the note's source knows it
    name: str  # of our file, in its folder
    content: bytes

    def settings(self) -> dict[str, str]:
        """Return the settings recorded in the file, or {} if another program has dropped them."""
        from pypdf import PdfReader  # slow to import
        from pypdf.errors import PyPdfError

        logging.getLogger("pypdf").setLevel(logging.ERROR)
        with suppress(PyPdfError, ValueError, AttributeError):
            if self.kind == "table":
                _, _, record = self.content.decode().rpartition(TABLE_RECORD)
            else:
                metadata = PdfReader(io.BytesIO(self.content)).metadata
                record = (metadata and metadata.subject) or ""
            return {key: str(value) for key, value in json.loads(record).items()}
        return {}


def _panel(folder: Path, number: int, letter: str) -> str:
    """Find a panel's PDF by its number and letter, since the rest of its name can vary."""
    paths = sorted(folder.glob(f"figures/figure_{number}{letter}_*.pdf"))
    names = [path.relative_to(folder).as_posix() for path in paths]
    if len(names) > 1:
        raise ValueError(
            f"{folder} has more than one Figure {number}{letter}: {', '.join(names)}. Delete all "
            "but the one that you want."
        )
    if names:
        return names[0]
    remedy = _ORIGIN
    if letter != "a":
        parameter = "lengths" if number == 1 else "paths"
        remedy = f"The note's Figure {number} has {len(PANELS[number])} panels"
        remedy += (
            "." if number == 3 else f", so the parameter {parameter} must list that many values."
        )
        remedy += " Run its notebook again."
    raise ValueError(f"{folder} has no figures/figure_{number}{letter}_*.pdf. {remedy}")


def outputs_in(folder: Path) -> list[Output]:
    """Return the ten panels and then the two tables that are saved in a folder."""
    found = []
    for number, labels in PANELS.items():
        for letter, label in labels.items():
            name = _panel(folder, number, letter)
            found.append(Output("figure", number, label, name, (folder / name).read_bytes()))
    for number, mark in TABLES.items():
        name = f"tables/table_{number}.tex"
        if not (folder / name).is_file():
            raise ValueError(f"{folder} has no {name}. {_ORIGIN}")
        found.append(Output("table", number, mark, name, (folder / name).read_bytes()))
    return found
