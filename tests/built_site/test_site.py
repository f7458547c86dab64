"""The site's files: its links, what it offers, its pictures and what it bundles."""

import json
import re
import runpy
import zipfile
from urllib.parse import unquote, urlsplit

import pytest
from built import NOTEBOOKS, PAGES, SITE, STORED, soup
from oracles import ROOT


def target(page, link):
    path = unquote(urlsplit(link["href"]).path)
    return ((SITE / page).parent / path).resolve() if path else SITE / page


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_to_its_file_and_its_section(page):
    for link in soup(page).select("a[href]"):
        address = urlsplit(link["href"])
        if address.scheme:
            assert address.scheme == "https", link
            continue
        assert target(page, link).is_file(), link
        assert target(page, link).is_relative_to(SITE.resolve()), link
        if address.fragment:
            assert soup(target(page, link)).find(id=address.fragment), link


def test_the_front_page_offers_the_first_five_notebooks_first():
    links = [link["href"] for link in soup("index.html").select("article a[href^='notebooks']")]
    assert links[:5] == NOTEBOOKS[:5]


def test_the_front_page_has_the_readmes_opening_and_sizes_and_leads_to_the_two_tables():
    front, readme = (soup(page).article for page in ("index.html", "README.html"))
    assert front.p == readme.p
    assert front.table == readme.table
    assert "@" not in front.get_text()
    for number in (1, 2):
        assert front.select(f"a[href='notebooks/note/approximations.html#table-{number}']")


@pytest.mark.parametrize("page", PAGES)
def test_a_page_with_a_contents_button_has_contents(page):
    if soup(page).select("button.secondary-toggle"):
        assert soup(page).select("#pst-secondary-sidebar a[href^='#']")


def test_a_paragraph_that_names_a_menu_of_jupyterlab_follows_a_link_to_the_notebook():
    found = [p for page in NOTEBOOKS for p in soup(page).select("article p") if "▸" in p.text]
    assert len(found) >= 5
    for paragraph in found:
        assert paragraph.find_previous_sibling().select("a[download][href$='.ipynb']")


def test_the_sidebar_follows_the_reading_order():
    links = [link["href"] for link in soup("index.html").select(".bd-docs-nav a")]
    assert [link for link in links if link in NOTEBOOKS] == NOTEBOOKS


@pytest.mark.parametrize(
    "page", ["index.html", "notebooks/tour.html", "notebooks/beyond/when_is_it_safe.html"]
)
def test_the_calculator_is_one_click_away(page):
    assert soup(page).select("article a[href$='calculator.html']")


def test_the_readme_has_its_own_title():
    assert soup("README.html").title.get_text().startswith("Installing and running")


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_a_notebooks_page_offers_the_notebook_as_it_is_stored(page):
    (file,) = {target(page, link) for link in soup(page).select("a[download][href$='.ipynb']")}
    assert file.read_bytes() == (ROOT / page).with_suffix(".ipynb").read_bytes()


def test_the_install_line_names_the_wheel_that_the_page_offers():
    (link,) = soup("downloads.html").select("a[href$='.whl']")
    assert link["href"] in soup("downloads.html").select_one("article pre").get_text()
    files = zipfile.ZipFile(SITE / link["href"]).namelist()
    assert "arithmetic_forwards/market/__init__.py" in files


@pytest.mark.parametrize("number", [1, 2])
def test_the_notes_tables_have_their_files_beside_them(number):
    page = "notebooks/note/approximations.html"
    links = soup(page).find(id=f"table-{number}").find_next_sibling().select("a")
    stored = [ROOT / f"tables/table_{number}.{kind}" for kind in ("csv", "tex")]
    assert [target(page, link).read_bytes() for link in links] == [p.read_bytes() for p in stored]


def test_each_figures_pdf_and_data_and_the_report_are_one_click_away():
    linked = {a["href"].split("/")[-1] for page in NOTEBOOKS for a in soup(page).select("a[href]")}
    files = {path.name for path in ROOT.glob("figures/**/*.*") if path.suffix != ".png"}
    assert files - linked == set()
    assert soup("index.html").select("a[href='example/report.html']")


