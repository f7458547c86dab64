"""One record for each overnight index."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OvernightIndex:
    """The conventions of an overnight index and of its standard swaps.

    The index accrues actual days divided by `year`, and is fixed on the business days of
    `calendar`. Its standard swaps roll on `swap_calendar` and start `spot_lag` business days after
    the trade. They pay annually, `payment_lag` business days after the end of each period.
    """

    name: str
    currency: str
    year: int
    calendar: str
    swap_calendar: str
    spot_lag: int
    payment_lag: int


_RECORDS = (
    OvernightIndex("SOFR", "USD", 360, "sofr", "new_york", 2, 2),
    OvernightIndex("EFFR", "USD", 360, "new_york", "new_york", 2, 2),
    OvernightIndex("ESTR", "EUR", 360, "target", "target", 2, 1),
    OvernightIndex("SONIA", "GBP", 365, "london", "london", 0, 0),
    OvernightIndex("CORRA", "CAD", 365, "toronto", "toronto", 1, 1),
    OvernightIndex("TONA", "JPY", 365, "tokyo", "tokyo", 2, 2),
)
INDICES = {index.name: index for index in _RECORDS}
# Each currency is discounted on the first of its indices in the list above.
BY_CURRENCY = {index.currency: index for index in reversed(_RECORDS)}
