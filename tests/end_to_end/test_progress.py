"""Progress bars on a real kernel, as a front end sees them."""

import sys

import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec

SET_UP = """
import time
import arithmetic_forwards as af
from arithmetic_forwards import _progress, show
_progress.DELAY = 0.01
case = af.HullWhite(a=0.1, sigma=0.01), af.FlatCurve(0.04)
"""
ENDLESS = {
    "a simulation": "af.simulate_factors(*case, af.Period.daily(1, 1.1), 1e9)",
    "named blocks": "blocks = af.simulate_path_blocks(*case, [1], 1e9)\nfor _ in blocks: pass",
}
NESTED = """
for _ in show.progress(range(2), "Outer"):
    for _ in show.progress(range(2), "Inner"):
        time.sleep(0.11)
"""


class ThisPython(KernelManager):
    kernel_spec = KernelSpec(argv=[sys.executable, "-m", "ipykernel", "-f", "{connection_file}"])


@pytest.fixture(scope="module")
def kernel():
    manager = ThisPython()
    manager.start_kernel()
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(60)
        client.execute_interactive(SET_UP, timeout=60)
        yield manager, client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def bars(kernel, code, interrupt=False):
    """All that each of the cell's bars showed, in order."""
    manager, client = kernel
    shown = {}

    def watch(message):
        nonlocal interrupt
        if message["msg_type"] == "update_display_data":
            text = message["content"]["data"].get("text/plain", "")
            shown.setdefault(message["content"]["transient"]["display_id"], []).append(text)
            if interrupt and text:
                interrupt = False
                manager.interrupt_kernel()

    options = {"allow_stdin": True, "stop_on_error": False, "timeout": 60}
    client.execute_interactive(code, output_hook=watch, **options)
    return list(shown.values())


@pytest.mark.parametrize("work", ENDLESS)
def test_an_interrupted_bar_is_wiped_and_later_ones_show(kernel, work):
    (interrupted,) = bars(kernel, ENDLESS[work], interrupt=True)
    assert interrupted[-1] == ""
    later = bars(kernel, NESTED)
    assert len(later) == 3
    for texts in later:
        assert texts[-1] == ""
        assert "left" in texts[0]
        assert "\x1b" not in "".join(texts)
