"""Run a notebook through papermill. The Makefile and the command line both come through here.

A notebook writes into a temporary folder. Nothing reaches its destination until the whole run has
succeeded, and then each file arrives by a rename.
"""

import ast
import logging
import os
import signal
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

import nbformat
import papermill

from .parameters import literal, parse
from .show.output import FOLDER_VARIABLE

Notebook: TypeAlias = Any  # nbformat's untyped NotebookNode
Files: TypeAlias = dict[str, bytes]  # by path, relative to the output folder

_PACKAGE = Path(__file__).parent
# A wheel carries the notebooks. An editable install finds them in its checkout.
NOTEBOOKS = next(
    d for d in (_PACKAGE / "notebooks", _PACKAGE.parents[1] / "notebooks") if d.is_dir()
)
_WIDGET = "application/vnd.jupyter.widget-view+json"


def find(name: str) -> Path:
    """A notebook by its path, its name, its number or its name without the number."""
    if Path(name).is_file():
        return Path(name)
    notebooks = sorted(NOTEBOOKS.glob("*.ipynb"))
    for path in notebooks:
        number, title = path.stem.split("_", 1)
        if name in (path.name, path.stem, number, number.lstrip("0"), title):
            return path
    raise ValueError(f"No notebook {name!r}: choose from {', '.join(p.stem for p in notebooks)}.")


def _read(path: Path) -> Notebook:
    return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]


def tagged(notebook: Notebook, tag: str) -> list[Any]:
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def _defaults(path: Path) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for cell in tagged(_read(path), "parameters"):
        for line in ast.parse(cell.source).body:
            if isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name):
                values[line.targets[0].id] = literal(ast.unparse(line.value))
    return values


def parse_parameters(path: Path, text: str) -> dict[str, Any]:
    """Read "sigma=0.02 paths=1e5". Papermill alone would only warn of a misspelt name."""
    return parse(text, _defaults(path), path.stem)


@contextmanager
def _environment(**variables: str) -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def _tidy(notebook: Notebook) -> None:
    """Remove what differs from run to run: timings, versions and the ids of widgets."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(_WIDGET, None)


def execute(path: Path, parameters: Mapping[str, Any]) -> tuple[Notebook, Files]:
    """Run a notebook in this environment, and return it with the files that it wrote."""
    logging.getLogger("papermill").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        try:
            with _environment(**{FOLDER_VARIABLE: folder, "JUPYTER_PREFER_ENV_PATH": "1"}):
                notebook = papermill.execute_notebook(
                    _read(path),
                    None,
                    dict(parameters),
                    kernel_name="python3",
                    progress_bar=sys.stderr.isatty() and {"leave": False, "desc": path.stem},
                    extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
                )
        except papermill.PapermillExecutionError as error:
            if error.ename == "KeyboardInterrupt":
                raise KeyboardInterrupt from None
            place = f"{path.name} failed in cell [{error.exec_count}] with {error.ename}: "
            raise ValueError(
                ("" if error.ename == "ValueError" else place) + error.evalue
            ) from None
        written = sorted(file for file in Path(folder).rglob("*") if file.is_file())
        files = {file.relative_to(folder).as_posix(): file.read_bytes() for file in written}
    _tidy(notebook)
    return notebook, files


def serialise(notebook: Notebook) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()  # type: ignore[no-untyped-call]


def publish(files: Files, out: Path) -> None:
    """Write every file beside its destination, then rename them all with signals held off."""
    drafts = {
        out / name: (out / name).with_name(f".{Path(name).name}.{os.getpid()}") for name in files
    }
    try:
        for (target, draft), content in zip(drafts.items(), files.values(), strict=True):
            if target.is_dir():
                raise ValueError(f"{target} is a folder: remove it, or write somewhere else.")
            target.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
        handlers = {s: signal.signal(s, signal.SIG_IGN) for s in (signal.SIGINT, signal.SIGTERM)}
        try:
            for target, draft in drafts.items():
                draft.replace(target)
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
