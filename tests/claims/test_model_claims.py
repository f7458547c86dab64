"""What the notebooks and the README say of models other than the note's."""

import notebook_cells
import numpy as np
import oracles
import pytest
from oracles import ROOT
from pytest import approx
from scipy.optimize import newton
from scipy.stats import ncx2

import arithmetic_forwards as af
from arithmetic_forwards.models import B

pytestmark = pytest.mark.slow


def unweighted_error(*given):
    return af.arithmetic_forward(*given, "unweighted") - af.arithmetic_forward(*given)


def log_contract(model, period):
    """What options at all strikes fix in a Gaussian model: half the variance of log(1 + τ R_g)."""
    fixings = period.T[:-1]
    shocks = model.covariance(np.r_[0, fixings[:-1]], fixings)[:, :-1, :-1]
    loadings = B(model.a, period.end - fixings[:, None])
    return np.einsum("ki,kij,kj", loadings, shocks, loadings) / 2


def continuous_log_contract(model, period):
    """The same in any model, if the rate is compounded continuously."""
    return model.jensen_gap(period.start, period.end)


def matched_error(model, curve, period, price=log_contract):
    """The error in the Hull-White model that gives the log contract the same price."""
    scale = price(model, period) / price(af.HullWhite(0.03, 0.01), period)
    return unweighted_error(af.HullWhite(0.03, 0.01 * np.sqrt(scale)), curve, period)


def random_cir(rng):
    return af.CIRpp(*rng.uniform([0, 0, 0.01, 0.001], [1, 0.08, 0.2, 0.08]))


def test_gaussian_models_that_agree_on_the_coupons_options_agree_on_the_error(cases):
    misses = [matched_error(*case.given) / case.error("unweighted") - 1 for case in cases(150)]
    assert np.median(np.abs(misses)) < 0.005
    assert np.max(np.abs(misses)) < 0.05


def test_so_does_cir_and_its_gamma_is_at_most_one(cases):
    rng = np.random.default_rng(1)
    for case in cases(100):
        cir = random_cir(rng)
        _, curve, period = case.given
        error = unweighted_error(cir, curve, period)
        matched = matched_error(cir, curve, period, continuous_log_contract)
        # The continuous contract knows nothing of days, and weekends nearly double their effect.
        assert matched == approx(error, rel=0.01 if case.equal_days else 0.02), (cir, period)
        assert cir.log_gamma(period.T[:-1], period.T[1:], period.end).max() <= 0


def test_they_part_if_the_rate_is_certain_until_the_last_days():
    late_meeting = af.PiecewiseConstant([26 / 360, 27 / 360], [0, 0.0035 * np.sqrt(360), 0])
    given = af.HullWhite(0.03, late_meeting), af.FlatCurve(0.05), af.Period.daily(0, 1 / 12)
    # Three days move together: 9 / 2 in the log contract, but only 3 pairs of days in the error.
    assert matched_error(*given) / unweighted_error(*given) == approx(
        1.5 * (1 - 1.5 / 30), rel=0.01
    )


@pytest.mark.parametrize("sigma", [0.05, 0.1])
def test_the_variance_that_the_money_misses_is_that_of_the_chi_square_law(sigma):
    path = ROOT / "notebooks/beyond/other_models.ipynb"
    on_cir = notebook_cells.code_cells(path, before="needs-market")
    names, _ = notebook_cells.run(path, on_cir, sigma=sigma)
    for t, missing in zip(names["starts"], names["missing"], strict=True):
        # The law of x under the forward measure, as Brigo and Mercurio give it
        h = np.sqrt(0.1**2 + 2 * sigma**2)
        rho = 2 * h / (sigma**2 * np.expm1(h * t))
        psi = (0.1 + h) / sigma**2
        law = ncx2(4 * 0.1 * 0.04 / sigma**2, 2 * rho**2 * 0.04 * np.exp(h * t) / (rho + psi))
        put = oracles.integral(law.cdf, 0, law.mean())
        assert missing == approx(1 - 2 * np.pi * put**2 / law.var(), abs=1e-7)


