"""Telling a real change in an output from rounding noise."""

import json
from pathlib import Path
from unittest.mock import patch

import numpy as np

from arithmetic_forwards import show
from arithmetic_forwards.cli.noise import keep_unchanged, same_text


def run(folder, scale, colour, label):
    """The files that a notebook would write, and the notebook."""
    outputs = []

    def display(bundle, metadata, **_):
        outputs.append({"data": dict(bundle), "metadata": metadata})

    y = scale * np.sin(np.arange(200) / 7)
    fig, ax = show.canvas("Title")
    ax.plot(y, color=colour)
    ax.set_xlabel(label)
    with patch("IPython.display.display", display):
        show.figure(fig, "wave")
    show.save_table([{"y": 1e5 * y[1]}], "wave")
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.glob("*/*.*")
    }
    return files, {"cells": [{"id": "one", "outputs": outputs}]}


def test_noise_is_ignored_and_a_real_change_comes_through(tmp_path, monkeypatch):
    monkeypatch.setenv("ARITHMETIC_FORWARDS_OUTPUT", str(tmp_path / "fresh"))
    monkeypatch.chdir(tmp_path)
    stored = {"notebook": b'{"cells": []}'}

    def changed(*settings):
        files, notebook = run(tmp_path / "fresh", *settings)
        files = keep_unchanged(files, notebook, stored["notebook"])
        files["notebook"] = json.dumps(notebook).encode()
        names = {name for name in files if files[name] != stored.get(name)}
        for name, content in files.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_bytes(content)
        stored.update(files)
        return names

    drawings = {"figures/wave.png", "figures/wave.pdf"}
    numbers = {"figures/wave.csv", "tables/wave.csv"}
    assert changed(1, "red", "t = 1") == drawings | numbers | {"notebook"}
    assert changed(1 + 2e-8, "red", "t = 1") == set()
    assert changed(1, "red", "t = 2") == drawings | {"notebook"}
    assert changed(1, "#f00800", "t = 2") >= drawings
    assert changed(1.0001, "#f00800", "t = 2") >= numbers


def test_a_table_with_fifteen_digits_keeps_them():
    """A change of method moved a test vector by one part in ten million."""
    old = b"a,rate\n0.03,0.0387840962824113\n"
    assert not same_text("tables/vectors.csv", b"a,rate\n0.03,0.0387840924599696\n", old)
    assert same_text("tables/vectors.csv", b"a,rate\n0.03,0.0387840962824115\n", old)
