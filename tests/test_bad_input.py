"""Input with no answer raises a ValueError that names the argument and a remedy."""

from math import inf, nan

import numpy as np
import pytest

import arithmetic_forwards as af
from arithmetic_forwards import show

HW, FLAT, PERIOD = af.HullWhite(0.1, 0.02), af.FlatCurve(0.05), af.Period.daily(1, 1.5)
SHORT, ZERO = af.DiscountCurve([1.2], [0.95]), af.FlatCurve(0)
IMPOSSIBLE = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]

CASES = [
    (lambda: af.FlatCurve(nan), "rate is nan: pass"),
    (lambda: af.FlatCurve("0.05"), "rate is '0.05': pass"),
    (lambda: af.FlatCurve(5), "rate .*percent: pass the decimal 0.05"),
    (lambda: af.DiscountCurve([1, 2], [0.9, 0]), "discounts .*pass positive"),
    (lambda: af.DiscountCurve([1, 2], [95, 90]), "discounts .*not rates or percentages"),
    (lambda: af.DiscountCurve([1, 2], [0.9, nan]), "discounts holds NaN"),
    (lambda: af.DiscountCurve([2, 1], [0.9, 0.95]), "times must increase.*sort"),
    (lambda: af.DiscountCurve([0, 1], [0.99, 0.95]), "discounts .*must be 1"),
    (lambda: af.DiscountCurve([1, 2], [0.95]), "one for each time"),
    (lambda: af.HullWhite(inf, 0.01), "a is inf"),
    (lambda: af.HullWhite(0.1, -0.01), "sigma .*negative.*pass 0 or more"),
    (lambda: af.HullWhite(0.1, 100), "sigma .*pass a decimal"),
    (lambda: af.G2pp(0.01, 0.1, -0.01, 0.5, 0), "eta .*negative"),
    (lambda: af.G2pp(0.01, 0.1, 0.01, 0.5, 1.1), "rho .*between -1 and 1"),
    (lambda: af.GaussianModel([1, 2, 3], [0.01] * 3, IMPOSSIBLE), "rho .*semi-definite.*towards 0"),
    (lambda: af.GaussianModel([1, 2], [0.01] * 2, [[1, 0.1], [0.2, 1]]), "rho .*symmetric"),
    (lambda: af.GaussianModel([1, 2], [0.01]), "one entry for each factor"),
    (lambda: af.PiecewiseConstant([1], [0.01]), "one more value than times"),
    (lambda: af.PiecewiseConstant([1], [0.01, -0.01]), "values .*negative"),
    (lambda: af.Period.daily(2, 1), "end 1 is not after start 2"),
    (lambda: af.Period.daily(-0.1, 1), "start .*in the past"),
    (lambda: af.Period.daily(30, 360), "over 10: pass times in years"),
    (lambda: af.Period.daily(1, 2, 0), "days_per_year"),
    (lambda: af.arithmetic_forward(HW, SHORT, PERIOD), "past the end of the curve.*extend"),
    (lambda: af.simulate_forward(HW, SHORT, PERIOD), "past the end of the curve"),
    (lambda: af.arithmetic_factors(HW, ZERO, PERIOD), "F_k is zero.*ask for the forward"),
    (lambda: af.arithmetic_forward(HW, ZERO, PERIOD, "linear"), "F_k is zero"),
    (lambda: af.simulate_factors(HW, ZERO, PERIOD), "F_k is zero"),
    (lambda: af.arithmetic_forward(HW, FLAT, PERIOD, "murex"), "method 'murex'.*unweighted"),
    (lambda: af.arithmetic_factors(HW, FLAT, PERIOD, "takada"), "method 'takada'"),
    (lambda: af.arithmetic_forward(FLAT, HW, PERIOD), "model has type FlatCurve: pass"),
    (
        lambda: af.arithmetic_forward(af.HullWhite(-20, 1e-12), FLAT, af.Period([50, 51, 52])),
        "overflow",
    ),
    (lambda: af.simulate_factors(HW, FLAT, PERIOD, paths=1), "paths is 1: .*at least"),
    (lambda: af.simulate_factors(HW, FLAT, PERIOD, paths=100.5), "paths .*whole number"),
    (lambda: af.simulate_factors(HW, FLAT, PERIOD, seed=-1), "seed"),
    (lambda: af.simulate_factors(HW, FLAT, PERIOD, estimator="ratio"), "estimator.*product"),
    (lambda: af.simulate_factors(HW, FLAT, PERIOD, sampling="halton"), "sampling.*sobol"),
    (
        lambda: af.simulate_factors(af.GaussianHJM(HW.bond_volatility), FLAT, PERIOD),
        "pass a HullWhite",
    ),
    (lambda: af.simulate_paths(HW, FLAT, [1, 2], measure=1.5), "measure .*last time 2"),
    (lambda: af.simulate_paths(HW, FLAT, [1, 2], 1e9), "paths=.*simulate_path_blocks"),
    (lambda: af.simulate_paths(HW, FLAT, [1], 10).bond(0.5, 1), "add it to times"),
    (lambda: af.DiscountCurve([5, 10], [4, 4.2]), "discounts imply an implausible rate"),
    (lambda: af.bond_price(HW, 0.05, 1, 2, [0]), "curve has type float: pass"),
    (lambda: af.interpolate_factors([1], (1, 2), "linear"), "period has type tuple"),
    (lambda: af.simulate_forward(HW, FLAT, PERIOD, 150, sampling="antithetic"), "at least 200"),
    (lambda: af.GaussianHJM(lambda s: 0), r"a function of \(s, maturity\)"),
    (lambda: af.GaussianHJM(0.01), "bond_volatility .*pass a function"),
    (lambda: af.arithmetic_forward(af.GaussianHJM(lambda s, T: [nan]), FLAT, PERIOD), "finite"),
    (lambda: af.arithmetic_forward(af.GaussianHJM(lambda s, T: [0.01]), FLAT, PERIOD), "is not 0"),
    (
        lambda: af.arithmetic_forward(af.LGM(lambda t: t, lambda t: -t), FLAT, PERIOD),
        "not a covariance matrix",
    ),
]


