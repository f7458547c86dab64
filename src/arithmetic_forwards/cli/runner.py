"""Run notebooks through papermill. The Makefile and the command line both come through here.

A notebook writes into a temporary folder, and its files are handed back only if it succeeds.
"""

import logging
import tempfile
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from threading import Event
from typing import Any, TypeAlias

import papermill

from .._ledger import LEDGER
from ..montecarlo.pool import cores
from ..show.output import FOLDER_VARIABLE
from .catalogue import is_ours
from .kernel import Kernel
from .notebook_files import Notebook, read, tidy

STARTS = 3  # tries, for a kernel whose port was taken
Result: TypeAlias = tuple[Path, Notebook, dict[str, bytes]]  # with the files that it wrote


def _refuse_an_early_exit(path: Path, notebook: Notebook) -> None:
    """Refuse a notebook that called sys.exit(), which papermill takes for success."""
    for cell in notebook.cells:
        if any(output.get("ename") == "SystemExit" for output in cell.get("outputs", ())):
            raise ValueError(
                f"{path.name} did not finish: cell [{cell.execution_count}] called exit(). "
                "Earlier files are as they were."
            )


def _run(path: Path, parameters: Mapping[str, Any], kernel: Kernel, bar: bool) -> Notebook:
    progress = bar and {"leave": False, "desc": path.stem}
    try:
        notebook = papermill.execute_notebook(
            read(path), None, dict(parameters), progress_bar=progress, **kernel.options()
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == "ValueError":  # a notebook's own refusal of its parameters
            raise ValueError(error.evalue) from None
        place = f"{path.name} failed in cell [{error.exec_count}]"
        raise ValueError(f"{place} with {error.ename}: {error.evalue}") from None
    _refuse_an_early_exit(path, notebook)
    return notebook


def _execute(
    path: Path, parameters: Mapping[str, Any], kernels: list[Kernel], stop: Event, bar: bool
) -> Result:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary, "files")
        environment = {FOLDER_VARIABLE: str(folder)}
        if is_ours(path):  # a user's own notebook keeps their IPython start-up files
            Path(temporary, "ipython").mkdir()
            environment |= {"IPYTHONDIR": str(Path(temporary, "ipython")), "PYTHONSTARTUP": ""}
        for start in range(1, STARTS + 1):
            kernel = Kernel(environment, Path(temporary, "log"), stop)
            kernels.append(kernel)
            try:
                notebook = _run(path, parameters, kernel, bar)
                break
            except RuntimeError as error:  # nbclient raises this if a kernel died or never started
                if start == STARTS or not kernel.found_its_port_taken():
                    raise ValueError(
                        f"The kernel of {path.name} {kernel.failure(error)}. Earlier files are "
                        "as they were."
                    ) from None
        written = sorted(file for file in folder.rglob("*") if file.is_file())
        files = {file.relative_to(folder).as_posix(): file.read_bytes() for file in written}
    files.pop(LEDGER, None)
    if is_ours(path):
        tidy(notebook)
    return path, notebook, files


def execute(
    jobs: Mapping[Path, Mapping[str, Any]], bar: bool = False
) -> Generator[Result, None, None]:
    """Run notebooks in parallel, each with its parameters, and yield each result as it ends."""
    for name in ("papermill", "traitlets"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    kernels: list[Kernel] = []
    stop = Event()
    pool = ThreadPoolExecutor(cores())
    try:
        runs = {pool.submit(_execute, *job, kernels, stop, bar): job[0] for job in jobs.items()}
        for run in as_completed(runs):
            if len(runs) > 1 and isinstance(run.exception(), ValueError):
                raise ValueError(f"In {runs[run].stem}: {run.exception()}")
            yield run.result()
    finally:
        stop.set()
        for kernel in kernels:
            kernel.kill()
        pool.shutdown(cancel_futures=True)
