"""Every leg is priced right or set aside by name."""

from datetime import date, timedelta

import book_oracles
import numpy as np
import oracles
import pandas as pd
import pytest
import QuantLib as ql
from book_oracles import CASES, trade
from oracles import within
from pytest import approx
from scipy.integrate import quad
from scipy.stats import norm

import arithmetic_forwards as af
from arithmetic_forwards import market

CURVE = market.read_curve(market.EXAMPLE / "curve.csv")
FIXINGS = market.read_fixings(market.EXAMPLE / "fixings.csv")
HW, FROZEN, VOL = af.HullWhite(0.03, 0.01), af.HullWhite(0, 0), oracles.sigma_P([0.03], [0.01])
LEG = trade("2030-01-15", "2032-01-15", frequency="3M")
OTHERS = {"ESTR": ql.Estr, "SONIA": ql.Sonia, "CORRA": ql.Corra, "TONA": ql.Tonar}


@pytest.fixture(params=["file", "frame"])
def book(request, write):
    """A Book of these legs, by way of a file or straight from the DataFrame."""

    def book(legs, **options):
        if request.param == "file":
            column_map = options.pop("column_map", None)
            with oracles.notices():
                legs = market.read_trades(write(legs.to_csv(index=False)), column_map=column_map)
        return market.Book(legs, options.pop("curve", CURVE), **options)

    return book


def test_a_basis_swap_has_one_averaged_leg(real):
    curve = market.read_curve(real / "curve_2024-06-10.csv")
    fit = market.calibrate_hull_white(
        curve, market.read_swaption_vols(real / "swaption_vols_2024-06-10.csv")
    )
    book = market.Book(market.read_trades(CASES / "trades_basis_swap.csv"), curve)
    assert book.trades(fit.model)["unweighted_error_money"].item() == approx(200_900, abs=100)


def test_the_compounded_leg_of_a_basis_swap_is_set_aside():
    legs = market.read_trades(CASES / "trades_basis_swap.csv").assign(start="2025-06-18")
    book = market.Book(legs, CURVE)
    assert book.set_aside.to_numpy().tolist() == [
        ["sofr", "A compounded leg has no averaging error."]
    ]
    assert book.legs(HW)[["id", "trade"]].to_numpy().tolist() == [["ff", "basis-30y"]]
    with pytest.raises(ValueError, match=r"set aside\. A compounded"):
        book.days(HW, "sofr")


@pytest.mark.parametrize(
    ("terms", "reason", "averaged"),
    [
        ({"averaging": "Compounding"}, "compounded", False),
        ({"index": "USD-SOFR-COMPOUND"}, "compounded", False),
        ({"averaging": "fixed", "index": "", "frequency": "?"}, "fixed", False),
        ({"index": "3.5%", "day_count": "30/360"}, "fixed", False),
        ({"index": "USD-LIBOR-3M"}, "USD-LIBOR-3M is a term rate", False),
        ({"index": "Term SOFR"}, "term rate", False),
        ({"index": "Fed Funds OIS"}, "may be compounded or averaged", True),
        ({"index": "Fed Funds OIS", "averaging": "compounded"}, "compounded leg", False),
        ({"index": "Fed Funds 3M"}, "may be a term rate", True),
        ({"index": "Term SOFR", "averaging": "arithmetic"}, "contradicts", True),
        ({"index": "SARON"}, "SARON is an overnight index that we do not price", True),
        ({"index": "USD-SOFR-COMPOUND", "averaging": "arithmetic"}, "contradicts", True),
        ({"index": "Fed Funds Average", "IsAveraged": False}, "contradicts", True),
        ({"index": "MXN-TIIE"}, "MXN-TIIE is not an index that we know", True),
        ({"IsAveraged": False}, "compounded", False),
        ({"is_averaged": "N"}, "compounded", False),
        ({"Is Compounded": "Y"}, "compounded", False),
        ({"IsInArrears": False}, "in advance", True),
        ({"In Advance": "yes"}, "in advance", True),
        ({"Reset Timing": "In Advance"}, "in advance", True),
        ({"floor": "1%", "LocalCapFloor": False}, "floor is on the period", True),
        ({"floor": "1%", "Global Floor": True}, "floor is on the period", True),
        ({"floor": "", "Period Floor": "1%"}, "floor is on the period", True),
        ({"index": "FIXED", "end": "?", "Roll Day": "20"}, "fixed", False),
        ({"Period Floor": 0}, "floor is on the period", True),
        ({"Roll Convention": "20"}, "roll day", True),
        ({"Roll Convention": "IMM"}, "roll day", True),
        ({"Roll Day": "EOM"}, "roll day", True),
        ({"cap": "6%"}, r"cap \(6%\)", True),
        ({"currency": "EUR"}, "currency EUR contradicts SOFR", True),
        ({"notional": "€100MM"}, "currency EUR contradicts SOFR", True),
        ({"day_count": "ACT/365"}, "day count ACT/365 contradicts SOFR", True),
    ],
)
def test_a_leg_is_set_aside_by_name(book, terms, reason, averaged):
    alone = book(LEG.assign(**terms))
    assert (len(alone.coupons(HW)), len(alone.legs(HW)), len(alone.trades(HW))) == (0, 0, 0)
    both = book(pd.concat([LEG.assign(id="odd", **terms), LEG]))
    assert both.set_aside["id"].tolist() == ["odd"]
    assert both.set_aside["reason"].str.contains(reason).item()
    assert both.terms["averaged"].tolist() == [averaged, True]
    pd.testing.assert_frame_equal(both.coupons(HW), market.Book(LEG, CURVE).coupons(HW))


