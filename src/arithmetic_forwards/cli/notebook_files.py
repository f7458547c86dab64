"""A notebook as a file, and the form in which ours are stored."""

from pathlib import Path
from typing import Any, TypeAlias

import nbformat

Notebook: TypeAlias = Any  # nbformat's untyped NotebookNode

_WIDGET = "application/vnd.jupyter.widget-view+json"
_OF_A_RUN = ("papermill", "widgets", "execution", "ExecuteTime")  # keys of metadata


def read(path: Path) -> Notebook:
    try:
        return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, nbformat.ValidationError):
        raise ValueError(f"{path} is no notebook that Jupyter can open.") from None


def serialise(notebook: Notebook) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()  # type: ignore[no-untyped-call]


def tidy(notebook: Notebook) -> None:
    """Remove what differs from run to run: timings, versions, widgets and wiped progress bars.

    All that a reader has added stays. The code of a cell tagged "solution" is stored folded.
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
        elif "solution" in cell["metadata"]["tags"]:
            cell["metadata"].setdefault("jupyter", {})["source_hidden"] = True
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(_WIDGET, None)
        if "outputs" in cell:
            cell["outputs"] = [output for output in cell["outputs"] if output.get("data", True)]


def take_stderr(notebook: Notebook) -> str:
    """Remove and return what the cells wrote there, which tells of one machine and its paths."""
    taken = ""
    for cell in notebook["cells"]:
        for output in list(cell.get("outputs", ())):
            if output.get("name") == "stderr":
                taken += "".join(output["text"])
                cell["outputs"].remove(output)
    return taken
