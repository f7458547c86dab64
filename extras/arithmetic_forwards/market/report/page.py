"""A review as one offline page. The template is `page.html`."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from ..findings.inputs import ROLES
from ..findings.review import Review
from ..findings.trades import STATUSES
from . import desk, listing, prose, verdict

_TEMPLATES = Path(__file__).parent


def _cells(frame: pd.DataFrame, columns: dict[str, tuple[str, str]]) -> list[list[str]]:
    """Return the headings, followed by each row as text."""
    lines = [[heading for heading, _ in columns.values()]]
    for row in frame.to_dict("records"):
        values = [(row[key], spec) for key, (_, spec) in columns.items()]
        lines.append(["no value" if pd.isna(x) else format(x, spec) for x, spec in values])
    return lines


def _failing(review: Review) -> pd.DataFrame:
    """Return the legs that are outside tolerance, with the largest errors in money first."""
    method = review.options.method
    legs = review.legs[review.legs["status"] == "outside"]
    sizes = {"size": legs[f"{method}_error_bp"].abs(), "money": legs[f"{method}_error_money"]}
    return legs[["id"]].assign(**sizes).sort_values("money", key=abs, ascending=False)


def _settings(review: Review) -> dict[str, Any]:
    """Return the options that are set, other than the files."""
    settings = {}
    for option in fields(review.options):
        value = getattr(review.options, option.name)
        if option.name not in ROLES and value not in ("", None):
            settings[option.name] = value
    return settings


def _tone(review: Review) -> str:
    """Choose the verdict's colour, which is green only for a pass with no warnings."""
    if review.verdict == "outside":
        return "bad"
    if review.passed and not prose.cautions(review):
        return "good"
    return "unsure"


def render(review: Review) -> str:
    """Return the page as HTML. It loads nothing from elsewhere, and the user's text is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["known"] = pd.notna
    return environment.get_template("page.html").render(
        review=review,
        prose=prose,
        cells=_cells,
        assumed=verdict.at_assumed(review),
        what_to_do=verdict.what_to_do(review),
        rows=verdict.rows(review),
        ignored=verdict.ignored(review),
        at_every_volatility=verdict.at_every_volatility(review),
        the_test=desk.THE_TEST,
        tone=_tone(review),
        failing=_failing(review),
        settings=_settings(review),
        headings=listing.headings(review),
        groups=listing.groups(review),
        statuses=STATUSES,
    )
