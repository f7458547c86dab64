"""Normalise the text of headings and cells, find their units, and recognise blanks."""

import re
import unicodedata
from collections.abc import Iterable

CURRENCIES = "usd eur gbp cad jpy chf aud nzd sek nok dkk hkd sgd cny inr krw mxn brl zar pln czk"
CURRENCY_SIGNS = {"$": "$", "us$": "usd", "c$": "cad", "€": "eur", "£": "gbp", "¥": "jpy"}
_UNITS = {
    "%": "% pct percent %pa %p.a.",
    "bp": "bp bps basispoints bp/yr bp/year",
    "decimal": "decimal decimals",
    "days": "days day businessdays busdays bd bds",
    "ones": "ones",
    "k": "k thousands thousand 000 000s '000 '000s",
    "m": "m mm mn mio mln million millions",
    "bn": "bn billion billions",
    "dayfirst": "dd/mm/yyyy dd.mm.yyyy dd-mm-yyyy dd/mm/yy",
    "monthfirst": "mm/dd/yyyy mm-dd-yyyy mm/dd/yy",
    "yearfirst": "yy/mm/dd",
    "none": "- n/a text string date yyyy-mm-dd yyyymmdd dd-mmm-yy dd-mmm-yyyy tenor period code "
    "y/n yes/no x factor number numeric ccy unit units",
}
_UNIT = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_UNIT |= {code: code for code in CURRENCIES.split()} | CURRENCY_SIGNS
_BRACKETS = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\s*", re.S)
_SUFFIX = re.compile(r"(.+?)(?:[ _](?:in[ _])?([^\s_]+)|(%))")
# A blank cell says one of two things: that a term does not apply, or that its value is missing.
_DOES_NOT_APPLY = {"na", "notapplicable", "none", "nil", "null", "nan", "nat", "blank", "empty"}
_MISSING = {"missing", "nd", "notavailable", "tba", "tbc", "tbd", "unknown"}
_SPREADSHEET_ERROR = re.compile(r"#(n/a\b.*|[a-z/0]+[!?])|[.?]+")


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def key(text: str) -> str:
    """Keep only letters and digits, in lower case, so that `Payment Lag` becomes `paymentlag`."""
    return re.sub(r"[\W_]", "", plain(text))


def spaced(text: str) -> str:
    """Split into lower-case words, so that `FixedLeg_DayCount` becomes `fixed leg day count`."""
    return " ".join(re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))))


def is_missing(cell: str) -> bool:
    """Say whether a cell states that its value is not known, as `TBD` and `#N/A` do."""
    return key(cell) in _MISSING or _SPREADSHEET_ERROR.fullmatch(plain(cell)) is not None


def does_not_apply(cell: str) -> bool:
    """Say whether a cell is empty or states that there is no such term, as `-` and `N/A` do."""
    return not cell.strip("-–—_ ") or (key(cell) in _DOES_NOT_APPLY and not is_missing(cell))


def is_blank(cell: str) -> bool:
    return does_not_apply(cell) or is_missing(cell)


def any_of(phrases: Iterable[str]) -> str:
    """Return a pattern that matches the longest of these phrases, with or without its spaces."""
    longest_first = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
    return "|".join(phrase.replace(" ", " ?") for phrase in longest_first)


def units(text: str) -> frozenset[str] | None:
    """Return the units in a text such as `bp` or `USD mm`, or None if it has any other words."""
    text = re.sub(r"^in ", "", plain(text).strip(" ()[]"))
    run_together = [text.replace(" ", "")]
    separate = re.findall(r"(?:us|c)?\$|[€£¥]|[^\s,$€£¥]+", text)
    for words in run_together, separate:
        if words and all(word in _UNIT for word in words):
            return frozenset(_UNIT[word] for word in words) - {"none"}
    return None


def split_units(heading: str) -> tuple[str, frozenset[str]]:
    """Split a heading such as `Notional (USD mm)` or `lookback_days` into a name and units."""
    bracketed = _BRACKETS.fullmatch(heading)
    if bracketed and (found := units(bracketed[2])) is not None:
        return bracketed[1], found
    suffixed = _SUFFIX.fullmatch(heading)
    if suffixed and (found := units(suffixed[2] or suffixed[3])):
        return suffixed[1], found
    return heading, frozenset()


def one_slip(word: str, name: str) -> bool:
    """Say whether `word` is `name` with one typing mistake.

    That is a letter added, lost or changed, or two neighbouring letters swapped.
    """
    while word and word[:1] == name[:1]:
        word = word[1:]
        name = name[1:]
    changed = word[1:] == name[1:]
    swapped = word[:2] == name[:2][::-1] and word[2:] == name[2:]
    return word != name and (changed or swapped or word[1:] == name or word == name[1:])