@pytest.mark.parametrize(("call", "message"), CASES, ids=[message for _, message in CASES])
def test_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("function", [af.arithmetic_forward, af.simulate_forward])
def test_quantlibs_hull_white_is_told_from_ours(function):
    ql = pytest.importorskip("QuantLib")
    curve = ql.FlatForward(0, ql.NullCalendar(), 0.05, ql.Actual360())
    theirs = ql.HullWhite(ql.YieldTermStructureHandle(curve), 0.1, 0.02)
    with pytest.raises(ValueError, match=r"QuantLib\.HullWhite, which is not from arithmetic_forw"):
        function(theirs, FLAT, PERIOD)


def test_slips_in_calling_are_named():
    model = af.HullWhite(0.03, 0.01)
    with pytest.raises(ValueError, match="u and v are both 5"):
        af.expected_rates(model, 5, 5, 5.25, 0.04, 1 / 360)
    with pytest.raises(ValueError, match=r"pass a list, such as \['product'\]"):
        af.compare_estimators(
            model, af.FlatCurve(0.04), af.Period.daily(1, 2), estimators="product"
        )
    with pytest.raises(ValueError, match="Row 2 has 1 values, for 2 columns"):
        show.latex([(1, 2), (1,)], {"x": "d", "y": "d"}, "table")
    with pytest.raises(ValueError, match="Row 1 of the table has no 'y'"):
        show.table([{"x": 1}], {"x": "d", "y": "d"})


def test_a_bonds_volatility_is_for_one_maturity():
    """Two maturities would be paired with the two factors."""
    with pytest.raises(ValueError, match=r"maturity is .*one finite number"):
        af.G2pp(0.01, 0.1, 0.01, 0.5, -0.5).bond_volatility(0, np.arange(2))


def test_estimators_may_come_from_a_generator():
    case = af.HullWhite(0.1, 0.01), af.FlatCurve(0.04), af.Period([1, 1.01])
    assert list(af.compare_estimators(*case, 100, estimators=iter(["product"]))) == ["product"]
