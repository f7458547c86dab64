"""The file of swaption volatilities: a list of quotes, or a matrix of expiries by tenors."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from ..._checks import Array
from .dates import tenor, tenor_years
from .headings import Vocabulary, key
from .layout import read_sheet
from .numerals import NOTHING, RATE_UNITS, Kind, bare, quoted, read_numbers
from .sheet import Sheet
from .source import FilePath

COLUMNS = ("expiry", "tenor", "normal_vol")
STRIKE = "strike_offset_bp"
HIGHEST = 0.05  # far above any normal volatility of these rates, and below their Black ones
_NOT_NORMAL = (
    "is no normal volatility, which would be like 0.0088 or 88bp. If these are Black (lognormal) "
    "volatilities, ask for normal ones."
)


def _swap_heading(heading: str) -> str | None:
    with suppress(ValueError):
        return tenor(heading)
    return None


VOCABULARY = Vocabulary(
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


def _read_vols(sheet: Sheet, kinds: Mapping[str, Kind], decimal: str | None) -> dict[str, Array]:
    """The numeric columns, with volatilities as decimals. Bare ones are decimals, or all in bp."""
    numbers = read_numbers(sheet, kinds, decimal)
    unitless = {term: bare(sheet, term) for term in kinds if term != STRIKE}
    known = np.concatenate([numbers[term][rows] for term, rows in unitless.items()])
    in_bp = known.size > 0 and known.min() >= 5
    for term, rows in unitless.items():
        numbers[term] = vols = np.where(rows & in_bp, numbers[term] / 1e4, numbers[term])
        sheet.refuse(vols <= 0, term, "is not positive. Correct or remove it.")
        sheet.refuse(vols > HIGHEST, term, _NOT_NORMAL)
    if in_bp:
        term = next(term for term, rows in unitless.items() if rows.any())
        problem = "has no unit, so the quotes were read as normal volatilities in bp a year."
        sheet.doubt(
            int(unitless[term].argmax()), term, f"{problem} Black ones would be wrong here."
        )
    return numbers


def read_swaption_vols(
    path: FilePath,
    *,
    decimal: str | None = None,
    column_map: Mapping[str, str] | str | None = None,
    sheet: str | list[str] | None = None,
) -> pd.DataFrame:
    """Read `expiry,tenor,normal_vol` or a matrix, and return decimals: 0.01 is 100 bp a year.

    The optional `strike_offset_bp` is the strike less the forward, and blank at the money. The
    options are those of `read_trades`.
    """
    table = read_sheet(path, VOCABULARY, column_map, sheet)
    swaps = [term for term in table.terms if term[0].isdigit()]
    swaps.sort(key=tenor_years)
    matrix = bool(swaps) and "tenor" not in table
    sides = swaps if matrix else quoted(table, "normal_vol")
    for extra in table.extras([*table.terms]):
        offsets = any(
            re.match(r"(atmf? ?)?[-+] ?[1-9]|[1-9]\d+ ?(bp|$)", c, re.I) for c in extra.cells
        )
        if "strike" in key(extra.heading) and STRIKE not in table and offsets:
            problem = f"these are away from the money. Give them in bp, as '{STRIKE}'."
            table.fail(None, extra.heading, problem)
    table.select(["expiry", *([] if matrix else ["tenor"]), *sides], [STRIKE])
    kinds = dict.fromkeys(
        sides, Kind(RATE_UNITS, blank=math.nan if matrix else None, blanks=NOTHING)
    )
    if STRIKE in table:
        kinds[STRIKE] = Kind({"bp": 0, "%": 2, "decimal": 4}, blank=0.0, blanks=("", "atm"))
    numbers, expiry = _read_vols(table, kinds, decimal), table.parse("expiry", tenor)
    strikes = {STRIKE: numbers.pop(STRIKE)} if STRIKE in table else {}
    for k in strikes.values():
        problem = "is under 1 bp from the money. Write offsets in bp, or add a % sign."
        table.refuse((k != 0) & (np.abs(k) < 1), STRIKE, problem)
    rows = pd.DataFrame(
        {"expiry": expiry, "tenor": "" if matrix else table.parse("tenor", tenor)} | strikes
    )
    table.refuse(
        rows.duplicated(), "expiry" if matrix else "tenor", "is quoted twice. Keep one quote."
    )
    if matrix:
        blocks = [rows.assign(tenor=swap, normal_vol=numbers[swap]) for swap in swaps]
        vols = pd.concat(blocks).sort_index(kind="stable").dropna().reset_index(drop=True)
    else:
        vols = rows.assign(normal_vol=np.mean(list(numbers.values()), axis=0))
    vols = vols[[*COLUMNS, *strikes]]
    vols.attrs["file"] = table.file
    return vols


def check_vols(vols: pd.DataFrame) -> None:
    if not isinstance(vols, pd.DataFrame) or {*COLUMNS} - {*vols.columns}:
        raise ValueError(f"vols needs the columns {', '.join(COLUMNS)}: use read_swaption_vols.")


def at_the_money(vols: pd.DataFrame) -> pd.DataFrame:
    return vols[vols[STRIKE].fillna(0) == 0].drop(columns=STRIKE) if STRIKE in vols else vols
