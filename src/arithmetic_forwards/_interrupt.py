"""Ctrl-C while the command is still importing. It has written nothing, so it just leaves."""

import os
import signal
import sys

MESSAGE = "Interrupted. Earlier files are as they were."
STATUS = 130


def _leave(*_: object) -> None:
    print(MESSAGE, file=sys.stderr, flush=True)
    os._exit(STATUS)


# The package is imported before `cli.main` can run, and NumPy alone takes a while.
_SCRIPT = os.path.splitext(os.path.basename(sys.argv[0] if sys.argv else ""))[0]
if _SCRIPT == "arithmetic-forwards" or (_SCRIPT == "-m" and __package__ in sys.orig_argv):
    signal.signal(signal.SIGINT, _leave)
    signal.signal(signal.SIGTERM, _leave)