@pytest.mark.parametrize(
    "terms",
    [
        {"IsAveraged": True},
        {"index": "SOFR OIS", "averaging": "arithmetic"},
        {"Is Compounded": "N"},
        {"IsInArrears": True},
        {"In Advance": 0},
        {"LocalCapFloor": False},
        {"Global Floor": True, "floor": ""},
        {"Roll Convention": "15"},
        {"Roll Convention": "NONE"},
        {"floor": -999},
        {"Currency": "US Dollar"},
    ],
)
def test_a_flag_that_changes_nothing_is_read_in_silence(book, terms, recwarn):
    coupons = book(LEG.assign(**terms)).coupons(HW)
    pd.testing.assert_frame_equal(coupons, market.Book(LEG, CURVE).coupons(HW))
    assert [str(warning.message) for warning in recwarn] == []


def test_a_roll_convention_is_a_day_unless_it_names_a_rule(book):
    def ends(convention, end):
        leg = trade("2029-09-30", end, frequency="6M", **{"Roll Convention": convention})
        return book(leg.drop(columns="roll")).coupons(HW)["end"].dt.strftime("%m-%d").tolist()

    assert ends("NONE", "2030-09-30") == ["03-29", "09-30"]  # 30 March 2030 is a Saturday
    assert ends("Unadjusted", "2030-09-30") == ["03-30", "09-30"]
    assert ends("Following", "2030-09-30") == ["04-01", "09-30"]
    assert ends("30", "2032-09-30")[-2] == "03-30"
    assert ends("EOM", "2032-09-30")[-2] == "03-31"


def test_a_weekly_legs_roll_day_is_a_weekday(book):
    weekly = trade("2030-01-15", "2030-02-12", frequency="1W")  # Tuesdays
    legs = pd.concat([weekly.assign(id=day, roll_day=day) for day in ("TUE", "WED", "12")])
    assert book(legs).set_aside["id"].tolist() == ["WED", "12"]


def test_a_daily_floor_may_say_that_it_is_local(book):
    floored = LEG.assign(floor="3%")
    value = book(floored.assign(LocalCapFloor=True)).legs(HW)["floor_value"].item()
    assert value == book(floored).legs(HW)["floor_value"].item() > 0


@pytest.mark.parametrize("blank", ["", "N/A", "-", "#N/A", "none", "?", "TBD"])
def test_a_leg_with_no_trade_stands_alone(book, blank):
    names = {"a": blank, "b": blank, "c": "a", "d": "a"}
    legs = pd.concat([LEG.assign(id=id, trade=name) for id, name in names.items()])
    trades = book(legs).trades(HW)
    assert trades[["trade", "legs"]].to_numpy().tolist() == [["a (alone)", 1], ["b", 1], ["a", 2]]


def test_a_desk_value_that_a_spreadsheet_could_not_find_is_blank(book):
    legs = pd.concat([LEG.assign(desk_pv="#N/A"), LEG.assign(id="y", desk_pv="5")])
    assert book(legs).legs(HW)["desk_pv"].fillna(0).tolist() == [0, 5]


