"""The ways through the notebooks and the manual, with anchors as JupyterLab makes them."""

import json
import re
from itertools import pairwise

import pytest
from notebook_cells import LISTED, NOTEBOOKS
from oracles import ROOT
from small_runs import SMALL

MANUAL = sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("extras/**/*.md")])
PAGES = [ROOT / name for name in ("README.md", "CHANGELOG.md", "notebooks/README.md")]
MAP = ROOT / "docs/equations.md"
ERRATA = ROOT / "notebooks/checks/errata.ipynb"
FIRST_FIVE = NOTEBOOKS[:5]


def prose(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return re.sub(r"```.*?```", "", text, flags=re.S)
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
    return "\n\n".join("".join(cell["source"]) for cell in cells)


def sections(path):
    """The text under each heading, by its anchor."""
    _, *parts = re.split(r"^#+ (.*)$", prose(path), flags=re.M)
    anchors = [heading.replace(" ", "-") for heading in parts[::2]]
    return dict(zip(anchors, parts[1::2], strict=True))


def links(text, path):
    """Each link's words, file and anchor."""
    found = re.findall(r"\[([^\]]*)\]\(([\w./]*)(?:#([^)\s]+))?\)", text)
    return [(words, (path.parent / (file or path.name)).resolve(), at) for words, file, at in found]


def rows():
    """For each row of the map: its section, what it names, and its links to notebooks."""
    for section, text in sections(MAP).items():
        if section.startswith(("Section", "Beyond")):
            for line in re.findall(r"^\| .*", text, re.M)[1:]:
                name, checked = re.match(r"\| (.*?) \| .*<br>Checked in: (.*?)<br>", line).groups()
                yield section, name, links(checked, MAP)


@pytest.mark.parametrize("path", [*PAGES, *MANUAL, *NOTEBOOKS], ids=lambda p: p.name)
def test_links_lead_to_a_file_and_to_its_heading(path):
    for _, target, anchor in links(prose(path), path):
        if target.is_relative_to(ROOT / "extras") and not (ROOT / "extras").exists():
            continue
        assert target.exists(), target
        if anchor and target.suffix == ".ipynb":
            assert anchor in sections(target), (target.name, anchor)
        elif anchor:  # between pages of the manual, GitHub's form will do
            known = [re.sub(r"[^\w-]", "", heading.lower()) for heading in sections(target)]
            assert anchor.lower() in known, (target.name, anchor)


def test_each_row_of_the_map_leads_to_a_section_that_names_it_and_leads_back():
    assert len(list(rows())) > 35
    for section, name, targets in rows():
        assert targets, name
        for _, notebook, anchor in targets:
            back = links(sections(notebook)[anchor], notebook)
            named = " ".join(words for words, *target in back if target == [MAP, section])
            assert [part for part in name.split(", ") if part not in named] == [], (name, anchor)


def test_the_map_leads_to_every_erratum_and_comment():
    linked = {at for *_, targets in rows() for _, file, at in targets if file == ERRATA}
    assert linked == {anchor for anchor in sections(ERRATA) if re.match(r"\w+\.-", anchor)}


def test_the_reading_order_lists_every_notebook_once():
    present = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/[!.]*/*.ipynb")]
    assert sorted(LISTED) == sorted(present)
    assert sorted(path.stem for path in NOTEBOOKS) == sorted(SMALL)
    assert len({path.stem for path in LISTED}) == len(LISTED)


def test_each_notebook_ends_in_one_link_to_the_next():
    for path, following in pairwise([*NOTEBOOKS, MAP]):
        assert len(re.findall("^Next: ", prose(path), re.M)) == 1
        last = prose(path).splitlines()[-1]
        assert re.fullmatch(r"Next: \[[^]]+\]\(\S+\)", last)
        assert links(last, path)[0][1] == following


@pytest.mark.parametrize("page", ["README.md", "notebooks/tour.ipynb", "docs/site/index.md"])
def test_the_five_to_read_first_are_the_start_of_the_reading_order(page):
    offer = re.search(r"\*\*Read these five notebooks first.*", prose(ROOT / page), re.S)[0]
    offered = [file for _, file, _ in links(offer, ROOT / page)]
    if page.endswith(".ipynb"):
        offered.insert(0, ROOT / page)
    assert offered[:5] == FIRST_FIVE
    assert [path.stem for path in FIRST_FIVE] == [
        *("tour", "u_shape", "approximations", "when_is_it_safe", "hedging")
    ]


@pytest.mark.parametrize("path", FIRST_FIVE, ids=lambda path: path.stem)
def test_each_stop_ends_with_two_exercises_whose_solutions_ran_and_are_folded(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert [cell for cell in code if "solution" in cell["metadata"].get("tags", ())] == code[-2:]
    assert re.findall(r"^\*\*(\d)\.\*\*", sections(path)["Exercises"], re.M) == ["1", "2"]
    for solution in code[-2:]:
        (output,) = solution["outputs"]
        shown = "".join(output["data"]["text/markdown"])
        assert re.fullmatch(r"<details>.*```python\n.*show\..*```\n\n.+</details>", shown, re.S)
        assert "remove-input" in solution["metadata"]["tags"]
        assert solution["metadata"]["jupyter"] == {"source_hidden": True}
    assert "Run All Cells" in sections(path)["Exercises"]


def test_every_reference_is_cited_and_every_citation_is_listed():
    page = ROOT / "docs/references.md"
    listed = set(re.findall(r"^\*\*(.*?)\.\*\*", prose(page), re.M)) - {"The note"}
    cited = {words for p in NOTEBOOKS for words, file, _ in links(prose(p), p) if file == page}
    assert {work for work in listed if not any(work in words for words in cited)} == set()
    assert {words for words in cited if re.search(r"\(\d{4}\)", words)} <= listed
