"""A notebook as a file: its parameters, and the form in which it is stored."""

import re
import subprocess
from pathlib import Path
from typing import Any, TypeAlias

import nbformat

from .._parameters import Declared, declared

Notebook: TypeAlias = Any  # nbformat's untyped NotebookNode

_WIDGET = "application/vnd.jupyter.widget-view+json"
_RECORD = "committed_parameters"  # in the metadata, for a copy that has no git history


def read(path: Path) -> Notebook:
    return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]


def serialise(notebook: Notebook) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()  # type: ignore[no-untyped-call]


def _folded(cell: Any) -> dict[str, Any]:
    """The metadata with which JupyterLab opens a cell closed."""
    if cell["cell_type"] == "code":
        return {"collapsed": True, "jupyter": {"outputs_hidden": True, "source_hidden": True}}
    return {"jupyter": {"source_hidden": True}}


def tidy(notebook: Notebook) -> None:
    """Remove what differs from run to run: timings, versions, widgets and wiped progress bars.

    A cell with the tag "solution" is stored folded, even if a reader has opened it.
    """
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    if _RECORD in notebook["metadata"]:
        metadata[_RECORD] = notebook["metadata"][_RECORD]
    notebook["metadata"] = metadata
    for cell in notebook["cells"]:
        tags = cell["metadata"].get("tags")
        cell["metadata"] = {"tags": tags} if tags else {}
        if "solution" in (tags or ()):
            cell["metadata"] |= _folded(cell)
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(_WIDGET, None)
        if "outputs" in cell:
            cell["outputs"] = [output for output in cell["outputs"] if output.get("data", True)]


def parameters_of(notebook: Notebook) -> dict[str, Declared]:
    """What the cell with the tag "parameters" declares."""
    parameters: dict[str, Declared] = {}
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            try:
                parameters |= declared(_as_python(cell.source))
            except SyntaxError as error:
                place = f"Line {error.lineno} of the parameters cell"
                raise ValueError(f"{place} is not Python: {error.msg}.") from None
    return parameters


def _as_python(source: str) -> str:
    """IPython turns lines such as `%matplotlib inline` into calls. It is slow to import."""
    if not re.search(r"[%!?]", source):
        return source
    from IPython.core.inputtransformer2 import TransformerManager

    return str(TransformerManager().transform_cell(source))  # type: ignore[no-untyped-call]


def written_defaults(notebook: Notebook) -> dict[str, str]:
    return {name: parameter.default for name, parameter in parameters_of(notebook).items()}


def _defaults_in_git(path: Path) -> dict[str, str] | None:
    """The parameters of the notebook as it was last committed, if git knows it."""
    command = ["git", "show", f"HEAD:./{path.name}"]
    try:
        text = subprocess.run(command, cwd=path.parent, capture_output=True, check=True).stdout
        return written_defaults(nbformat.reads(text.decode(), 4))  # type: ignore[no-untyped-call]
    except (OSError, subprocess.CalledProcessError, ValueError):
        return None


def changed_parameters(path: Path, notebook: Notebook) -> list[str]:
    """Each parameter that differs from the committed one, in words."""
    now = written_defaults(notebook)
    committed = _defaults_in_git(path) or notebook.metadata.get(_RECORD, {})
    names = [name for name, value in committed.items() if now.get(name, value) != value]
    return [f"{name} = {now[name]} (committed: {committed[name]})" for name in names]


def record_parameters(path: Path, notebook: Notebook) -> None:
    """Note the parameters in the notebook. A copy with no history keeps the record that it has."""
    if _RECORD not in notebook.metadata or _defaults_in_git(path) is not None:
        notebook.metadata[_RECORD] = written_defaults(notebook)
