"""Each estimator's limit, the honesty of its standard error, and the loop that they share."""

import io
import re
import sys
import tracemalloc

import numpy as np
import oracles
import pytest
from oracles import assert_honest, within
from scipy.stats import sem

import arithmetic_forwards as af
from arithmetic_forwards import _progress
from arithmetic_forwards.models import Model
from arithmetic_forwards.montecarlo.draws import Draws
from arithmetic_forwards.montecarlo.estimate import divided, from_sums

G2 = af.G2pp(af.PiecewiseConstant([0.5, 1.2], [0.09, 0.05, 0.08]), 0.71, 0.06, 0.26, 0.63)
HW, FLAT = af.HullWhite(0.1, 0.02), af.FlatCurve(0.05)
MONTHS, TWO_DAYS = af.Period.daily(1, 1.5, 12), af.Period([1, 1.01, 1.5])
SAMPLINGS = ("plain", "antithetic", "sobol")


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("estimator", af.ESTIMATORS)
def test_every_expression_gives_the_closed_form(estimator, sampling, monkeypatch):
    exact = af.arithmetic_factors(G2, FLAT, MONTHS)
    monkeypatch.delattr(Model, "log_gamma")  # so that none can use γ
    run = af.simulate_factors(G2, FLAT, MONTHS, 65_536, 1, estimator, sampling)
    assert within(run.value, exact, run.stderr)
    assert not within(run.value[0], 1, run.stderr[0])


@pytest.mark.slow
@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_standard_errors_are_honest(sampling):
    exact = af.arithmetic_factors(HW, FLAT, TWO_DAYS)[0]
    names = ["product", "quotient", "quotient_common", "risk_neutral"]
    runs = [af.compare_estimators(HW, FLAT, TWO_DAYS, 4096, s, names, sampling) for s in range(200)]
    for name in names:
        assert_honest([(run[name].value[0] - exact) / run[name].stderr[0] for run in runs])


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0.03, 0, -0.01])
def test_the_forwards_error_is_honest_when_the_spread_exceeds_the_rate(rate):
    curve = af.FlatCurve(rate)
    exact = af.arithmetic_forward(G2, curve, MONTHS)
    runs = (af.simulate_forward(G2, curve, MONTHS, 20_000, seed) for seed in range(200))
    assert_honest([(run.value - exact) / run.stderr for run in runs])


def test_product_and_quotient_are_the_notes_formulas():
    """Their standard errors follow the delta method for (4) and (8), worked by hand."""
    product, quotient, exact_normaliser = (
        af.simulate_factors(HW, FLAT, TWO_DAYS, 10_000, 1, name)
        for name in ("product", "quotient", "eq10a")
    )
    assert product.value[-1] == pytest.approx(1, abs=1e-14)
    s_R = 0.02 * np.sqrt(-np.expm1(-0.2) / 0.2)
    s_L = s_R * -np.expm1(-0.049) / 0.1
    assert quotient.stderr[0] == pytest.approx(s_R / 0.05 / 100, rel=0.1)
    assert exact_normaliser.stderr[0] == pytest.approx(quotient.stderr[0], rel=0.05)
    ratio = s_L * np.sqrt(2 + (s_R / 0.05) ** 2)
    assert product.stderr[0] / quotient.stderr[0] == pytest.approx(ratio, rel=0.15)


def test_each_estimator_is_its_equation_on_the_same_paths():
    """The day is long, so reading the bond at its start or its end makes a difference."""
    u, v, p, N = 1, 2, 4, 3000
    P, F = FLAT.discount, FLAT.forward(u, v)
    draws = Draws("plain", N, 1, 3, 1)
    z = np.empty((3, 1, N))
    for block in draws.blocks():
        fill = draws.normals_for(block)
        for step in range(3):
            fill(step, part := np.empty((1, block.paths)))
            z[step, :, block.first : block.first + block.paths] = part
    y_u, y_day = (0.02**2 * oracles.B(0.2, t) for t in (u, v - u))
    x = {u: y_u**0.5 * z[0].T}
    x[v] = np.exp(-0.1 * (v - u)) * x[u] + y_day**0.5 * z[1].T

    def under(T):
        def bond(t, maturity):
            return af.bond_price(HW, FLAT, t, maturity, x[t] + HW.mean(t, T)[0])

        L = [bond(t, v) / bond(t, p) * P(p) / P(v) for t in (u, v)]
        return (1 / bond(u, v) - 1) / (v - u), *L

    (R, start, end), (R_k, start_k, end_k), m = under(p), under(v), np.mean
    expected = {
        "quotient": m(R) / F,
        "quotient_common": m(R) / m(R_k),
        "eq7": m(R) * m(end) / m(R * end),
        "eq8a": m(R) / m(R * start),
        "product": m(R) * m(start) / m(R * start),
        "eq10a": m(R_k / start_k) / F,
        "eq10b": m(R_k / end_k) / F,
        "eq11a": m(R_k / start_k) / m(R_k) / m(1 / start_k),
        "eq11b": m(R_k / end_k) / m(R_k) / m(1 / end_k),
    }
    expected |= {"eq9a": expected["product"], "eq9b": expected["eq7"]}
    for name, value in expected.items():
        run = af.simulate_factors(HW, FLAT, af.Period([u, v, p]), N, 1, name)
        assert run.value[0] == pytest.approx(value, rel=1e-11), name


