"""What static/search.js looks through: each section, and each thing that the note names.

Sphinx's own search drops numbers, so it cannot tell Table 1 from Table 2. It also fetches its
excerpts, which a `file:` address forbids.
"""

import copy
import re
from collections.abc import Iterator

from bs4 import BeautifulSoup, Tag

from formulas import plain, tex_of

Entry = dict[str, str | list[str]]
NOT_TEXT = ".headerlink, .offer, summary, script, style, template, #tool, .toctree-wrapper"
SOLUTIONS = ".tag_solution"
IN_THE_SIDEBAR = ".bd-docs-nav li.current > a"


def words(element: Tag) -> str:
    return " ".join(element.get_text().split())


def readable(page: BeautifulSoup) -> Tag:
    """A copy of the page's article, with formulas as plain text and no controls or solutions."""
    article = copy.copy(page.select("article")[0])
    for element in article.select(f"{NOT_TEXT}, {SOLUTIONS}"):
        element.extract()
    for formula in article.select(".math"):
        formula.string = plain(tex_of(formula))
    for gap in article.select("td, th, br"):
        gap.insert_after(" ")
    return article


def names(element: Tag) -> list[str]:
    return str(element["data-names"]).split("|") if element.has_attr("data-names") else []


def named_text(element: Tag) -> str:
    """The excerpt for a panel, a table's caption, a listed erratum or a row of the map."""
    if element.name == "tr":
        return " ".join(words(cell) for cell in element.select("td")[1:])
    if "panel" in element.get_attribute_list("class"):
        return str(element.find_all_next("img")[0]["alt"])
    return words(element)


def entries(page: BeautifulSoup, address: str) -> Iterator[Entry]:
    article = readable(page)
    title = words(article.select("h1")[0])
    for element in article.select("[data-names]:not(section)"):
        yield {
            "address": f"{address}#{element['id']}",
            "page": title,
            "heading": names(element)[0],
            "names": names(element),
            "text": named_text(element),
            "code": "",
        }
        element.extract()

    # Each section leaves the article before the one that holds it is read.
    sections: list[Entry] = []
    for section in reversed(article.select("section")):
        section.extract()
        heading = section.select("h1, h2, h3, h4")[0].extract()
        code = " ".join(block.extract().get_text() for block in section.select("pre"))
        own_names = names(section)
        if heading.name == "h1":
            own_names += [words(link) for link in page.select(IN_THE_SIDEBAR)]
        entry: Entry = {
            "address": address if heading.name == "h1" else f"{address}#{section['id']}",
            "page": title,
            "heading": words(heading),
            "names": own_names,
            "text": words(section),
            "code": " ".join(sorted(set(re.findall(r"[^\W\d]\w\w+", code)))),
        }
        sections.append(entry)
    yield from reversed(sections)
