"""Dated coupons and futures, against a day-by-day oracle and against QuantLib."""

from datetime import date, timedelta
from itertools import pairwise

import book_oracles
import numpy as np
import oracles
import pandas as pd
import pytest
import QuantLib as ql
from book_oracles import CALENDARS, advance, trade
from hypothesis import given
from hypothesis import strategies as st
from oracles import within
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import market

CURVE = market.read_curve(market.EXAMPLE / "curve.csv")
FIXINGS = market.read_fixings(market.EXAMPLE / "fixings.csv")
TODAY, HW = CURVE.valuation_date, af.HullWhite(0.05, 0.012)
G2, G2_VOL = (
    af.G2pp(0.012, 0.05, 0.01, 0.6, -0.5),
    oracles.sigma_P([0.05, 0.6], [0.012, 0.01], [[1, -0.5], [-0.5, 1]]),
)
METHODS = ["exact", "unweighted", "linear", "piecewise", "takada", "one_point"]
indices = st.sampled_from(["SOFR", "EFFR"])


def flat_curve(write, today, rate):
    end = date.fromisoformat(today) + timedelta(365 * 40)
    return market.read_curve(write(f"date,discount_factor\n{today},1\n{end},{np.exp(-40 * rate)}"))


def by_hand(index, weights, payment, vol=G2_VOL):
    history = {day.date(): rate for day, rate in FIXINGS.rates[index].items()}
    log_P = CURVE.curves[index].log_discount
    return book_oracles.expected_rates(index, weights, TODAY, log_P, history, vol, payment)


