"""Where a notebook's output goes: always to its reader, and to files only under the runner."""

import math
import os
from pathlib import Path
from typing import Any

from IPython.display import display

FOLDER_VARIABLE = "ARITHMETIC_FORWARDS_OUTPUT"


def save(name: str, content: str | bytes) -> None:
    """Write a file if the runner or the tests have named a folder. Jupyter names none."""
    if folder := os.environ.get(FOLDER_VARIABLE):
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def present(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    """Display data by MIME type."""
    display(bundle, metadata=metadata, raw=True)  # type: ignore[no-untyped-call]


def text(markdown: str) -> None:
    """Show prose whose numbers come from code."""
    present({"text/markdown": markdown})


def at_most(difference: float, floor: float = 1e-12) -> str:
    """The next power of ten, and no less than `floor`: rounding errors differ between machines."""
    return f"{10.0 ** math.ceil(math.log10(max(abs(difference), floor * 0.999))):.0e}"