def test_the_standard_error_of_a_plain_mean_is_the_textbooks():
    sample = np.random.default_rng(1).normal(size=12)
    run = divided(from_sums(lambda m: m[0], sample[None, None], np.ones(12)), np.array([-2.0]))
    assert [*run.value, *run.stderr] == pytest.approx([sample.mean() / -2, sem(sample) / 2])


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_estimators_that_share_paths_give_what_each_gives_alone(sampling):
    together = af.compare_estimators(G2, FLAT, MONTHS, 40_000, 3, af.ESTIMATORS, sampling)
    for name in af.ESTIMATORS:
        alone = af.simulate_factors(G2, FLAT, MONTHS, 40_000, 3, name, sampling)
        assert together[name].value.tolist() == alone.value.tolist()
        assert together[name].stderr.tolist() == alone.stderr.tolist()


def test_the_error_falls_with_the_root_of_the_paths():
    few, many = (af.simulate_forward(HW, FLAT, MONTHS, n).stderr for n in (10_000, 1e6))
    assert few / many == pytest.approx(10, rel=0.15)


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_a_seed_gives_one_result_on_any_number_of_threads(sampling):
    one, three, other = (
        af.simulate_factors(G2, FLAT, MONTHS, 150_001, seed, sampling=sampling, workers=n)
        for seed, n in ((7, 1), (7, 3), (8, 3))
    )
    assert (one.value.tolist(), one.stderr.tolist()) == (
        three.value.tolist(),
        three.stderr.tolist(),
    )
    assert one.value[0] != other.value[0]


@pytest.mark.parametrize(
    "model",
    [af.HullWhite(0, 0), af.G2pp(0.02, 0.1, 0.02, 0.1, -1), af.G2pp(0.02, 0, 0.01, -0.1, 1)],
)
@pytest.mark.parametrize("start", [0, 1])
def test_degenerate_models_and_a_period_from_today(model, start):
    period = af.Period.daily(start, start + 0.1)
    run = af.simulate_forward(model, FLAT, period, 10_000)
    assert within(run.value, af.arithmetic_forward(model, FLAT, period), run.stderr)


def test_memory_does_not_grow_with_the_paths():
    peaks = []
    for paths in (200_000, 4_000_000):
        tracemalloc.start()
        af.simulate_factors(G2, FLAT, TWO_DAYS, paths, workers=2)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < min(2 * peaks[0], 50e6)


def watch_stderr(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(_progress, "DELAY", 0)
    return stream


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_in_a_terminal_only_and_wipes_itself(terminal, monkeypatch):
    stream = watch_stderr(monkeypatch, terminal)
    af.simulate_factors(HW, FLAT, MONTHS, 100_000)
    text = stream.getvalue()
    assert ("Simulating 100,000 paths" in text) == terminal
    assert not "".join(text.split("\r")[-2:]).strip()


def test_progress_promises_no_end_for_items_of_unknown_number(monkeypatch):
    stream = watch_stderr(monkeypatch, terminal=True)
    assert list(_progress.progress(iter("abc"), "Letters")) == ["a", "b", "c"]
    assert "Letters: 0 done in" in stream.getvalue()
    assert "left" not in stream.getvalue()


@pytest.mark.parametrize(
    ("estimator", "a", "end"), [("risk_neutral", 0.03, 30.25), ("product", 0, 40)]
)
def test_heavy_weights_get_no_standard_error_and_the_remedy_works(estimator, a, end):
    case = af.HullWhite(a, 0.02), FLAT, af.Period([30, 30.01, end])
    forward = af.simulate_forward(*case, 10_000, estimator=estimator)
    factors = af.simulate_factors(*case, 10_000, estimator=estimator)
    for run in forward, factors, factors.weighted([1, 1]):
        assert np.isfinite(run.value).all()
        assert np.isnan(run.stderr).all()
        assert "10,000 paths would be too low" in run.reason
        assert "estimator='quotient_common'" in run.reason
    run = af.simulate_forward(*case, 10_000, estimator="quotient_common")
    assert run.reason == ""
    assert within(run.value, af.arithmetic_forward(*case), run.stderr)


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("estimator", ["quotient", "product", "risk_neutral"])
def test_the_paths_that_the_reason_asks_for_are_enough(estimator, sampling):
    case = af.HullWhite(0.03, 0.01), FLAT, af.Period([20, 20.01, 20.25])
    few = af.simulate_forward(*case, 200, 1, estimator, sampling)
    assert np.isnan(few.stderr)
    asked = int(re.search(r"Use ([\d,]+) paths", few.reason)[1].replace(",", ""))
    run = af.simulate_forward(*case, asked, 1, estimator, sampling)
    assert within(run.value, af.arithmetic_forward(*case), run.stderr)


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_runs_that_share_blocks_equal_separate_runs(sampling):
    counts = [70_000, 700, 33_000, 700]
    options = {"seed": 4, "estimators": ["product", "risk_neutral"], "sampling": sampling}
    together = af.compare_path_counts(G2, FLAT, MONTHS, counts, **options)
    for paths, runs in zip(counts, together, strict=True):
        for name, alone in af.compare_estimators(G2, FLAT, MONTHS, paths, **options).items():
            assert runs[name].paths == alone.paths
            assert np.array_equal(runs[name].value, alone.value)
            assert np.array_equal(runs[name].stderr, alone.stderr)
    with pytest.raises(ValueError, match="give a list of numbers of paths"):
        af.compare_path_counts(G2, FLAT, MONTHS, 1000)


def test_a_forward_within_the_noise_of_zero_keeps_honest_errors():
    curve = af.FlatCurve(2e-4)  # about a third of the mean rate's standard error
    exact = af.arithmetic_forward(HW, curve, TWO_DAYS)
    runs = [af.simulate_forward(HW, curve, TWO_DAYS, 1000, seed) for seed in range(60)]
    assert all(within(run.value, exact, run.stderr) for run in runs)
    assert max(run.stderr for run in runs) < 2 * min(run.stderr for run in runs)