@given(
    indices,
    st.one_of(st.integers(-40, 10), st.integers(0, 9000)),
    st.integers(12, 45),
    st.sampled_from([0, 2, 5]),
    st.sampled_from([0, 2, 5]),
    st.booleans(),
    st.sampled_from([0, 1, 3]),
)
def test_a_coupon_against_each_calendar_day(index, offset, length, lag, lookback, shift, lockout):
    start = TODAY + timedelta(offset)
    end = max(start + timedelta(length), TODAY + timedelta(3))
    payment = advance(index, end, lag) if lag else advance(index, end - timedelta(1), 1)
    terms = {
        "payment_lag": lag,
        "lookback": lookback,
        "observation_shift": shift,
        "lockout": lockout,
    }
    book = market.Book(
        trade(start, end, index=index, gearing=1.5, spread_bp=-20, **terms), CURVE, FIXINGS
    )
    coupon = book.coupons(G2).iloc[0]

    days = book_oracles.weights_by_calendar_day(index, start, end, lookback, shift, lockout)
    (F, expected), w = by_hand(index, days, payment), np.array(list(days.values()))
    assert coupon["payment"].date() == payment
    assert coupon["unweighted"] == approx(F @ w / w.sum(), abs=1e-13)
    assert coupon["exact"] == approx(expected @ w / w.sum(), abs=1e-13)
    amount = 1e8 * (end - start).days / 360 * (1.5 * coupon["exact"] - 0.002)
    assert coupon["amount"] == approx(amount, abs=1e-6)
    opened = book.days(G2, "x")
    assert dict(zip(opened["fixing_date"].dt.date, opened["days"], strict=True)) == days
    assert opened["expected"].tolist() == approx(expected, abs=1e-13)

    unfixed = [k for k, day in enumerate(days) if day >= TODAY]
    T = np.array([advance(index, day, 1).toordinal() for day in days])
    for method, middle in ("linear", 1), ("piecewise", max(len(unfixed) // 2, 1)):
        A = np.ones(len(days))
        if unfixed:
            knots = sorted({unfixed[0], unfixed[middle - 1], unfixed[-1]})
            A[unfixed] = np.interp(T[unfixed], T[knots], (expected / F)[knots])
        assert coupon[method] == approx((A * F) @ w / w.sum(), abs=1e-13)

    ahead = np.array([max((day - TODAY).days, 0) for day in days])
    s = ahead * (payment.toordinal() - T)
    one_point = F
    if s.any():
        j = round(np.average(range(len(T)), weights=w * abs(s)))
        one_point = F + (expected - F)[j] * s / s[j]
    assert coupon["one_point"] == approx(one_point @ w / w.sum(), abs=1e-13)

    takada = F.copy()
    if unfixed:
        fixed_on = np.array([day.toordinal() for day in days])[unfixed]
        tau, window = (T[unfixed] - fixed_on) / 360, np.array([fixed_on[0], T[-1]])
        variance = oracles.variance(G2_VOL, *(window - TODAY.toordinal()) / 365)
        takada[unfixed] = np.log1p(tau * F[unfixed]) / tau - variance / 2 / tau.sum()
    assert coupon["takada"] == approx(takada @ w / w.sum(), abs=1e-13)


@given(
    indices,
    st.integers(5, 3000),
    st.one_of(st.integers(7, 1000), st.integers(87, 95)),
    st.sampled_from(["2W", "1M", "3M", "1Y"]),
    st.sampled_from([("modified_following", ql.ModifiedFollowing), ("unadjusted", ql.Unadjusted)]),
)
def test_schedules_are_quantlibs(index, offset, length, frequency, roll):
    start, end = TODAY + timedelta(offset), TODAY + timedelta(offset + length)
    trades = trade(start, end, index=index, frequency=frequency, roll=roll[0])
    coupons = market.Book(trades, CURVE).coupons(HW)
    rule = (
        ql.Period(frequency),
        CALENDARS[index],
        roll[1],
        roll[1],
        ql.DateGeneration.Backward,
        False,
    )
    dates = [
        d.to_date() for d in ql.Schedule(ql.Date.from_date(start), ql.Date.from_date(end), *rule)
    ]
    periods = [(a, b) for a, b in pairwise(dates) if a < b]
    assert list(zip(coupons["start"].dt.date, coupons["end"].dt.date, strict=True)) == periods


@pytest.mark.parametrize("index", ["SOFR", "EFFR"])
@pytest.mark.parametrize(
    ("start", "end"), [("2030-01-15", "2030-04-15"), ("2026-03-02", "2027-03-02")]
)
def test_against_quantlibs_pricer(write, index, start, end):
    curve = flat_curve(write, "2025-01-15", 0.04)
    ours = market.Book(trade(start, end, index=index), curve).coupons(af.HullWhite(0.03, 0.01))
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today = ql.Date(15, 1, 2025)
        handle = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.04, ql.Actual365Fixed()))
        first, last = ql.DateParser.parseISO(start), ql.DateParser.parseISO(end)
        rate = {"SOFR": ql.Sofr, "EFFR": ql.FedFunds}[index](handle)
        coupon = ql.OvernightIndexedCoupon(
            last, 1, first, last, rate, averagingMethod=ql.RateAveraging.Simple
        )
        for method, *terms in (
            ("unweighted", 0, False),
            ("exact", 0.01, False),
            ("takada", 0.01, True),
        ):
            coupon.setPricer(ql.ArithmeticAveragedOvernightIndexedCouponPricer(0.03, *terms))
            assert ours[method].item() == approx(coupon.rate(), abs=1e-13)


def test_a_book_is_its_trades_one_by_one():
    trades = market.read_trades(market.EXAMPLE / "trades.csv")
    trades = pd.concat([trades.iloc[:3], trade("2026-01-05", "2026-02-05"), trades.iloc[3:]])
    trades = trades.fillna({"gearing": 1, "observation_shift": False}).fillna(0)
    alone = [market.Book(trades.iloc[[i]], CURVE, FIXINGS).coupons(G2) for i in range(len(trades))]
    together = market.Book(trades, CURVE, FIXINGS).coupons(G2)
    pd.testing.assert_frame_equal(together, pd.concat(alone, ignore_index=True), rtol=1e-13)


