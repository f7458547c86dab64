"""The option `column_map`: how it is parsed, and how a message writes an entry for it.

An entry has the form `heading=term`. The term may be followed by a unit, as in `Rate=SOFR
(decimal)`, and by translations of the column's words, as in `Position=direction (Long:receive
Short:pay)`. One option serves all the files. To apply to only one of them, an entry starts with
that file's role or name, as in `curve:Rate=ignore`.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from ... import _checks as check
from .headings import key, plain, split_units
from .vocabulary import VOCABULARIES, VOLS, Vocabulary

ColumnMap: TypeAlias = Mapping[str, str] | str | None

IGNORE = "ignore"  # what a heading is mapped to, to make its column a label
OK = "ok"  # what a cell or a row is mapped to, to say that it is right as we read it
REST = "*"  # stands for every heading that neither we nor the map know
_TERMS = [IGNORE, *(term for vocabulary in VOCABULARIES for term in vocabulary.spellings)]
_TERM_BY_KEY = {key(term): term for term in _TERMS}
_WITH_MEANINGS = re.compile(r"(.*)\(([^()]*:[^()]*)\)\s*")
_ROWS = re.compile(r"(?:.*:)? *rows?((?: +\d+)+)", re.I)
_WITH_TIME_UNIT = re.compile(r"(expiry|tenor) *\((years|months)\)", re.I)
_UNSAFE = r"""="'`$\\!\s"""  # characters that would end an entry, or that a shell would act on


@dataclass(frozen=True)
class Entry:
    """What `column_map` says of a column: its term, its unit, and the meanings of its words."""

    term: str
    unit: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        pairs = " ".join(f"{theirs}:{ours}" for theirs, ours in self.meanings.items())
        return " ".join([self.term, *(f"({part})" for part in (self.unit, pairs) if part)])


@dataclass(frozen=True)
class Target:
    """One `entry` of the user's column map, with the `name` on the left of its equals sign.

    The entry's term is empty if the user gave a term that we do not have.
    """

    name: str
    entry: Entry
    units: frozenset[str] | None  # None leaves the heading's own

    @property
    def term(self) -> str:
        return self.entry.term


def word(cell: str) -> str:
    """Return a cell's text in the form by which an entry of the column map names it."""
    if not cell:
        return "blank"
    return re.sub(rf"[{_UNSAFE},;:()<>]+", " ", plain(cell)).strip() or "punctuation"


def as_map(column_map: ColumnMap) -> dict[str, str]:
    """Return the option as a dict. It may be a dict, or text like "Size=notional, Desk=ignore"."""
    if isinstance(column_map, str):
        pairs = re.findall(r"\s*([^=]+?)\s*=\s*([^=,;]+?)\s*(?:[,;]|$)", column_map)
        if len(pairs) != column_map.count("=") or (column_map.strip() and not pairs):
            raise ValueError(f'column_map is {column_map!r}: write "Theirs=ours, Another=ignore".')
    elif isinstance(column_map, Mapping | None):
        pairs = [(str(theirs), str(ours)) for theirs, ours in (column_map or {}).items()]
    else:
        raise ValueError(
            f"column_map is {column_map!r}: pass a dict that maps your headings to ours."
        )
    return dict(pairs)


def _on_one_line(heading: str) -> str:
    return re.sub(r"[=\s]+", " ", heading)


def _target(theirs: str, text: str) -> Target:
    meanings = {}
    if match := _WITH_MEANINGS.fullmatch(text):
        text = match[1].strip()
        pairs = re.findall(r"([^:]+):\s*(\S+)", match[2])
        meanings = {word(cell): ours for cell, ours in pairs}
    if match := _WITH_TIME_UNIT.fullmatch(text):  # only the map may give this unit
        return Target(_on_one_line(theirs), Entry(key(match[1]), key(match[2]), meanings), None)
    name, units = split_units(text)
    term = _TERM_BY_KEY.get(key(text)) or _TERM_BY_KEY.get(key(name)) or VOLS.by_rule(name) or ""
    if _ROWS.fullmatch(theirs) and key(text) == OK:
        term = OK
    has_unit = text.endswith(")")
    unit = text.removeprefix(name).strip(" ()").replace(",", " ") if has_unit else ""
    return Target(_on_one_line(theirs), Entry(term, unit, meanings), units if has_unit else None)


def check_column_map(column_map: ColumnMap) -> None:
    """Refuse an entry that maps to an unknown term, or that maps * to anything but ignore."""
    for theirs, ours in as_map(column_map).items():
        term = _target(theirs, ours).term
        if not term:
            check.choice("term in column_map", ours, dict.fromkeys(_TERMS))
        if theirs.endswith(REST) and not key(theirs.rpartition(":")[2]) and term != IGNORE:
            raise ValueError(
                f"column_map has {theirs}={ours}, but {REST} stands for all the unknown columns, "
                f"and can only be mapped to {IGNORE}."
            )


def targets(column_map: ColumnMap, vocabulary: Vocabulary, file_name: str) -> dict[str, Target]:
    """Return the entries that apply to one file, keyed by heading.

    Entries that name this file come last, and override the general ones.
    """
    roles = [other.role for other in VOCABULARIES]
    general = {}
    own = {}
    for theirs, ours in as_map(column_map).items():
        target = _target(theirs, ours)
        in_a_matrix = vocabulary is VOLS and target.term[:1].isdigit()
        if target.term not in (IGNORE, OK, *vocabulary.spellings) and not in_a_matrix:
            continue
        scope, colon, heading = theirs.partition(":")
        if colon and (scope == vocabulary.role or key(scope) == key(file_name) != ""):
            own[heading.strip()] = target
        elif not colon or scope not in roles:
            general[theirs] = target
    return {heading: target for heading, target in general.items() if heading not in own} | own


def confirmed_rows(targets: Mapping[str, Target]) -> set[int]:
    """Return the numbers of the rows that entries such as `rows 4 9=ok` mark as correct."""
    named = [heading for heading, target in targets.items() if target.term == OK]
    own = [heading for heading in named if ":" not in heading]  # the rest name another file
    return {int(number) for heading in own for number in heading.split()[1:]}


def safe(heading: str) -> str:
    """Return a heading without the characters that would break an entry or a shell command.

    It still matches its column, because only letters and digits are compared.
    """
    return re.sub(rf"[{_UNSAFE}]+", " ", heading).strip()
