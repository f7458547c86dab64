"""Keeping a user's trial values of parameters out of the committed outputs.

Each notebook's metadata records the parameters that its committed outputs were made with.
"""

import ast
import shlex
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from .notebook_files import as_json
from .parameters import as_python, parameters_of

RECORD = "committed_parameters"


def _bindings(node: ast.AST) -> Iterator[tuple[ast.expr, ast.expr]]:
    """Yield the target and the value of each assignment or loop outside functions and classes."""
    match node:
        case ast.FunctionDef() | ast.ClassDef():
            return
        case ast.Assign(targets=targets, value=value):
            yield from ((target, value) for target in targets)
        case ast.AnnAssign() | ast.AugAssign() | ast.NamedExpr() if node.value:
            yield node.target, node.value
        case ast.For(target=target, iter=value):
            yield target, value
    for child in ast.iter_child_nodes(node):
        yield from _bindings(child)


def _names(target: ast.expr) -> list[str]:
    """Return the variables that a target assigns, and not those that only index it."""
    names = (node for node in ast.walk(target) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def settings(notebook: Any) -> dict[str, str]:
    """Return the source of every value that any cell assigns to each parameter.

    Assignments from `show`, such as `paths = show.whole(...)`, only check a value and are left out.
    """
    values: dict[str, list[str]] = {name: [] for name in parameters_of(notebook)}
    for cell in notebook["cells"]:
        if cell["cell_type"] != "code":
            continue
        with suppress(SyntaxError):  # running the cell will report it
            for target, value in _bindings(ast.parse(as_python("".join(cell["source"])))):
                for name in values.keys() & _names(target):
                    values[name].append(ast.unparse(value))
    return {
        name: ", then ".join(text for text in texts if not text.startswith("show."))
        for name, texts in values.items()
    }


def changes(notebook: Any) -> list[str]:
    """Describe each parameter that differs from its committed value."""
    now = settings(notebook)
    committed = notebook["metadata"].get(RECORD, now)  # a new notebook has no committed outputs
    return [
        f"{name} = {now.get(name, 'nothing')} (committed: {committed.get(name, 'nothing')})"
        for name in now | committed
        if now.get(name) != committed.get(name)
    ]


def refuse_trials(paths: Iterable[Path], meant: Collection[str], command: str = "make") -> None:
    """Refuse any notebook whose parameters have changed, unless its name is among those `meant`.

    The error repeats the `command` with the names of all such notebooks, ready to be run.
    """
    trials = {path: changed for path in paths if (changed := changes(as_json(path)))}
    refused = [path for path in trials if path.stem not in meant]
    if not refused:
        return
    lines = []
    for path in refused:
        lines += [
            f"{path} has {', '.join(trials[path])}, so running it would change the committed "
            "outputs.",
            f"  To try these values in a separate folder: "
            f"make run NOTEBOOK={shlex.quote(path.stem)}",
        ]
    names = shlex.quote(" ".join(dict.fromkeys([*meant, *(path.stem for path in refused)])))
    lines.append(f"To make all these values the defaults: {command} NEW_DEFAULTS={names}")
    lines.append("Otherwise set them back in the notebook.")
    raise ValueError("\n".join(lines))
