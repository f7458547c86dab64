"""Where each file of the checkout lies on the site, and links rewritten to match."""

import posixpath
import re
from pathlib import Path

SITE = Path(__file__).resolve().parent
ROOT = SITE.parents[1]
# The site's own pages lie at its top, and the extra's manual beside the rest of the manual.
MOVED = {"docs/site/": "", "extras/docs/": "docs/"}
LINK = re.compile(r"\]\(([\w./-]*)(?:#([^)\s]+))?\)")


def place(path: Path) -> str:
    """The name of a file of the checkout among Sphinx's sources."""
    name = path.resolve().relative_to(ROOT).as_posix()
    for old, new in MOVED.items():
        if name.startswith(old):
            return new + name.removeprefix(old)
    return name


def from_page(page: Path, target: str) -> str:
    """The link from a page of the checkout to a file that is named from the top of the site."""
    return posixpath.relpath(target, posixpath.dirname(place(page)) or ".")


def slug(heading: str) -> str:
    """A heading's anchor. JupyterLab's form of it and GitHub's both lead to this one."""
    return "-".join(re.findall(r"\w+", re.sub("['.]", "", heading.lower())))


def as_words(test: re.Match[str]) -> str:
    """A link to a test, with spaces in its name so that a narrow column can hold it."""
    return f"[{test[1].replace('_', ' ')}]({test[2]})"


def for_sphinx(markdown: str, page: Path) -> str:
    """A page's text with links, anchors and languages of code as Sphinx knows them."""

    def moved(link: re.Match[str]) -> str:
        file, anchor = link.groups()
        if file:
            file = from_page(page, place(page.parent / file))
        return f"]({file}#{slug(anchor)})" if anchor else f"]({file})"

    text = re.sub(r"\[`(\w+)`\]\((\.\./(?:extras/)?tests/\S+?)\)", as_words, markdown)
    return LINK.sub(moved, text).replace("```csv", "```text")
