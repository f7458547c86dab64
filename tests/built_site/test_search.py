"""The search finds things by the note's names, and its excerpts are plain prose."""

import json
import re
from urllib.parse import urlencode

import pytest
from built import PHONE, SITE, soup
from playwright.sync_api import expect

FIRST = {
    "Figure 4c": "notebooks/note/u_shape.html#figure-4c",
    "fig. 2(b)": "notebooks/note/convergence.html#figure-2b",
    "Figure 3": "notebooks/note/relative_errors.html#figure-3a",
    "Table 1": "notebooks/note/approximations.html#table-1",
    "Table 2": "notebooks/note/approximations.html#table-2",
    "erratum 7": "notebooks/checks/errata.html#remark-6-1-needs-a-random-integral",
    "erratum 1": "notebooks/checks/errata.html#one-inverse-too-many-in-equation-9",
    "erratum 11": "notebooks/checks/errata.html#erratum-11",
    "equation 8": "docs/equations.html#equation-8",
    "eq 13": "docs/equations.html#equation-12",
    "(25)": "docs/equations.html#equation-25",
    "Proposition 5.3": "docs/equations.html#proposition-5-3",
    "installing": "README.html",
    "calculator": "calculator.html",
    "U shape": "notebooks/note/u_shape.html",
    "hedge": "notebooks/beyond/hedging.html",
    "Takada": "notebooks/checks/takada.html",
    "caplet": "notebooks/beyond/caplets.html",
    "caplets": "notebooks/beyond/caplets.html",
    "SABR": "notebooks/beyond/caplets.html",
    "one point": "notebooks/beyond/one_point.html",
}


def index():
    text = (SITE / "searchindex.js").read_text(encoding="utf-8")
    return json.loads(text[text.index("[") : text.rindex(";")])


def test_a_name_brings_up_its_place_first(visit, either):
    page = visit("search.html", top=either)
    for query, address in FIRST.items():
        page.goto(f"{either}/search.html?{urlencode({'q': query})}")
        first = page.locator("ul.search li").first
        assert first.locator("a").get_attribute("href") == address, query
        assert len(first.locator("p").inner_text()) > 30, query


def test_a_name_in_the_sidebar_finds_its_page_first(visit):
    page = visit("search.html")
    links = soup("index.html").select(".bd-docs-nav li > a")
    assert len(links) > 30
    for link in links:
        page.goto(f"{SITE.as_uri()}/search.html?{urlencode({'q': link.get_text()})}")
        assert page.locator("ul.search li a").first.get_attribute("href") == link["href"]


def test_each_word_of_a_title_finds_first_a_page_whose_title_has_it(visit):
    titles = {e["address"]: " ".join([e["heading"], *e["names"]]).lower() for e in index()}
    titles = {address: title for address, title in titles.items() if "#" not in address}
    words = {word for title in titles.values() for word in re.findall(r"[a-z]{7,}", title)}
    assert len(words) > 30
    page = visit("search.html")
    for word in sorted(words):
        page.goto(f"{SITE.as_uri()}/search.html?q={word}")
        first = page.locator("ul.search li a").first.get_attribute("href")
        assert word[:4] in titles.get(first, ""), (word, first)


def test_a_language_finds_the_porting_guide(visit):
    page = visit(f"search.html?{urlencode({'q': 'C++'})}")
    assert page.locator("ul.search li a").first.get_attribute("href") == "docs/porting.html"
    expect(page.locator("ul.search mark").first).to_have_text("C++")


def test_no_entry_gives_a_solution_away():
    exercises = [entry for entry in index() if entry["heading"] == "Exercises"]
    assert len(exercises) == 5
    for entry in exercises:
        results = soup(entry["address"].partition("#")[0]).select(".tag_solution details > p")
        assert results
        assert entry["code"] == ""
        for result in results:
            assert result.get_text()[:14] not in entry["text"]


def test_every_equation_and_erratum_has_one_place():
    names = [name for entry in index() for name in entry["names"]]
    wanted = [f"Equation {n}" for n in range(1, 26)] + [f"Erratum {n}" for n in range(1, 16)]
    assert [name for name in wanted if names.count(name) != 1] == []


def test_each_entry_leads_somewhere_and_has_no_tex_or_menu_text():
    for entry in index():
        page, _, anchor = entry["address"].partition("#")
        assert not anchor or soup(page).find(id=anchor), entry["address"]
        if page.startswith("notebooks/"):  # the manual quotes some TeX on purpose
            assert not re.search(r"\\[a-zA-Z(\[]|[_^]\{", entry["text"]), entry
        assert not re.search("Show the code|Download this|Skip to|Contents", entry["text"]), entry


def test_on_a_phone_a_typed_word_is_found_and_marked(visit):
    page = visit("index.html", PHONE)
    page.locator("button.search-button__button:visible").first.click()
    page.keyboard.type("Hagan\n")
    expect(page.locator("ul.search").get_by_text("Can caplets give").first).to_be_visible()
    expect(page.locator("ul.search mark").first).to_have_text("Hagan")


@pytest.mark.parametrize("query", ["zzzz", "<b>zzzz</b>", "(", "constructor zzzz"])
def test_a_query_that_finds_nothing_says_so(visit, query):
    page = visit(f"search.html?{urlencode({'q': query})}")
    expect(page.get_by_role("status")).to_contain_text("Nothing")
    assert page.locator("article b").count() == 0
