"""A source that compiles where it lies compiles for us, and so does the folder that we write."""

import re
import shutil

import pytest
from made_up_note import figure, needs_latex, source
from oracles import ROOT

from arithmetic_forwards import cli
from arithmetic_forwards.cli.paper.outputs import TABLES

pytestmark = [needs_latex, pytest.mark.slow]

PICTURE = (ROOT / "figures/tour/tour_paths.pdf").read_bytes()
BIB = "@misc{key, author={A. Writer}, title={Averages}, year={2011}}\n"
BBL = r"\begin{thebibliography}{1}\bibitem{key} Stored averages.\end{thebibliography}"
BIBLATEX = r"\usepackage[backend=%s]{biblatex}\addbibresource{%s}"
CITING = r"\cite{key}\bibliographystyle{plain}\bibliography{%s}"


def test_the_folder_gets_each_file_that_latex_reads_and_no_other(author, monkeypatch):
    monkeypatch.setenv("TEXINPUTS", "../styles//:")
    words = {
        "../styles/deep/mine.sty": r"\newcommand\mine{Searched.}",
        "../above.tex": "Above.",
        "../absolute.tex": "Absolute.",
        "note-extra.tex": "Named after the job.",
        "tables/table_1.tex": "My own table.",
        "parts/inner.tex": "Inner.",
        f"old_{TABLES[1]}.tex": "An older table.",
    }
    paths = {name: author.write(name, text) for name, text in words.items()}
    author.write("parts/chapter.tex", rf"\input parts/inner {figure(4)}")
    author.write("définitions.tex", r"\input{../above} %\input{private}")
    for name in "pictures/near.pdf", "../pictures/far.pdf", "../styles/searched.pdf":
        author.write(name, PICTURE)
    for name in "private.tex", "unused.pdf", "theirs.pdf":
        author.write(name, PICTURE)
    preamble = r"\usepackage{mine}\graphicspath{{pictures/}{../pictures/}}"
    body = [
        r"\mine\input{définitions}".encode().decode("latin-1"),
        rf"\input{{{paths['../absolute.tex'].resolve()}}}\input{{\jobname-extra}}",
        rf"\input{{old_{TABLES[1]}}} \texttt{{../above.tex}}",
        r"\input{tables/table_1}\include{parts/chapter}\iffalse\input{private}\fi",
        *(rf"\includegraphics[width=2cm]{{{name}}}" for name in ("near", "far", "searched")),
    ]
    text = source(preamble, " ".join(body), picture="theirs").replace(figure(4, "theirs"), "")
    assert author.rebuild(text) == 0
    copied = {path.stem for path in author.out.rglob("*")}
    assert not {"private", "unused", "theirs", "article"} & copied
    for text in author.text(), author.text_compiled_alone():
        for said in words.values():
            assert said.removeprefix(r"\newcommand\mine{").rstrip("}") in text
        assert "0.29, 0.05, 0.78" in text
        assert "../above.tex" in text
        assert text.count("Our run") == 6


@pytest.mark.parametrize(
    ("tool", "name"),
    [("bibtex", "../refs.bib"), ("bibtex", "refs(1).bib"), ("biber", "../my refs.bib")],
)
def test_a_database_is_found_wherever_it_is_and_replaces_a_bbl_of_another_version(
    author, tool, name
):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    author.write(name, BIB)
    author.write("note.bbl", "% $ biblatex auxiliary file $\n% $ biblatex bbl format version 0.1 $")
    assert author.rebuild(source(BIBLATEX % (tool, name), r"\cite{key}\printbibliography")) == 0
    assert "bibliography" not in author.said
    assert "Averages" in author.text()
    assert "Averages" in author.text_compiled_alone(tool, "pdflatex")


@pytest.mark.parametrize(
    ("bib", "reason"),
    [
        (BIB.replace("title=", "title"), 'bibtex said: "{" immediately follows'),
        (None, "bibtex said: I couldn't open database file refs.bib"),
        (BIB.replace("key", "other"), "its databases do not resolve"),
    ],
)
def test_a_good_bbl_stands_in_for_a_bad_database(author, bib, reason):
    if bib:
        author.write("refs.bib", bib)
    author.write("note.bbl", BBL)
    assert author.rebuild(source(body=CITING % "refs")) == 0
    assert f"the source's .bbl file, since {reason}" in author.said
    assert "Stored averages" in author.text_compiled_alone()
    assert not (author.out / "refs.bib").exists()


@pytest.mark.parametrize(
    ("preamble", "body", "files", "cause"),
    [
        ("", CITING % "refs", {}, "I couldn't open database file refs.bib"),
        ("", rf"\cite{{key,lost}}{BBL}", {}, "of lost do not resolve, since .* no such entries"),
        (
            r"\usepackage[backend=bibtex]{biblatex}",
            r"\cite{key}\printbibliography",
            {"note.bbl": "% $ biblatex auxiliary file $\n% $ biblatex bbl format version 0.1 $\n"},
            "not in the format that this biblatex reads",
        ),
    ],
    ids=["no database", "no entry", "other version"],
)
def test_citations_that_do_not_resolve_are_refused_with_the_cause(
    author, preamble, body, files, cause
):
    for name, text in files.items():
        author.write(name, text)
    assert author.rebuild(source(preamble, body)) == 1
    assert re.search(cause, author.said)
    assert not (author.out / "note_rebuilt.pdf").exists()


@pytest.mark.parametrize(
    ("name", "content", "body", "cause"),
    [
        (f"tables/{TABLES[2]}.tex", r"\begin{table}\caption{Mine}\end{table}", "", "has a caption"),
        ("../above.tex", "Above.", r"\input{../above} \emph{../above.tex}", "prints the path"),
    ],
    ids=["caption", "path"],
)
def test_an_edit_that_would_change_the_authors_text_is_refused(author, name, content, body, cause):
    author.write(name, content)
    assert author.rebuild(source(body=body)) == 1
    assert cause in author.said


def test_in_the_sources_own_folder_nothing_that_it_reads_is_changed_or_removed(author, capsys):
    tex = author.write("note.tex", source())
    command = ["paper", str(tex), f"--out={tex.parent}"]
    assert cli.main(command) == 0
    (panel,) = tex.parent.glob("figures/figure_1b*")
    author.write("note.tex", source(picture=f"figures/{panel.name}"))
    assert cli.main(command) == 0
    assert panel.exists()
    author.write("part.tex", figure(4))
    author.write("note.tex", source().replace(figure(4), r"\input{part}"))
    assert cli.main(command) == 1
    assert "part.tex is an input" in capsys.readouterr().err
