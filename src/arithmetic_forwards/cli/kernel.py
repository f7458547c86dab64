"""Starting the Jupyter kernel of one run, and explaining why it stopped."""

import signal
import sys
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

# ZeroMQ's message for a port that is taken, on Unix and on Windows.
_PORT_TAKEN = ("Address already in use", "Address in use")
# IPython's own exit() only asks the kernel to stop soon, and the next cells may run meanwhile.
_PLAIN_EXIT = "--IPKernelApp.code_to_run=from sys import exit, exit as quit"


class Kernel:
    """A kernel on this interpreter, whatever kernels Jupyter's search path holds.

    What it writes outside any cell goes to `log`. It is killed at once if `stop` is set.
    """

    def __init__(self, environment: dict[str, str], log: Path, stop: Event) -> None:
        # Older kernels warn of their debugger.
        self.environment = environment | {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}
        self.log = log
        self.stop = stop
        self.process: Any = None
        self.answered = False

    def options(self) -> dict[str, Any]:
        """Return the arguments with which papermill runs a notebook on this kernel."""
        kernel = self

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
                return KernelSpec(argv=command, language="python", env=kernel.environment)

            async def _async_launch_kernel(self, kernel_cmd: list[str], **options: Any) -> None:
                with kernel.log.open("wb") as log:
                    await super()._async_launch_kernel(kernel_cmd, **options, stderr=log)
                kernel.process = getattr(self.provisioner, "process", None)
                if kernel.stop.is_set():
                    kernel.kill()

        def started(**_: Any) -> None:
            self.answered = True

        return {
            "kernel_name": "python3",
            "language": "python",
            "kernel_manager_class": Manager,
            "on_notebook_start": started,
            "extra_arguments": ["--IPKernelApp.log_level=CRITICAL", _PLAIN_EXIT],
        }

    def kill(self) -> None:
        if self.process and self.process.poll() is None:
            with suppress(OSError):
                self.process.kill()

    def _said(self) -> str:
        return self.log.read_text(errors="replace").strip() if self.log.exists() else ""

    def found_its_port_taken(self) -> bool:
        """Return whether another process took the kernel's port before the kernel could start."""
        return not self.answered and any(words in self._said() for words in _PORT_TAKEN)

    def failure(self, error: RuntimeError) -> str:
        """Describe what happened, in words that complete a sentence beginning "The kernel"."""
        if not self.answered:
            crashed = "died" in str(error)  # and was not merely slow
            cause = self._said() if crashed and self._said() else str(error)
            return f"did not start: {cause.splitlines()[-1].rstrip('.')}"
        status = self.process.poll()
        if status == -getattr(signal, "SIGKILL", 9):
            return "was killed, perhaps for lack of memory"
        return f"ended with status {status} before the notebook did"
