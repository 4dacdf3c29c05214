"""Chains, gibbs and metropolis."""

import numpy as np
import pytest
from scipy import signal, stats

import mclib as mc
from mclib import _metropolis
from tests.support import could_be, covers, quietly


def ar1(coefficient, shape, rng=1):
    noise = np.random.default_rng(rng).normal(size=shape)
    noise[:, 0] /= np.sqrt(1 - coefficient**2)
    return signal.lfilter([1], [1, -coefficient], noise, axis=1)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(
    "x",
    [
        ar1(0.9, (4, 1001, 2)),
        ar1(-0.5, (3, 1000, 1)),
        ar1(0.999, (4, 200, 1)),
        np.exp(3 * ar1(0.5, (2, 500, 1))),
        np.round(ar1(0.5, (4, 500, 1))),
        ar1(0, (4, 500, 1)) * np.reshape([1, 1, 1, 3], (4, 1, 1)),
    ],
)
def test_diagnostics_agree_with_arviz_which_loads_the_values(x):
    import arviz

    # On a grid the median is exact, so that round-off in ArviZ cannot break the middle tie.
    chains = mc.Chains(np.round(x * 2**30) / 2**30)
    data = arviz.convert_to_dataset(chains.values)
    assert (data.sizes["chain"], data.sizes["draw"]) == x.shape[:2]
    np.testing.assert_allclose(chains.r_hat, arviz.rhat(data).x, rtol=1e-9)
    np.testing.assert_allclose(chains.ess, arviz.ess(data).x, rtol=1e-9)
    error = quietly(chains.expect, lambda x: x[:, 0]).std_error
    assert error == pytest.approx(float(arviz.mcse(data).x[0]), rel=1e-9)


@pytest.mark.parametrize(("coefficient", "share"), [(0.9, 1 / 19), (-0.5, 3)])
def test_ess_of_an_autoregression(coefficient, share):
    shares = [mc.Chains(ar1(coefficient, (4, 10_000), seed)).ess[0] / 40_000 for seed in range(10)]
    assert abs(np.mean(shares) - share) < 5 * stats.sem(shares)


def test_the_error_allows_for_autocorrelation():
    estimators = {
        "chains": lambda rng: mc.Chains(ar1(0.8, (4, 1500), rng)).expect(lambda x: x),
        "naive": lambda rng: mc.mean(ar1(0.8, (4, 1500), rng).ravel()),
    }
    table = mc.compare(estimators, 200, exact=0, rng=1)
    assert could_be(table["chains"].coverage, 200, 0.95)
    assert not could_be(table["naive"].coverage, 200, 0.95)


@pytest.mark.parametrize(
    "x",
    [
        np.repeat([[0.0], [1.0], [2.0]], 1000, axis=1),
        np.ones((4, 1000)),
        ar1(0, (1, 2000))[0] + np.linspace(0, 2, 2000),
        ar1(0, (4, 2000)) + np.reshape([0, 0, 0, 1], (4, 1)),
    ],
    ids=["stuck apart", "stuck together", "one drifting chain", "one chain astray"],
)
def test_bad_chains_are_never_converged(x):
    chains = mc.Chains(x)
    assert chains.r_hat[0] > 1.01
    with pytest.warns(mc.MonteCarloWarning, match="R-hat"):
        assert chains.expect(np.cos).warnings


@pytest.mark.parametrize("scale", [1e-20, 1e200])
def test_scale_changes_nothing(scale):
    x = ar1(0.5, (1, 4000))
    base, scaled = mc.Chains(x), mc.Chains(scale * x)
    assert (*scaled.r_hat, *scaled.ess) == pytest.approx((*base.r_hat, *base.ess), rel=1e-6)
    errors = [chains.expect(lambda x: x).std_error for chains in (base, scaled)]
    assert errors[1] / scale == pytest.approx(errors[0])


@pytest.mark.parametrize("values", [[1, 2, 3], [[1, 2, np.nan, 4]], np.ones((1, 5, 1, 1))])
def test_bad_values(values):
    with pytest.raises(ValueError, match="values"):
        mc.Chains(values)


def given(j):
    """The conditional of exp(-x y) on the unit square, given coordinate j."""
    return lambda s, rng: -np.log1p(rng.random(len(s)) * np.expm1(-s[:, j])) / s[:, j]


@pytest.mark.parametrize("stream", [False, True])
def test_gibbs_on_the_unit_square(stream):
    chains = mc.gibbs([given(1), given(0)], [0.5, 0.5], 5000, rng=mc.PCG32(1) if stream else 1)
    assert chains.values.shape == (4, 5000, 2)
    assert covers(chains.expect(lambda p: p[:, 0]), 0.461812)
    product = chains.expect(lambda p: (p[:, 0] - 0.461812) * (p[:, 1] - 0.461812))
    assert covers(product, -0.082168 * 0.082686)
    assert not covers(product, 0)


def test_gibbs_updates_blocks_in_order_and_drops_the_warm_up():
    pair, total = (lambda s, rng: s[:, :2] + [1, 2]), (lambda s, rng: s[:, 0] + s[:, 1])
    chains = quietly(mc.gibbs, [pair, total], [0, 0, 0], 4, warmup=10, chains=3)
    assert chains.values[2, 0].tolist() == [11, 22, 33]


