"""The headings that we know in each kind of file: those of its terms, and those of its labels."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..data.curve import SINGLE
from ..data.indices import INDICES
from ..data.tenors import tenor
from ..data.vols import STRIKE
from .headings import CURRENCIES, key, spaced, split_units
from .index_names import overnight
from .words import direction_heading

REQUIRED_OF_TRADES = ("id", "index", "start", "end", "frequency", "notional")
_BY_RULE = 1000  # the rank of a heading that no list has


class Claim(NamedTuple):
    """A heading's claim on a term. The lowest rank is the strongest."""

    rank: float
    term: str


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The headings that we know in one kind of file, which `role` names.

    `spellings` maps each term to its other headings, with the commonest first.

    Attributes
    ----------
    by_rule : gives the term of a heading that is in no list
    labels : a pattern for the headings of columns that cannot change a price
    corner : the term of a first column with no heading, as in a matrix
    history : whether each row of data has a date, so that any other row is metadata
    """

    role: str
    spellings: Mapping[str, str]
    by_rule: Callable[[str], str | None]
    labels: str = ""
    corner: str = ""
    history: bool = False

    @cached_property
    def _claims(self) -> dict[str, Claim]:
        claims = {}
        for term, others in self.spellings.items():
            for rank, heading in enumerate([term, *filter(None, others.split(","))]):
                claims[key(heading)] = Claim(rank, term)
        return claims

    def claim(self, heading: str) -> Claim | None:
        if key(heading) in self._claims:
            return self._claims[key(heading)]
        name = split_units(heading)[0]
        run_on = key(heading).removesuffix("days")  # as in PayDelayDays
        if claim := self._claims.get(key(name)) or self._claims.get(run_on):
            return Claim(claim.rank + 0.5, claim.term)
        term = self.by_rule(name)
        return Claim(_BY_RULE, term) if term else None

    def is_label(self, heading: str) -> bool:
        name = spaced(split_units(heading)[0])
        return bool(name) and re.fullmatch(self.labels, name) is not None


_COMMENT = "comments?|notes?|remarks?"
_OWNER = "(book|portfolio|strategy|desk|trader|counter ?party|cpty)( (name|id|code))?"
VALUE_OR_RISK = "mt ?m|n?pv|present value|market value|(dv|pv) ?01|bpv|delta|gamma|vega|theta"
_QUALIFIER = "|".join(["clean|dirty|net|total|spread|currency|ccy", *CURRENCIES.split()])
_DESKS_OWN = f"(({_QUALIFIER}) )*({VALUE_OR_RISK})( ({_QUALIFIER}))*"
_FIXED_LEG = "fixed( leg| rate)? (day ?count|dcc|(pay |payment )?freq(uency)?)"

TRADES = Vocabulary(
    "trades",
    {
        "id": "leg id,leg ref,leg reference",
        "deal": "trade id,deal id,trade ref,deal ref,trade reference,deal reference,trade number,"
        "deal number,trade no,deal no,contract id,swap id,loan id,ticket",
        "index": "rate index,floating index,float index,floating rate index,floating rate option,"
        "reference rate,index name,benchmark",
        "start": "start date,effective date,effective,accrual start date,accrual start,value date",
        "end": "end date,maturity date,termination date,maturity,accrual end date,accrual end",
        "frequency": "payment frequency,pay frequency,payment freq,pay freq,coupon frequency,freq",
        "frequency unit": "",
        "notional": "notional amount,nominal,nominal amount,principal,face amount,face value",
        "roll": "business day convention,bdc,bus day adj",
        "payment_lag": "pay lag,payment delay,pay delay,payment offset,pay offset",
        "lookback": "observation lag,obs lag",
        "observation_shift": "obs shift,apply observation shift",
        "lockout": "",
        "gearing": "leverage,multiplier,index multiplier",
        "spread_bp": "spread bps",
        "spread": "margin,float spread,floating spread",
        "direction": "pay receive,pay rec,pay rcv,rec pay,receive pay,pay or receive,pr,side,"
        "buy sell,long short",
        "floating_direction": "leg direction",
        "fixed_direction": "swap direction,swap side,swap type",
        "averaging": "averaging method,rate averaging,accrual method,calculation method",
        "fixed_or_float": "",
        "is_averaged": "averaged,is average,is averaging,averaging flag,average flag",
        "is_compounded": "compounded,compounded flag",
        "in_advance": "is in advance,fixing in advance,reset in advance",
        "in_arrears": "is in arrears,fixing in arrears,reset in arrears,reset timing,"
        "reset relative to",
        "trade": "",
        "floor": "floor rate,rate floor,index floor,daily floor",
        "period_floor": "global floor,global cap floor,floor on period,floor on average",
        "local_floor": "local cap floor,is local cap floor,floor is daily",
        "cap": "cap rate,rate cap,index cap",
        "currency": "ccy,curr,leg currency",
        "day_count": "day count convention,day count fraction,day count basis,day counter,dcc,dcf",
        "calendar": "payment calendar,pay calendar,holiday calendar,business centers,calendars",
        "end_of_month": "eom,end of month rule",
        "roll_day": "",
        "roll_convention": "date roll",  # either `roll` or `roll_day`, as its cells show
        "desk_pv": "",
    },
    direction_heading,
    labels=f"{_COMMENT}|{_OWNER}|trade ?date|{_DESKS_OWN}|{_FIXED_LEG}",
)


def _curve_heading(heading: str) -> str | None:
    """Return the index whose discount factors a heading names, or None.

    For example, `SOFR DF` names discount factors, but `SOFR rate` does not.
    """
    name = re.sub(r"discount|factors?|curve|ois|^df(?!f)|\bdfs?\b|df$", " ", spaced(heading))
    return None if "rate" in name else overnight(name)


CURVE = Vocabulary(
    "curve",
    {
        "date": "maturity date,pillar date,node date,end date,maturity,pillar",
        SINGLE: "discount,df,discount factors,disc factor,dfs",
        "tenor": "term,period",
        "tenor unit": "term unit,period unit,unit",
        "rate": "par rate,swap rate,ois rate,mid,mid rate,px mid,market rate,quote,px last,last,"
        "final mid rate",
        "bid": "bid rate,px bid,final bid rate",
        "ask": "offer,ask rate,px ask,final ask rate",
        **dict.fromkeys(INDICES, ""),
    },
    _curve_heading,
    labels=f"{_COMMENT}|source|ticker",
)

FIXINGS = Vocabulary(
    "fixings",
    {
        "date": "effective date,observation date,fixing date,rate date,reference date,"
        "valuation date,as of date,as of,time period,survey dates",
        "rate type": "index,index name,rate name,ticker,fixing id,series,series code,"
        "series key,key",
        "rate": "fixing,value,obs value,px last,last,fixing value,values",
        **dict.fromkeys(INDICES, ""),
    },
    overnight,
    corner="date",
    history=True,
)


def _swap_heading(heading: str) -> str | None:
    with suppress(ValueError):
        return tenor(heading)
    return None


VOLS = Vocabulary(
    "vols",
    {
        "expiry": "option expiry,option tenor,option term,expiration,option,expiry tenor,exp",
        "tenor": "swap tenor,swap term,swap length,underlying tenor,underlying,tail,swap,term",
        "normal_vol": "normal volatility,bp vol,nvol,bachelier vol,atm normal vol,atm vol,"
        "implied vol,volatility,vol,mid,quote",
        STRIKE: "strike offset,strike spread,relative strike,moneyness,offset",
        "bid": "bid vol",
        "ask": "ask vol,offer",
    },
    _swap_heading,
    corner="expiry",
)

VOCABULARIES = (CURVE, TRADES, FIXINGS, VOLS)