def test_a_direction_gives_the_sign(book):
    receives = market.Book(LEG, CURVE).legs(HW)["present_value"].item()
    for word, notional, sign in ("Pay", 1e8, -1), ("P", -1e8, -1), ("Rec", 1e8, 1), ("", -1e8, -1):
        leg = book(LEG.assign(direction=word, notional=notional)).legs(HW)
        assert leg["present_value"].item() == sign * receives


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"index": "SOFFR"}, "column 'index'.*not an index"),
        ({"roll": "Preceding"}, "column 'roll'.*not understood"),
    ],
)
def test_what_might_change_a_price_is_refused(book, terms, message):
    with pytest.raises(ValueError, match=message):
        book(LEG.assign(**terms))


@pytest.mark.filterwarnings("ignore::arithmetic_forwards.market.InputNotice")
def test_harmless_columns_pass_through_to_legs(book):
    extras = {"Counterparty": "Bank A", "Trader": "x1", "Money": "USD", "Initial Margin": "250000"}
    leg = book(LEG.assign(**extras, present_value="7"), column_map="*=ignore").legs(HW).iloc[0]
    assert leg.iloc[-5:].to_dict() == extras | {"present_value (given)": "7"}
    assert leg["present_value"] == market.Book(LEG, CURVE).legs(HW)["present_value"].item()


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"Position": "Short"}, "'Position'"),
        ({"direction": "pay", "notional": "+1e8"}, "contradicts the sign of the notional"),
        ({"floor": 0.5}, "column 'floor'.*too large for a decimal"),
        ({"cap": "#REF!"}, "the cap is not known"),
        ({"Type": "Compounded"}, "'Type': Compounded"),
        ({"averaging": "compunded"}, "'compunded' is not understood"),
        ({"Settlement Status": "Paid"}, "'Settlement Status': Paid"),
        ({"Reporting Ccy": "EUR"}, "'Reporting Ccy': EUR"),
        ({"Side": "Receiver"}, "every sign may be reversed"),
    ],
)
def test_what_was_not_applied_stops_a_book_until_it_is_answered(book, terms, message):
    with pytest.raises(ValueError, match=message):
        book(LEG.assign(**terms))
    legs = book(LEG.assign(**terms), column_map=f"{next(iter(terms))}=ignore").legs(HW)
    assert legs["present_value"].item() == market.Book(LEG, CURVE).legs(HW)["present_value"].item()


def test_a_cap_of_zero_is_none():
    with pytest.warns(market.InputNotice, match="read as no cap"):
        assert market.Book(LEG.assign(**{"Cap Rate": "0.00"}), CURVE).set_aside.empty


def test_two_columns_that_disagree_on_the_averaging_are_refused(book):
    with pytest.raises(ValueError, match=r"contradicts .* the leg's averaging"):
        book(LEG.assign(averaging="average", IsAveraged="no"))


def test_only_a_trade_or_a_deal_groups_legs(book):
    legs = pd.concat([LEG, LEG.assign(id="y")])
    assert len(book(legs.assign(Reference="Hedge"), column_map="Reference=ignore").trades(HW)) == 2
    assert len(book(legs.assign(DealID="7")).trades(HW)) == 1


def test_a_column_can_be_cleared(write):
    legs = market.read_trades(
        write(LEG.assign(Fixed_side="Pay").to_csv(index=False)), column_map="Fixed_side=ignore"
    )
    leg = market.Book(legs, CURVE).legs(HW).iloc[0]
    assert (leg["notional"], leg["Fixed_side"]) == (1e8, "Pay")


def test_legs_net_by_trade(book):
    steps = [LEG.assign(id="a"), LEG.assign(id="b", notional=-4e7, end="2035-01-15")]
    priced = book(pd.concat([*(step.assign(trade="loan") for step in steps), LEG]))
    coupons, legs, trades = priced.coupons(HW), priced.legs(HW), priced.trades(HW)
    sizes = coupons["id"].map({"a": 1e8, "b": 4e7, "x": 0})
    money = legs["linear_error_money"][:2].sum()
    annuity = np.sum(sizes * coupons["accrual"] * coupons["discount_factor"])
    assert trades[["trade", "legs"]].to_numpy().tolist() == [["loan", 2], ["x", 1]]
    assert trades["linear_error_money"][0] == approx(money)
    assert trades["linear_error_bp"].tolist() == approx(
        [1e4 * money / annuity, legs["linear_error_bp"][2]]
    )


