"""The file of swaption volatilities."""

from typing import Any

import pandas as pd

from .dates import tenor
from .numerals import rate_kind, read_numbers
from .sheet import FilePath, read_sheet

COLUMNS = ("expiry", "tenor", "normal_vol")


def read_swaption_vols(path: FilePath, *, decimal: str | None = None) -> pd.DataFrame:
    """Read `expiry,tenor,normal_vol`, with volatilities as decimals: 0.01 is 100 bp a year."""
    sheet = read_sheet(path, dict.fromkeys(COLUMNS, ()) | {"normal_vol": ("normal volatility",)})
    sheet.select(COLUMNS)
    columns: dict[str, Any] = {name: sheet.parse(name, tenor) for name in COLUMNS[:2]}
    kinds = {"normal_vol": rate_kind(sheet, "normal_vol", "0.1")}
    vols = pd.DataFrame(columns | read_numbers(sheet, kinds, decimal))
    sheet.refuse(vols["normal_vol"] <= 0, "normal_vol", "is not positive. Correct or remove it.")
    sheet.refuse(vols.duplicated(["expiry", "tenor"]), "tenor", "is quoted twice. Keep one quote.")
    return vols
