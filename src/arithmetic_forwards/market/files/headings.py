"""What a column's heading says: which of our terms it is, and in what unit."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher

IGNORE = "ignore"  # what the option `column_map` maps a heading to, to say that it holds no term
CURRENCIES = "usd eur gbp cad jpy chf aud nzd sek nok dkk hkd sgd cny inr krw mxn brl zar pln czk"
CURRENCY_SIGNS = {"$": "$", "us$": "usd", "c$": "cad", "€": "eur", "£": "gbp", "¥": "jpy"}
_UNITS = {
    "%": "% pct percent %pa %p.a.",
    "bp": "bp bps basispoints bp/yr bp/year",
    "decimal": "decimal decimals",
    "days": "days day businessdays busdays bd bds",
    "k": "k thousands thousand 000 000s '000 '000s",
    "m": "m mm mn mio mln million millions",
    "bn": "bn billion billions",
    "dayfirst": "dd/mm/yyyy dd.mm.yyyy dd-mm-yyyy dd/mm/yy",
    "monthfirst": "mm/dd/yyyy mm-dd-yyyy mm/dd/yy",
    "none": "- n/a text string date yyyy-mm-dd yyyymmdd dd-mmm-yy dd-mmm-yyyy tenor period code "
    "y/n yes/no x factor number numeric ccy unit units",
}
_UNIT = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_UNIT |= {code: code for code in CURRENCIES.split()} | CURRENCY_SIGNS
_BRACKETS = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\s*")
_SUFFIX = re.compile(r"(.+?)(?:[ _](?:in[ _])?([^\s_]+)|(%))")


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def key(text: str) -> str:
    """`Payment Lag` and `payment_lag` both become `paymentlag`."""
    return re.sub(r"[\W_]", "", plain(text))


def units(text: str) -> frozenset[str] | None:
    """The units that a text such as `bp` or `USD mm` names, or None if it says anything else."""
    text = re.sub(r"^in ", "", plain(text).strip(" ()[]"))
    for words in [text.replace(" ", "")], re.findall(r"(?:us|c)?\$|[€£¥]|[^\s,$€£¥]+", text):
        if words and all(word in _UNIT for word in words):
            return frozenset(_UNIT[word] for word in words) - {"none"}
    return None


def split_units(heading: str) -> tuple[str, frozenset[str]]:
    """`Notional (USD mm)` and `lookback_days` each as a name and its units."""
    for pattern in _BRACKETS, _SUFFIX:
        match = pattern.fullmatch(heading)
        found = units(match[match.lastindex or 0]) if match else None
        if match and found is not None and (found or pattern is _BRACKETS):
            return match[1], found
    return heading, frozenset()


def misspelt(word: str, term: str) -> bool:
    one_slip = len(word) == len(term) > 3 and (
        sorted(word) == sorted(term) or sum(a != b for a, b in zip(word, term, strict=True)) == 1
    )
    return one_slip or SequenceMatcher(None, word, term).ratio() > 0.8


def as_map(column_map: Mapping[str, str] | str | None) -> dict[str, str]:
    """The option `column_map`, given as a dict or as "Their heading=ours, Another=ignore"."""
    if isinstance(column_map, str):
        pairs = re.findall(r"\s*([^=]+?)\s*=\s*([^=,;]+?)\s*(?:[,;]|$)", column_map)
        if len(pairs) != column_map.count("=") or (column_map.strip() and not pairs):
            raise ValueError(f'column_map is {column_map!r}: write "Theirs=ours, Another=ignore".')
        return dict(pairs)
    if not isinstance(column_map, Mapping | None):
        raise ValueError(f"column_map is {column_map!r}: pass a dict from their headings to ours.")
    return {str(theirs): str(ours) for theirs, ours in (column_map or {}).items()}


def map_advice(heading: str, term: str) -> str:
    return f'column_map={{{heading!r}: {term!r}}} (COLUMN_MAP="{heading}={term}" for make)'


@dataclass(frozen=True)
class Vocabulary:
    """Our terms, each with its other headings, commonest first. `also` knows headings by rule.

    `corner` is the term of a first column with no heading, as in a matrix.
    """

    spellings: Mapping[str, str]
    also: Callable[[str], str | None] = lambda heading: None
    corner: str = ""

    def recogniser(self, columns: Mapping[str, str]) -> Callable[[str], tuple[int, str] | None]:
        """A function from a heading to its claim on a term. The lowest rank is the strongest."""
        claims = {}
        for term, others in self.spellings.items():
            for rank, name in enumerate([term, *filter(None, others.split(","))]):
                claims[key(name)] = rank, term
        ours = {key(term): term for term in [*self.spellings, IGNORE]}
        targets = {
            h: ours.get(key(t)) or ours.get(key(split_units(t)[0])) for h, t in columns.items()
        }
        mapped = {key(heading) or heading: (-1, term) for heading, term in targets.items() if term}

        def recognise(heading: str) -> tuple[int, str] | None:
            name = split_units(heading)[0]
            claim = mapped.get(key(heading) or heading) or claims.get(key(heading))
            run_on = key(heading).removesuffix("days")  # as in PayDelayDays
            if claim := claim or claims.get(key(name)) or claims.get(run_on):
                return claim
            return (100, term) if (term := self.also(name)) else None

        return recognise