def test_legs_add_up_their_coupons():
    trades = trade(
        "2025-09-15",
        "2030-09-15",
        frequency="6M",
        notional=-5e7,
        gearing=2,
        spread_bp=10,
        index="EFFR",
    )
    paid = trade("2025-04-01", "2025-06-16", id="paid today")
    book = market.Book(pd.concat([trades, paid.assign(gearing=1, spread_bp=0)]), CURVE)
    coupons, (leg, over) = book.coupons(HW), book.legs(HW).to_dict("records")
    P = CURVE.curves["SOFR"].discount((coupons["payment"] - pd.Timestamp(TODAY)).dt.days / 365)
    annuity = P * (coupons["end"] - coupons["start"]).dt.days / 360
    assert leg["present_value"] == approx(np.sum(coupons["amount"] * P), rel=1e-13)
    for method in METHODS[1:]:
        money = np.sum(-5e7 * 2 * annuity * (coupons[method] - coupons["exact"]))
        assert leg[f"{method}_error_money"] == approx(money, rel=1e-9)
        assert leg[f"{method}_error_bp"] == approx(1e4 * money / (-5e7 * annuity.sum()), rel=1e-9)
    assert (over["coupons"], over["present_value"], over["unweighted_error_bp"]) == (0, 0, 0)


def test_legs_that_differ_in_one_term_do_not_share_a_price():
    others = {"payment_lag": 5, "lookback": 5, "lockout": 5, "index": "EFFR"}
    plain = trade("2040-03-15", "2040-06-15", payment_lag=0, lookback=0, lockout=0)
    legs = [plain, *(plain.assign(id=name, **{name: value}) for name, value in others.items())]
    alone = [market.Book(leg, CURVE).coupons(HW)["exact"].item() for leg in legs]
    assert len(set(alone)) == len(legs)
    together = market.Book(pd.concat(legs), CURVE).coupons(HW)["exact"]
    assert together.tolist() == approx(alone, abs=1e-15)


def test_payments_are_discounted_on_the_chosen_curve():
    curve = market.read_curve(market.EXAMPLE / "curve.csv", discount="EFFR")
    coupon = market.Book(trade("2026-03-16", "2026-06-16"), curve).coupons(HW)
    assert coupon["discount_factor"].item() == approx(0.96231609, abs=1e-12)  # the file's own


def test_a_payment_past_the_curve_names_its_own_row(write):
    curve = market.read_curve(write("date,SOFR\n2025-06-16,1\n2026-06-16,0.96"))
    legs = [trade("2025-07-16", "2026-06-16", id=n, payment_lag=n, frequency="3M") for n in (0, 2)]
    with pytest.raises(ValueError, match=r"row 1, column 'end': in trade '2'.*up to 2026-06-18"):
        market.Book(pd.concat(legs, ignore_index=True), curve)


def test_a_fixing_on_a_holiday_gets_a_notice(write):
    fixings = market.read_fixings(
        write("date,SOFR\n2025-05-26,4.3"), market.EXAMPLE / "fixings.csv"
    )
    with pytest.warns(
        market.InputNotice, match="rate of 2025-05-26, which is not a business day for SOFR"
    ):
        market.Book(trade("2025-05-01", "2025-08-01"), CURVE, fixings)


def test_a_basis_point_of_a_future_is_worth_the_exchanges_figure(write):
    """CME gives $41.67 for a rise of 1 bp in the month's average rate."""
    prices = []
    for percent in 4.0, 4.01:
        days = pd.bdate_range("2025-02-28", "2025-03-31").strftime(f"%Y-%m-%d,{percent}")
        fixings = market.read_fixings(write("\n".join(["date,EFFR", *days])))
        prices.append(market.futures_price("ZQ", "2025-03", CURVE, HW, fixings))
    assert market.DOLLARS_PER_POINT * (prices[0] - prices[1]) == approx(41.67)


