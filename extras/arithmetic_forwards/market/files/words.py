"""The words in which trading systems write a leg's terms. Each parser takes one cell."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..data.calendars import CALENDARS
from ..data.tenors import tenor
from .headings import CURRENCY_SIGNS, any_of, does_not_apply, is_blank, key, plain, spaced

WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
RECEIVE = 1
PAY = -1


def _keyword(spellings: Mapping[Any, str], blank: Any, advice: str) -> Callable[[str], Any]:
    """Make a parser that maps each word in `spellings` to its meaning.

    The words are written in lower case, with any spaces and punctuation removed.
    """
    meanings = {word: meaning for meaning, words in spellings.items() for word in words.split()}

    def parse(cell: str) -> Any:
        word = key(cell.removesuffix(".0"))
        if word in meanings:
            return meanings[word]
        # "None" under averaging must not become the default, which is to average.
        if does_not_apply(cell) and word != "none":
            return blank
        raise ValueError(f"is not understood. Write {advice}.")

    return parse


_YES = "yes y true t 1"
_NO = "no n false f 0"
_ADVANCE = "advance inadvance calculationperiodstartdate"
_ARREARS = "arrears inarrears calculationperiodenddate"
_ON_PERIOD = "period global coupon average"
_ON_DAY = "daily local"

answer = _keyword({True: _YES, False: f"{_NO} none"}, False, "yes or no")
# These flags come in opposite pairs, such as in_advance and in_arrears. Both parsers of a pair
# return the value of the first flag.
in_advance = _keyword({True: f"{_YES} {_ADVANCE}", False: f"{_NO} {_ARREARS}"}, False, "yes or no")
not_in_arrears = _keyword(
    {True: f"{_NO} {_ADVANCE}", False: f"{_YES} {_ARREARS}"}, False, "yes or no"
)
period_floor = _keyword(
    {True: f"{_YES} {_ON_PERIOD}", False: f"{_NO} {_ON_DAY} none"}, False, "yes or no"
)
not_local_floor = _keyword(
    {True: f"{_NO} {_ON_PERIOD}", False: f"{_YES} {_ON_DAY} none"}, False, "yes or no"
)

_AVERAGING = {
    "arithmetic": "arithmetic average averaged averaging avg simple arithmeticaverage "
    "simpleaverage weightedaverage dailysimple dailyaverage dailyweightedaverage weighted",
    "compounded": "compounded compound compounding comp cmp ois oiscompound dailycompounded "
    "dailycompounding compounddaily compoundeddaily compoundedinarrears geometric",
    "fixed": "fixed fix fxd fixedrate fixedleg",
    "": "float floating flt floatleg floatingleg",
}
averaging = _keyword(_AVERAGING, "", "arithmetic, compounded or fixed")
fixed_or_float = _keyword({kind: _AVERAGING[kind] for kind in ("fixed", "")}, "", "fixed or float")
is_averaged = _keyword({"arithmetic": _YES, "compounded": _NO}, "", "yes or no")
is_compounded = _keyword({"compounded": _YES, "": _NO}, "", "yes or no")
roll = _keyword(
    {
        "modified_following": "modifiedfollowing modfollowing modfollow modfol modfoll mf",
        "following": "following follow fol foll f",
        "unadjusted": "unadjusted unadj u none noadjust noadjustment",
    },
    "modified_following",
    "modified_following, following or unadjusted",
)
roll_day = _keyword(
    {str(day): f"{day} {day:02} day{day}" for day in range(1, 31)}
    | {day: day.lower() for day in (*WEEKDAYS, "IMM", "IMMCAD", "IMMAUD", "IMMNZD", "SFE", "FRN")}
    | {"EOM": "eom 31 endofmonth monthend", "TBILL": "tbill", "": "none standard"},
    "",
    "a day of the month, EOM or NONE",
)
_calendar = _keyword(
    {
        "sofr": "sofr usgs usgovernmentbond ussofr sifma",
        "new_york": "newyork ny nyc nyb usny nyfd fed federalreserve us usd",
        "target": "target target2 t2 tgt euta eur",
        "london": "london lon ldn lnb gblo uk gbp",
        "toronto": "toronto tor cato canada cad",
        "tokyo": "tokyo tky tok jpto japan jpy",
    },
    "",
    f"one of {', '.join(CALENDARS)}, or several joined by +",
)
_frequency = _keyword(
    {
        "once": "once 1t t term z zero zerocoupon bullet atmaturity maturity single",
        "1D": "daily d",
        "1W": "weekly w",
        "2W": "biweekly fortnightly",
        "1M": "monthly m mth mthly month",
        "3M": "quarterly q qtr qtrly quarter",
        "6M": "semiannual semiannually s sa semi halfyearly",
        "1Y": "annual annually yearly a y pa ann year",
    },
    "",
    "",
)
currency_name = _keyword(
    {
        "$": "dollar dollars",
        "USD": "usdollar usdollars unitedstatesdollar",
        "EUR": "euro euros",
        "GBP": "sterling pound pounds poundsterling britishpound",
        "CAD": "canadiandollar canadiandollars",
        "JPY": "yen japaneseyen",
    },
    "",
    "a currency's code, such as USD",
)


def understands(parser: Callable[[str], Any], cell: str) -> bool:
    try:
        parser(cell)
    except ValueError:
        return False
    return True


def is_business_day_rule(cell: str) -> bool:
    """Say whether a cell names a business-day convention, even one that we do not apply."""
    return understands(roll, cell) or re.search("prec|prev|foll|nearest", key(cell)) is not None


def calendar(cell: str) -> str:
    parts = re.split(r"[+,;&]|(?<!^n)/", cell.lower())
    return "+".join(sorted({_calendar(part) for part in parts} - {""}))


def frequency(cell: str) -> str:
    has_count = re.search(r"\d(?!t$)", cell.lower())  # FpML's 1T is a word, for once
    try:
        name = "" if has_count else _frequency(cell)
        return name or tenor(cell)
    except ValueError:
        raise ValueError("is not a frequency. Write one such as 3M or 1Y, or once.") from None


def currency(cell: str) -> str:
    """Return a currency's code in capitals, or $ if the cell does not say which dollar."""
    code = CURRENCY_SIGNS.get(plain(cell), plain(cell))
    if re.fullmatch(r"[a-z]{3}|\$", code) and code != "yen" and not is_blank(cell):
        return code.upper()
    return str(currency_name(cell))


