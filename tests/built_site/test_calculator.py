"""The calculator's page. tests/end_to_end/test_javascript.py tests its formulas."""

from urllib.parse import urlencode

import numpy as np
import pytest
from built import PHONE, WIDE
from playwright.sync_api import expect

import arithmetic_forwards as af
from arithmetic_forwards import published

METHODS = ("exact", "unweighted", "linear", "piecewise", "one_point")
HULL_WHITE = {"sigma": 0.02, "a": 0.1, "rate": 0.05, "start": 1, "length": 0.5}
G2PP = HULL_WHITE | {"eta": 0.013, "b": -0.02, "rho": -0.7, "rate": -0.004}


def address(case):
    return f"calculator.html?{urlencode(case)}"


def shown(page):
    values = {m: page.locator(f"output#{m}").get_attribute("data-value") for m in METHODS}
    return {method: float(value) for method, value in values.items() if value is not None}


def expected(case, methods=METHODS):
    if "eta" in case:
        model = published.model(case[name] for name in published.PARAMETERS)
    else:
        model = af.HullWhite(case["a"], case["sigma"])
    period = af.Period.daily(case["start"], case["start"] + case["length"])
    setting = model, af.FlatCurve(case["rate"]), period
    forwards = {method: af.arithmetic_forward(*setting, method) for method in methods}
    return pytest.approx(forwards, rel=0, abs=1e-12)


def assert_no_result(page, field):
    expect(page.locator(f"#{field}-field .problem")).to_be_visible()
    expect(page.locator(f"#{field}")).to_have_attribute("aria-invalid", "true")
    assert shown(page) == {}
    assert page.locator("#tool polyline").count() == 0
    assert not any(map(str.isdigit, page.locator(".numbers").inner_text()))
    assert "arithmetic_forward" not in page.locator("#python").inner_text()


@pytest.mark.parametrize("case", [HULL_WHITE, G2PP], ids=["Hull-White", "G2++"])
def test_the_address_gives_the_packages_forwards(visit, either, case):
    assert shown(visit(address(case), top=either)) == expected(case)


@pytest.mark.parametrize("case", [HULL_WHITE | {"start": 1 / 12}, G2PP, G2PP | {"rate": 0}])
def test_the_python_on_the_page_prints_the_same_numbers(visit, capsys, case):
    page = visit(address(case))
    exec(page.locator("#python pre").text_content(), {})
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    printed = {method: float(value) for method, value in lines}
    assert len(printed) >= 3
    assert shown(page) == pytest.approx(printed, rel=0, abs=1e-12)


def test_typed_inputs_can_be_sent_as_a_link(visit, either):
    page = visit("calculator.html", top=either)
    page.get_by_label("G2++").check()
    for name, value in G2PP.items():
        page.locator(f"#{name}").fill(str(value))
    assert shown(page) == expected(G2PP)
    assert shown(visit(page.url.removeprefix(f"{either}/"), top=either)) == expected(G2PP)
    page.get_by_label("Hull-White").check()
    page.reload()
    assert shown(page) == expected(HULL_WHITE | {"rate": G2PP["rate"]})


def test_numbers_as_people_type_them(visit):
    page = visit("calculator.html")
    typed = {"sigma": "200 bp", "a": "0,1", "rate": " −5% ", "start": "1/12", "length": "5e-1"}
    for name, text in typed.items():
        page.locator(f"#{name}").fill(text)
    assert shown(page) == expected(HULL_WHITE | {"rate": -0.05, "start": 1 / 12})


def test_units_as_people_type_them(visit):
    page = visit(address(G2PP))
    for name, text in {"rho": "63%", "sigma": "100 bps", "tolerance": "1 bps"}.items():
        page.locator(f"#{name}").fill(text)
    assert shown(page) == expected(G2PP | {"rho": 0.63, "sigma": 0.01})
    page.locator("#start").fill("5%")
    expect(page.locator("#start-problem")).to_contain_text("“%” is no unit of this field")


def retype(page, name, text):
    page.locator(f"#{name}").select_text()
    page.keyboard.type(text)


def test_the_length_changes_only_when_the_reader_changes_it(visit):
    page = visit(address(HULL_WHITE | {"start": 5, "length": 0.25}))
    typed = {"length": 0.5, "sigma": 0.015, "start": 2}
    for name, value in typed.items():
        retype(page, name, str(value))
    assert shown(page) == expected(HULL_WHITE | typed)
    page.locator("#start-slider").fill("132")
    assert shown(page) == expected(HULL_WHITE | typed | {"start": 11})
    page.locator("#length-slider").fill("1")
    assert shown(page) == expected(HULL_WHITE | typed | {"start": 11, "length": 1 / 12})


