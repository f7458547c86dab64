"""The model that swaption smiles imply."""

import book_oracles
import numpy as np
import oracles
import pandas as pd
import pytest
import QuantLib as ql
from pytest import approx

import arithmetic_forwards as af
from arithmetic_forwards import market
from arithmetic_forwards.market.pricing.smile import SmileModel

CURVE = market.read_curve(market.EXAMPLE / "curve.csv")
VOLS = market.read_swaption_vols(market.EXAMPLE / "swaption_vols.csv")
SOFR, DELTA = CURVE.curves["SOFR"], 365 / 360


def quotes(*rows):
    return pd.DataFrame(rows, columns=["expiry", "strike_offset_bp", "normal_vol"]).assign(
        tenor="1Y"
    )


def smile_of(put, u, strikes):
    """Normal volatilities from a model's puts on the one-year bond, which are caplets."""
    P, later = SOFR.discount([u, u + 1])
    forward = (P / later - 1) / DELTA
    for offset in strikes:
        strike = forward + offset / 1e4
        price = (1 + DELTA * strike) * put(1 / (1 + DELTA * strike), u) / (DELTA * later)
        vol = ql.bachelierBlackFormulaImpliedVol(ql.Option.Call, strike, forward, u, price)
        yield f"{u}Y", offset, vol


def quantlib_put(make_model):
    today = ql.Settings.instance().evaluationDate
    dates = [today + round(365 * t) for t in SOFR.times.tolist()]
    curve = ql.DiscountCurve(dates, SOFR.discounts.tolist(), ql.Actual365Fixed())
    model = make_model(ql.YieldTermStructureHandle(curve))
    return lambda strike, u: model.discountBondOption(ql.Option.Put, strike, u, u + 1)


def test_hull_whites_own_smile_gives_back_hull_white():
    put = quantlib_put(lambda curve: ql.HullWhite(curve, 0.05, 0.01))
    rows = [row for u in range(2, 9) for row in smile_of(put, u, range(-600, 601, 200))]
    implied, true = market.implied_model(CURVE, quotes(*rows), 0.05), af.HullWhite(0.05, 0.01)
    for u, p in (3, 3.25), (5, 6), (4, 8):
        expected = true.log_gamma(u, u + 0.004, p)
        assert implied.log_gamma(u, u + 0.004, p) == approx(expected, rel=2e-3)
    trades = pd.DataFrame({"start": ["2028-01-10"], "end": "2033-01-10", "frequency": "6M"})
    book = market.Book(trades.assign(id="x", index="SOFR", notional=1e8, payment_lag=2), CURVE)
    pd.testing.assert_frame_equal(book.legs(implied), book.legs(true), rtol=0.01, atol=20)


def test_cirs_smile_gives_back_its_gamma_and_the_money_alone_does_not():
    put = quantlib_put(lambda c: ql.ExtendedCoxIngersollRoss(c, 0.04, 0.1, 0.06, 0.04))
    vols = quotes(*smile_of(put, 10, [-250, -200, -100, *range(0, 1000, 100)]))
    true = af.CIRpp(0.1, 0.04, 0.06, 0.04).log_gamma(10, 10.004, 10.25)
    smile, money = (
        market.implied_model(CURVE, v, a=0.1).log_gamma(10, 10.004, 10.25) / true
        for v in (vols, vols[vols["strike_offset_bp"] == 0])
    )
    assert smile == approx(1, abs=0.02)
    assert money < 0.96


def test_smile_reference_values(real):
    curve = market.read_curve(real / "curve_2024-06-10.csv")
    files = {"at_the_money": "swaption_vols", "smile": "swaption_cube"}
    for column, name in files.items():
        vols = market.read_swaption_vols(real / f"{name}_2024-06-10.csv")
        model = market.implied_model(curve, vols, a=0.03)
        for row in oracles.reference("smile.csv", book_oracles.REFERENCE):
            ours = model.log_gamma(*(float(row[t]) for t in "uvp"))
            assert ours == approx(float(row[f"log_gamma_{column}"]), rel=0.003)


def test_variance_and_excess_are_linear_between_expiries_and_flat_outside():
    def gamma(u, *rows):
        return market.implied_model(CURVE, quotes(*rows)).log_gamma(u, u + 0.004, u + 0.25)

    early, late = [("2Y", 0, 0.01), ("2Y", 200, 0.014)], [("6Y", 0, 0.008), ("6Y", 200, 0.01)]
    level = np.sqrt((2 * 0.01**2 + 6 * 0.008**2) / 8)
    halfway = gamma(4, ("4Y", 0, level), ("4Y", 200, level + 0.003))
    assert gamma(4, *early, *late) == approx(halfway, rel=1e-4)
    assert gamma(4, *early, ("4Y", 0, level), *late) == approx(halfway, rel=1e-4)
    assert gamma(1, *early, *late) == approx(gamma(1, *early), rel=1e-4)
    assert gamma(9, *early, *late) == approx(gamma(9, *late), rel=1e-4)


