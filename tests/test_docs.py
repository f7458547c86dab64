"""The README and the docs: their code runs, and what they point to exists."""

import ast
import inspect
import re
from importlib import import_module

import numpy as np
import oracles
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


def adjustment_by_quadrature(start, days, step=1):
    """The README's case, in bp. With a step, one day stands for that many around it."""
    vol = oracles.sigma_P([0.03], [0.01])
    fixings = start + np.arange(step // 2, days - 1, step) / 360  # the last day is paid on time
    log_gamma = [oracles.log_gamma(vol, u, u + 1 / 360, start + days / 360) for u in fixings]
    return -1e4 * 360 * np.exp(0.04 / 360) * np.sum(np.expm1(log_gamma)) * step / days


def test_the_readmes_sizes_are_those_of_quadrature():
    text = PAGES[ROOT / "README.md"]
    rows = re.findall(r"^\| (\d+) years? \| (.*) \|$", text, re.M)
    assert len(rows) == 4
    for years, cells in rows:
        sizes = [adjustment_by_quadrature(int(years), days) for days in (30, 90, 360)]
        rule_of_thumb = 0.25 * (int(years) + 0.25 / 3) / 2
        assert cells.split(" | ") == [f"{size:.2f}" for size in (*sizes, rule_of_thumb)]
    assert f"the rule gives {0.25 * (5 + 0.25 / 3) / 2:.2f} bp" in text

    starts = np.arange(120) / 4
    sizes = [adjustment_by_quadrature(start, 90, step=15) for start in starts]
    dollars = 1e8 * 0.25 * 1e-4 * np.exp(-0.04 * (starts + 0.25)) @ sizes
    assert f"by about ${round(dollars, -4):,.0f}." in text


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
    row = r"(?:<br>Function: (.*?))?<br>Test: \[`(\w+)`\]\(\.\./((?:extras/)?tests/[\w/]+\.py)\)"
    rows = re.findall(row, PAGES[ROOT / "docs/equations.md"], re.M)
    assert len(rows) > 35
    of_the_note = PAGES[ROOT / "docs/equations.md"].split("## Beyond the note")[0]
    assert of_the_note.count("<br>Function: ") == of_the_note.count("<br>Test: ")
    for functions, test, file in rows:
        if file.startswith("extras/") and not HAS_MARKET:
            continue
        module = ast.parse((ROOT / file).read_text(encoding="utf-8"))
        (body,) = [node for node in module.body if getattr(node, "name", "") == f"test_{test}"]
        calls = [node.func for node in ast.walk(body) if isinstance(node, ast.Call)]
        called = {function.attr for function in calls if isinstance(function, ast.Attribute)}
        named = {*re.findall(r"`(?:\w+\.)?(\w+)[`(]", functions)} - {*af.ESTIMATORS}
        assert named or not functions, test
        assert named <= called, test
        assert all(any(hasattr(owner, name) for owner in OWNERS) for name in named), test


@pytest.mark.parametrize(
    "call",
    [
        "HullWhite(0.03, 0.8)",
        "G2pp(0.1, 0.01, 0.3, 0.008, -0.7)",
        "Period.daily(90, 180)",
        "Period([10, 10.25])",
        "DiscountCurve([30, 90, 180], [0.997, 0.99, 0.98])",
    ],
)
def test_what_the_reference_says_is_refused_is(call):
    assert re.search(rf"`{re.escape(call)}`[^.]* is refused", PAGES[ROOT / "docs/reference.md"])
    with pytest.raises(ValueError, match=r"years|decimal|order|daily"):
        eval(call, vars(af))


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
        listed = re.findall(r"(?:^|, )\*?([A-Za-z]\w*)", arguments)
        true = inspect.signature(function).parameters
        assert [argument for argument in true if argument in listed] == listed, name
        checked += 1
    assert checked > 25
