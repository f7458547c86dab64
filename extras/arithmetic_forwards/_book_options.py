"""The options of the book's review, for the command and for `market.review`.

They lie outside `market`, so that the command can list them without pandas or QuantLib.
"""

# ruff: noqa: RUF009 (`flag` returns a field)
from dataclasses import dataclass, field
from typing import Any

# Hull-White parameters at about market levels, for a run that gives none.
ASSUMED = {"a": 0.03, "sigma": 0.01}


def flag(default: Any, meaning: str) -> Any:
    """Declare an option with its own flag, such as CURVE for make or --curve for the command."""
    return field(default=default, metadata={"help": meaning})


@dataclass(frozen=True)
class Options:
    """The options of a review.

    An option that is not declared with `flag` is given as a parameter in PARAMS. The Makefile has
    its own list of the flags, which must agree with this one.
    """

    curve: Any = flag(
        "", "a file of discount factors or par OIS rates; with no files, an example is run"
    )
    trades: Any = flag("", "a file of trades, with one leg in each row")
    fixings: Any = flag((), "files of past overnight rates, for periods that have begun")
    vols: Any = flag("", "a file of normal swaption volatilities, to which the models are fitted")
    valuation_date: Any = flag(
        "", "the valuation date as YYYY-MM-DD, if the curve file does not start with it"
    )
    discount: str = flag("", "the curve's column that discounts payments")
    currency: str = flag("", "the currency to price, if the trades are in several")
    dayfirst: Any = flag("", "yes or no: whether the day comes first in a date such as 01/02/2025")
    decimal: str = flag("", "'.' or ',': the decimal mark in a number such as 1.250")
    column_map: Any = flag("", 'what your columns mean, as in "Deal Ref=id, Desk Side=ignore"')
    sheet: Any = flag("", 'the sheet to read: "Legs", or "trades=Legs, curve=Market"')
    method: str = "unweighted"  # the method of the system under review
    tolerance_bp: float = 0.5
    a: float | None = None  # Hull-White's parameters, if there are no swaption quotes
    sigma: float | None = None
    g2_sigma: float | None = None  # G2++ is shown if any of these five is given
    g2_a: float | None = None
    g2_eta: float | None = None
    g2_b: float | None = None
    g2_rho: float | None = None
    paths: int = 100_000  # for the Monte Carlo check
    seed: int = 1


@dataclass(frozen=True)
class CommandOptions:
    """The options that make and the command have, but `market.review` does not."""

    tolerance: str = flag("", "the largest acceptable error of a leg, in bp; 0.5 by default")
    strict: str = flag(
        "", "exit with status 3 unless the review is complete and every leg is within tolerance"
    )
    params: str = flag("", 'the method and model, as in "method=linear a=0.05 sigma=0.012"')
    out: str = flag("", "the folder to write to; runs/book by default")