def test_hull_white_is_fitted_at_the_money_alone():
    plain = VOLS[VOLS["strike_offset_bp"] == 0].drop(columns="strike_offset_bp")
    assert len(plain) < len(VOLS)
    fits = [market.calibrate_hull_white(CURVE, vols) for vols in (VOLS, plain)]
    pd.testing.assert_frame_equal(fits[0].fit, fits[1].fit)


@pytest.mark.parametrize(
    ("vols", "message"),
    [
        (VOLS[VOLS["tenor"] != "1Y"], "no swaptions on one-year swaps"),
        (quotes(("1Y", 0, 0.02), ("2Y", 0, 0.005)), "expiry of 2 years.*negative variance"),
        (quotes(("30Y", -200, 0.045), ("30Y", 0, 0.045)), "negative variance"),
        (quotes(("1Y", 100, 0.01)), "no quote at the money for 1Y"),
    ],
)
def test_quotes_that_imply_no_model(vols, message):
    with pytest.raises(ValueError, match=message):
        market.implied_model(CURVE, vols)


def log_gamma(vols):
    return market.implied_model(CURVE, vols).log_gamma(10, 10.004, 10.25)


def fitted_sigma(vols):
    return market.calibrate_hull_white(CURVE, vols).sigma


@pytest.mark.parametrize("result", [log_gamma, fitted_sigma])
def test_a_dataframe_gets_the_checks_of_a_file(result):
    vols = VOLS["normal_vol"]
    assert result(VOLS.assign(normal_vol=1e4 * vols)) == approx(result(VOLS))
    refused = {
        "too high for a normal volatility": VOLS.assign(normal_vol=25 * vols),
        "not positive": VOLS.assign(normal_vol=-vols),
        "not a number": VOLS.assign(normal_vol=vols.where(vols.index > 0)),
        "quoted twice": pd.concat([VOLS, VOLS]),
        "under 1 bp from the money": VOLS.assign(strike_offset_bp=VOLS["strike_offset_bp"] / 1e4),
    }
    for message, frame in refused.items():
        with pytest.raises(ValueError, match=f"vols, row .*{message}"):
            result(frame)
    wing = VOLS.query("expiry == '10Y' and strike_offset_bp < 0").index[0]
    with pytest.warns(market.InputNotice, match=f"row {wing}.*left out"):
        broken = result(VOLS.assign(normal_vol=vols.mask(vols.index == wing, 0.04)))
    assert broken == result(VOLS.drop(index=wing))


def test_a_smile_has_no_futures_and_no_paths():
    model = market.implied_model(CURVE, VOLS)
    with pytest.raises(ValueError, match="future depends on the path"):
        market.futures_price("ZQ", "2026-01", CURVE, model)
    with pytest.raises(ValueError, match="SmileModel: pass a HullWhite"):
        af.simulate_paths(model, SOFR, [1])
    with pytest.raises(ValueError, match="past the end of the curve"):
        model.log_gamma(80, 80.01, 81)


def test_heavy_wings_are_priced_for_a_short_delay_and_refused_for_a_long_one():
    """Six cumulants match the whole K after a quarter, and fall well short after ten years."""
    strikes = [-0.04, 0, 0.04]
    vols = [0.02, 0.01, 0.02]
    model = SmileModel(SOFR, {20: (np.array(strikes), np.array(vols))}, 0, DELTA)
    g = DELTA * SOFR.discount(21) / SOFR.discount(20)

    def K(z):
        def integrand(k):
            kind = ql.Option.Call if k > 0 else ql.Option.Put
            V = ql.bachelierBlackFormula(kind, k, 0, np.interp(k, strikes, vols) * 20**0.5)
            return V / (1 + g * k) ** (z + 1)

        return np.log1p(z * (z - 1) * g**2 * oracles.integral(integrand, -0.6, 0.6, strikes))

    assert model.log_gamma(20, 20.004, 20.25) == approx(K(0.246) - K(0.25) + K(0.004), rel=1e-3)
    with pytest.raises(ValueError, match="wings are too heavy for a payment delay of 10 years"):
        model.log_gamma(20, 20.004, [20.25, 30])
