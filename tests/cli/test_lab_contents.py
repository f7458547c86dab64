"""What JupyterLab's server stores, with no browser."""

import asyncio
import base64
import io
import shutil

import nbformat
import pytest
from oracles import ROOT
from PIL import Image

from arithmetic_forwards.cli.lab import Contents

TOUR = "notebooks/tour.ipynb"


def redrawn(notebook, shade):
    """Darken one pixel of the notebook's first picture."""
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", ())]
    data = next(output["data"] for output in outputs if "image/png" in output.get("data", {}))
    picture = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    picture.putpixel((0, 0), (255 - shade, 255, 255, 255))
    file = io.BytesIO()
    picture.save(file, "png")
    data["image/png"] = base64.b64encode(file.getvalue()).decode()


@pytest.fixture
def contents(tmp_path, monkeypatch):
    """The server's files, in a checkout that has the tour."""
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    (tmp_path / "notebooks").mkdir()
    for name in ("tour.ipynb", "README.md"):
        shutil.copy(ROOT / "notebooks" / name, tmp_path / "notebooks")
    return Contents(root_dir=str(tmp_path))


def test_a_save_ignores_noise_in_a_picture_and_keeps_a_real_change(contents, tmp_path):
    path = tmp_path / TOUR
    before = path.read_bytes()

    async def open_and_save(shade):
        model = await contents.get(TOUR)
        assert "version" in model["content"]["metadata"]["language_info"]
        redrawn(model["content"], shade)
        await contents.save(model, TOUR)

    asyncio.run(open_and_save(1))
    assert path.read_bytes() == before
    asyncio.run(open_and_save(200))
    assert path.read_bytes() != before


def after_a_readers_work(contents, name, kernel):
    """Add to the tour as JupyterLab would send it, and return what is stored and then served."""

    async def work():
        model = await contents.get(TOUR)
        notebook = model["content"]
        notebook.metadata |= {"authors": [{"name": "A reader"}], "kernelspec": kernel}
        notebook.metadata.jupytext = {"formats": "ipynb,py"}
        notebook.cells[0].metadata.slideshow = {"slide_type": "slide"}
        page = nbformat.v4.new_output("display_data", {"text/html": "<b>mine</b>"})
        warning = nbformat.v4.new_output("stream", name="stderr", text="/home/reader/x.py")
        notebook.cells[1].outputs = [page, warning]
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.metadata |= {"trusted": True, "execution": {"shell.execute_reply": "12:00"}}
        await contents.save(model, name)
        return (await contents.get(name))["content"]

    served = asyncio.run(work())
    stored = nbformat.read(f"{contents.root_dir}/{name}", 4)
    assert stored.metadata.authors == [{"name": "A reader"}]
    assert stored.metadata.jupytext == {"formats": "ipynb,py"}
    assert stored.metadata.kernelspec == kernel
    assert stored.cells[0].metadata.slideshow == {"slide_type": "slide"}
    assert served.cells[1].metadata.trusted
    return stored.cells[1]


def test_a_readers_own_notebook_is_saved_whole(contents):
    kernel = {"name": "ir", "language": "R", "display_name": "R"}
    cell = after_a_readers_work(contents, "notebooks/tour-Copy1.ipynb", kernel)
    assert "execution" in cell.metadata
    assert len(cell.outputs) == 2


def test_ours_lose_only_what_differs_from_run_to_run(contents):
    kernel = {"name": "desk", "language": "python", "display_name": "The desk's"}
    cell = after_a_readers_work(contents, TOUR, kernel)
    assert "execution" not in cell.metadata
    assert [output.output_type for output in cell.outputs] == ["display_data"]
