"""One record for each overnight index."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OvernightIndex:
    """It accrues actual days over `year`, and is fixed on the business days of `calendar`."""

    name: str
    currency: str
    year: int
    calendar: str


INDICES = {
    "SOFR": OvernightIndex("SOFR", "USD", 360, "sofr"),
    "EFFR": OvernightIndex("EFFR", "USD", 360, "new_york"),
}
