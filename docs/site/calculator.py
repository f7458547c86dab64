"""The calculator's form, with its ready cases. The note's rows come from the package."""

import csv
from typing import Any

from jinja2 import Environment

from addresses import ROOT, SITE
from arithmetic_forwards import published

METHODS = {
    "exact": "Exact",
    "unweighted": "Unweighted",
    "linear": "Linear",
    "piecewise": "Piecewise",
    "one_point": "One point",
}
# The page opens with the first. They are the defaults of the hedge and of the U shape.
EXAMPLES = {
    "Market-like": {"sigma": 0.01, "a": 0.03, "rate": 0.04, "start": 5, "length": 0.25},
    "U shape": {"sigma": 0.05, "a": 0.3, "rate": 0.05, "start": 1 / 12, "length": 0.25},
}


def printed_cells(table: int, row: int) -> dict[str, dict[str, float | str]]:
    """By quantity: the printed cell, and the range that the rounding of the parameters allows."""
    with (ROOT / "tables/published_cells/published_comparison.csv").open(encoding="utf-8") as file:
        cells = list(csv.DictReader(file))
    return {
        cell["quantity"]: {
            "published": float(cell["published"]),
            "low": float(cell["low"]),
            "high": float(cell["high"]),
            "verdict": cell["verdict"],
        }
        for cell in cells
        if (int(cell["table"]), int(cell["row"])) == (table, row)
    }


def cases() -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = [
        {"group": "Examples", "name": name, "button": name, "values": values}
        for name, values in EXAMPLES.items()
    ]
    for table, rows in published.TABLES.items():
        start, end = published.PERIODS[table]
        for row, (parameters, _) in enumerate(rows, 1):
            model = dict(zip(published.PARAMETERS, parameters, strict=True))
            case = {
                "group": f"Table {table}, row",
                "name": f"Table {table}, row {row}",
                "button": row,
                "values": model | {"rate": published.RATE, "start": start, "length": end - start},
                "cells": printed_cells(table, row),
            }
            found.append(case)
    return found


def form() -> str:
    text = (SITE / "templates/calculator_form.html").read_text(encoding="utf-8")
    template = Environment(autoescape=True).from_string(text)
    return template.render(cases=cases(), methods=METHODS)
