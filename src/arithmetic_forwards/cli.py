"""The command `arithmetic-forwards`."""

import argparse
import io
import os
import shlex
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import __version__, runner
from .parameters import words

NOTE_NOTEBOOKS = ("01", "02", "03", "04", "05")


def _run_into(path: Path, parameters: dict[str, Any], out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file: give a folder to write to.")
    if out.resolve() in (path.resolve().parent, runner.NOTEBOOKS.resolve().parent):
        raise ValueError(f"Writing to {out} would replace the originals: give another folder.")
    print(f"Running {path.stem}", flush=True)
    notebook, files = runner.execute(path, parameters)
    runner.publish(files | {path.name: runner.serialise(notebook)}, out)


def _reproduce(args: argparse.Namespace) -> None:
    for number in NOTE_NOTEBOOKS:
        _run_into(runner.find(number), {}, args.dir)
    print(f"The notebooks, figures and tables are in {args.dir}")


def _run(args: argparse.Namespace) -> None:
    path = runner.find(args.notebook)
    out = Path(args.out or f"runs/{path.stem}")
    _run_into(path, runner.parse_parameters(path, args.params), out)
    print(f"The notebook and its files are in {out}")


def _refresh(args: argparse.Namespace) -> None:
    """For make: rerun a checkout's notebook in place, and list its outputs in a stamp file."""
    source = args.notebook.read_bytes()
    print(f"Running {args.notebook.stem}", flush=True)
    notebook, files = runner.execute(args.notebook, {})
    if args.notebook.read_bytes() != source:
        raise ValueError(f"{args.notebook} was saved while it ran, so it is kept: run make again.")
    files = {name: data for name, data in files.items() if name.startswith(("figures/", "tables/"))}
    stamp = {args.stamp: "".join(f"{name}\n" for name in files).encode()}
    runner.publish(files | {str(args.notebook): runner.serialise(notebook)} | stamp, Path())


def _split_paths(text: str) -> list[str]:
    """FIXINGS is one path, spaces and all, or several, with quotes around any that has spaces."""
    parts = words(text)
    several = not os.path.isfile(text) and any(map(os.path.isfile, parts))
    return parts if several or not parts else [text]


def _book(args: argparse.Namespace) -> None:
    from .market.report import as_html  # without the extra, this says what to install

    path = runner.find("your_book")
    options = {name: getattr(args, name) for name in _BOOK_OPTIONS if name != "tolerance"}
    options["fixings"] = [part for text in args.fixings for part in _split_paths(text)]
    tolerance = shlex.quote(f"tolerance_bp={args.tolerance}") if args.tolerance else ""
    parameters = runner.parse_parameters(path, f"{tolerance} {args.params}")
    notebook, files = runner.execute(path, parameters | {k: v for k, v in options.items() if v})
    out = Path(args.out or "runs/book")
    files = {name: files[name] for name in ("coupons.csv", "legs.csv")}
    runner.publish(files | {"report.html": as_html(notebook).encode()}, out)
    for cell in runner.tagged(notebook, "summary"):
        for output in cell.outputs:
            print(output.get("data", {}).get("text/plain", ""))
    print(f"coupons.csv, legs.csv and report.html are in {out}")


_BOOK_OPTIONS = {
    "curve": "discount factors or par OIS quotes; with no files, an illustrative example runs",
    "trades": "one leg a row",
    "vols": "swaption volatilities to calibrate Hull-White to",
    "tolerance": "the largest acceptable error of a leg, in bp",
    "valuation_date": "YYYY-MM-DD, for par quotes",
    "discount": "the curve's column that discounts payments",
    "dayfirst": "yes or no, for files whose dates could be read either way",
    "decimal": "'.' or ',', for files whose numbers could be read either way",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="arithmetic-forwards", description="Run the notebooks on arithmetic forwards."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="{reproduce,run,book}")

    reproduce = commands.add_parser("reproduce", help="regenerate the note's figures and tables")
    reproduce.add_argument("dir", type=Path, help="the folder to write to")
    reproduce.set_defaults(action=_reproduce)

    run = commands.add_parser("run", help="run one notebook with other parameters")
    run.add_argument("notebook", help="its name, number or path")
    run.set_defaults(action=_run)

    book = commands.add_parser("book", help="report the error of unweighted averaging on trades")
    for name, description in _BOOK_OPTIONS.items():
        book.add_argument(f"--{name.replace('_', '-')}", default="", help=description)
    book.add_argument("--fixings", nargs="+", action="extend", default=[], help="rate histories")
    book.set_defaults(action=_book)
    for command in (run, book):
        command.add_argument("--params", default="", help='such as "sigma=0.02 paths=1e5"')
        command.add_argument("--out", default="", help="the folder to write to; default: in runs/")

    refresh = commands.add_parser("refresh")
    refresh.add_argument("notebook", type=Path)
    refresh.add_argument("stamp")
    refresh.set_defaults(action=_refresh)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gets its message and exit status 1, with no traceback."""
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the terminal may lack an id's letters
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        args.action(args)
    except (ValueError, OSError, ImportError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted. Earlier files are as they were.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, before)
    return 0
