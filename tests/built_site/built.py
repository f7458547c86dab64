"""The site that `make site` has built. `.ci/site` runs the tests in this folder."""

import functools

from bs4 import BeautifulSoup
from notebook_cells import NOTEBOOKS as STORED
from oracles import ROOT

SITE = ROOT / "build/site"
NOTEBOOKS = [path.relative_to(ROOT).with_suffix(".html").as_posix() for path in STORED]
PAGES = sorted(
    path.relative_to(SITE).as_posix() for path in SITE.rglob("*.html") if path.name != "report.html"
)
assert set(NOTEBOOKS) < set(PAGES), "Run make site first."
WIDE = {"width": 1280, "height": 800}
PHONE = {"width": 390, "height": 800}


@functools.cache
def soup(path):
    return BeautifulSoup((SITE / path).read_text(encoding="utf-8"), "html.parser")


def settle(page):
    """Wait until the formulas are set and the page is laid out."""
    page.wait_for_selector("html[data-fitted]", state="attached")