@pytest.mark.parametrize(
    ("conditionals", "chains", "words"),
    [
        ([given(1)], 4, "update 1"),
        ([given(1)] * 3, 4, "update 3"),
        ([lambda s, rng: rng.random()] * 2, 4, "each row"),
        ([lambda s, rng: rng.normal(s[1])] * 2, 2, "each row"),
        ([lambda s, rng: s[:, 0] * np.nan] * 2, 4, "NaN"),
        (given(1), 4, "list of functions"),
    ],
)
def test_gibbs_refusals(conditionals, chains, words):
    with pytest.raises((ValueError, TypeError), match=words):
        mc.gibbs(conditionals, [0.5, 0.5], 10, chains=chains)


@pytest.mark.parametrize(
    ("scales", "rho", "centre"),
    [
        ([1, 1], 0, 0),
        ([1e-6, 1e6], 0, 0),
        ([1, 1], 0.9999, 0),
        ([1, 1], 0.9, 300),
        (np.logspace(-3, 3, 5), 0.99, 0),
    ],
)
def test_metropolis_needs_no_tuning(scales, rho, centre):
    d = len(scales)
    precision = np.linalg.inv(rho ** np.abs(np.subtract.outer(range(d), range(d))))
    distance = lambda x: np.einsum("ij,jk,ik->i", z := (x - centre) / scales, precision, z)
    chains = mc.metropolis(lambda x: -distance(x) / 2, np.zeros(d), 6000, log=True, rng=1)
    estimate = chains.expect(distance)
    assert covers(estimate, d)
    assert not covers(estimate, 1.3 * d)
    # A perfectly tuned walk gets about 0.3 / d effective draws a step.
    assert chains.ess.min() > 0.15 / d * 24_000


def test_metropolis_stops_tuning_after_warm_up(monkeypatch):
    factors, step = [], _metropolis._Walk.step
    record = lambda walk, factor: factors.append(factor.item()) or step(walk, factor)
    monkeypatch.setattr(_metropolis._Walk, "step", record)
    quietly(mc.metropolis, stats.Normal(), 0, 50, warmup=200, rng=1)
    assert (len(factors), len(set(factors[200:]))) == (250, 1)
    assert len(set(factors[:200])) > 100


def test_metropolis_flags_separate_modes():
    humps = lambda x: np.logaddexp(-((x - 300) ** 2), -((x + 300) ** 2))
    with pytest.warns(mc.MonteCarloWarning, match="R-hat"):
        mc.metropolis(humps, [[-300], [-300], [300], [300]], 2000, log=True, rng=1)


@pytest.mark.parametrize(
    ("target", "start", "options", "words"),
    [
        (stats.expon(), -1, {}, "zero at the start"),
        (lambda x: np.log(x) - x, 1, {"log": True}, "NaN"),
        (np.ones_like, 0, {"warmup": 20_000}, "no finite integral"),
        (stats.poisson(3), 1, {}, "discrete"),
        (stats.norm(), [0, 1], {}, "coordinate"),
        (stats.norm(), [[0], [1]], {"chains": 3}, "a row for each"),
        (stats.norm(), np.nan, {}, "start"),
        (stats.norm(), 0, {"warmup": -1}, "warmup"),
        (np.sum, np.zeros(501), {}, "500"),
    ],
)
def test_metropolis_refusals(target, start, options, words):
    with pytest.raises(ValueError, match=words):
        mc.metropolis(target, start, 100, rng=1, **options)


def test_chains_that_gather_in_one_mode_during_warm_up_are_flagged():
    humps = lambda x: np.logaddexp(-x * x / 2, -((x - 12) ** 2) / 2)
    runs = [quietly(mc.metropolis, humps, [[0], [12]], 2500, log=True, rng=s) for s in range(12)]
    gathered = [chains for chains in runs if np.ptp(chains.values) < 12]
    assert gathered
    assert all(chains.warnings for chains in gathered)


def test_r_hat_allows_for_chance_but_not_for_a_real_difference():
    healthy = [mc.Chains(run) for run in ar1(0.7, (1600, 1000)).reshape(400, 4, 1000)]
    assert could_be(np.mean([bool(run.warnings) for run in healthy]), 400, 0.01, "greater")
    assert not could_be(np.mean([run.r_hat[0] > 1.01 for run in healthy]), 400, 0.01, "greater")
    one_wider = ar1(0.7, (4, 1000)) * [[1], [1], [1], [2]]
    assert "R-hat" in mc.Chains(one_wider).warnings[0]


def test_a_faint_slow_drift_under_noise_is_flagged():
    def share_flagged(runs):
        estimates = (quietly(mc.Chains(run).expect, lambda x: x) for run in runs)
        return np.mean([any("drifts slowly" in w for w in e.warnings) for e in estimates])

    noise = np.random.default_rng(2).normal(size=(100, 4, 5000))
    drift, brisk = (ar1(c, (400, 5000)).reshape(noise.shape) for c in (0.995, 0.7))
    assert could_be(share_flagged(noise + brisk), 100, 0.005, "greater")
    assert not could_be(share_flagged(noise + 0.015 * drift), 100, 0.2, "greater")
