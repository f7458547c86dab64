"""A source that has the note's labels and none of its text, and a way to rebuild it."""

import os
import shutil
import subprocess

import pytest
from pypdf import PdfReader

from arithmetic_forwards import cli
from arithmetic_forwards.cli.paper.outputs import PANELS, TABLES

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
PANEL = r"""\begin{subfigure}{0.7\textwidth}
%% \includegraphics{old} \label{%(label)s}
\includegraphics[height=9cm]{%(picture)s}
\caption{At 5\%%.}\label{%(label)s}
\end{subfigure}
"""


def figure(number, picture=" "):
    panels = (PANEL % {"label": label, "picture": picture} for label in PANELS[number].values())
    return rf"\begin{{figure}}{''.join(panels)}\caption{{A figure.}}\end{{figure}}"


def source(preamble="", body="", picture=" "):
    """Table 1 is in a float, and Table 2 is not."""
    first, second = (rf"\input{{tables/{name}.tex}}" for name in TABLES.values())
    lines = [
        rf"\documentclass{{article}}\usepackage{{graphicx,subcaption}}\title{{T}}{preamble}",
        "% caf\xe9",
        r"\begin{document}\maketitle",
        rf"\begin{{table}}[h]{first}\caption{{A table.}}\end{{table}}",
        second,
        body,
        *(figure(number, picture) for number in PANELS),
        r"\end{document}",
    ]
    return "\r\n".join(lines)


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


class Author:
    """Someone who keeps the source in home/paper, and has it rebuilt into out."""

    def __init__(self, folder, capsys):
        self.home = folder / "home"
        self.out = folder / "out"
        self.capsys = capsys
        self.said = ""

    def write(self, name, content):
        path = self.home / "paper" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode("latin-1") if isinstance(content, str) else content)
        return path

    def files(self):
        return {path: path.read_bytes() for path in self.home.rglob("*") if path.is_file()}

    def rebuild(self, text, *options, name="note.tex"):
        tex = self.write(name, text)
        before = self.files()
        status = cli.main(["paper", str(tex), f"--out={self.out}", *options])
        assert self.files() == before
        self.said = "".join(self.capsys.readouterr())
        return status

    def text(self):
        return text_of(self.out / "note_rebuilt.pdf")

    def text_compiled_alone(self, *tools):
        """What plain pdflatex makes of the folder, once the author's own files are gone."""
        shutil.rmtree(self.home)
        environment = {key: value for key, value in os.environ.items() if "INPUTS" not in key}
        for tool in "pdflatex", *tools:
            options = {"cwd": self.out, "env": environment, "stdin": subprocess.DEVNULL}
            subprocess.run([tool, "note_rebuilt"], check=True, capture_output=True, **options)
        return self.text()
