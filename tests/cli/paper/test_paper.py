"""Rebuilding the note: what goes into it, what it says of that, and when it is refused."""

import io
import re
import shutil
import tarfile

import pytest
from made_up_note import figure, needs_latex, source
from oracles import ROOT

import arithmetic_forwards as af
from arithmetic_forwards import cli, show
from arithmetic_forwards.cli.paper import captions
from arithmetic_forwards.cli.paper.outputs import TABLES, outputs_in
from arithmetic_forwards.show.runs import settings_of

OURS = outputs_in(ROOT)


@pytest.fixture
def no_latex(monkeypatch):
    monkeypatch.setenv("PATH", "")


@pytest.fixture
def draft(tmp_path):
    """A folder with copies of our twelve files."""
    for output in OURS:
        (tmp_path / "draft" / output.name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / output.name, tmp_path / "draft" / output.name)
    return tmp_path / "draft"


@needs_latex
def test_the_pdf_has_our_notice_panels_and_tables_and_a_line_under_each_float(author):
    dead_copy = rf"\iffalse {figure(1)} \fi"
    text = source(body=dead_copy, picture="plots/{the author's}.png")
    assert author.rebuild(text, name="my $note.tex") == 0
    assert author.said.count("has no bibliography") == 1
    assert "other settings" not in author.said
    text = author.text()
    assert "not the author" in text[:200]
    assert "(0.09, 0.71, 0.06, 0.26, 0.63)" in text
    assert text.count("Arithmetic factor") == 8
    assert text.count("Relative error") == 2
    assert len(re.findall(r"A (?:figure|table)\. Our run: ", text)) == 5
    assert text.count("Our run: G2++") == text.count("Our run: Hull-White") == 3
    assert "10,000 / 100,000 / 2,000,000 paths; seed 1." in text
    assert "differs" not in text
    assert "Float too large" not in (author.out / "note_rebuilt.log").read_text(errors="replace")


def line(kind, number, *runs):
    settings = [settings_of([run]) for run in runs] if kind == "figure" else [settings_of(runs)]
    return captions.line(kind, number, settings).replace("~", " ")


def run(rate=0.05, dates=(1 / 12, 4 / 12), paths=100_000, model=None):
    model = model or af.HullWhite(a=0.1, sigma=0.02)
    return show.Run(model, af.FlatCurve(rate), af.Period.daily(*dates), paths, seed=7)


@pytest.mark.parametrize(
    ("changes", "ours", "theirs"),
    [
        ({}, r"$a$ = 0.1, $\sigma$ = 0.02; a flat 5\% curve; $T_s$ = 1 month", None),
        ({"rate": 0.02}, r"a flat 2\% curve", r"a flat 5\% curve"),
        ({"rate": 0.050001}, r"a flat 5.0001\% curve", r"a flat 5\% curve"),
        ({"dates": (2, 2.25)}, "$T_s$ = 24 months", "$T_s$ = 1 month"),
        ({"dates": (1 / 12, 7 / 12)}, "$T_e-T_s$ = 6 months", "$T_e-T_s$ = 3 months"),
        ({"paths": 500}, "500 paths; seed 7", "10,000 / 100,000 / 2,000,000 paths"),
    ],
)
def test_a_line_names_just_the_settings_that_differ_from_the_notes(changes, ours, theirs):
    runs = [run(**{"paths": paths} | changes) for paths in (10_000, 100_000, 2_000_000)]
    ran, _, note = line("figure", 4, *runs).partition("This differs")
    assert ours in ran
    assert re.findall(r"which has (.*)\.", note) == ([theirs] if theirs else [])


def test_a_tables_line_says_when_its_rows_are_not_the_notes():
    model = af.G2pp(sigma=0.03, a=0.29, eta=0.05, b=0.78, rho=-0.22)  # the first of five
    assert "which has other rows." in line("table", 1, run(model=model))


def test_a_record_that_was_tampered_with_stays_text():
    settings = settings_of([run()]) | {"seed": r"$\input{private}$ 5%"}
    assert r"\input" not in captions.line("table", 1, [settings])


@needs_latex
def test_a_line_comes_from_the_file_that_is_printed(author, draft):
    """Panel 4b is from a run of its own, and Table 2 has lost its record."""
    trial = run(rate=0.02, paths=300)
    case = trial.model, trial.curve, trial.period
    estimates = af.compare_estimators(*case, 300, estimators=["product"])
    next(draft.glob("figures/figure_4b*")).unlink()
    show.save_to(draft)
    try:
        fig = show.comparison("", af.arithmetic_factors(*case), estimates)
        show.panel(fig, "figure_4b_mine", 4, trial)
    finally:
        show.save_to(None)
    (draft / "tables/table_2.tex").write_text("My table")
    assert author.rebuild(source(), f"--from={draft}") == 0
    assert "Figure 4 was made with other settings" in author.said
    assert "Table 2 has no record" in author.said
    text = author.text()
    assert "5% / 2% / 5% curve" in text
    assert "10,000 / 300 / 2,000,000 paths; seed 1 / 7 / 1." in text
    assert text.count("This differs from the published note") == 1
    assert "My table The settings of this table were not recorded" in text