def day_count(cell: str) -> str:
    """Return ACT/360 or ACT/365 in that form, and any other day count as it is written."""
    word = key(cell.removesuffix(".0"))
    if does_not_apply(cell):
        return ""
    if match := re.fullmatch(r"(?:a|act|actual)?(360|365)(?:f|fixed)?", word):
        return f"ACT/{match[1]}"
    other = r"(30|a|act|actual|bus|bd|nl)[aeu]?(360|36[56]|252|act|actual).*|thirty.*|.*bondbasis"
    if not re.fullmatch(other, word):
        raise ValueError("is not a day count. Write one such as ACT/360.")
    return cell


_SIDES = dict.fromkeys(["pay", "p", "payer", "paying", "paid", "pays", "payable"], PAY)
_SIDES |= dict.fromkeys(["receive", "r", "rec", "recv", "rcv", "receiver", "receiving"], RECEIVE)
_SIDES |= dict.fromkeys(["received", "receives", "receivable"], RECEIVE)
_LEGS = dict.fromkeys(["fixed", "fix", "fxd"], "fixed")
_LEGS |= dict.fromkeys(["floating", "float", "flt"], "floating")
_NAMES_FOR_DIRECTION = {"direction", "dir", "side"}
_FILLERS = {"we", "is", "leg", "rate", "swap", "irs", "and", "or", "vs"}
_DIRECTION_WORD = re.compile(any_of([*_SIDES, *_LEGS, *_NAMES_FOR_DIRECTION, *_FILLERS]))


class Direction(NamedTuple):
    """The direction that a cell gives. `sign` is RECEIVE or PAY, or 0 for a blank.

    `leg` is "fixed" or "floating" if the cell names one, and "swap" for a payer or a receiver.
    """

    sign: int
    leg: str = ""


def _direction_words(text: str) -> list[str]:
    """Return the words of a text if they are all about a direction, or else an empty list."""
    found = _DIRECTION_WORD.findall(spaced(text))
    return found if "".join(found) == key(text) else []


def direction(cell: str) -> Direction:
    """Parse a cell such as `Pay`, `Receiver`, `Pay Float` or `Rec Fixed / Pay Float`.

    If it names both legs, return the direction of the first.
    """
    if does_not_apply(cell):
        return Direction(0)
    found = _direction_words(cell)
    signs = [_SIDES[word] for word in found if word in _SIDES]
    legs = [_LEGS[word] for word in found if word in _LEGS]
    one_leg = len(signs) == 1 and len(legs) <= 1
    both_legs = sorted(signs) == [PAY, RECEIVE] and sorted(legs) == ["fixed", "floating"]
    if not one_leg and not both_legs:
        raise ValueError("is not understood. Write pay or receive.")
    if legs:
        return Direction(signs[0], legs[0])
    return Direction(signs[0], "swap" if {"payer", "receiver", "swap"} & {*found} else "")


def names_a_side(text: str) -> bool:
    """Say whether a text, such as `Pay legs`, has a word that says who pays."""
    return any(len(word) > 2 and word.removesuffix("s") in _SIDES for word in spaced(text).split())


def direction_heading(heading: str) -> str | None:
    """Return the term for a heading such as `Pay/Receive (Fixed)` or `Float Leg Direction`."""
    found = _direction_words(heading)
    legs = {_LEGS[word] for word in found if word in _LEGS}
    both_sides = len({_SIDES[word] for word in found if word in _SIDES}) == 2
    if len(legs) == 1 and (both_sides or _NAMES_FOR_DIRECTION & {*found}):
        return f"{legs.pop()}_direction"
    return None
