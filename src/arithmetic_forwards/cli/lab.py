"""JupyterLab as `make lab` starts it, in the checkout's root. Needs the extra `[lab]`."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from ipykernel.ipkernel import IPythonKernel
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyterlab.labapp import LabApp

from .catalogue import is_ours
from .noise import keep_pictures
from .notebook_files import serialise, take_stderr, tidy

TOUR = "/lab/tree/notebooks/tour.ipynb"


class Kernels(AsyncMappingKernelManager):
    def cwd_for_path(self, path: str, **options: Any) -> str:
        """Start every kernel in the checkout's root, so that relative paths work as under make."""
        return str(self.root_dir)


class Contents(AsyncLargeFileManager):
    """A contents manager that tidies our notebooks, and treats others as JupyterLab would."""

    def _is_ours(self, model: Any, path: str) -> bool:
        root = Path(self.root_dir)
        whole_notebook = model.get("type") == "notebook" and bool(model.get("content"))
        return whole_notebook and is_ours(root / path.strip("/"), root / "notebooks")

    async def get(self, path: str, *arguments: Any, **options: Any) -> Any:
        """Serve a notebook with the metadata that its kernel would give it.

        JupyterLab would otherwise add them, and then ask to save a notebook that was only read.
        """
        model = await super().get(path, *arguments, **options)  # type: ignore[no-untyped-call]
        if self._is_ours(model, path):
            metadata = model["content"]["metadata"]
            if metadata.get("kernelspec", {}).get("name") == "python3":
                spec = KernelSpecManager().get_kernel_spec("python3")
                metadata["kernelspec"]["display_name"] = spec.display_name
                metadata["language_info"] = IPythonKernel.language_info
        return model

    async def save(self, model: Any, path: str = "") -> Any:
        """Store our notebooks as make does, and skip the write if only rounding noise differs."""
        if self._is_ours(model, path):
            tidy(model["content"])
            take_stderr(model["content"])
            with suppress(OSError, ValueError, KeyError, nbformat.ValidationError):
                stored = Path(self.root_dir, path.strip("/")).read_bytes()
                keep_pictures(model["content"], stored)
                notebook = nbformat.from_dict(model["content"])  # type: ignore[no-untyped-call]
                if serialise(notebook) == stored.replace(b"\r\n", b"\n"):
                    self.check_and_sign(notebook, path)  # type: ignore[no-untyped-call]
                    return await self.get(path, content=False)
        return await super().save(model, path)  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    options = {
        "LabApp.default_url": TOUR,
        "ServerApp.root_dir": os.getcwd(),
        "ServerApp.kernel_manager_class": "arithmetic_forwards.cli.lab.Kernels",
        "ServerApp.contents_manager_class": "arithmetic_forwards.cli.lab.Contents",
        "ServerApp.allow_root": True,
    }
    arguments = [*(f"--{name}={value}" for name, value in options.items()), *sys.argv[1:]]
    app: Any = LabApp  # only some versions have annotations
    app.launch_instance(arguments)
