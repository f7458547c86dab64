"""The file of swaption volatilities."""

from typing import Any

import pandas as pd

from .dates import tenor
from .numerals import Kind, rate_kind, read_numbers
from .sheet import FilePath, read_sheet

COLUMNS = ("expiry", "tenor", "normal_vol")
STRIKE = "strike_offset_bp"


def read_swaption_vols(path: FilePath, *, decimal: str | None = None) -> pd.DataFrame:
    """Read `expiry,tenor,normal_vol`, with volatilities as decimals: 0.01 is 100 bp a year.

    The optional `strike_offset_bp` is the strike less the forward, and blank at the money.
    """
    spellings = dict.fromkeys((*COLUMNS, STRIKE), ()) | {"normal_vol": ("normal volatility",)}
    sheet = read_sheet(path, spellings)
    sheet.select(COLUMNS, [STRIKE])
    columns: dict[str, Any] = {name: sheet.parse(name, tenor) for name in COLUMNS[:2]}
    kinds = {"normal_vol": rate_kind(sheet, "normal_vol", "0.1")}
    if STRIKE in sheet.position:
        kinds[STRIKE] = Kind({"bp": 0, "%": 2}, blank=0.0, blanks=("", "atm"))
    vols = pd.DataFrame(columns | read_numbers(sheet, kinds, decimal))
    sheet.refuse(vols["normal_vol"] <= 0, "normal_vol", "is not positive. Correct or remove it.")
    again = vols.drop(columns="normal_vol").duplicated()
    sheet.refuse(again, "tenor", "is quoted twice. Keep one quote.")
    return vols


def check_vols(vols: pd.DataFrame) -> None:
    if not isinstance(vols, pd.DataFrame) or {*COLUMNS} - {*vols.columns}:
        raise ValueError(f"vols needs the columns {', '.join(COLUMNS)}: use read_swaption_vols.")


def at_the_money(vols: pd.DataFrame) -> pd.DataFrame:
    return vols[vols[STRIKE].fillna(0) == 0].drop(columns=STRIKE) if STRIKE in vols else vols