def test_legs_with_a_trade_and_no_id_are_numbered(book):
    legs = pd.concat([LEG, LEG]).rename(columns={"id": "trade"})
    assert book(legs).legs(HW)["id"].tolist() == ["x/1", "x/2"]


def test_a_floor_on_known_fixings(write):
    days = (
        pd.bdate_range("2021-03-01", "2021-04-30")
        .strftime("%Y-%m-%d,0.01%")
        .drop("2021-04-02,0.01%")
    )
    fixings = market.read_fixings(write("\n".join(["date,SOFR", *days])))
    curve = market.read_curve(CASES / "curve_2021.csv")
    book = market.Book(market.read_trades(CASES / "trades_floor.csv"), curve, fixings)
    coupon, leg = book.coupons(HW).iloc[0], book.legs(HW).iloc[0]
    assert [coupon["amount"], coupon["floor_amount"]] == approx([444.44, 444.44 - 8.89], abs=0.01)
    assert [leg["present_value"], leg["accrued"]] == approx([444.44, 444.44], abs=0.01)
    assert coupon["exact"] == approx(0.0001)


def test_a_floor_on_future_rates_against_quadrature():
    start, end, today = date(2030, 1, 15), date(2030, 1, 29), CURVE.valuation_date
    days = book_oracles.weights_by_calendar_day("SOFR", start, end)
    _, means = book_oracles.expected_rates(
        "SOFR", days, today, CURVE.curves["SOFR"].log_discount, {}, VOL, end
    )
    floored = []
    for (day, n), mean in zip(days.items(), means, strict=True):
        u, tau = (day - today).days / 365, n / 360
        s = 0.01 * oracles.B(0.03, n / 365) * oracles.B(0.06, u) ** 0.5

        def rate(z, s=s, tau=tau, mean=mean):
            return max(((1 + tau * mean) * np.exp(s * z - s**2 / 2) - 1) / tau, 0.03) * norm.pdf(z)

        kink = np.log((1 + tau * 0.03) / (1 + tau * mean)) / s + s / 2
        floored.append(quad(rate, -9, 9, epsabs=1e-12, points=[kink])[0])
    plain = trade(start, end, gearing=2, spread_bp=10)
    book = market.Book(pd.concat([plain.assign(floor=0.03), plain.assign(id="y")]), CURVE)
    coupons, legs = book.coupons(HW), book.legs(HW)
    expected = 1e8 * 14 / 360 * (2 * np.average(floored, weights=list(days.values())) + 0.001)
    assert coupons["amount"][0] == approx(expected, rel=1e-8)
    assert legs["floor_value"].tolist() == approx([-legs["present_value"].diff()[1], 0])
    assert 0 < legs["unweighted_error_bp"][0] < legs["unweighted_error_bp"][1]


def test_accrued_interest(real, write):
    curve = market.read_curve(write("date,SOFR\n2023-05-15,1\n2024-05-15,0.95"))
    fixings = market.read_fixings(real / "fixings_sofr_us_dates.csv")
    legs = market.Book(market.read_trades(CASES / "trades_accrued.csv"), curve, fixings).legs(HW)
    assert legs["accrued"].item() == approx(5683.89, abs=0.005)


@pytest.mark.parametrize("shift", [False, True])
def test_accrued_interest_is_a_coupon_that_ends_today(shift):
    terms = {"lookback": 3, "observation_shift": shift, "gearing": 1.5, "spread_bp": 20}
    running, ended = (
        market.Book(trade("2025-05-06", end, payment_lag=2, **terms), CURVE, FIXINGS)
        for end in ("2025-08-06", "2025-06-16")
    )
    assert running.legs(HW)["accrued"].item() == approx(ended.coupons(HW)["amount"].item())
    assert market.Book(LEG, CURVE).legs(HW)["accrued"].item() == 0


