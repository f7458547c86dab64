"""The simulator's law, its martingales and its bond prices."""

import numpy as np
import oracles
import pytest
from oracles import within
from scipy import stats

import arithmetic_forwards as af

CURVE = af.DiscountCurve([1, 3, 12], [0.98, 0.9, 0.62])
A, SIGMA = [0.3, -0.02, 0], [0.02, af.PiecewiseConstant([1.5], [0.01, 0.02]), 0.005]
RHO = [[1, -0.6, 0.2], [-0.6, 1, 0.1], [0.2, 0.1, 1]]
MODEL, N = af.GaussianModel(A, SIGMA, RHO), 200_000


def has_mean(sample, expected):
    return within(np.mean(sample), expected, stats.sem(sample))


def level(i, s):
    return float(SIGMA[i](s)) if callable(SIGMA[i]) else SIGMA[i]


def covariance(i, j, t, kernel):
    """Cov(x_i(t), ∫ kernel(s) σ_j dW_j)."""

    def integrand(s):
        return RHO[i][j] * level(i, s) * level(j, s) * np.exp(-A[i] * (t - s)) * kernel(s)

    return oracles.integral(integrand, 0, t, [1.5])


@pytest.mark.parametrize("times", [[1, 4], np.linspace(0, 4, 9)], ids=["long steps", "short steps"])
@pytest.mark.parametrize("measure", ["risk_neutral", 10.0])
def test_the_law_of_the_factors(times, measure):
    x = af.simulate_paths(MODEL, CURVE, times, N, measure=measure).x
    early, late = x[:, list(times).index(1)], x[:, -1]
    for i in range(3):
        shifts = [covariance(i, j, 4, lambda s, j=j: oracles.B(A[j], 10 - s)) for j in range(3)]
        mean = 0 if measure == "risk_neutral" else -sum(shifts)
        assert measure == "risk_neutral" or MODEL.mean(4, measure)[i] == pytest.approx(mean)
        y = [covariance(i, j, 4, lambda s, j=j: np.exp(-A[j] * (4 - s))) for j in range(3)]
        assert stats.kstest(late[:, i], stats.norm(mean, y[i] ** 0.5).cdf).pvalue > 1e-4
        for j in range(3):
            centred = late[:, j] - late[:, j].mean()
            assert has_mean((late[:, i] - mean) * centred, y[j])
            across = covariance(i, j, 1, lambda s, j=j: np.exp(-A[j] * (4 - s)))
            assert has_mean((early[:, i] - early[:, i].mean()) * centred, across)


def test_martingales_under_the_risk_neutral_measure():
    paths = af.simulate_paths(MODEL, CURVE, [2, 5], N)
    bank, bond = paths.bank_account, paths.bond(2, 5)
    assert has_mean(1 / bank[:, 1], CURVE.discount(5))
    assert has_mean(paths.bond(2, 10) / bank[:, 0], CURVE.discount(10))
    assert has_mean((bank[:, 0] / bank[:, 1] - bond)[bond > np.median(bond)], 0)


def test_martingales_under_a_forward_measure():
    paths = af.simulate_paths(MODEL, CURVE, [2, 5], N, measure=5)
    P = CURVE.discount
    assert has_mean(
        (1 / paths.bond(2, 5) - 1) / 3, af.daily_forwards(CURVE, af.Period.daily(2, 5, 0.3))
    )
    assert has_mean(paths.bond(2, 9) / paths.bond(2, 5), P(9) / P(5))
    assert has_mean(paths.short_rate[:, 1], CURVE.instantaneous_forward(5))
    assert has_mean(paths.bank_account[:, 1] / paths.bank_account[:, 0], P(2) / P(5))