@pytest.mark.parametrize(
    ("start", "end", "length"),
    [(1, 1.5, "0.5"), (10, 10.1, "0.1"), (1 / 12, 5 / 12, "4/12"), (0.3, 0.3625, "0.0625")],
)
def test_a_saved_link_with_an_end_opens_the_same_case(visit, start, end, length):
    page = visit(address({"sigma": 0.02, "a": 0.1, "rate": 0.05, "start": start, "end": end}))
    setting = af.HullWhite(0.1, 0.02), af.FlatCurve(0.05), af.Period.daily(start, end)
    forwards = {method: af.arithmetic_forward(*setting, method) for method in METHODS}
    assert shown(page) == pytest.approx(forwards, rel=0, abs=1e-12)
    assert page.locator("#length").input_value() == length
    assert page.locator("#unread").inner_text() == ""


@pytest.mark.parametrize(
    "query", ["start=2&end=1", "end=soon", "end=6&end=7", "end=6&length=1", "start=1&end=11.5"]
)
def test_a_link_whose_end_gives_no_period_asks_for_the_length(visit, query):
    page = visit(f"calculator.html?{query}")
    assert_no_result(page, "length")
    page.locator("#length").fill("0.5")
    assert len(shown(page)) == 5


@pytest.mark.parametrize("link", ["What it computes", "the tour"])
def test_after_back_the_form_shows_the_case_in_the_address(visit, either, link):
    page = visit(address(HULL_WHITE), top=either)
    retype(page, "start", "3")
    if link == "the tour":
        page.locator("article").get_by_role("link", name=link).click()
        page.wait_for_url("**/tour.html")
    else:
        page.get_by_role("heading", name=link).locator("a").dispatch_event("click")
        page.get_by_role("button", name="Table 2, row 5").click()
    page.go_back()
    expect(page.locator("#start")).to_have_value("3")
    expect(page.get_by_label("Hull-White")).to_be_checked()
    assert shown(page) == expected(HULL_WHITE | {"start": 3})


def test_errors_money_and_verdicts(visit):
    page = visit(address(HULL_WHITE | {"notional": 5e7, "tolerance": 0.2}))
    forwards = shown(page)
    for method, verdict in {"unweighted": "Beyond", "linear": "Within"}.items():
        cells = page.locator(f"tr:has(#{method}) td").all_inner_texts()
        error = forwards[method] - forwards["exact"]
        money = 5e7 * 0.5 * error * af.FlatCurve(0.05).discount(1.5)
        assert cells[1:] == [f"{1e4 * error:.4f}", f"{money:,.0f}", verdict]
    rule = 0.5 * af.HullWhite(0.1, 0.02).y(1 + 0.5 / 3).sum() / 2
    expect(page.locator("#verdict")).to_contain_text(f"gives 1.1667 bp, or {1e4 * rule:.4f} bp")


def test_one_click_loads_each_of_the_notes_rows_with_its_printed_cells(visit):
    page = visit("calculator.html")
    for table, rows in published.TABLES.items():
        start, end = published.PERIODS[table]
        for row, (parameters, printed) in enumerate(rows, 1):
            page.get_by_role("button", name=f"Table {table}, row {row}").click()
            case = dict(zip(published.PARAMETERS, parameters, strict=True))
            assert shown(page) == expected(
                case | {"rate": 0.05, "start": start, "length": end - start}
            )
            cells = page.locator("#printed td:nth-child(2)").all_inner_texts()
            assert [float(cell.split()[0]) for cell in cells] == list(printed)
            ours = page.locator("#printed td:nth-child(3)").all_inner_texts()
            assert ours[1] == f"{shown(page)['exact']:.5f}"
    page.locator("#sigma").fill("0.08")
    expect(page.locator("#printed")).to_be_hidden()


def test_the_u_shape_is_drawn_as_a_u(visit):
    page = visit("calculator.html")
    page.get_by_role("button", name="U shape").click()
    points = page.locator("#chart .exact").get_attribute("points").split()
    depths = [float(point.split(",")[1]) for point in points]
    assert 20 < depths.index(max(depths)) < 40


