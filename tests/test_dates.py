"""Dates and durations are refused wherever a time in years is wanted."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest

import arithmetic_forwards as af
from arithmetic_forwards.models import B

HW = af.HullWhite(0.1, 0.02)
FLAT = af.FlatCurve(0.05)
TODAY = date(2025, 1, 1)
DAYS = [date(2026, 1, 1), date(2027, 1, 1)]
TAKE_A_LIST = [
    lambda t: af.DiscountCurve(t, [0.96, 0.92]),
    af.Period,
    lambda t: af.PiecewiseConstant(t, [0.01] * 3),
    af.PiecewiseConstant([], [0.01]),
    FLAT.discount,
    FLAT.instantaneous_forward,
    lambda t: FLAT.forward(0, t),
    lambda t: HW.log_gamma(0, 0.5, t),
    lambda t: HW.log_gamma(0, 0.5, t, early=True),
    lambda t: HW.log_gamma_futures(0, t),
    lambda t: HW.jensen_gap(0, t),
    HW.y,
    HW.transition,
    lambda t: HW.covariance(0, t),
    lambda t: af.expected_rates(HW, 0.5, 0.6, t, 0.04, 0.1),
    lambda t: af.expected_rates(HW, 0.5, 0.6, 1, 0.04, t),
    lambda t: af.simulate_paths(HW, FLAT, t),
    lambda t: B(0.1, t),
]
TAKE_ONE = [
    lambda t: af.Period.daily(0, t),
    lambda t: af.bond_price(HW, FLAT, 0, t, [0]),
    lambda t: HW.bond_volatility(0, t),
    lambda t: af.simulate_paths(HW, FLAT, [1], measure=t),
    lambda t: af.simulate_paths(HW, FLAT, [1], 10).bond(1, t),
]
SPELLINGS = {
    "dates": DAYS,
    "datetimes": [datetime(2026, 1, 1), datetime(2027, 1, 1)],
    "timedeltas": [timedelta(1), timedelta(2)],
    "datetime64": np.array(DAYS, dtype="datetime64[D]"),
    "nanoseconds": np.array(DAYS, dtype="datetime64[ns]"),
    "timedelta64": np.array([1, 2], dtype="timedelta64[D]"),
    "mixed": [0.75, np.timedelta64(2, "D")],
}


def assert_refused(times):
    for call in TAKE_A_LIST:
        with pytest.raises(ValueError, match=r"a date or a duration.*years from today"):
            call(times)
    for call in TAKE_ONE:
        with pytest.raises(ValueError, match=r"a date or a duration.*years from today"):
            call(times[1])


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_dates_and_durations_are_refused(spelling):
    assert_refused(SPELLINGS[spelling])


def follow_the_remedy(dates, today):
    """Run the expression that the error offers."""
    with pytest.raises(ValueError, match="from today: ") as error:
        af.Period(dates)
    remedy = str(error.value).partition("from today: ")[2].removesuffix(".")
    return eval(remedy, {"np": np, "dates": dates, "today": today})


def test_those_of_pandas_are_refused_and_the_remedy_converts_them():
    pd = pytest.importorskip("pandas")
    dates = pd.to_datetime(DAYS)
    today = pd.Timestamp(TODAY)
    for times in dates, dates.tz_localize("UTC"), pd.Series(dates), dates - today:
        assert_refused(times)
    for each in dates, pd.Series(dates), list(dates):
        assert follow_the_remedy(each, today).tolist() == [1, 2]


def test_the_remedy_converts_the_dates_of_python_and_numpy():
    for dates in DAYS, np.array(DAYS), SPELLINGS["datetime64"]:
        for today in TODAY, np.datetime64(TODAY):
            curve = af.DiscountCurve(follow_the_remedy(dates, today), [0.96, 0.92])
            assert curve.forward(1, 2) == pytest.approx(0.96 / 0.92 - 1)


@pytest.mark.parametrize("times", [[365, 730], [46023, 46388], [20260101, 20270101]])
def test_days_and_dates_written_as_numbers_are_refused_by_their_rate(times):
    with pytest.raises(ValueError, match="look like days or dates"):
        af.DiscountCurve(times, [0.96, 0.92])


def test_a_curve_may_still_reach_very_far():
    assert af.DiscountCurve([1000], [np.exp(-20)]).discount(1) == pytest.approx(np.exp(-0.02))
    assert af.DiscountCurve([1000], [1]).forward(1, 2) == 0


def test_a_spreadsheets_serial_dates_are_refused():
    with pytest.raises(ValueError, match=r"from 45658 to 45748.*not days or dates"):
        af.Period.daily(45658, 45748)
