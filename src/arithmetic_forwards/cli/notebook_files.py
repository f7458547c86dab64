"""Reading and writing notebook files, and tidying ours before they are stored."""

import json
import re
from pathlib import Path
from typing import Any, TypeAlias

from .._progress import BAR

Notebook: TypeAlias = Any  # nbformat's untyped NotebookNode

_WIDGET = "application/vnd.jupyter.widget-view+json"
_FOLDED = {"hide-input", "solution"}  # tags
_OF_A_RUN = ("papermill", "widgets", "execution", "ExecuteTime")  # keys of metadata


def as_json(path: Path) -> Any:
    """Read a notebook as plain JSON, which spares a quick command the slow import of nbformat."""
    content = path.read_bytes()
    try:
        notebook = json.loads(content)
    except ValueError as error:
        if marker := re.search(rb"^(<{7}|={7}|>{7})", content, re.M):
            line = content.count(b"\n", 0, marker.start()) + 1
            raise ValueError(
                f"{path} has the marker of a merge conflict on line {line}. Resolve the conflict, "
                "or take one side with git checkout --ours or --theirs."
            ) from None
        raise ValueError(f"{path} is not a notebook that Jupyter can open: {error}.") from None
    if not isinstance(notebook, dict) or not notebook.keys() >= {"cells", "metadata"}:
        raise ValueError(f"{path} is not a notebook that Jupyter can open: it has no cells.")
    return notebook


def read(path: Path) -> Notebook:
    import nbformat

    try:
        return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, nbformat.ValidationError):
        as_json(path)  # raises a more specific error, if it finds the cause
        raise ValueError(f"{path} is not a notebook that Jupyter can open.") from None


def serialise(notebook: Notebook) -> bytes:
    import nbformat

    return f"{nbformat.writes(notebook)}\n".encode()  # type: ignore[no-untyped-call]


def _is_kept(output: Any) -> bool:
    """Return whether to store an output. Progress bars, erased or still running, are dropped."""
    return bool(output.get("data", True)) and not output.get("metadata", {}).get(BAR)


def tidy(notebook: Notebook) -> None:
    """Remove what differs from run to run: timings, versions, widgets and progress bars.

    All that a reader has added stays. Solutions, and code that only sets up or draws, are folded.
    """
    metadata = notebook["metadata"]
    if metadata.get("kernelspec", {}).get("name") == "python3":
        metadata["kernelspec"]["display_name"] = "Python 3"
    if metadata.get("language_info", {}).get("name") == "python":
        metadata["language_info"] = {"name": "python"}
    for part in notebook, *notebook["cells"]:
        for key in _OF_A_RUN:
            part["metadata"].pop(key, None)
    for cell in notebook["cells"]:
        if not cell["metadata"].get("tags"):
            cell["metadata"].pop("tags", None)
        elif _FOLDED.intersection(cell["metadata"]["tags"]):
            cell["metadata"].setdefault("jupyter", {})["source_hidden"] = True
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(_WIDGET, None)
        if "outputs" in cell:
            cell["outputs"] = list(filter(_is_kept, cell["outputs"]))


def take_stderr(notebook: Notebook) -> str:
    """Remove and return what the cells wrote to stderr, which is specific to one machine."""
    taken = ""
    for cell in notebook["cells"]:
        for output in list(cell.get("outputs", ())):
            if output.get("name") == "stderr":
                taken += "".join(output["text"])
                cell["outputs"].remove(output)
    return taken