@pytest.mark.usefixtures("no_latex")
def test_a_panel_is_found_by_its_number_and_letter(author, draft):
    assert author.rebuild(source(), f"--from={draft}") == 0
    (old,) = draft.glob("figures/figure_4c*")
    new = shutil.copy(old, old.with_name("figure_4c_other.pdf"))
    assert author.rebuild(source(), f"--from={draft}") == 1
    assert "more than one Figure 4c" in author.said
    old.unlink()
    assert author.rebuild(source(), f"--from={draft}") == 0
    assert [path.name for path in author.out.glob("figures/figure_4c*")] == [new.name]
    new.unlink()
    assert author.rebuild(source(), f"--from={draft}") == 1
    assert "has 3 panels, so the parameter paths must list that many" in author.said
    assert author.rebuild(source(), f"--from={draft}/absent") == 1
    assert "has no figures/figure_1a" in author.said


@needs_latex
def test_a_source_that_latex_refuses_gives_its_cause_and_its_log(author):
    assert author.rebuild(source(body=r"\nosuchthing")) == 1
    assert r"Undefined control sequence, at line 6 \nosuchthing" in author.said
    assert "nosuchthing" in (author.out / "failed.log").read_text(errors="replace")
    assert author.rebuild(source()) == 0
    assert not (author.out / "failed.log").exists()


@needs_latex
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            figure(3),
            rf"\iffalse {figure(3)} \fi",
            "never read the regenerated figure .*relative_errors_case_2",
        ),
        (r"\maketitle", r"\iffalse \maketitle \fi", "never read settings/notice"),
        (figure(2), figure(2) + figure(2), "printed twice.*fig:comparison_10e3"),
        (figure(2), figure(2) + rf"\input{{tables/{TABLES[1]}}}", "table is printed twice"),
    ],
    ids=["figure", "notice", "panel twice", "table twice"],
)
def test_a_pdf_that_does_not_show_each_of_our_files_once_is_refused(author, old, new, cause):
    assert author.rebuild(source().replace(old, new)) == 1
    assert re.search(cause, author.said)
    assert not (author.out / "note_rebuilt.pdf").exists()


@pytest.mark.usefixtures("no_latex")
@pytest.mark.parametrize("picture", [" ", "", "plots/one.png"])
def test_without_latex_the_folder_has_the_source_and_our_files(author, picture):
    author.write("note.bbl", "Entries")
    assert author.rebuild(source(picture=picture)) == 0
    assert "nothing was checked" in author.said
    text = (author.out / "note_rebuilt.tex").read_bytes().decode("latin-1")
    assert "% caf\xe9\r\n" in text
    assert text.count("\n") == source().count("\n")
    assert (author.out / "note_rebuilt.bbl").read_text() == "Entries"
    for output in OURS:
        assert (author.out / output.name).read_bytes() == (ROOT / output.name).read_bytes()
    for panel in OURS[:10]:
        assert f"{{{panel.name}}}\n\\caption{{At 5\\%.}}\\label{{{panel.mark}}}" in text


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (r"}\label{fig:HW_A_k_100e3}", "}", "fig:HW_A_k_100e3"),
        (r"\input{tables/results_tenor_6M", r"%\input{tables/results_tenor_6M", "tenor_6M"),
    ],
)
def test_a_source_that_lacks_a_place_is_refused_by_name(author, old, new, named):
    assert author.rebuild(source().replace(old, new)) == 1
    assert named in author.said
    assert "fig:HW_A_k_10e3" not in author.said
    assert not author.out.exists()


@needs_latex
def test_a_missing_file_that_may_hold_the_places_is_named(author):
    assert author.rebuild(source().replace(figure(4), r"\input{appendix}")) == 1
    assert re.search("lacks .*HW_A_k_10e3.*File `appendix.tex' not found", author.said)


@pytest.mark.parametrize("mode", ["w", "w:gz"])
def test_an_archive_is_refused_with_the_advice_to_unpack_it(author, mode):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode=mode) as tar:
        tar.add(author.write("note.tex", source()), "note.tex")
    assert author.rebuild(archive.getvalue(), name="2406.09488v2") == 1
    assert "unpack it" in author.said


def test_the_source_is_never_the_file_that_is_written(write, tmp_path, capsys):
    tex = write(source().encode("latin-1"), "note_rebuilt.tex")
    assert cli.main(["paper", str(tex), f"--out={tmp_path}"]) == 1
    assert "is an input" in capsys.readouterr().err
