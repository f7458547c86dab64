"""Time one call of `arithmetic_forward`, against QuantLib and in each family of models."""

import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
import QuantLib as ql

import arithmetic_forwards as af
from arithmetic_forwards import market
from arithmetic_forwards.models import B

A, SIGMA, RATE = 0.03, 0.01, 0.04
CURVE = af.FlatCurve(RATE)


def microseconds(*functions: Callable[[], object], rounds: int = 30) -> list[float]:
    """Return each function's best time for one call, from alternating batches of about 5 ms."""
    counts = [max(int(0.005 / timeit.timeit(f, number=1)), 1) for f in functions]
    times = [
        [timeit.timeit(f, number=n) / n for f, n in zip(functions, counts, strict=True)]
        for _ in range(rounds)
    ]
    return list(1e6 * np.min(times, axis=0))


def against_quantlib() -> None:
    """Time a quarterly Fed Funds coupon that starts in five years, here and in QuantLib.

    Both curves, and our model, are built before the timing starts.
    """
    ql.Settings.instance().evaluationDate = today = ql.Date(15, 1, 2025)
    start, end = ql.Date(15, 1, 2030), ql.Date(15, 4, 2030)
    flat = ql.FlatForward(today, RATE, ql.Actual365Fixed())
    index = ql.FedFunds(ql.YieldTermStructureHandle(flat))

    def quantlib() -> float:
        simple = ql.RateAveraging.Simple
        coupon = ql.OvernightIndexedCoupon(end, 1.0, start, end, index, averagingMethod=simple)
        coupon.setPricer(ql.ArithmeticAveragedOvernightIndexedCouponPricer(A, SIGMA, False))
        return float(coupon.rate())

    times = [(day - today) / 365 for day in index.fixingCalendar().businessDayList(start, end)]
    model = af.HullWhite(a=A, sigma=SIGMA)
    ours = partial(af.arithmetic_forward, model, CURVE, af.Period(times))
    if abs(ours() * 360 / 365 - quantlib()) > 1e-12:  # its index counts ACT/360
        sys.exit("We and QuantLib disagree on the coupon, so our times cannot be compared.")

    def with_the_period() -> float:
        return af.arithmetic_forward(model, CURVE, af.Period.daily(5, 5.25))

    call, built, peer = microseconds(ours, with_the_period, quantlib)
    print(f"\nQuantLib builds and prices a quarterly coupon in {peer:.0f} µs")
    print(f"arithmetic_forward takes {call:.0f} µs, or {call / peer:.2f} of that")
    print(f"With Period.daily too, it takes {built:.0f} µs, or {built / peer:.2f} of that")


def families() -> dict[str, af.models.Model]:
    def log_gamma(u: np.ndarray, v: np.ndarray, p: np.ndarray) -> np.ndarray:
        return -(SIGMA**2) * u * (v - u) * (p - v)

    steps = af.PiecewiseConstant(np.arange(1, 11), np.linspace(0.012, 0.008, 11))
    curve = market.read_curve(market.EXAMPLE / "curve.csv")
    vols = market.read_swaption_vols(market.EXAMPLE / "swaption_vols.csv")
    return {
        "HullWhite": af.HullWhite(a=A, sigma=SIGMA),
        "HullWhite, with ten steps": af.HullWhite(a=A, sigma=steps),
        "G2pp": af.G2pp(sigma=SIGMA, a=A, eta=0.008, b=0.6, rho=-0.5),
        "GaussianModel, with three factors": af.GaussianModel([A, 0.3, 1], [SIGMA] * 3),
        "CIRpp": af.CIRpp(kappa=0.1, theta=0.04, sigma=0.06, x0=0.04),
        "CustomModel": af.CustomModel(log_gamma),
        "implied_model": market.implied_model(curve, vols),
        "LGM": af.LGM(lambda t: B(A, t), lambda t: SIGMA**2 * B(-2 * A, t)),
        "GaussianHJM": af.GaussianHJM(lambda s, T: [SIGMA * B(A, T - s)]),
    }


def by_family() -> None:
    periods = af.Period.daily(5, 5.25), af.Period.daily(5, 15)
    print(f"\n{'arithmetic_forward, in milliseconds':40} {'A quarter':>10} {'Ten years':>10}")
    for name, model in families().items():
        calls = [partial(af.arithmetic_forward, model, CURVE, period) for period in periods]
        quarter, decade = np.array(microseconds(*calls, rounds=3)) / 1000
        print(f"{name:40} {quarter:10.3f} {decade:10.3f}")


if __name__ == "__main__":
    against_quantlib()
    by_family()
