"""The command `arithmetic-forwards`. Each action imports what it needs, so that all start fast."""

import argparse
import errno
import io
import signal
import sys
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from .. import __version__
from .notebooks import reproduce, run
from .refresh import check_defaults, refresh

INTERRUPTED = 130


def _paper(args: argparse.Namespace) -> None:
    from .paper import paper

    paper(args)


def _without_the_extra(args: argparse.Namespace) -> None:
    raise ImportError(
        "This command needs the extra [market], whose code is in the extras/ folder. This "
        "checkout has no such folder: restore it, or use a full clone."
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="arithmetic-forwards", description="Run the notebooks on arithmetic forwards."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="{reproduce,paper,run,book}")

    command = commands.add_parser("reproduce", help="regenerate the note's figures and tables")
    command.add_argument(
        "dir", nargs="?", default="", help="the folder to write to (default: runs/note)"
    )
    command.add_argument(
        "--params",
        default="",
        help='name=value pairs, such as "paths=1e4"; each goes to every notebook that has it',
    )
    command.set_defaults(action=reproduce)

    command = commands.add_parser(
        "paper", help="rebuild the note's PDF with the regenerated figures and tables"
    )
    command.add_argument("tex", help="your copy of the note's LaTeX source, which is not changed")
    command.add_argument(
        "--from",
        dest="origin",
        default="",
        help="take the figures and tables from this folder, which reproduce wrote "
        "(default: those committed in the checkout)",
    )
    command.add_argument("--out", default="", help="the folder to write to (default: runs/paper)")
    command.add_argument("--check-only", action="store_true", help=argparse.SUPPRESS)  # for make
    command.set_defaults(action=_paper)

    command = commands.add_parser("run", help="run one notebook with other parameters")
    command.add_argument("notebook", help="the notebook's name, such as u_shape, or its path")
    command.add_argument(
        "--params", default="", help='name=value pairs, such as "sigma=0.02 paths=1e5"'
    )
    command.add_argument(
        "--out", default="", help="the folder to write to (default: runs/<notebook>)"
    )
    command.set_defaults(action=run)

    command = commands.add_parser(
        "book", help="report the error of omitting the convexity adjustment on a book of trades"
    )
    if find_spec(f"{__package__}.book"):
        from .book import define

        define(command)
    else:
        command.set_defaults(action=_without_the_extra)

    # The last two commands are steps of the Makefile, and are not listed in the help.
    command = commands.add_parser("refresh")
    command.add_argument("notebook", type=Path)
    command.add_argument("stamp")
    command.add_argument("--new-defaults", default="")
    command.set_defaults(action=refresh)

    command = commands.add_parser("check-defaults")
    command.add_argument("notebooks", nargs="*", type=Path)
    command.add_argument("--new-defaults", default="")
    for option in ("--goals", "--tex", "--out"):  # make's own, to repeat in an error's advice
        command.add_argument(option, default="")
    command.set_defaults(action=check_defaults)
    return parser


def _message(error: Exception) -> str:
    """Return the text to print for an error.

    A failure to write an output is reported where it happens. A full disk that gets as far as here
    is therefore the one with the temporary folder.
    """
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        place = error.filename or f"A temporary file in {tempfile.gettempdir()}"
        return f"{place} cannot be written, as its disk is full. Make room, or set TMPDIR."
    return str(error) or "out of memory."


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Bad input prints a message, with no traceback."""
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The terminal's encoding may lack some letters of a trade's id.
        sys.stdout.reconfigure(errors="backslashreplace")
    stopped = []

    def stop(*_: object) -> None:
        stopped.append(True)  # an import that is cut short may turn this into another error
        raise KeyboardInterrupt

    before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        return int(args.action(args) or 0)
    except (KeyboardInterrupt, Exception) as error:
        if stopped or isinstance(error, KeyboardInterrupt):
            notes = getattr(error, "__notes__", ["Earlier files are as they were."])
            print("Interrupted.", *notes, file=sys.stderr)
            return INTERRUPTED
        if not isinstance(error, ValueError | OSError | ImportError | MemoryError):
            raise
        print(f"Error: {_message(error)}", file=sys.stderr)
        return 1
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
