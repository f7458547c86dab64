import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real():
    """Real fixings and quotes. They belong to their publishers, so a clone does not have them."""
    folder = Path(__file__).parents[2] / "shared" / "market"
    if not folder.is_dir():
        pytest.skip("needs the real market data in ../shared/market")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="module")
def browser():
    """Chromium, driven by Playwright, which downloads no browser of its own."""
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (path := next(found, None)):
        pytest.skip("needs Chromium on the PATH")
    quiet = (
        "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet.split())