def test_the_likelihood_process_changes_the_measure():
    paths = af.simulate_paths(MODEL, CURVE, [1, 2, 3], N, measure=8)
    rate, seen = (1 / paths.bond(2, 3), paths.bond(1, 2) / paths.bond(1, 3))
    growth = paths.bond(1, 8) / paths.bond(1, 3) / paths.bond(3, 8)
    risen = seen > np.median(seen)
    assert has_mean((rate * growth - seen)[risen], 0)
    assert not has_mean((rate - seen)[risen], 0)


def test_bond_prices_against_quantlib():
    ql = pytest.importorskip("QuantLib")
    handle = ql.YieldTermStructureHandle(ql.FlatForward(0, ql.NullCalendar(), 0.05, ql.Actual360()))
    peer, model = (
        ql.G2(handle, 0.29, 0.03, 0.78, 0.05, -0.22),
        af.G2pp(0.03, 0.29, 0.05, 0.78, -0.22),
    )
    for t, T, x in [(1, 1.5, [0.02, -0.01]), (10, 30, [-0.05, 0.03]), (2, 2 + 1 / 360, [0.1, 0.1])]:
        ours = af.bond_price(model, af.FlatCurve(0.05), t, T, x)
        assert ours == pytest.approx(peer.discountBond(t, T, x), rel=1e-13)


@pytest.mark.parametrize("model", [MODEL, af.G2pp(0.01, 0.05, 0.02, 30, -0.95)])
def test_a_bond_on_paths_is_the_formula_at_their_factors(model):
    paths = af.simulate_paths(model, CURVE, [0, 0.01, 1.5, 9], 10)
    for i, t in enumerate(paths.times):
        expected = af.bond_price(model, CURVE, t, 11, paths.x[:, i])
        np.testing.assert_allclose(paths.bond(t, 11), expected, rtol=1e-14)
    with pytest.raises(ValueError, match="maturity 2 is before t = 9"):
        paths.bond(9, 2)


@pytest.mark.parametrize("rho", [1, -1])
def test_perfect_correlation(rho):
    x = af.simulate_paths(af.G2pp(0.01, 0.2, 0.03, 0.2, rho), CURVE, [1, 2], 1000).x
    assert x[..., 0].std() > 0.005
    np.testing.assert_allclose(x[..., 1], 3 * rho * x[..., 0], atol=1e-14)


def test_the_instantaneous_forward_is_taken_from_the_right():
    assert CURVE.instantaneous_forward(1) == pytest.approx(np.log(0.98 / 0.9) / 2)


def test_no_volatility_gives_todays_curve():
    paths = af.simulate_paths(af.G2pp(0, 0.1, 0, 0.5, 0.3), CURVE, [0, 2], 5)
    np.testing.assert_allclose(paths.short_rate, [[-np.log(0.98), np.log(0.98 / 0.9) / 2]] * 5)
    np.testing.assert_allclose(paths.bond(2, 3), (0.9 / 0.98) ** 0.5)


def test_blocks_are_the_same_paths_on_any_number_of_threads():
    whole = af.simulate_paths(MODEL, CURVE, [1, 2], 70_001, workers=1).x
    blocks = [b.x for b in af.simulate_path_blocks(MODEL, CURVE, [1, 2], 70_001, workers=3)]
    assert len(blocks) > 1
    np.testing.assert_array_equal(np.concatenate(blocks), whole)
    assert len(np.unique(whole[:, 0, 0])) == 70_001


@pytest.mark.parametrize("watched", [False, True], ids=["no bar", "bar"])
def test_one_worker_starts_no_thread(watched, monkeypatch):
    period = af.Period([1, 1.1, 1.2])

    def results(workers):
        factors = af.simulate_factors(MODEL, CURVE, period, 70_000, workers=workers)
        paths = af.simulate_paths(MODEL, CURVE, [1], 70_000, workers=workers)
        return factors.value.tolist(), paths.x.tolist()

    expected = results(workers=2)
    started = []
    monkeypatch.setattr("threading.Thread.start", lambda thread: started.append(thread) or 1 / 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: watched)
    assert results(workers=1) == expected
    assert not started
