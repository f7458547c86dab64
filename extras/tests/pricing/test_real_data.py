"""Reference coupons, ORE's amounts and exchange settlements. These skip without the real data."""

from datetime import date, timedelta

import book_oracles
import numpy as np
import pandas as pd
import pytest

import arithmetic_forwards as af
from arithmetic_forwards import market

HW = af.HullWhite(0.05, 0.012)


@pytest.fixture
def curve(real):
    return market.read_curve(real / "curve_2024-06-10.csv")


@pytest.fixture
def fixings(real):
    return market.read_fixings(real / "fixings_sofr_us_dates.csv", real / "fixings_effr_fred.csv")


def test_reference_coupons(curve, fixings):
    trades = market.read_trades(book_oracles.REFERENCE / "trades.csv")
    ours = market.Book(trades, curve, fixings).coupons(HW)
    theirs = pd.read_csv(book_oracles.REFERENCE / "coupons.csv")
    assert ours[["id", "payment"]].astype(str).equals(theirs[["id", "payment"]])
    methods = ["unweighted", "exact"]
    np.testing.assert_allclose(ours[methods], theirs[methods], rtol=0, atol=1e-12)


def test_every_ore_amount_to_a_cent(real, write):
    # These are test values, and the curve starts far from them.
    fixings = market.read_fixings(real / "ore_coupon_fixings.csv", column_map="SOFR=SOFR (%)")
    nodes = pd.read_csv(real / "ore_coupon_curve.csv").to_numpy().tolist()
    rows = pd.read_csv(real / "ore_coupon_amounts.csv")
    usual = {"id": "x", "index": "SOFR", "frequency": "once", "roll": "unadjusted", "notional": 1e8}
    amounts = []
    for row in rows.to_dict("records"):
        today = date.fromisoformat(row["valuation_date"])
        lines = [f"{today + timedelta(days)},{P}" for days, P in nodes]
        curve = market.read_curve(write("\n".join(["date,discount_factor", *lines])))
        # ORE also lists coupons that are paid by now. A lag keeps them, and changes no amount.
        lag = 3 if str(today) >= row["end"] else 0
        trades = pd.DataFrame([row | usual | {"payment_lag": lag}])
        book = market.Book(trades.drop(columns=["valuation_date", "amount"]), curve, fixings)
        amounts.append(book.coupons(af.HullWhite(0, 0))["amount"].item())
    np.testing.assert_allclose(amounts, rows["amount"], rtol=0, atol=0.005)


@pytest.mark.parametrize(("month", "price"), [("2023-01", 95.69645), ("2023-04", 95.18967)])
def test_sr1_settlements(curve, fixings, month, price):
    assert market.futures_price("SR1", month, curve, HW, fixings) == pytest.approx(price, abs=5e-6)


def test_a_shifted_window_from_juneteenth(real, fixings, write):
    curve = market.read_curve(write("date,SOFR\n2022-07-20,1\n2023-07-20,0.98"))
    terms = {"id": "x", "index": "SOFR", "frequency": "once", "roll": "unadjusted", "notional": 1}
    terms |= {"start": "2022-06-20", "end": "2022-07-20", "lookback": 2, "observation_shift": True}
    book = market.Book(pd.DataFrame([terms | {"payment_lag": 2}]), curve, fixings)
    assert book.coupons(HW)["exact"].item() == pytest.approx(0.015013, abs=5.1e-7)


def test_par_quotes_give_the_reference_curve(real, curve):
    built = market.read_curve(real / "ois_quotes_2024-06-10.csv", "2024-06-10")
    t = np.linspace(0, 30, 500)
    np.testing.assert_allclose(
        *(c.for_index("SOFR").discount(t) for c in (built, curve)), atol=1e-11, rtol=0
    )


def test_the_new_york_feds_export(real):
    with pytest.warns(market.InputNotice):
        rates = market.read_fixings(real / "fixings_nyfed_export.csv").rates
    raw = pd.read_csv(
        real / "fixings_nyfed_export.csv", index_col=0, parse_dates=True, date_format="%m/%d/%Y"
    )
    for index in ("SOFR", "EFFR"):
        theirs = raw.loc[raw["Rate Type"] == index, "Rate (%)"] / 100
        assert rates[index].dropna().to_dict() == pytest.approx(theirs.to_dict())