def test_the_repository_is_linked_only_when_a_workflow_names_it(monkeypatch):
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://forge.example")
    monkeypatch.setenv("GITHUB_REPOSITORY", "owner/name")
    settings = runpy.run_path(ROOT / "docs/site/conf.py")
    assert settings["html_theme_options"]["repository_url"] == "https://forge.example/owner/name"
    assert "(https://forge.example/owner/name)" in settings["myst_substitutions"]["repository"]

    monkeypatch.delenv("GITHUB_REPOSITORY")
    settings = runpy.run_path(ROOT / "docs/site/conf.py")
    assert "repository_url" not in settings["html_theme_options"]
    assert settings["myst_substitutions"]["repository"] == ""


def test_each_of_the_notes_panels_says_which_it_is():
    captions = [caption for page in NOTEBOOKS for caption in soup(page).select("p.panel")]
    names = [caption.strong.get_text().removeprefix("Figure ") for caption in captions]
    assert names == ["4a", "4b", "4c", "1a", "1b", "2a", "2b", "2c", "3a", "3b"]
    for name, caption in zip(names, captions, strict=True):
        assert f"/figure_{name}_" in caption.find_next("a")["href"]


def test_each_picture_is_described_in_words():
    pictures = [picture for page in PAGES for picture in soup(page).select("article img")]
    assert len(pictures) > 40
    for picture in pictures:
        assert len(picture["alt"].split()) > 10, picture
        assert not re.search(r"\.png|[\\$]", picture["alt"]), picture


def test_pictures_toml_describes_each_figure_and_no_other():
    described = re.findall(r"^(\w+) =", (ROOT / "docs/site/pictures.toml").read_text("utf-8"), re.M)
    names = {re.sub(r"^(figure_\d).*", r"\1", path.stem) for path in ROOT.glob("figures/**/*.png")}
    assert set(described) == names


def test_a_link_back_to_the_map_leads_to_the_row_that_it_names():
    links = [a for page in NOTEBOOKS for a in soup(page).select("a[href*='equations.html#']")]
    links = [
        link for link in links if re.search("In the note:|Our result:", link.parent.get_text())
    ]
    assert len(links) > 50
    for link in links:
        row = soup("docs/equations.html").find(id=link["href"].split("#")[1])
        assert row.name == "tr", link
        assert link.get_text() in row.td.get_text().strip().split(", "), link


def test_plotting_is_folded_and_the_mathematics_is_not():
    for page in NOTEBOOKS:
        for code in soup(page).select(".cell_input"):
            if "show.canvas(" in code.get_text():
                assert code.find_parent("details"), (page, code.get_text())
    first = soup("notebooks/checks/gaussian_hjm.html").find(string="GaussianHJM")
    assert not first.find_parent("details")


def test_each_solution_is_folded_with_its_output():
    cells = [c for p in STORED for c in json.loads(p.read_bytes())["cells"]]
    stored = [cell for cell in cells if "solution" in cell["metadata"].get("tags", [])]
    shown = [cell for page in NOTEBOOKS for cell in soup(page).select(".tag_solution")]
    assert len(shown) == len(stored) > 0
    for cell in shown:
        assert "Show the solution" in cell.select_one("details:not([open]) summary").get_text()
        assert cell.select_one("details pre")
        assert cell.get_text().split() == cell.select_one("details").get_text().split()


def test_there_is_no_general_index():
    assert [page for page in PAGES if "genindex" in page + str(soup(page))] == []


def test_mathjax_is_small_and_has_its_licence():
    files = [path for path in (SITE / "_static/mathjax").rglob("*") if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 2e6
    assert "Apache License" in (SITE / "_static/mathjax/LICENSE").read_text()


def test_each_licence_is_listed_and_whole():
    listed = {SITE / link["href"] for link in soup("licences.html").select("article td a")}
    assert listed == set(SITE.glob("licences/*"))
    for path in listed:
        assert "WARRANT" in path.read_text(encoding="utf-8").upper(), path
