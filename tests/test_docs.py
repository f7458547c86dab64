"""The README and the docs: their code runs, and what they point to exists."""

import ast
import inspect
import re
from importlib import import_module

import pytest
from fixtures import HAS_MARKET
from oracles import ROOT

import arithmetic_forwards as af
from arithmetic_forwards import show

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("extras/docs/*.md")]
}
PACKAGES = [af, import_module("arithmetic_forwards.market")] if HAS_MARKET else [af]
OWNERS = (*PACKAGES, af.GaussianModel, af.Paths)


def names(paths):
    return {"argvalues": sorted(paths), "ids": lambda path: path.name}


@pytest.mark.parametrize("path", **names(p for p, text in PAGES.items() if "```python" in text))
def test_the_code_prints_what_its_comments_say(path, capsys):
    code = "\n".join(re.findall(r"```python\n(.*?)```", PAGES[path], re.S))
    exec(code, {})
    promised = re.findall(r"^print\(.*  # (.*)$", code, re.M)
    assert promised
    assert capsys.readouterr().out.splitlines() == promised


def test_the_map_covers_the_note():
    text = PAGES[ROOT / "docs/equations.md"]
    places = " ".join(re.findall(r"^\| (.*?) \|", text, re.M))
    statements = [
        "Remark 4.1",
        "Remark 4.2",
        "Proposition 5.1",
        "Remark 5.2",
        "Proposition 5.3",
        "Remark 5.4",
        "Remark 6.1",
    ]
    assert [x for x in [*(f"({n})" for n in range(1, 26)), *statements] if x not in places] == []


def test_the_map_cites_tests_that_call_its_functions():
    row = r"<br>Function: (.*?)<br>Test: \[`(\w+)`\]\(\.\./((?:extras/)?tests/[\w/]+\.py)\)"
    rows = re.findall(row, PAGES[ROOT / "docs/equations.md"], re.M)
    assert len(rows) > 35
    for functions, test, file in rows:
        if file.startswith("extras/") and not HAS_MARKET:
            continue
        module = ast.parse((ROOT / file).read_text(encoding="utf-8"))
        (body,) = [node for node in module.body if getattr(node, "name", "") == f"test_{test}"]
        calls = [node.func for node in ast.walk(body) if isinstance(node, ast.Call)]
        called = {function.attr for function in calls if isinstance(function, ast.Attribute)}
        named = {*re.findall(r"`(?:\w+\.)?(\w+)[`(]", functions)} - {*af.ESTIMATORS}
        assert named or functions == "none: the notebook has it", test
        assert named <= called, test
        assert all(any(hasattr(owner, name) for owner in OWNERS) for name in named), test


def test_the_reference_lists_every_public_name():
    text = PAGES[ROOT / "docs/reference.md"]
    public = [name for package in (*PACKAGES, show) for name in package.__all__]
    assert [name for name in public if not re.search(rf"`(show\.)?{name}\b", text)] == []


def test_the_reference_gives_each_functions_true_arguments():
    text = PAGES[ROOT / "docs/reference.md"]
    checked = 0
    for name, arguments in re.findall(r"`(\w+)\(([^`]*)\)`", text):
        function = getattr(af, name, None) or getattr(PACKAGES[-1], name, None)
        if function is None:
            continue
        listed = re.findall(r"(?:^|, )\*?(\w+)", arguments)
        true = inspect.signature(function).parameters
        assert [argument for argument in true if argument in listed] == listed, name
        checked += 1
    assert checked > 25
