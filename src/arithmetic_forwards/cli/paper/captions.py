"""The text that we add to the note: a notice below its title, and a line under each float."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from ... import published
from ...curves import FlatCurve
from ...periods import Period
from ...show.runs import Run, settings_of
from ...show.tex import as_latex

Settings: TypeAlias = Sequence[Mapping[str, str]]  # of each panel of a figure, or of one table

# A file of the source may be a document too, so the notice prints only the first time.
NOTICE = r"""\ifdefined\CompanionNotice\else\gdef\CompanionNotice{}
\begin{center}\fbox{\parbox{0.9\linewidth}{\small
\textbf{The figures and tables in this copy are not the author's.} They are ours: the independent
companion \texttt{arithmetic-forwards} regenerated them, and a line under each gives the settings
of our run. The note names no models for its figures, so we chose those. The text and the captions
are the author's.
}}\end{center}
\fi
"""
_PHRASES = {
    "model": "{}",
    "rate": "a flat {} curve",
    "start": "$T_s$ = {}",
    "length": "$T_e-T_s$ = {}",
    "paths": "{} paths",
    "seed": "seed {}",
}
_IN_THE_NOTES_TEXT = ("rate", "start", "length", "paths")


def _published(kind: str, number: int) -> Settings:
    """Return the settings that the note states. It names no seed, and no model for a figure."""
    curve = FlatCurve(published.RATE)
    if kind == "figure":
        return [
            settings_of([Run("", curve, Period.daily(*dates), paths)])
            for dates, paths in published.PANELS[number]
        ]
    period = Period.daily(*published.PERIODS[number])
    models = [published.model(row) for row, _ in published.TABLES[number]]
    runs = [Run(model, curve, period, published.TABLE_PATHS) for model in models]
    return [settings_of(runs)]


def _values(key: str, settings: Settings) -> list[str]:
    return [each[key] for each in settings]


def _phrases(keys: Iterable[str], settings: Settings) -> list[str]:
    """Describe each setting once if the panels share it, and otherwise panel by panel."""
    phrases = []
    for key in keys:
        values = _values(key, settings)
        shown = values[:1] if len(set(values)) == 1 else values
        phrase = _PHRASES[key].format(" / ".join(map(as_latex, shown)))
        phrases.append(phrase if key == "model" else phrase.replace(" ", "~"))  # never split
    return phrases


def is_recorded(settings: Settings) -> bool:
    return all(each.keys() >= _PHRASES.keys() for each in settings)


def differences(kind: str, number: int, settings: Settings) -> list[str]:
    """Describe the note's own settings, wherever our run used different ones."""
    note = _published(kind, number)
    keys = [key for key in _IN_THE_NOTES_TEXT if _values(key, settings) != _values(key, note)]
    phrases = _phrases(keys, note)
    if kind == "table" and _values("model", settings) != _values("model", note):
        phrases.append("other rows")
    if (kind, number) == ("figure", 1) and any("colours" in each for each in settings):
        phrases.append("other colours")
    return phrases


def _sentences(kind: str, number: int, settings: Settings) -> str:
    if not is_recorded(settings):
        return (
            rf"\textbf{{The settings of this {kind} were not recorded,}} and may differ from "
            "those in the text."
        )
    model, *rest = _phrases(_PHRASES, settings)
    if kind == "table":
        model = "G2++ with the parameters of each row"
    line = f"Our run: {'; '.join([model, *rest])}."
    if theirs := differences(kind, number, settings):
        line += r"\par \textbf{This differs from the published note,} "
        line += f"which has {'; '.join(theirs)}."
    return line


def line(kind: str, number: int, settings: Settings) -> str:
    """Return the LaTeX for the line of settings that goes below a float's caption."""
    sentences = _sentences(kind, number, settings)
    return rf"\par\smallskip{{\centering\footnotesize {sentences}\par}}" + "\n"
