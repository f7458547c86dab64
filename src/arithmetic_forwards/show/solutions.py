"""An exercise's solution, which stays hidden until the reader asks for it."""

import textwrap
from collections.abc import Callable

from .._progress import cell_request
from .output import holding_text, text


def solution(solve: Callable[[], None]) -> None:
    """Run the function, and fold its code and its text output behind "Show the solution".

    Because it is a function, a solution changes none of the reader's variables. JupyterLab unfolds
    a cell's output whenever the cell runs, so the fold has to be part of the output itself.
    """
    with holding_text() as results:
        solve()
    _, _, body = cell_request().get("code", "").partition(f"def {solve.__name__}():\n")
    code = f"```python\n{textwrap.dedent(body).strip()}\n```"
    opening = "<details><summary>Show the solution</summary>"
    text("\n\n".join([opening, code, *results, "</details>"]))
