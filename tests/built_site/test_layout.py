"""Nothing is cut, on a wide screen or on a phone, and the page's controls work."""

import re

import pytest
from built import PAGES, PHONE, WIDE, settle
from notebook_cells import notebook
from playwright.sync_api import expect

STATES = [
    "calculator.html?sigma=0.09&a=0.71&eta=0.06&b=0.26&rho=0.63&rate=0.05&start=1&length=0.5",
    "search.html?q=forward",
]
UNFOLD = """async () => {
    for (const fold of document.querySelectorAll("article details")) fold.open = true;
    for (const frame of [1, 2]) await new Promise(requestAnimationFrame);
}"""
# Each box that hides some of its content, and each thing that sticks out of the article
CUT = """() => {
    const article = document.querySelector("article");
    const edge = article.getBoundingClientRect().right + 1;
    const cut = [];
    function walk(element) {
        if (element.matches("mjx-math, mjx-assistive-mml, svg, input")) return;
        const hides = getComputedStyle(element).overflowX !== "visible";
        const isCut = hides && element.scrollWidth > element.clientWidth + 1;
        if (isCut || element.getBoundingClientRect().right > edge) {
            cut.push({
                formula: element.matches(".formula, .math, .pieces"),
                says: getComputedStyle(element, "::before").content,
                text: element.textContent.trim().replace(/\\s+/g, " ").slice(0, 80),
            });
        } else {
            for (const child of element.children) walk(child);
        }
    }
    walk(article);
    return cut;
}"""
SMALLEST_TEXT = """() => {
    const texts = [...document.querySelectorAll("article :is(td, pre, .formula)")];
    return Math.min(16, ...texts.map((text) => parseFloat(getComputedStyle(text).fontSize)));
}"""


def assert_whole(page):
    formulas = page.locator("article .math").count()
    assert page.locator("article .math mjx-container").count() == formulas
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


@pytest.mark.parametrize("address", [*PAGES, *STATES])
def test_on_a_wide_screen_everything_fits(visit, served, address):
    page = visit(address, WIDE, served)
    page.evaluate(UNFOLD)
    assert_whole(page)
    assert page.evaluate(CUT) == []
    assert page.evaluate(SMALLEST_TEXT) >= 12


@pytest.mark.parametrize("address", [*PAGES, *STATES])
def test_on_a_phone_formulas_fit_and_what_scrolls_says_so(visit, address):
    page = visit(address, PHONE)
    page.evaluate(UNFOLD)
    assert_whole(page)
    for cut in page.evaluate(CUT):
        assert not cut["formula"], cut
        assert "Scroll" in cut["says"], cut
    assert page.evaluate(SMALLEST_TEXT) >= 10


def test_the_measure_sees_a_table_that_is_cut(visit):
    page = visit("licences.html")
    page.evaluate("document.querySelector('article table').style.minWidth = '2000px'")
    assert len(page.evaluate(CUT)) == 1


def test_on_a_phone_the_notes_tables_and_the_map_show_every_column(visit):
    page = visit("notebooks/note/approximations.html", PHONE)
    for number in (1, 2):
        box = page.locator(f"#table-{number} ~ div table").first.bounding_box()
        assert box["x"] + box["width"] <= PHONE["width"]
    assert visit("docs/equations.html", PHONE).evaluate(CUT) == []


def test_a_page_fits_again_when_the_phone_is_turned(visit):
    page = visit("notebooks/note/approximations.html", PHONE)
    assert page.locator(".scrolls").count() > 0
    page.set_viewport_size(WIDE)
    expect(page.locator(".scrolls")).to_have_count(0)


def test_on_a_phone_the_menu_leads_to_a_page_and_the_contents_close_after_a_tap(visit):
    page = visit("index.html", PHONE, has_touch=True)
    page.locator("button.primary-toggle:visible").tap()
    page.get_by_role("link", name="Errata", exact=True).tap()
    page.wait_for_url("**/errata.html")
    settle(page)
    page.locator("button.secondary-toggle:visible").tap()
    link = page.locator("dialog[open] a[href^='#']:visible").last
    anchor = link.get_attribute("href")
    link.tap()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator(f"{anchor} > h2")).to_be_in_viewport()


def test_on_a_phone_the_calculators_contents_open(visit):
    page = visit("calculator.html", PHONE, has_touch=True)
    page.locator("button.secondary-toggle:visible").tap()
    page.locator("dialog[open]").get_by_role("link", name="What it computes").tap()
    expect(page.get_by_role("heading", name="What it computes")).to_be_in_viewport()


@pytest.mark.parametrize("viewport", [WIDE, PHONE], ids=["wide", "phone"])
def test_a_link_back_to_the_map_lands_on_the_equations_row(visit, viewport):
    page = visit("notebooks/checks/takada.html", viewport)
    page.get_by_role("link", name="(25)", exact=True).first.click()
    page.wait_for_url("**/equations.html#*")
    settle(page)
    row = page.locator("tr:target")
    expect(row).to_contain_text(re.compile(r"^\s*\(25\)"))
    expect(row).to_be_in_viewport(ratio=0.99)
    assert 40 < row.bounding_box()["y"] < 200


def test_the_copy_button_copies_the_code(visit, served):
    page = visit("downloads.html", top=served, permissions=["clipboard-read", "clipboard-write"])
    page.locator("button.copybtn").first.click()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied == page.locator("article pre").first.text_content().strip()
    assert copied.startswith("pip install")


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("notebooks/note/u_shape.html", "Download this notebook"),
        ("downloads.html", "u_shape.ipynb"),
    ],
)
def test_a_click_saves_a_notebook_under_its_name(visit, either, address, words):
    page = visit(address, top=either)
    with page.expect_download() as download:
        page.get_by_role("link", name=words).last.click()
    assert download.value.suggested_filename == "u_shape.ipynb"
    assert download.value.path().read_bytes() == notebook("u_shape").read_bytes()


def test_on_a_phone_the_calculators_tables_fit_as_their_numbers_grow(visit):
    page = visit("calculator.html", PHONE)
    page.get_by_role("button", name="Table 2, row 5").click()
    for notional in "1e14", "1e8":
        page.locator("#notional").fill(notional)
        cuts = page.evaluate(CUT)
        assert all("Scroll" in cut["says"] for cut in cuts), cuts
    assert not any("Method" in cut["text"] for cut in cuts)


def test_one_click_shows_a_solutions_code_and_result(visit):
    solution = visit("notebooks/tour.html").locator(".tag_solution").first
    parts = solution.locator("pre"), solution.locator("table")
    for part in parts:
        expect(part).to_be_hidden()
    solution.get_by_text("Show the solution").click()
    for part in parts:
        expect(part).to_be_visible()
