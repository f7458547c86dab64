"""What the notebooks say of the closed forms, their bounds and their limits."""

import numpy as np
import oracles
import pytest
import wide
from pytest import approx
from scipy.stats import sem
from wide import DAY

import arithmetic_forwards as af
from arithmetic_forwards.models import B

pytestmark = pytest.mark.slow


def as_lgm(case):
    """The LGM form, with an H that does not level off and ζ by quadrature."""
    a = np.array(case.a)

    def entry(i, j, t):
        def integrand(s):
            sigma = [each(s) if case.meetings else each for each in case.sigma]
            return sigma[i] * sigma[j] * np.exp((a[i] + a[j]) * s)

        return case.correlation[i, j] * oracles.integral(integrand, 0, t, case.steps)

    def zeta(t):
        return [[entry(i, j, t) for j in range(len(a))] for i in range(len(a))]

    return af.LGM(lambda t: -np.exp(-a * t) / a, zeta)


def test_three_ways_give_one_factor(cases):
    def zeta_is_finite(case):
        return max(case.a) * case.period.end < 300

    for case in cases(30, zeta_is_finite):
        T = case.period.T
        u, v, p = T[-8], T[-7], T[-1]
        log_gamma = case.model.log_gamma(u, v, p)
        by_quadrature = oracles.log_gamma(case.sigma_P, u, v, p, case.steps)
        assert log_gamma == approx(by_quadrature, rel=1e-9, abs=0), case
        assert log_gamma == approx(as_lgm(case).log_gamma(u, v, p), rel=1e-9, abs=0), case


def test_the_closed_form_needs_no_separability():
    """Three bonds over the bank account are jointly lognormal, whatever their volatilities."""
    rng = np.random.default_rng(1)
    for _ in range(10):
        sizes = rng.uniform(-0.03, 0.03, 2)
        decay = rng.uniform(0.2, 3)

        def sigma_P(s, T, sizes=sizes, decay=decay):
            return sizes * [np.log1p(decay * (T - s)), np.sin(s * (T - s))]

        u = rng.uniform(0.1, 5)
        dates = u, u + DAY, u + rng.uniform(0.1, 1)
        nodes, weights = np.polynomial.legendre.leggauss(30)
        shocks = np.array([[sigma_P(s, T) for T in dates] for s in u * (nodes + 1) / 2])
        covariance = np.einsum("s,sif,sjf->ij", weights * u / 2, shocks, shocks)
        draws = rng.multivariate_normal(-np.diag(covariance) / 2, covariance, 50_000)
        to_u, to_v, to_p = np.exp(draws).T
        sample = (to_u / to_v - 1) * (to_p - to_v)
        gamma_less_one = np.expm1(af.GaussianHJM(sigma_P).log_gamma(*dates))
        assert oracles.within(sample.mean(), gamma_less_one, sem(sample))
        assert not oracles.within(sample.mean(), 0, sem(sample))


def test_the_forward_converges_to_takadas(cases):
    for case in cases(40):
        model, curve, period = case.given
        start, end = period.start, period.end
        variance = oracles.variance(case.sigma_P, start, end, case.steps)
        log_growth = curve.log_discount(start) - curve.log_discount(end)
        takada = (log_growth - variance / 2) / (end - start)
        hourly = af.Period.daily(start, end, days_per_year=360 * 24)
        daily_gap = af.arithmetic_forward(model, curve, period) - takada
        hourly_gap = af.arithmetic_forward(model, curve, hourly) - takada
        mean_day = np.average(period.tau, weights=period.tau)
        assert hourly_gap == approx(
            daily_gap * DAY / 24 / mean_day, rel=0.05 if case.equal_days else 0.15
        ), case


def test_takadas_deterministic_forward_lies_just_below_the_unweighted_average(cases):
    for case in cases(200):
        gap = case.error("unweighted") - case.error("takada_deterministic")
        tau = case.period.tau
        half_squares = np.average(tau * case.F**2 / 2, weights=tau)  # F² / 720 on equal days
        assert gap == approx(half_squares, rel=1e-3, abs=1e-15), case


def test_with_no_negative_correlation_a_factor_goes_with_the_sign_of_its_forward(cases):
    for case in cases(300, lambda case: case.rho >= 0):
        excess = af.arithmetic_factors(*case.given) - 1
        uncertain = case.model.y(case.period.T[:-1]).sum(axis=(1, 2)) > 1e-12
        uncertain[-1] = False  # the last day does not wait
        assert np.all(excess * case.F <= 0), case
        assert np.all((excess * case.F)[uncertain] < 0), case


def futures_gain(case):
    T = case.period.T
    return case.model.log_gamma_futures(T[:-1], T[1:])


def test_with_no_negative_correlation_a_future_lies_above_the_forwards(cases):
    for case in cases(200, lambda case: case.rho >= 0):
        assert futures_gain(case).min() >= 0, case
        assert futures_gain(case).sum() > 0, case


def test_a_markets_negative_correlation_leaves_a_future_above_the_forwards():
    for case in wide.market(200, lambda case: case.rho < 0):
        assert futures_gain(case).sum() > 0, case


def test_a_futures_gain_grows_with_the_square_until_mean_reversion_sets_in(cases):
    for case in cases(100, lambda case: case.rho >= 0 and not case.meetings):
        t = min(0.1 / max(case.a), 30)
        instant = t * 1e-4
        near, far = (case.model.log_gamma_futures(u, u + instant) for u in (t / 2, t))
        assert 3.8 < far / near <= 4, case


def printed_V(case, t):
    """(15), as the note prints it."""
    total = 0
    for i, (a, sigma) in enumerate(zip(case.a, case.sigma, strict=True)):
        for j, (b, eta) in enumerate(zip(case.a, case.sigma, strict=True)):
            bracket = t - B(a, t) - B(b, t) + B(a + b, t)
            total += case.correlation[i, j] * sigma * eta / (a * b) * bracket
    return total


def test_the_models_equations_agree_with_simulation(cases):
    def suitable(case):
        return not case.meetings and min(case.a) > 0.01 and 0 < case.period.start < 10

    for seed, case in enumerate(cases(12, suitable)):
        t, T = case.period.start, case.period.end
        P = case.curve.discount
        run = af.simulate_paths(case.model, case.curve, [t, T], 20_000, seed)
        x = run.x[:, 0]
        bank_t, bank_T = run.bank_account.T
        convexity = (printed_V(case, T - t) - printed_V(case, T) + printed_V(case, t)) / 2
        bond = P(T) / P(t) * np.exp(convexity - x @ B(case.a, T - t))
        ours = run.bond(t, T)
        np.testing.assert_allclose(bond, ours, rtol=1e-9, equal_nan=False, err_msg=str(case))

        def drift(s, case=case, t=t, T=T):
            sigma_f = (case.sigma_P(s, t + 1e-5) - case.sigma_P(s, t - 1e-5)) / 2e-5
            return -sigma_f @ case.sigma_P(s, T)

        nodes, weights = np.polynomial.legendre.leggauss(60)
        shift = t / 2 * weights @ [drift(s) for s in t * (nodes + 1) / 2]
        integral = np.log(bank_t)
        checks = {
            15: (printed_V(case, t), (integral - integral.mean()) ** 2),
            16: (P(T), bond / bank_t),
            21: (shift, (1 / (bank_T * P(T)) - 1) * x.sum(axis=1)),
        }
        for equation, (formula, sample) in checks.items():
            assert oracles.within(sample.mean(), formula, sem(sample)), (equation, case)