def test_a_trade_nets_its_legs_with_their_signs():
    received = trade("2026-03-16", "2031-03-17", frequency="1Y", trade="t", floor=0.03)
    paid = received.assign(id="y", notional=-3e8)
    alone = market.Book(received, CURVE).legs(HW).iloc[0]
    netted = market.Book(pd.concat([received, paid]), CURVE).trades(HW).iloc[0]
    for column in "present_value", "floor_value", "unweighted_error_money":
        assert netted[column] == approx(-2 * alone[column])
    assert netted["annuity"] == approx(4 * alone["annuity"])
    assert netted["unweighted_error_bp"] == approx(-alone["unweighted_error_bp"] / 2)


def test_a_zero_forward_stops_no_other_method(write):
    coupon = market.Book(
        trade("2030-01-15", "2030-04-15"), flat_curve(write, "2025-01-15", 0)
    ).coupons(HW)
    assert coupon["unweighted"].item() == 0
    assert coupon["one_point"].item() == approx(coupon["exact"].item(), rel=1e-3)
    assert coupon[["linear", "piecewise"]].isna().all(axis=None)
    assert -1e-4 < coupon["takada"].item() < coupon["exact"].item() < -5e-5


@pytest.mark.parametrize("shift", [False, True])
def test_a_stub_that_is_locked_out_altogether(shift):
    terms = {"frequency": "1M", "lockout": 2, "lookback": 1, "observation_shift": shift}
    book = market.Book(trade("2025-09-09", "2025-11-10", **terms), CURVE)
    (day,) = book.days(HW, "x").to_dict("records")
    assert (day["fixing_date"].date(), day["days"]) == (date(2025, 9, 4), 1)
    assert book.coupons(HW)["exact"][0] == approx(day["expected"], abs=1e-15)


def test_a_shift_counts_back_from_a_holiday_itself(write):
    trades = trade("2022-06-20", "2022-07-20", lookback=2, observation_shift=True)
    days = market.Book(trades, flat_curve(write, "2022-06-01", 0.01)).days(HW, "x")
    assert (days["fixing_date"][0].date(), days["days"].sum()) == (date(2022, 6, 16), 32)


def test_a_lag_counts_from_an_unadjusted_end_itself():
    coupons = market.Book(trade("2025-08-15", "2025-11-15", payment_lag=2), CURVE).coupons(HW)
    assert coupons["payment"].item().date() == date(2025, 11, 18)


@pytest.mark.filterwarnings("ignore:.*percent taken for decimals")
def test_low_fixings_are_decimals_only_if_nothing_says_otherwise(write):
    def book(*rates, answer=None):
        lines = [f"2025-06-{11 + i},{rate}" for i, rate in enumerate(rates)]
        fixings = market.read_fixings(write("\n".join(["date,SOFR", *lines])), column_map=answer)
        return market.Book(trade("2025-06-13", "2025-07-14"), CURVE, fixings)

    with pytest.raises(ValueError, match=r"row 4, column 'SOFR': 0\.04 looks like a decimal"):
        book(0.04, 0.04, 0.04)
    for rates in (1.5, 0.04, 0.04), ("0.04%",) * 3:
        with pytest.raises(ValueError, match=r"the latest SOFR is 0\.04%") as stop:
            book(*rates)
        answer = book_oracles.maps(stop.value)[1]
        assert book(*rates, answer=answer).days(HW, "x")["rate"][0] == 0.0004


def test_the_simulations_error_is_honest_for_a_distant_volatile_coupon():
    book, model = market.Book(trade("2054-03-12", "2054-03-26"), CURVE), af.HullWhite(0, 0.02)
    exact = book.coupons(model)["exact"].item()
    runs = [book.simulate(model, "x", paths=10_000, seed=seed) for seed in range(100)]
    assert within(np.std([(run.value - exact) / run.stderr for run in runs]), 1, 200**-0.5)


