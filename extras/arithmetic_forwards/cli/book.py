"""The command that reviews a book of trades."""

import argparse
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._book_options import CommandOptions, Options
from .._checks import answer
from .._parameters import kind_of
from .._saving import check_destination, publish
from .parameters import parse, words

BOOK_FILES = ("report.html", "by_trade.csv", "legs.csv", "coupons.csv")
FAILED_VERDICT = 3
_SPECIAL: dict[str, dict[str, Any]] = {
    "fixings": {"nargs": "+", "action": "extend", "default": []},
    "column_map": {"action": "append", "default": []},
    "strict": {"nargs": "?", "const": "yes"},
}


def _split_paths(text: str) -> list[str]:
    """Split the value of FIXINGS into paths.

    It is either one path, which may contain spaces, or several paths, with quotation marks around
    any that contains a space.
    """
    parts = words(text)
    several = not os.path.isfile(text) and any(map(os.path.isfile, parts))
    return parts if several or not parts else [text]


def _options(args: argparse.Namespace) -> dict[str, Any]:
    """Collect the review's options from their flags and from PARAMS."""
    args.fixings = [part for text in args.fixings for part in _split_paths(text)]
    maps = (text.strip(" ,;") for text in args.column_map)
    args.column_map = ", ".join(filter(None, maps))
    flags = [option.name for option in fields(Options) if option.metadata]
    kinds = {item.name: kind_of(item.default) for item in fields(Options) if not item.metadata}
    flag_of = {name: name for name in flags} | {"tolerance_bp": "tolerance"}
    for item in words(args.params):
        name = item.partition("=")[0]
        if name in flag_of:
            own = flag_of[name]
            flag = own.upper() if args.from_make else f"--{own.replace('_', '-')}"
            raise ValueError(
                f"{name} has an option of its own, so give it as {flag}, and not as a parameter."
            )
    options = {name: getattr(args, name) for name in flags if getattr(args, name)}
    if args.tolerance:
        options |= parse(f"tolerance_bp={args.tolerance!r}", kinds, "book")
    return options | parse(args.params, kinds, "book")


def book(args: argparse.Namespace) -> int:
    """Write the report, print its summary, and return the exit status."""
    options = _options(args)
    strict = answer("strict", args.strict or "no")
    out = Path(args.out or "runs/book")
    inputs = [options.get(role, "") for role in ("curve", "trades", "vols")]
    inputs += options.get("fixings", ())
    check_destination(out, BOOK_FILES, inputs)

    from ..market import prose, report, review  # without the extra, this says what to install
    from ..market.data.remedies import spelt_for

    with spelt_for("make" if args.from_make else "command"):
        found = review(**options)
        publish(report.files(found), out, inputs)
        print(prose.summary(found))
    print(prose.versions(found))
    print(f"{', '.join(BOOK_FILES[:-1])} and {BOOK_FILES[-1]} are in {out}")
    return FAILED_VERDICT if strict and not found.passed else 0


def define(command: argparse.ArgumentParser) -> None:
    """Give the command its flags and its action."""
    for option in (*fields(Options), *fields(CommandOptions)):
        if option.metadata:
            settings = {"default": "", "help": option.metadata["help"]}
            settings |= _SPECIAL.get(option.name, {})
            command.add_argument(f"--{option.name.replace('_', '-')}", **settings)
    command.add_argument("--from-make", action="store_true", help=argparse.SUPPRESS)
    command.set_defaults(action=book)
