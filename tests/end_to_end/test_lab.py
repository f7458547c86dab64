"""`make lab` in Chromium, on a copy of the checkout."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import notebook_cells
import pytest
from oracles import ROOT
from playwright.sync_api import expect

expect.set_options(timeout=60_000)
SAFE = "notebooks/beyond/when_is_it_safe.ipynb"


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """The copy's folder, and the address that the server prints."""
    folder, home = tmp_path_factory.mktemp("checkout"), tmp_path_factory.mktemp("jupyter")
    shutil.copy(ROOT / "Makefile", folder)
    for name in ("src", "notebooks", "docs"):
        shutil.copytree(ROOT / name, folder / name)
    (home / "jupyter_server_config.py").write_text(
        "c.ServerApp.open_browser = c.LabApp.open_browser = False\n"
        "c.ServerApp.ip, c.ServerApp.port = '127.0.0.1', 0\n"
        "c.LabApp.news_url, c.LabApp.extension_manager = None, 'readonly'\n"
        "c.LabApp.check_for_updates_class = 'jupyterlab.NeverCheckForUpdate'"
    )
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}
    environment |= {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    environment["CONDA_PREFIX"] = sys.prefix  # the Makefile then uses this environment
    with open(home / "log", "w") as log:
        options = {"stdout": log, "stderr": log, "start_new_session": True}
        server = subprocess.Popen(["make", "lab"], cwd=folder, env=environment, **options)
    try:
        while not (found := re.search(r"http://127\S+token=\w+", (home / "log").read_text())):
            assert server.poll() is None, (home / "log").read_text()
            time.sleep(0.2)
        yield folder, found[0]
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait()


@pytest.fixture(scope="module")
def window(browser):
    """Its pages share a cache, so JupyterLab's scripts are loaded once."""
    window = browser.new_context(viewport={"width": 1400, "height": 1000})
    window.set_default_timeout(60_000)
    return window


@pytest.fixture
def page(window, lab):
    page = window.new_page()
    yield page
    page.close()


def visit(page, address, path):
    """Open a notebook in a fresh workspace, and wait for its kernel."""
    page.goto(re.sub(r"/lab.*\?", f"/lab/tree/{path}?reset&", address) if path else address)
    expect(page.get_by_text(re.compile(r"Python 3.*\| Idle"))).to_be_visible()


def menu(page, title, item):
    page.get_by_role("menuitem", name=title, exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def save(page):
    with page.expect_response(
        lambda response: response.request.method == "PUT" and ".ipynb" in response.url
    ):
        menu(page, "File", "Save Notebook")


def write(path, cells):
    """A notebook in the form that make stores."""
    metadata = nbformat.read(ROOT / SAFE, 4).metadata
    cells = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), path)


def test_a_reader_follows_the_links_and_changes_nothing(page, lab):
    folder, address = lab
    tour = folder / "notebooks/tour.ipynb"
    before = tour.read_bytes(), tour.stat().st_mtime_ns
    visit(page, address, "")
    expect(page.get_by_role("heading", name="What is an arithmetic forward?")).to_be_visible()
    page.wait_for_timeout(1000)  # for the kernel's metadata to arrive
    assert page.locator(".lm-TabBar-tab.jp-mod-dirty").count() == 0
    save(page)
    assert (tour.read_bytes(), tour.stat().st_mtime_ns) == before

    page.get_by_role("link", name="(2) and (3)").click()
    row = page.get_by_role("row").filter(has_text="inverse bond price")
    expect(row).to_be_attached()
    page.get_by_role("row").filter(has_text="assumed to be separable").get_by_role(
        "link"
    ).first.click()
    expect(page.get_by_role("heading", name="It needs no separability")).to_be_in_viewport()
    page.get_by_role("link", name="(19) and (20)").click()
    expect(page.get_by_role("heading", name="Section 5")).to_be_in_viewport()


SLOW_CELL = """
import pathlib, time
for _ in show.progress(range(100_000), "Waiting"):
    if pathlib.Path("go").exists():  # a path starts from the root
        break
    time.sleep(0.01)
"""


def test_progress_and_sliders_work_and_only_the_picture_is_stored(page, lab):
    folder, address = lab
    path = folder / "notebooks/sliders.ipynb"
    *needed, sliders = notebook_cells.code_cells(ROOT / SAFE, only=["sliders"])
    with open(folder / "notebooks/README.md", "a") as listing:
        listing.write("- [One of ours](sliders.ipynb)\n")
    write(path, ["\n".join(needed), SLOW_CELL, sliders])
    visit(page, address, "notebooks/sliders.ipynb")
    menu(page, "Run", "Run All Cells")
    expect(page.get_by_text(re.compile(r"Waiting: +\d+%")).first).to_be_attached()
    (folder / "go").touch()

    start = page.locator(".widget-slider", has_text="Start (years)").locator(".widget-readout")
    expect(start).to_be_attached()
    start.fill("0.1")
    start.press("Enter")
    expect(start).to_have_text("0.10")
    for _ in range(120):
        save(page)
        if "period from 0.1 to 0.35" in path.read_text(encoding="utf-8"):
            break
        page.wait_for_timeout(500)
    _, waited, last = nbformat.read(path, 4).cells
    controls, picture = last.outputs
    assert waited.outputs == []
    assert list(controls.data) == ["text/plain"]
    assert "image/png" in picture.data
    assert "period from 0.1 to 0.35" in picture.data["text/plain"]


def test_run_all_changes_no_byte_and_a_solution_stays_hidden_until_one_click(page, lab):
    tour = lab[0] / "notebooks/tour.ipynb"
    before = tour.read_bytes()
    visit(page, lab[1], "notebooks/tour.ipynb")
    panel = page.locator(".jp-NotebookPanel:visible")
    expect(panel.get_by_text("# Imports, and checks")).to_be_visible()
    expect(panel.get_by_text("show.read_parameters").filter(visible=True)).to_have_count(0)
    expect(panel.get_by_text("simulated paths").first).to_be_visible()
    menu(page, "Edit", "Clear Outputs of All Cells")
    expect(panel.locator("details")).to_have_count(0)
    menu(page, "Run", "Run All Cells")
    expect(panel.locator("details")).to_have_count(2)
    expect(page.get_by_text(re.compile(r"Python 3.*\| Idle"))).to_be_visible()
    save(page)
    assert tour.read_bytes() == before

    first = panel.locator("details").first
    first.scroll_into_view_if_needed()
    parts = first.locator("pre"), first.locator("table")
    for part in parts:
        expect(part).to_be_hidden()
    expect(panel.get_by_text("Half the level of rates").filter(visible=True)).to_have_count(0)
    first.get_by_text("Show the solution").click()
    for part in parts:
        expect(part).to_be_visible()


def test_the_hedges_bar_fills(page, lab):
    folder, address = lab
    cells = notebook_cells.code_cells(ROOT / "notebooks/beyond/hedging.ipynb", only=["functions"])
    long_run = "simulate_gains(model, curve, period, 1_000_000, seed)"
    write(folder / "notebooks/bar.ipynb", ["\n".join(cells), long_run])
    visit(page, address, "notebooks/bar.ipynb")
    menu(page, "Run", "Run All Cells")
    expect(page.get_by_text(re.compile(r"paths: +[1-9]\d*%.*left")).first).to_be_attached()
    assert page.get_by_text("00:00 left").count() == 0
    menu(page, "Kernel", "Interrupt Kernel")
    expect(page.get_by_text("KeyboardInterrupt").first).to_be_attached()
