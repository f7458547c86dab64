"""Build build/site from the manual, and from the notebooks as they are stored. None is run.

`gather` lays out Sphinx's sources, Sphinx writes the pages, and `finish` edits them.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bs4 import BeautifulSoup

import bundled
import calculator
import formulas
import names
import search
from addresses import ROOT, SITE, for_sphinx, place
from arithmetic_forwards.cli.catalogue import reading_order
from notebook_pages import REPORT, write_download, write_notebook

MANUAL = (
    "README.md",
    "CHANGELOG.md",
    "notebooks/README.md",
    "docs/*.md",
    "docs/site/*.md",
    "extras/README.md",
    "extras/docs/*.md",
)
NOTEBOOKS = reading_order(ROOT / "notebooks")
# Pages link to these files, and Sphinx offers the ones that are linked as downloads.
LINKED = (
    "figures/**/*.*",
    "tables/**/*.*",
    "tests/**/*.py",
    "extras/tests/**/*.py",
    "docs/site/static/forwards.js",
    "LICENSE",
    "CITATION.cff",
)


def run(module: str, *arguments: str | Path, folder: Path = ROOT) -> None:
    command = [sys.executable, "-m", module, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stderr}The site was not built: {module} failed.")


def contents() -> str:
    """The sidebar's notebooks, with the headings, names and order of their list."""
    listing = (ROOT / "notebooks/README.md").read_text(encoding="utf-8")
    trees = []
    for section in listing.split("\n## ")[1:]:
        links = re.findall(r"\[(.*?)\]\((\S+)\.ipynb\)", section)
        entries = [f"{words} <notebooks/{page}>" for words, page in links]
        options = [":hidden:", f":caption: {section.splitlines()[0]}"]
        trees.append("\n".join(["```{toctree}", *options, "", *entries, "```"]))
    return "\n\n".join(trees)


def front_page(text: str) -> str:
    """Fill the front page with the README's opening, and with the sections that it names."""
    readme = ROOT / "README.md"
    opening, *sections = for_sphinx(readme.read_text(encoding="utf-8"), readme).split("\n## ")
    for section in sections:
        text = text.replace(f"@README: {section.splitlines()[0]}@", f"## {section}")
    before_the_commands = opening.split("```")[0]
    return text.replace("@OPENING@", before_the_commands).replace("@CONTENTS@", contents())


def manual_page(path: Path, wheel: str) -> str:
    text = for_sphinx(path.read_text(encoding="utf-8"), path)
    match place(path):
        case "README.md":
            return re.sub(r"\A# .*", "# Installing and running", text)
        case "docs/book.md":
            title, first, rest = text.split("\n\n", 2)
            return "\n\n".join([title, first, REPORT.replace("@TOP@", ".."), rest])
        case "index.md":
            return front_page(text)
        case "downloads.md":
            links = [f'- <a href="{place(n)}" download>{n.name}</a>' for n in NOTEBOOKS]
            return text.replace("@WHEEL@", wheel).replace("@NOTEBOOKS@", "\n".join(links))
        case _:
            return text


def tables_page() -> str:
    paths = [*sorted(ROOT.glob("tables/*.*")), *sorted(ROOT.glob("tables/*/*.*"))]
    links = [f"- [{path.relative_to(ROOT / 'tables')}]({place(path)})" for path in paths]
    opening = "The note's tables come first, and then those of each notebook."
    return "\n".join(["# The tables as files", "", opening, "", *links])


def gather(source: Path, wheel: str) -> None:
    """Lay out the pages, and the files that they link to."""

    def destination(path: Path) -> Path:
        copy = source / place(path)
        copy.parent.mkdir(parents=True, exist_ok=True)
        return copy

    for pattern in MANUAL:
        for path in ROOT.glob(pattern):
            destination(path).write_text(manual_page(path, wheel), encoding="utf-8")
    for path in NOTEBOOKS:
        write_notebook(path, destination(path).parent)
    for pattern in LINKED:
        for path in ROOT.glob(pattern):
            shutil.copy(path, destination(path))
    (source / "tables.md").write_text(tables_page(), encoding="utf-8")
    (source / "calculator_form.html").write_text(calculator.form(), encoding="utf-8")


def finish(site: Path) -> None:
    """Name what the note names, write the search's index, and let formulas break."""
    pages = {
        path.relative_to(site).as_posix(): BeautifulSoup(path.read_bytes(), "html.parser")
        for path in sorted(site.rglob("*.html"))
    }
    rows = names.name_rows(pages[names.MAP])
    names.name_errata(pages[names.ERRATA])
    index: list[search.Entry] = []
    for address, page in pages.items():
        names.name_figures_and_tables(page)
        names.link_to_rows(page, rows)
        if page.select("article section"):
            index.extend(search.entries(page, address))
        formulas.allow_breaks(page)
        bundled.drop_unused_scripts(page)
        (site / address).write_text(str(page), encoding="utf-8")
    script_text = f"globalThis.SEARCH_INDEX = {json.dumps(index)};\n"
    (site / "searchindex.js").write_text(script_text, encoding="utf-8")


def build(out: Path) -> None:
    """Replace `out` with the site, unless there is a warning."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        site = folder / "site"
        run("hatchling", "build", "--target=wheel", "--directory", site)
        (wheel,) = site.glob("*.whl")
        gather(folder / "source", wheel.name)
        options = ["--quiet", "--fail-on-warning", "--doctree-dir=doctrees"]
        run("sphinx", *options, "--conf-dir", SITE, "source", site, folder=folder)
        bundled.keep_what_is_used(site / "_static")
        bundled.write_licences(site)
        finish(site)
        run("arithmetic_forwards", "book", "--out=site/example", folder=folder)
        for path in NOTEBOOKS:
            write_download(path, site / place(path))
        shutil.rmtree(out, ignore_errors=True)
        shutil.copytree(site, out)
    print(f"Open {out.relative_to(ROOT) / 'index.html'}")


if __name__ == "__main__":
    build(ROOT / "build/site")
