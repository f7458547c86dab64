"""A program written for commit 8e0dc88, which printed results.json. Never edit either."""

import json
from pathlib import Path

import numpy as np

import arithmetic_forwards as af
from arithmetic_forwards import market, published
from arithmetic_forwards.models import B

FILES = Path(__file__).parent / "files"
HW = af.HullWhite(0.1, 0.02)
G2 = af.G2pp(af.PiecewiseConstant([0.5], [0.03, 0.02]), 0.3, 0.01, 0.8, -0.4)
CURVE, PERIOD = af.DiscountCurve([1, 2, 5], [0.96, 0.92, 0.82]), af.Period.daily(0.9, 1.4, 12)


def closed_forms():
    three = af.GaussianModel([0, 0.5, -0.02], [0.01, 0.02, 0.005])
    lgm = af.LGM(H=lambda t: B(0.1, t), zeta=lambda t: 4e-4 * B(-0.2, t))
    models = {"HW": HW, "G2": G2, "3": three, "LGM": lgm, "HJM": af.GaussianHJM(G2.bond_volatility)}
    for name, model in models.items():
        for method in ("exact", "unweighted", "linear", "piecewise"):
            yield f"{name} {method}", af.arithmetic_factors(model, CURVE, PERIOD, method)
        methods = ("exact", "unweighted", "linear", "piecewise", "takada", "takada_deterministic")
        yield f"{name} forward", [af.arithmetic_forward(model, CURVE, PERIOD, m) for m in methods]
        yield f"{name} plain", af.plain_factors(model, CURVE, PERIOD)
        yield f"{name} gamma", model.log_gamma(u=[1, 2], v=2.1, p=[[3], [4]])
        yield f"{name} futures", model.log_gamma_futures(u=1, v=1.1)
        yield f"{name} variance", model.integral_variance(start=1, end=2)
    yield "state", [*G2.y(1).flat, *G2.covariance(1, 2).flat, *G2.mean(1, 2)]
    yield "line", af.interpolate_factors(np.linspace(0.9, 0.97, 6) ** 2, PERIOD, "piecewise")
    yield "forwards", af.daily_forwards(af.FlatCurve(0.05), af.Period([1, 1.1, 1.5]))
    yield "bond", af.bond_price(G2, CURVE, t=1, maturity=2, x=[0.01, -0.02])
    yield "published", published.TABLES[2][4][1]


def simulations():
    yield "estimators", af.ESTIMATORS[:12]
    for sampling in ("plain", "antithetic", "sobol"):
        for name in af.ESTIMATORS[:12]:
            run = af.simulate_forward(G2, CURVE, PERIOD, 40_000, 7, name, sampling, workers=2)
            yield f"{name} {sampling}", [run.value, run.stderr, run.paths]
    run = af.simulate_factors(HW, CURVE, PERIOD)
    yield "factors", [*run.value, *run.stderr[:-1], run.weighted(PERIOD.tau, plus=1).stderr]
    for measure in ("risk_neutral", 3.0):
        paths = af.simulate_paths(G2, CURVE, [1, 2], paths=40_000, seed=3, measure=measure)
        last = paths.x[-1].ravel(), paths.short_rate[-1], paths.bank_account[-1]
        yield f"paths {measure}", [*np.concatenate(last), paths.bond(1, 2)[0]]
    yield "blocks", [b.x[0, 0, 0] for b in af.simulate_path_blocks(HW, CURVE, [1], 70_000)]


def books():
    curve = market.read_curve(FILES / "curve.csv")
    fixings = market.read_fixings(FILES / "fixings.csv")
    trades = market.read_trades(FILES / "trades.csv")
    book = market.Book(trades, curve, fixings)
    fit = market.calibrate_hull_white(curve, market.read_swaption_vols(FILES / "swaption_vols.csv"))
    tables = {
        "trades": trades.iloc[:, :13],
        "coupons": book.coupons(G2).iloc[::40, :12],
        "legs": book.legs(G2).iloc[:, :15],
        "days": book.days(G2, "monthly-3y").iloc[::4, :6],
        "fixings": fixings.rates.iloc[::20],
        "fit": fit.fit.iloc[:, :3],
    }
    for name, table in tables.items():
        yield f"{name} columns", list(table)
        for column, values in table.items():
            yield f"{name} {column}", values if values.dtype.kind in "fib" else values.astype(str)
    yield "calibration", np.round([fit.a, fit.sigma, *fit.fit.iloc[:, 3]], 6)
    for name, model in {"tame": HW, "wild": af.HullWhite(0, 0.02)}.items():
        run = book.simulate(model, "geared-10y10y", paths=2000, seed=5)
        yield f"coupon {name}", [run.value, run.stderr]
    for contract, month in ("ZQ", "2025-06"), ("SR1", "2027-01"):
        price = market.futures_price(contract, month, curve, HW, fixings)
        run = market.simulate_futures_price(contract, month, curve, HW, fixings, 2000, 5)
        yield contract, [price, run.value, run.stderr, market.DOLLARS_PER_POINT]


def results():
    pairs = (*closed_forms(), *simulations(), *books())
    return {name: np.ravel(values).tolist() for name, values in pairs}


if __name__ == "__main__":
    print("{", ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in results().items()), "}", sep="\n")
