"""What a trading system's name for an index means.

A name is split into the phrases below, and is identified only if nothing is left over. A word that
we did not foresee can therefore keep a leg from being priced. But it can never make us declare that
a leg has no averaging error.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from ..data.indices import BY_CURRENCY, INDICES
from .headings import CURRENCIES, any_of, key, one_slip, plain

_OURS = {
    "SOFR": "sofr, sofrrate, secured overnight financing, secured financing",
    "EFFR": "effr, fed funds, fed fund, federal funds, ff, dff, fedl01, ffer",
    "ESTR": "estr, estron, str, ester, euro str, euro short term",
    "SONIA": "sonia, iudsoia, sonio n, sterling overnight index average",
    "CORRA": "corra, caonrepo, repo corra, canadian overnight repo rate average",
    "TONA": "tona, tonar, mutkcalm, mutan call, tokyo overnight average",
}
_PHRASES = _OURS | {
    "foreign": "ameribor, aonia, bgcr, cdi, czeonia, destr, eonia, euronia, honia, honix, hufonia, "
    "ibr, indonia, mibor, myor, nowa, nziona, nzonia, obfr, overnight bank funding, polonia, "
    "ronia, ruonia, saron, shir, sonar, sora, swestr, tgcr, thor, tlref, tois, tonia, wiron, "
    "zaronia",
    "term rate": "libor, euribor, tibor, ztibor, dtibor, stibor, nibor, cibor, wibor, pribor, "
    "hibor, sibor, shibor, klibor, jibor, taibor, saibor, eibor, bubor, robor, telbor, jibar, "
    "cdor, bsby, bbsw, bbsy, bkbm, sor, cms, cmt, tsfr, torf, icesw",
    "term": "term, swap rate, tsr",
    "fixed": "fixed, fix, fxd, fixed leg, fixed coupon",
    "compounded": "compounded, compounding, compound, comp, cmp",
    "ois": "ois",
    "averaged": "average, averaged, averaging, avg, arithmetic, simple, weighted",
    "daily": "o n, 1 d, 1 b, 1 day, overnight, daily",
    "index": "index",
    "currency": ", ".join(CURRENCIES.split())
    + ", us, aed, clp, cnh, cop, huf, idr, ils, isk, myr, php, ron, rub, sar, thb, try, twd",
    # Like a tenor, these words may qualify a term or compounded rate, but not a daily rate.
    "tenor": "floor, lag, bid, fra, euroyen, swapmarker, tradition, bgcantor, quick, fbil, hkab, "
    "tma, bnm, prbo, wibo, nibr, libo, sibo, tibm, dkna, reference banks, annual, semi annual",
    # Publishers, screens and other words that say nothing about the rate
    "filler": "rate, effective, h 15, bloomberg, reuters, refinitiv, telerate, bba, ice, cme, "
    "ftse, isda, isdafix, icap, wmba, boj, candeal, tmx, bbr, ba, safex, in arrears",
}
_MEANINGS = {
    key(phrase): meaning for meaning, text in _PHRASES.items() for phrase in text.split(", ")
}
_TENOR = r"\d+(?: ?(?:days?|weeks?|months?|years?|mo|yr|[dwmy])(?![a-z]))?"
_KNOWN = any_of(phrase for text in _PHRASES.values() for phrase in text.split(", "))
_PHRASE = re.compile(rf"{_KNOWN}|{_TENOR}")
_OFTEN_MISSPELT = ("sofr", "effr", "estr", "sonia", "corra", "tona", "fedfunds", "federalfunds")
_ADVICE = f"Write one of {', '.join(INDICES)} or fixed. If the row is not a leg, delete it."

# The publishers' codes for the daily rates. A heading or a cell may end with one.
_SERIES = {
    "EFFR": r"RIFSPFF_N\.[BD]",
    "ESTR": r"EU000A2X2A25\.WT|ECBESTRVOLWGTTRMDMNRT",
    "SONIA": r"IUDSOIA",
    "CORRA": r"AVG\.INTWO",
    "TONA": r"STRDCLUCON",
}


class IndexName(NamedTuple):
    """The meaning of the name of an index.

    `kind` is "overnight" for one of INDICES, and `name` is then our name for it. The kind "open" is
    also one of INDICES, but under a name that is used for its compounded rate too. The other kinds
    are fixed, compounded, term, foreign, unclear, unknown and blank. `averaged` says that the name
    itself mentions an average.
    """

    name: str
    kind: str
    averaged: bool = False


def _words(cell: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(cell))


def _split(text: str) -> list[str] | None:
    """Split a text into known phrases, or return None if anything is left over."""
    phrases = [key(phrase) for phrase in _PHRASE.findall(text)]
    return phrases if "".join(phrases) == key(text) else None


def _is_near_miss(cell: str) -> bool:
    words = _words(cell)
    currencies = {word.upper() for word in words if _MEANINGS.get(word) == "currency"}
    if currencies - {"US", *BY_CURRENCY}:  # CLP-TNA is no misspelt TONA
        return False
    suspects = [word for word in words if _split(word) is None]
    for first, second in pairwise(words):  # as in "Fed Fnuds"
        if _split(first) is None and _split(second) is None and _split(first + second) is None:
            suspects.append(first + second)
    return any(one_slip(word, name) for word in suspects for name in _OFTEN_MISSPELT)


def _kind(phrases: list[str]) -> str:
    """Return the kind of index that these phrases name together."""
    meanings = [_MEANINGS.get(phrase, "tenor") for phrase in phrases]
    said = set(meanings) - {"filler", "currency"}
    rates = [meaning for meaning in meanings if meaning in (*INDICES, "foreign", "term rate")]
    if said == {"fixed"} and meanings.count("currency") < 2:  # THB-THBFIX is a floating rate
        return "fixed"
    if not rates and "swaprate" not in phrases:
        return "unknown"
    if len(set(rates)) > 1 or "fixed" in said:
        return "unclear"
    if not rates or rates[0] == "term rate":
        return "unclear" if said & {"averaged", "daily", "ois"} else "term"

    # An overnight rate. If it is named twice, as in "SOFR / Term SOFR", one may be averaged.
    contradicted = "averaged" in said or len(rates) > 1
    if "term" in said:
        return "unclear" if contradicted or "daily" in said else "term"
    if "compounded" in said:
        return "unclear" if contradicted else "compounded"
    if "tenor" in said:  # the tenor may name a term rate, or the leg's own frequency
        return "unclear"
    if rates[0] == "foreign":
        return "foreign"
    # An OIS compounds, but some systems also use its name for the daily rate.
    if "ois" in said and "averaged" not in said:
        return "unclear" if contradicted else "open"
    # Vendors add "Index" to their tickers, but the SOFR Index is published, and compounds.
    if "index" in said and rates[0].lower() in phrases:
        return "open" if rates == ["SOFR"] and not contradicted else "unclear"
    return "overnight"


def index_name(cell: str) -> IndexName:
    """Identify the index that a cell names, so that `USD-Federal Funds-H.15` gives EFFR.

    A likely misspelling of one of INDICES is refused.
    """
    if not cell:
        return IndexName(cell, "blank")
    if re.fullmatch(r"((fixed|fix|fxd)\W*)?-?[\d.,]+ ?%", plain(cell)):
        return IndexName("FIXED", "fixed")
    phrases = _split(" ".join(_words(cell)))
    if phrases is None and _is_near_miss(cell):
        raise ValueError(f"is not an index that we know. {_ADVICE}")
    if phrases is None:
        return IndexName(cell, "unknown")
    kind = _kind(phrases)
    if kind == "fixed":
        return IndexName("FIXED", kind)
    meanings = [_MEANINGS.get(phrase) for phrase in phrases]
    averaged = "averaged" in meanings
    ours = [INDICES[meaning] for meaning in meanings if meaning in INDICES]
    if not ours or kind not in ("overnight", "open", "compounded"):
        return IndexName(cell, kind, averaged)
    currencies = [phrase for phrase in phrases if _MEANINGS.get(phrase) == "currency"]
    if not all(ours[0].currency.lower().startswith(code) for code in currencies):
        return IndexName(cell, "unclear", averaged)
    return IndexName(ours[0].name, kind, averaged)


def names_an_index(cell: str) -> bool:
    """Say whether a cell is the name of an index, even of one that we do not price."""
    phrases = _split(" ".join(_words(cell)))
    return phrases is not None and _kind(phrases) != "unknown"


def overnight_rates_in(cell: str) -> frozenset[str]:
    """Return the overnight rates that a name mentions, whether compounded or averaged."""
    phrases = _split(" ".join(_words(cell))) or []
    if _kind(phrases) == "term":
        return frozenset()
    ours = {_MEANINGS[phrase] for phrase in phrases if _MEANINGS.get(phrase) in INDICES}
    return frozenset(ours | {phrase for phrase in phrases if _MEANINGS.get(phrase) == "foreign"})


def overnight(cell: str) -> str | None:
    """Return the one of INDICES whose daily rate a heading or a rate type names, or None."""
    for index, code in _SERIES.items():
        if re.search(rf"\b({code})[)\]\s]*$", cell, re.I):
            return index
    try:
        found = index_name(cell)
    except ValueError:
        return None
    published_average = found.averaged and re.search("av(era)?g", key(cell))
    return found.name if found.kind == "overnight" and not published_average else None
