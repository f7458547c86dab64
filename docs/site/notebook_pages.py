"""A stored notebook as a page: its downloads, and its pictures' descriptions."""

import base64
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from addresses import SITE, for_sphinx, from_page
from formulas import plain_sentence

Output = dict[str, Any]

PICTURES = tomllib.loads((SITE / "pictures.toml").read_text(encoding="utf-8"))
# @TOP@ stands for the way from a page to the top of the site.
TRY_IT = "To try your numbers with nothing to install, use [the calculator](@TOP@/calculator.md)."
REPORT = 'See <a href="@TOP@/example/report.html">the example report</a> that `make book` writes.'
AFTER_THE_OPENING = {"tour": TRY_IT, "when_is_it_safe": TRY_IT, "your_book": REPORT}
MENU = "▸"  # the notebooks write a menu's item as "Run ▸ Run All Cells"
SLIDERS = (
    "*These sliders need a running notebook, so here is the picture that they start with. "
    "[The calculator](@TOP@/calculator.md) has sliders that work on this site.*"
)


def offer(markdown: str) -> str:
    """A line that offers files. It is set small, and the search leaves it out."""
    return f"{{.offer}}\n{markdown}"


def shown(*paragraphs: str) -> Output:
    data = {"text/markdown": "\n\n".join(paragraphs)}
    return {"output_type": "display_data", "metadata": {}, "data": data}


def picture(output: Output, file: Path) -> Output:
    """A picture with its description, its name in the note, and the links to its files."""
    file.write_bytes(base64.b64decode("".join(output["data"]["image/png"])))
    name = output["metadata"].get("figure", "")
    panel = re.match(r"figure_(\d)([a-z])", name)
    description = PICTURES.get(f"figure_{panel[1]}" if panel else Path(name).name, "")
    title = plain_sentence("".join(output["data"]["text/plain"]))
    alt = json.dumps(f"{title}. {description}".strip(), ensure_ascii=False)
    paragraphs = [f"```{{image}} {file.name}\n:alt: {alt}\n```"]
    if panel:
        number = panel[1] + panel[2]
        caption = f"<strong>Figure {number}</strong> of the note, regenerated"
        paragraphs.insert(0, f'<p class="panel" id="figure-{number}">{caption}</p>')
    if name:
        stem = f"@TOP@/figures/{name}"
        paragraphs.append(offer(f"This figure as [PDF]({stem}.pdf), and [its data]({stem}.csv)."))
    return shown(*paragraphs)


def text(markdown: str) -> Output:
    """Text from a cell. The caption of one of the note's tables gains the links to its files."""
    table = re.match(r"\*\*Table (\d)\b", markdown)
    if not table:
        return shown(markdown)
    stem = f"@TOP@/tables/table_{table[1]}"
    files = offer(f"This table as [CSV]({stem}.csv) and as [LaTeX]({stem}.tex).")
    return shown(f'<span id="table-{table[1]}"></span>{markdown}', files)


def for_readers(output: Output, path: Path, picture_file: Path) -> Output:
    data = output.get("data", {})
    if "image/png" in data:
        return picture(output, picture_file)
    if "text/markdown" in data:
        return text(for_sphinx("".join(data["text/markdown"]), path))
    if "sliders" in "".join(data.get("text/plain", "")):
        return shown(SLIDERS)
    return output


def download_line(path: Path) -> str:
    download = f'<a href="{path.name}" download>Download this notebook</a>'
    return offer(f"{download}, and see [how to run it](@TOP@/downloads.md).")


def with_offers(opening: str, path: Path) -> str:
    if path.stem in AFTER_THE_OPENING:
        opening += f"\n\n{AFTER_THE_OPENING[path.stem]}"
    return opening.replace("\n\n", f"\n\n{download_line(path)}\n\n", 1)


def prose(markdown: str, path: Path) -> str:
    """Offer the notebook before each paragraph that names one of JupyterLab's menus."""
    paragraphs = []
    for paragraph in for_sphinx(markdown, path).split("\n\n"):
        if MENU in paragraph:
            paragraphs.append(download_line(path))
        paragraphs.append(paragraph)
    return "\n\n".join(paragraphs)


def write_notebook(path: Path, folder: Path) -> None:
    """Write the page of the notebook at `path`, and its pictures, into `folder`."""
    notebook = json.loads(path.read_text(encoding="utf-8"))
    notebook["metadata"] = {
        key: notebook["metadata"][key] for key in ("kernelspec", "language_info")
    }
    for i, cell in enumerate(notebook["cells"]):
        if cell["cell_type"] == "markdown":
            cell["source"] = prose("".join(cell["source"]), path)
            continue
        cell["outputs"] = [
            for_readers(output, path, folder / f"{path.stem}_{i}_{j}.png")
            for j, output in enumerate(cell["outputs"])
        ]
    opening = notebook["cells"][0]
    opening["source"] = with_offers(opening["source"], path)
    page = json.dumps(notebook).replace("@TOP@", from_page(path, "."))
    (folder / path.name).write_text(page, encoding="utf-8")


def write_download(path: Path, copy: Path) -> None:
    """Copy a notebook, and write it as a script too, which static/download.js can read."""
    stored = path.read_bytes()
    copy.write_bytes(stored)
    script = f"saveNotebook({json.dumps(path.name)}, {json.dumps(stored.decode())});\n"
    copy.with_name(f"{copy.name}.js").write_text(script, encoding="utf-8")
