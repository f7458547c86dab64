"""An exercise's solution, which stays hidden until the reader asks for it."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

from .._progress import cell_request
from .output import holding_text, text


@contextmanager
def solution() -> Iterator[None]:
    """Put the block's code, and the text and tables that it shows, behind one click.

    JupyterLab unfolds a cell's output whenever the cell runs. So the fold is part of the output.
    """
    with holding_text() as results:
        yield
    _, _, block = cell_request().get("code", "").partition("solution():\n")
    code = f"```python\n{textwrap.dedent(block).strip()}\n```"
    opening = "<details><summary>Show the solution</summary>"
    text("\n\n".join([opening, code, *results, "</details>"]))
