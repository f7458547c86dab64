"""Read the files that a review's options name, and build its book and its models."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ... import _checks as check
from ..._book_options import ASSUMED, Options
from ...models import G2pp, HullWhite
from ..data.questions import answered, despite_refusal
from ..example import EXAMPLE
from ..files.column_map import as_map, check_column_map
from ..files.curve import read_curve
from ..files.fixings import read_fixings
from ..files.trades import ignored_columns, trades_and_sheet
from ..files.vols import vols_on_curve
from ..pricing.assumed import assumed_models
from ..pricing.averages import APPROXIMATIONS
from ..pricing.calibration import Calibration
from .calls import Book, calibrate_hull_white

ROLES = ("curve", "trades", "fixings", "vols")
NO_SHEETS = dict.fromkeys(ROLES)


@dataclass(frozen=True)
class Inputs:
    """The contents of a review's files. `files` has the `role`, `file` and `sha256` of each.

    `skipped` counts the rows of the trades that are not legs, and `ignored` names the columns
    of the trades that were not read.
    """

    book: Book
    vols: pd.DataFrame | None
    fit: Calibration | None
    files: pd.DataFrame
    skipped: int
    ignored: list[str]


def _check_options(options: Options) -> None:
    check.choice("method", options.method, APPROXIMATIONS)
    if check.number("tolerance_bp", options.tolerance_bp) <= 0:
        raise ValueError(f"The tolerance is {options.tolerance_bp} bp: give a positive number.")
    check.whole("paths", options.paths, 100)
    check.whole("seed", options.seed, 0)
    for role in ("curve", "trades", "vols"):
        path = getattr(options, role)
        if not isinstance(path, str | PathLike | None):
            raise ValueError(f"{role} has type {type(path).__name__}: pass the name of a file.")


def settled(options: Options) -> tuple[Options, bool]:
    """Check the options, and fill in the example's files if none are given.

    Return the options, and whether they use the example.
    """
    _check_options(options)
    fixings = options.fixings
    if not isinstance(fixings, list | tuple):
        fixings = [fixings]
    fixings = [path for path in fixings if path]
    has_files = options.curve or options.trades or fixings
    has_parameters = options.a is not None or options.sigma is not None
    if has_files and not (options.curve and options.trades):
        raise ValueError("Give both a curve and trades, or no files at all to run the example.")
    if options.vols and has_parameters:
        raise ValueError("Give either vols to calibrate to, or a and sigma, but not both.")
    if has_files:
        return replace(options, fixings=fixings), False

    example = replace(
        options,
        curve=EXAMPLE / "curve.csv",
        trades=EXAMPLE / "trades.csv",
        fixings=[EXAMPLE / "fixings.csv"],
    )
    if not options.vols and not has_parameters:
        example = replace(example, vols=EXAMPLE / "swaption_vols.csv")
    return example, True


def _files(options: Options) -> pd.DataFrame:
    """List the role, name and SHA-256 of each file, from options that `settled` has returned."""
    rows = []
    for role in ROLES:
        paths = options.fixings if role == "fixings" else [getattr(options, role)]
        for path in filter(None, paths):
            name = str(path)
            if Path(path).parent == EXAMPLE:
                name = f"{Path(path).name} (illustrative)"
            digest = hashlib.sha256(Path(path).read_bytes()).hexdigest()
            rows.append({"role": role, "file": name, "sha256": digest})
    return pd.DataFrame(rows)


def _sheets(option: Any) -> dict[str, Any]:
    """Return the sheet to read for each role. A name with no role is tried in every workbook."""
    if isinstance(option, dict) or "=" in str(option):
        by_role = as_map(option)
        for role in by_role:
            check.choice("role in sheet", role, ROLES)
        return dict.fromkeys(ROLES, option) if isinstance(option, str) else {**NO_SHEETS, **by_role}
    names = [name.strip() for name in str(option or "").split(",") if name.strip()]
    if not names:
        return NO_SHEETS
    whole = str(option)  # a sheet's own name may hold a comma
    if whole not in names:
        names.insert(0, whole)
    return dict.fromkeys(ROLES, names)


def read_inputs(options: Options) -> Inputs:
    """Read every file, and raise one ValueError that lists all the questions about them."""
    check_column_map(options.column_map)
    sheets = _sheets(options.sheet)
    how: dict[str, Any] = {"decimal": options.decimal or None, "column_map": options.column_map}
    dated: dict[str, Any] = how | {"dayfirst": None}
    if options.dayfirst not in ("", None):
        dated["dayfirst"] = check.answer("dayfirst", options.dayfirst)

    curve = trades = fixings = vols = book = fit = None
    with answered():
        with despite_refusal():
            day = options.valuation_date or None
            discount = options.discount or None
            curve = read_curve(
                options.curve, day, discount=discount, sheet=sheets["curve"], **dated
            )
        with despite_refusal():
            today = curve.valuation_date if curve else None
            trades, cells = trades_and_sheet(options.trades, today, sheet=sheets["trades"], **dated)
        if options.fixings:
            with despite_refusal():
                fixings = read_fixings(options.fixings, sheet=sheets["fixings"], **dated)
        if options.vols:
            with despite_refusal():
                vols = vols_on_curve(options.vols, curve, sheet=sheets["vols"], **how)
        if curve and trades is not None and bool(options.fixings) == bool(fixings):
            with despite_refusal():
                book = Book(trades, curve, fixings, currency=options.currency)
        if curve and vols is not None:
            with despite_refusal():
                fit = calibrate_hull_white(book.curve if book else curve, vols)
    assert book is not None  # otherwise the block above has raised an error
    ignored = [column.name for column in ignored_columns(cells)]
    return Inputs(book, vols, fit, _files(options), len(cells.skipped), ignored)


def _given(options: Options, names: Iterable[str], prefix: str = "") -> dict[str, float]:
    """Return those of a model's parameters that the options set."""
    values = {name: getattr(options, prefix + name) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def hull_white(options: Options, fit: Calibration | None) -> tuple[HullWhite, str]:
    """Return the model of the verdict, and a phrase that says where its parameters come from."""
    if fit:
        return fit.model, "calibrated to swaptions"
    given = _given(options, ASSUMED)
    assumed = " and ".join(name for name in ASSUMED if name not in given)
    source = f"with {assumed} assumed, not fitted to the market" if assumed else "as given"
    return HullWhite(**ASSUMED | given), source


def models_of_verdict(options: Options, fit: Calibration | None, book: Book) -> list[HullWhite]:
    """Return the models under which the verdict has to hold.

    There is only one if the user gave a volatility or swaption quotes.
    """
    model, _ = hull_white(options, fit)
    if fit or options.sigma is not None:
        return [model]
    return assumed_models(book.curve, options.a)


def g2_parameters(options: Options, a: float, sigma: float) -> dict[str, float]:
    """Return the parameters of G2++, or an empty dict if the user gave none of them.

    The defaults keep Hull-White's factor, and add a second with faster mean reversion.
    """
    usual = {"sigma": sigma, "a": a, "eta": sigma, "b": 0.5, "rho": -0.7}
    given = _given(options, usual, prefix="g2_")
    if not given:
        return {}
    try:
        G2pp(**usual | given)
    except ValueError as error:
        raise ValueError(f"Among the g2_ parameters, {error}") from None
    return usual | given
