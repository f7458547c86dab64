"""What JupyterLab's server stores, with no browser."""

import asyncio
import base64
import io
import shutil

from oracles import ROOT
from PIL import Image

from arithmetic_forwards.cli.lab import Contents


def redrawn(notebook, shade):
    """Darken one pixel of the notebook's first picture."""
    outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", ())]
    data = next(output["data"] for output in outputs if "image/png" in output.get("data", {}))
    picture = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    picture.putpixel((0, 0), (255 - shade, 255, 255, 255))
    file = io.BytesIO()
    picture.save(file, "png")
    data["image/png"] = base64.b64encode(file.getvalue()).decode()


def test_a_save_ignores_noise_in_a_picture_and_keeps_a_real_change(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    path = tmp_path / "tour.ipynb"
    shutil.copy(ROOT / "notebooks/tour.ipynb", path)
    before = path.read_bytes()
    contents = Contents(root_dir=str(tmp_path))

    async def open_and_save(shade):
        model = await contents.get(path.name)
        assert "version" in model["content"]["metadata"]["language_info"]
        redrawn(model["content"], shade)
        await contents.save(model, path.name)

    asyncio.run(open_and_save(1))
    assert path.read_bytes() == before
    asyncio.run(open_and_save(200))
    assert path.read_bytes() != before