def test_a_calendar_of_its_own_and_the_end_of_the_month():
    def dates(column, *period, **terms):
        legs = trade(*period, **{"roll": "modified_following"} | terms)
        return market.Book(legs, CURVE).coupons(HW)[column].dt.strftime("%Y-%m-%d").tolist()

    easter = {"payment_lag": 2, "calendar": "new_york"}
    assert [dates(c, "2028-01-14", "2028-04-14", **easter)[0] for c in ("end", "payment")] == [
        "2028-04-14",
        "2028-04-18",
    ]
    assert dates("end", "2028-01-14", "2028-04-14") == ["2028-04-17"]
    half_years = {"frequency": "6M", "end_of_month": "yes"}
    assert dates("end", "2026-03-31", "2027-09-30", **half_years)[1] == "2027-03-31"
    assert dates("end", "2026-03-31", "2027-09-30", frequency="6M")[1] == "2027-03-30"
    assert dates("end", "2026-02-27", "2026-05-30", roll="following") == ["2026-06-01"]


def test_a_coupon_paid_on_good_friday_before_its_last_rate_matures():
    start, end = date(2028, 1, 14), date(2028, 4, 14)
    book = market.Book(trade(start, end, calendar="new_york"), CURVE)
    days = book_oracles.weights_by_calendar_day("SOFR", start, end)
    log_P = CURVE.curves["SOFR"].log_discount
    _, means = book_oracles.expected_rates("SOFR", days, CURVE.valuation_date, log_P, {}, VOL, end)
    expected = np.average(means, weights=list(days.values()))
    for model in HW, af.GaussianHJM(VOL):
        assert book.coupons(model)["exact"].item() == approx(expected, abs=1e-13)
    run = book.simulate(HW, "x", paths=20_000)
    assert within(run.value, expected, run.stderr)


@pytest.mark.parametrize("index", OTHERS)
def test_other_indices_against_quantlib(write, index):
    today, start, end = date(2025, 1, 15), date(2030, 1, 15), date(2031, 1, 15)
    curve = market.read_curve(
        write(f"date,{index}\n{today},1\n{today + timedelta(3650)},{np.exp(-0.3)}")
    )
    book = market.Book(trade(start, end, index=index, roll="modified_following"), curve)
    ours = book.coupons(HW).iloc[0]
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = now = ql.Date.from_date(today)
        rate = OTHERS[index](
            ql.YieldTermStructureHandle(ql.FlatForward(now, 0.03, ql.Actual365Fixed()))
        )
        first, last = map(ql.Date.from_date, (start, end))
        coupon = ql.OvernightIndexedCoupon(
            last, 1e8, first, last, rate, averagingMethod=ql.RateAveraging.Simple
        )
        for method, approximate in ("takada", True), ("exact", False):
            coupon.setPricer(
                ql.ArithmeticAveragedOvernightIndexedCouponPricer(0.03, 0.01, approximate)
            )
            assert ours[method] == approx(coupon.rate(), abs=1e-13)
        assert ours["amount"] == approx(coupon.amount())
    assert book.currency == book.legs(HW)["currency"].item() == rate.currency().code()


def test_a_run_has_one_currency(book, write):
    legs = pd.concat([LEG, LEG.assign(id="euro", index="ESTR")])
    curve = market.read_curve(write("date,SOFR,ESTR\n2025-06-16,1,1\n2035-06-14,0.6,0.8", "c.csv"))
    with pytest.raises(ValueError, match=r'1 in USD, 1 in EUR.*currency="USD"'):
        book(legs, curve=curve)
    euros = book(legs, curve=curve, currency="eur")
    assert euros.set_aside.to_numpy().tolist() == [["x", "It is in USD, and this run is in EUR."]]
    coupon = euros.coupons(FROZEN).iloc[0]
    years = (coupon["payment"].date() - curve.valuation_date).days / 3650
    assert coupon["discount_factor"] == approx(0.8**years)
    with pytest.raises(ValueError, match="not a EUR curve"):
        book(legs, currency="EUR")


def test_par_quotes_follow_the_conventions_of_the_legs_currency(write):
    curve = market.read_curve(write("tenor,rate\n6M,4%\n2Y,4%"), "2025-01-15")
    book = market.Book(trade("2025-01-15", "2025-07-15", index="SONIA"), curve)
    assert book.coupons(FROZEN)["discount_factor"].item() == approx(1 / (1 + 0.04 * 181 / 365))
