"""Run notebooks through papermill. The Makefile and the command line both come through here.

A notebook writes into a temporary folder, and its files are handed back only if it succeeds.
"""

import logging
import sys
import tempfile
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from ..montecarlo.pool import cores
from ..show.output import FOLDER_VARIABLE
from .notebook_files import Notebook, read, tidy


def _execute(
    path: Path, parameters: Mapping[str, Any], kernels: list[Any], stop: Event, bar: bool
) -> tuple[Path, Notebook, dict[str, bytes]]:
    class OwnKernel(AsyncKernelManager):
        """A kernel on this interpreter, whatever kernels Jupyter's search path holds."""

        @property
        def kernel_spec(self) -> KernelSpec:
            command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            quiet = {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}  # older kernels warn of their debugger
            return KernelSpec(
                argv=command, language="python", env={FOLDER_VARIABLE: folder} | quiet
            )

        async def _async_post_start_kernel(self, **options: Any) -> None:
            await super()._async_post_start_kernel(**options)
            kernels.append(self.provisioner)
            if stop.is_set():
                _kill(kernels)

    with tempfile.TemporaryDirectory() as folder:
        try:
            notebook = papermill.execute_notebook(
                read(path),
                None,
                dict(parameters),
                kernel_name="python3",
                language="python",
                kernel_manager_class=OwnKernel,
                progress_bar=bar and {"leave": False, "desc": path.stem},
                extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == "ValueError":  # a notebook's own refusal of its parameters
                raise ValueError(error.evalue) from None
            place = f"{path.name} failed in cell [{error.exec_count}]"
            raise ValueError(f"{place} with {error.ename}: {error.evalue}") from None
        except RuntimeError:  # how nbclient and jupyter_client say that a kernel has gone
            raise ValueError(
                f"The kernel of {path.name} died, perhaps for lack of memory. Earlier files are "
                "as they were."
            ) from None
        written = sorted(file for file in Path(folder).rglob("*") if file.is_file())
        files = {file.relative_to(folder).as_posix(): file.read_bytes() for file in written}
    tidy(notebook)
    return path, notebook, files


def _kill(kernels: Sequence[Any]) -> None:
    for kernel in kernels:
        if kernel.process and kernel.process.poll() is None:
            with suppress(OSError):
                kernel.process.kill()


def execute(
    jobs: Mapping[Path, Mapping[str, Any]], bar: bool = False
) -> Generator[tuple[Path, Notebook, dict[str, bytes]], None, None]:
    """Run notebooks side by side, with their parameters. Yield each as it ends, with its files."""
    for name in ("papermill", "traitlets"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    kernels: list[Any] = []
    stop = Event()
    pool = ThreadPoolExecutor(cores())
    try:
        runs = [pool.submit(_execute, *job, kernels, stop, bar) for job in jobs.items()]
        yield from (run.result() for run in as_completed(runs))
    finally:
        stop.set()
        _kill(kernels)
        pool.shutdown(cancel_futures=True)
