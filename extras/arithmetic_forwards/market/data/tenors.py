"""Tenors as people write them."""

import re
import unicodedata

_PART = r"(\d{1,3}(?:[.,]\d+)?)(D(?:A?Y)?|W(?:K|EEK)?|M(?:O|O?N?TH)?|Y(?:R|EAR)?)S?"
_NO_TENOR = "is not a tenor of at most 100 years. Write one such as 2W, 3M or 10Y."


def tenor(cell: str) -> str:
    """Return a tenor in its standard form.

    For example, `3m`, `3 months` and `P3M` all become `3M`, `12M` becomes `1Y`, and `1Y6M` becomes
    `18M`.
    """
    text = re.sub(r"^P|[ .-]+(?!\d)|(?<!\d)[ -]", "", unicodedata.normalize("NFKC", cell).upper())
    if not re.fullmatch(f"({_PART})+", text):
        raise ValueError(_NO_TENOR)
    parts = re.findall(_PART, text)
    counts = {unit[0]: float(count.replace(",", ".")) for count, unit in parts}
    if counts.keys() <= {"Y", "M"} and len(counts) == len(parts):
        unit = "M"
        count = 12 * counts.get("Y", 0) + counts.get("M", 0)
    elif len(parts) == 1:
        unit, count = counts.popitem()
    else:
        raise ValueError(_NO_TENOR)
    if not 1 <= count <= 1200 or count != int(count):
        raise ValueError(_NO_TENOR)
    if unit == "M" and count % 12 == 0:
        return f"{count // 12:.0f}Y"
    return f"{count:.0f}{unit}"


def tenor_years(name: str) -> float:
    """Return the length in years of a tenor in standard form. A month is a twelfth of a year."""
    return int(name[:-1]) / {"D": 365, "W": 365 / 7, "M": 12, "Y": 1}[name[-1]]