@pytest.mark.parametrize("viewport", [WIDE, PHONE], ids=["wide", "phone"])
def test_the_chart_is_in_sight_and_redraws_while_a_slider_is_held(visit, viewport):
    page = visit(address(G2PP), viewport)
    before = page.locator("#chart").inner_html()
    slider = page.locator("#start-slider")
    slider.hover()
    page.mouse.down()
    assert page.locator("#chart").inner_html() != before
    expect(page.locator("#chart")).to_be_in_viewport(ratio=0.9)
    page.mouse.up()
    start = int(slider.input_value()) / 12
    page.reload()
    assert shown(page) == expected(G2PP | {"start": start})


def test_by_keyboard_alone(visit):
    page = visit(address(HULL_WHITE))
    page.get_by_label("Hull-White").focus()
    for key in ("Tab", "Tab", "ArrowRight", "Tab"):
        page.keyboard.press(key)
    page.keyboard.type("0.3\n")
    assert shown(page) == expected(HULL_WHITE | {"sigma": 0.0205, "a": 0.3})


BAD = [
    ("sigma", "-0.01"),
    ("sigma", "2"),
    ("sigma", "0.8"),
    ("eta", "0.3"),
    ("sigma", ""),
    ("a", "NaN"),
    ("a", "1e999"),
    ("a", "-400"),
    ("b", "0x10"),
    ("rho", "1.01"),
    ("rate", "5"),
    ("rate", "0.05abc"),
    ("start", "-1"),
    ("start", "1/0"),
    ("length", "0"),
    ("length", "1e-20"),
    ("length", "10.5"),
    ("start", "365"),
    ("length", "1,250"),
    ("notional", "0"),
    ("tolerance", "-1"),
]


def test_bad_typing_gets_a_message_by_its_field_and_no_result(visit):
    page = visit(address(G2PP))
    for field, text in BAD:
        good = page.locator(f"#{field}").input_value()
        page.locator(f"#{field}").fill(text)
        assert_no_result(page, field)
        page.locator(f"#{field}").fill(good)
    assert shown(page) == expected(G2PP)


def test_a_bad_address_gets_the_same(visit, served):
    page = visit("calculator.html", top=served)
    for field, text in BAD:
        page.goto(f"{served}/{address(G2PP | {field: text})}")
        assert_no_result(page, field)
    page.goto(f"{served}/calculator.html?a=0.1&a=0.2")
    assert_no_result(page, "a")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"sigma": 0.1, "a": -0.2, "start": 30, "length": 2}, "a"),
        ({"sigma": 0.1, "a": 0, "start": 30, "length": 2}, "length"),
        ({"start": 99, "length": 2}, "length"),
    ],
)
def test_values_that_are_absurd_only_together(visit, change, field):
    assert_no_result(visit(address(HULL_WHITE | change)), field)


def test_it_refuses_just_what_the_package_refuses(visit):
    page = visit("calculator.html")
    rng = np.random.default_rng(1)
    refusals = 0
    for _ in range(300):
        sigma, eta = np.exp(rng.uniform(-5, -1, 2))
        a, b = rng.choice([-0.1, -0.02, 0, 0.02, 0.3, 2], 2)
        start, length = np.exp(rng.uniform([-3, -3], [5, 2.6]))
        case = G2PP | {"sigma": sigma, "a": a, "eta": eta, "b": b}
        case |= {"start": start, "length": length}
        texts = {name: str(value) for name, value in case.items()}
        problems = page.evaluate("(texts) => Inputs.readAll(texts).problems", texts)
        try:
            expected(case, ["exact"])
        except ValueError:
            refusals += 1
            assert problems, case
        else:
            assert not problems, case
    assert 50 < refusals < 250


def test_text_from_the_address_stays_text(visit):
    markup = '"><i id="made">'
    page = visit(address({"sigma": markup, markup: 1}))
    assert page.locator("#made").count() == 0
    assert page.locator("#sigma").input_value() == markup
    expect(page.locator("#unread")).to_contain_text(markup)


def test_at_a_zero_rate_it_says_why_two_methods_have_no_forward(visit):
    case = HULL_WHITE | {"rate": 0}
    page = visit(address(case))
    assert shown(page) == expected(case, ("exact", "unweighted", "one_point"))
    expect(page.locator("#verdict")).to_contain_text("divide by the rate")
    assert "NaN" not in page.locator("#tool").inner_html()