def test_wings_above_the_money_add_to_the_error_and_wings_below_take_away(cases):
    rng = np.random.default_rng(1)
    for case in cases(20):
        _, curve, period = case.given
        strikes = curve.forward(period.start, period.end) + np.array([-0.02, 0, 0.02])
        flat = af.forward_from_caplets(curve, period, 0.01)
        for sign in 1, -1:
            vols = 0.01 + sign * rng.uniform(0, 0.004, 3) * [1, 0, 1]

            def smile(k, strikes=strikes, vols=vols):
                return np.interp(k, strikes, vols)

            assert sign * (flat - af.forward_from_caplets(curve, period, smile)) > 0, case


def test_a_model_given_as_one_formula_has_the_forwards_of_the_model_itself(cases):
    for case in cases(25):
        custom = af.CustomModel(case.model.log_gamma)
        exact = af.arithmetic_forward(*case.given)
        for method in "exact", "linear", "piecewise", "one_point", "takada":
            miss = af.arithmetic_forward(custom, case.curve, case.period, method) - exact
            miss -= case.error(method)
            assert abs(miss) < 1e-3 * abs(case.error("unweighted")), (method, case)


def test_a_model_given_as_paths_has_them_within_the_standard_error(cases):
    scores = []
    for seed, case in enumerate(cases(40, lambda case: case.period.start < 5)):
        period = af.Period(np.linspace(case.period.start, case.period.end, 9))
        run = af.simulate_paths(case.model, case.curve, period.T, 4000, seed)
        bonds = np.transpose([run.bond(*period.T[k : k + 2]) for k in range(period.K)])
        rates = (1 / bonds - 1) / period.tau
        found = af.forward_from_paths(case.curve, period, rates, 1 / run.bank_account[:, 0])
        exact = af.arithmetic_forward(case.model, case.curve, period)
        scores.append((found.value - exact) / found.stderr)
    oracles.assert_honest(scores)


def black_karasinski_factors(a, sigma, curve, first, weeks):
    """The factors of weekly rates, on a trinomial tree that is fitted to the curve."""
    dt = 1 / 52
    j = np.arange(-40, 41)
    drift = -a * dt * j
    move = np.diag(2 / 3 - drift**2)
    move += np.diag((1 / 6 + (drift**2 + drift) / 2)[:-1], 1)
    move += np.diag((1 / 6 + (drift**2 - drift) / 2)[1:], -1)
    move /= move.sum(axis=1, keepdims=True)
    shape = np.exp(j * sigma * np.sqrt(3 * dt))

    prices = [1.0 * (j == 0)]  # of one unit in each state
    bonds = []
    for week in range(first + weeks):
        target = curve.discount((week + 1) * dt)
        level = newton(lambda r, P=target: prices[-1] @ np.exp(-r * shape * dt) - P, 0.01)
        bonds.append(np.exp(-level * shape * dt))
        prices.append((prices[-1] * bonds[-1]) @ move)

    factors = []
    to_payment = np.ones(len(j))
    for week in reversed(range(first, first + weeks)):
        to_payment = bonds[week] * (move @ to_payment)
        interest = 1 / bonds[week] - 1
        late = np.average(interest, weights=prices[week] * to_payment)
        prompt = np.average(interest, weights=prices[week] * bonds[week])
        factors.append(late / prompt)
    return np.array(factors[::-1])


def test_black_karasinski_has_the_u_shape_and_the_ranking():
    rng = np.random.default_rng(1)
    for _ in range(40):
        a, sigma, rate = rng.uniform([0, 0.1, 0.005], [1, 0.6, 0.08])
        first = rng.choice([0, rng.integers(1, 10), rng.integers(10, 100)])
        weeks = rng.integers(13, 53)
        period = af.Period(np.arange(first, first + weeks + 1) / 52)
        A = black_karasinski_factors(a, sigma, af.FlatCurve(rate), first, weeks)
        linear, piecewise = (af.interpolate_factors(A, period, m) for m in ("linear", "piecewise"))
        assert abs(piecewise.sum() - A.sum()) < abs(linear.sum() - A.sum())
        assert abs(linear.sum() - A.sum()) <= weeks - A.sum() + 1e-9
        if period.start < period.end / 3:
            assert 0 < A.argmin() < weeks - 1
        if period.start > 2 * period.end / 3:
            assert A.argmin() == 0
