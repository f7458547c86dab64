"""From trades to their unpaid coupons' dates, with QuantLib's schedules."""

from functools import cache

import numpy as np
import pandas as pd
import QuantLib as ql

from ..models import Index
from .indices import CALENDARS, QL_EPOCH, business_days, day_numbers
from .trades import fail, where

MAX_COUPONS = 2_000_000
_ROLLS = {"modified_following": ql.ModifiedFollowing, "unadjusted": ql.Unadjusted}
_DAYS = {"D": 1, "W": 7, "M": 365.25 / 12, "Y": 365.25}


def _check_size(trades: pd.DataFrame, days: Index) -> None:
    """Count the coupons roughly, before any schedule is built."""
    step = [
        np.inf if f == "once" else int(f[:-1]) * _DAYS[f[-1]] for f in trades["frequency"].tolist()
    ]
    count = np.cumsum(np.maximum(np.ceil(days / np.array(step) - 0.1), 1))
    if count[-1] > MAX_COUPONS:
        raise ValueError(
            f"{where(trades, int(np.argmax(count > MAX_COUPONS)))}: the book passes the limit of "
            f"two million coupons here, and has about {count[-1]:,.0f}. Split the file."
        )


def unpaid_coupons(trades: pd.DataFrame, today: int) -> tuple[Index, Index, Index, Index]:
    """The trade's position, start, end and payment of each coupon paid after `today`."""
    starts, ends = day_numbers(trades["start"]), day_numbers(trades["end"])
    _check_size(trades, ends - starts)
    period = cache(ql.Period)
    rolled = cache(
        lambda index, day, roll: CALENDARS[index].adjust(ql.Date(day), roll).serialNumber()
    )
    terms = [trades[name].tolist() for name in ("index", "frequency", "roll")]
    serials = (starts + QL_EPOCH).tolist(), (ends + QL_EPOCH).tolist()
    dates: list[int] = []
    counts = []
    for i, (start, end, index, frequency, name) in enumerate(zip(*serials, *terms, strict=True)):
        roll = _ROLLS[name]
        own = [rolled(index, start, roll), rolled(index, end, roll)]
        if own[0] >= own[1]:
            fail(trades, i, "end", "start and end roll to the same day. Set roll to unadjusted.")
        if frequency != "once":
            rule = period(frequency), CALENDARS[index], roll, roll, ql.DateGeneration.Backward
            schedule = ql.Schedule(ql.Date(start), ql.Date(end), *rule, False)
            own = [day.serialNumber() for day in schedule.dates()]
        dates += own
        counts.append(len(own))

    owner, days = np.repeat(np.arange(len(trades)), counts), np.array(dates) - QL_EPOCH
    coupon = (owner[:-1] == owner[1:]) & (days[:-1] < days[1:])
    trade, start, end = owner[1:][coupon], days[:-1][coupon], days[1:][coupon]
    lag, payment = trades["payment_lag"].to_numpy()[trade], np.empty_like(end)
    for index in trades["index"].unique():
        on = (trades["index"] == index).to_numpy()[trade]
        business = business_days(index, end[on].min(), end[on].max())
        payment[on] = business[np.searchsorted(business, end[on]) + lag[on]]
    unpaid = payment > today
    return trade[unpaid], start[unpaid], end[unpaid], payment[unpaid]