def test_a_tame_coupon_is_simulated_with_no_forward_measure(monkeypatch):
    book = market.Book(trade("2030-01-15", "2030-07-15"), CURVE)
    days = book_oracles.weights_by_calendar_day("SOFR", date(2030, 1, 15), date(2030, 7, 15))
    exact = np.average(by_hand("SOFR", days, date(2030, 7, 15))[1], weights=list(days.values()))
    monkeypatch.delattr(af.GaussianModel, "mean")
    run = book.simulate(G2, "x", paths=20_000)
    assert within(run.value, exact, run.stderr)


def test_any_model_prices_a_book():
    book = market.Book(trade("2025-05-01", "2025-09-01", frequency="2M", lockout=2), CURVE, FIXINGS)
    lgm = af.LGM(lambda t: oracles.B(0.05, t), lambda t: 0.012**2 * oracles.B(-0.1, t))
    for model, same in (af.GaussianHJM(G2_VOL), G2), (lgm, HW):
        np.testing.assert_allclose(
            book.coupons(model)[METHODS], book.coupons(same)[METHODS], rtol=1e-11
        )


@pytest.mark.parametrize(
    ("start", "end"), [("2025-05-01", "2025-12-01"), ("2040-02-04", "2040-05-05")]
)
def test_a_coupon_by_simulation(start, end):
    book = market.Book(trade(start, end, payment_lag=10, lookback=5, lockout=2), CURVE, FIXINGS)
    run, coupon = book.simulate(G2, "x", paths=40_000), book.coupons(G2).iloc[0]
    assert within(run.value, coupon["exact"], run.stderr)
    assert not within(run.value, coupon["unweighted"], run.stderr)


@pytest.mark.parametrize(("contract", "index"), [("SR1", "SOFR"), ("ZQ", "EFFR")])
@pytest.mark.parametrize("month", ["2025-04", "2025-06", "2028-01", "2028-04"])
def test_futures_against_each_calendar_day(contract, index, month):
    start = date.fromisoformat(f"{month}-01")
    days = book_oracles.weights_by_calendar_day(
        index, start, (start + timedelta(32)).replace(day=1)
    )
    F, expected = (np.average(x, weights=list(days.values())) for x in by_hand(index, days, None))
    price = market.futures_price(contract, month, CURVE, G2, FIXINGS)
    assert price == approx(100 - 100 * expected, abs=1e-11)
    assert price <= 100 - 100 * F + 1e-12
    run = market.simulate_futures_price(contract, month, CURVE, G2, FIXINGS, paths=10_000)
    assert within(run.value, price, run.stderr)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: market.Book(trade("2025-05-01", "2025-08-01"), CURVE),
            "SOFR fixing of 2025-05-01 is missing",
        ),
        (
            lambda: market.Book(trade("2025-03-03", "2025-08-01"), CURVE, FIXINGS),
            "2025-03-03 is missing.*fixings.csv",
        ),
        (
            lambda: market.Book(trade("2025-08-01", "2099-08-01"), CURVE),
            "column 'end'.*Extend the curve",
        ),
        (
            lambda: market.Book(trade("2025-08-04", "2025-08-06", lockout=2), CURVE),
            "column 'lockout'",
        ),
        (lambda: market.Book(trade("2025-08-01", "2025-09-01"), CURVE).days(HW, "y"), "id 'y'"),
        (lambda: market.Book(trade("2025-08-01", "2025-09-01"), af.FlatCurve(0.04)), "read_curve"),
        (lambda: market.futures_price("SR3", "2025-08", CURVE, HW), "contract.*SR1, ZQ"),
        (lambda: market.futures_price("ZQ", "Aug25", CURVE, HW), "YYYY-MM"),
        (
            lambda: market.futures_price("ZQ", "2025-06", CURVE, HW),
            "fixing of 2025-05-30 is missing",
        ),
    ],
)
def test_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_over_two_million_coupons_are_refused():
    trades = pd.concat(
        [trade("2026-01-01", "2050-01-01", frequency="1M")] * 7000, ignore_index=True
    )
    with pytest.raises(ValueError, match="two million coupons"):
        market.Book(trades.assign(id=range(7000)), CURVE)
