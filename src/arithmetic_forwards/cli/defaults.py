"""Keeping a trial out of the committed files.

Each notebook's metadata records the parameters that its committed outputs were made with.
"""

import json
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from .parameters import parameters_of

RECORD = "committed_parameters"
_ASSIGNMENT = re.compile(r"^(\w+) *(?::[^=\n]+)?[-+*/]?=(?!=)(.*)$", re.M)


def settings(notebook: Any) -> dict[str, str]:
    """Each parameter's default as it is written, and any later line that sets it again."""
    values = {name: parameter.default for name, parameter in parameters_of(notebook).items()}
    declared = set()
    for cell in notebook["cells"]:
        code = "".join(cell["source"]) if cell["cell_type"] == "code" else ""
        for line in _ASSIGNMENT.finditer(code):
            name, value = line.groups()
            is_a_check = value.lstrip().startswith("show.")
            if name in values and name in declared and not is_a_check:
                values[name] += f"; {line[0].strip()}"
            declared.add(name)
    return values


def changes(notebook: Any) -> list[str]:
    """Each parameter that differs from the committed one, in words."""
    now = settings(notebook)
    committed = notebook["metadata"].get(RECORD, now)  # a new notebook has no committed outputs
    return [
        f"{name} = {now.get(name, 'nothing')} (committed: {committed.get(name, 'nothing')})"
        for name in now | committed
        if now.get(name) != committed.get(name)
    ]


def refuse_trials(paths: Iterable[Path], meant: Collection[str]) -> None:
    """Stop at a notebook whose parameters have changed, unless its name is among those `meant`."""
    problems = []
    for path in paths:
        changed = changes(json.loads(path.read_bytes()))
        if changed and path.stem not in meant:
            problems.append(
                f"{path} has {', '.join(changed)}, which would reach the committed files.\n"
                f"  To try these values in a folder of their own: make run NOTEBOOK={path.stem}\n"
                f"  To make them the defaults: make NEW_DEFAULTS={path.stem}\n"
                "  Otherwise set them back in the notebook."
            )
    if problems:
        raise ValueError("\n".join(problems))
