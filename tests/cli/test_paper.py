"""Rebuilding the note, from a made-up source that has its labels and none of its text."""

import shutil

import pytest
from oracles import ROOT
from pypdf import PdfReader

from arithmetic_forwards import cli
from arithmetic_forwards.cli.paper_source import PANELS, TABLES

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
FIGURE = r"""
\begin{figure}\begin{subfigure}{0.7\textwidth}
%% \includegraphics{old} \label{%(label)s}
\includegraphics[height=9cm]{%(picture)s}
\caption{At 5\%%.}\label{%(label)s}
\end{subfigure}\caption{A figure.}\end{figure}
"""


def source(picture=" "):
    figures = [FIGURE % {"label": label, "picture": picture} for label in PANELS]
    tables = [rf"\input{{tables/{name}.tex}}" for name in TABLES]
    opening = r"\documentclass{article}\usepackage{graphicx,subcaption}\title{T}"
    body = [r"\begin{document}\maketitle", *tables, r"\input{more}", *figures, r"\end{document}"]
    return "\r\n".join([opening, "% caf\xe9", *body])


@pytest.fixture
def rebuild(write, tmp_path):
    def rebuild(text, *options):
        write("More words.", "more.tex")
        tex = write(text.encode("latin-1"), "my $note.tex")
        status = cli.main(["paper", str(tex), f"--out={tmp_path}/out", *options])
        assert tex.read_bytes() == text.encode("latin-1")
        return status

    return rebuild


@pytest.fixture
def no_latex(monkeypatch):
    monkeypatch.setenv("PATH", "")


@needs_latex
def test_the_pdf_has_our_notice_panels_and_tables(rebuild, tmp_path):
    assert rebuild(source("plots/{the author's}.png")) == 0
    assert (tmp_path / "out/note_rebuilt.log").is_file()
    pages = [page.extract_text() for page in PdfReader(tmp_path / "out/note_rebuilt.pdf").pages]
    assert "not the author" in pages[0]
    assert "(0.09, 0.71, 0.06, 0.26, 0.63)" in pages[0]
    assert "".join(pages).count("Arithmetic factor") == 8
    assert "".join(pages).count("Relative error") == 2


@needs_latex
def test_a_source_that_latex_refuses_gives_its_cause_and_its_log(rebuild, tmp_path, capsys):
    assert rebuild(source().replace(r"\maketitle", r"\nosuchthing")) == 1
    assert "Undefined control sequence" in capsys.readouterr().err
    assert "nosuchthing" in (tmp_path / "out/failed.log").read_text(errors="replace")
    assert rebuild(source()) == 0
    assert not (tmp_path / "out/failed.log").exists()


@pytest.mark.usefixtures("no_latex")
@pytest.mark.parametrize("picture", [" ", "", "plots/one.png"])
def test_without_latex_the_folder_is_ready_to_compile(rebuild, picture, tmp_path, capsys):
    assert rebuild(source(picture)) == 0
    assert "ready to compile" in capsys.readouterr().out
    out = tmp_path / "out"
    text = (out / "note_rebuilt.tex").read_bytes().decode("latin-1")
    assert "% caf\xe9\r\n" in text
    assert (out / "more.tex").read_text() == "More words."
    for label, name in PANELS.items():
        assert f"{{{name}}}\n\\caption{{At 5\\%.}}\\label{{{label}}}" in text
    for name in (*PANELS.values(), *TABLES.values()):
        assert (out / name).read_bytes() == (ROOT / name).read_bytes()


@pytest.mark.usefixtures("no_latex")
def test_the_folder_has_each_file_that_the_source_leads_to(rebuild, write, tmp_path):
    (tmp_path / "sub").mkdir()
    write(r"\input sub/inner \addbibresource{refs.bib} %\input{private}", "définitions.tex")
    write(r"\input{définitions}", "sub/inner.tex")
    write("", "private.tex")
    (tmp_path / "refs.bib").symlink_to(write("@misc{}", "sub/library"))
    text = source().replace("{more}", "{définitions}".encode().decode("latin-1"))
    label = r"\label{fig:HW_A_k_10e3}"
    text = text.replace(f"}}{label}", "}").replace(f"% \\includegraphics{{old}} {label}", label)
    assert rebuild(text) == 0
    copied = {path.name for path in (tmp_path / "out").rglob("*")}
    assert {"définitions.tex", "inner.tex", "refs.bib"} < copied
    assert not {"private.tex", "more.tex"} & copied


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (r"}\label{fig:HW_A_k_100e3}", "}", "fig:HW_A_k_100e3"),
        (r"\input{tables/results_tenor_6M", r"%\input{tables/results_tenor_6M", "tenor_6M"),
    ],
)
def test_a_source_that_lacks_a_place_is_refused_by_name(rebuild, old, new, named, tmp_path, capsys):
    assert rebuild(source().replace(old, new)) == 1
    message = capsys.readouterr().err
    assert named in message
    assert "fig:HW_A_k_10e3" not in message
    assert not (tmp_path / "out").exists()


@pytest.mark.usefixtures("no_latex")
def test_the_panels_may_come_from_an_authors_folder(rebuild, tmp_path, capsys):
    assert rebuild(source(), f"--from={tmp_path}/mine") == 1
    assert "has no figures/figure_1a" in capsys.readouterr().err
    for name in (*PANELS.values(), *TABLES.values()):
        (tmp_path / "mine" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "mine" / name).write_text("mine")
    assert rebuild(source(), f"--from={tmp_path}/mine") == 0
    assert (tmp_path / "out/tables/table_2.tex").read_text() == "mine"


def test_the_source_is_never_the_file_that_is_written(write, tmp_path, capsys):
    tex = write(source().encode("latin-1"), "note_rebuilt.tex")
    assert cli.main(["paper", str(tex), f"--out={tmp_path}"]) == 1
    assert "is an input" in capsys.readouterr().err
