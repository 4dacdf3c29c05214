"""Slips that a hurried user makes, which must never give a silently wrong answer."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import mclib as mc
from tests.support import covers, follows

SAME = lambda x: x
FIRST = lambda x: x[:, 0]
UNIFORM = stats.uniform()
NOISE = np.random.default_rng(1).normal(size=2000)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mc.expect(SAME, stats.gaussian_kde(NOISE), 100), "from_pdf"),
        (lambda: mc.expect(SAME, lambda x: 6 * x * (1 - x), 100), "from_pdf"),
        (lambda: mc.importance_sample(stats.beta(2, 5).pdf, UNIFORM, 100, log=True), "log=False"),
        (lambda: mc.from_pdf(stats.norm(0, 0.1).logpdf), "log=True"),
        (lambda: mc.mean(mc.Chains(NOISE)), "expect"),
        (lambda: mc.check_sample(mc.ImportanceSample(NOISE, NOISE), UNIFORM), "unweighted"),
        (lambda: mc.from_cdf(lambda x: 1 - 1 / x**2, (0, np.inf)), "undefined at x = 0"),
        (lambda: mc.expect(lambda x, y: x * y, [UNIFORM] * 2, 100), r"x\[:, j\]"),
        (lambda: mc.simulate(lambda rng: rng.random(), 100), r"draw\(rng, size\)"),
        (lambda: mc.simulate(lambda size, rng: rng.random(size), 100), r"draw\(rng, size\)"),
        (lambda: mc.gibbs([lambda s, rng: rng.binomial(s[:, 0], 0.5)], 5, 100), "astype"),
        (lambda: mc.mean(NOISE) - mc.mean(NOISE), "one call"),
        (lambda: mc.mean(NOISE) > 0, r"\.value"),
        (lambda: 1 / mc.mean(NOISE), r"\.value"),
        (lambda: mc.mean([mc.mean(NOISE)] * 3), r"\.value"),
        (lambda: mc.mean(x for x in NOISE), "in a list"),
        (lambda: mc.mean(mc.ImportanceSample(NOISE, NOISE)), "resample"),
        (lambda: mc.Discrete([10**400, 1]), "too large"),
        (lambda: mc.expect(SAME, lambda rng, size: size, 100), "use simulate"),
        (lambda: mc.expect(SAME, partial(stats.expon.cdf, scale=2), 100), "from_cdf"),
        (lambda: mc.plot.rejection(stats.poisson(3), stats.geom(0.2), 3), "continuous"),
        (lambda: mc.gibbs([lambda s, g: NOISE[s[:, 0]]], 0, 9), "astype"),
        (lambda: mc.Estimate(1, 1000, 0.1), "n must be"),
        (lambda: mc.check(0, mc.mean(NOISE)), "comes second"),
        (lambda: mc.expect(SAME, [1, 2, 3], 100), "Discrete"),
        (lambda: mc.expect(SAME, NOISE, 100), "Discrete"),
        (lambda: mc.expect(SAME, stats.binom(0.3, 10), 100), "order is n, p, loc$"),
        (lambda: mc.expect(SAME, UNIFORM, 100, method="importance"), "proposal="),
        (lambda: mc.expect(FIRST, [UNIFORM] * 2, 100, proposal=stats.dirichlet([1, 1])), "sum"),
        (lambda: mc.integrate(FIRST, [0, 0], [1, SAME], 100), "indicator"),
        (
            lambda: mc.integrate(lambda x: np.exp(x) / np.exp(x * x), 0, np.inf, 1e4, rng=1),
            "far out",
        ),
        (lambda: mc.simulate(lambda g, n: g.normal(size=n), 100, rng=mc.PCG32(1)), "stream"),
        (lambda: mc.compare({"a": lambda: None}, 5), r"estimator\(rng\)"),
        (lambda: mc.Discrete(["a", "b"], [0.3, 0.7]), "weights come first"),
        (lambda: mc.ImportanceSample(NOISE, np.full(2000, 1 / 2000)), "np.log"),
        (lambda: mc.ImportanceSample(NOISE, NOISE > 0), "np.log"),
        (lambda: mc.importance_sample(stats.norm().rvs, stats.norm(), 100), "read as a density"),
        (lambda: mc.from_pdf(stats.norm().cdf, (-3, 3)), "read as a density"),
        (lambda: mc.from_cdf(lambda x: np.exp(-x), (0, np.inf)), "has fallen"),
        (lambda: mc.rejection_sample(stats.cauchy(), stats.norm(), 9, bound=50), "no finite"),
        (lambda: mc.metropolis(lambda x: -x * x, [-1, 1], 100, log=True), "as a row"),
        (lambda: mc.gibbs([lambda s, g: (lambda x, y: x)(*s)] * 2, [0, 0], 9), "a row for each"),
        (lambda: mc.plot.histogram(NOISE, ax=[1, 2]), "one Axes"),
        (lambda: mc.plot.histogram(NOISE, limits=(3, -3)), "limits"),
        (lambda: mc.plot.intervals(0, [mc.mean(NOISE)]), "list of Estimate"),
        (lambda: mc.plot.inversion(stats.norm(), [0, 1]), "strictly"),
    ],
)
def test_refused_with_advice(call, words):
    with pytest.raises((ValueError, TypeError, AttributeError, IndexError), match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mc.integrate(np.prod, (0, 1), (0, 1), 100), "lower limit"),
        (lambda: mc.simulate(lambda g, n: g.normal(g.normal(), 1, n), 1e4, rng=1), "together"),
        (lambda: mc.simulate(lambda _, n: np.random.default_rng(1).random(n), 1e5), "fixed seed"),
        (lambda: mc.Chains([NOISE, NOISE]).expect(SAME), "same path"),
        (lambda: mc.Chains(NOISE.reshape(250, 4, 2)).expect(FIRST), "swapaxes"),
        (lambda: mc.integrate(np.prod, (0, 1), (0, 2), 100), "lower limit"),
        (lambda: mc.Discrete([1, 2, 3], [0.2, 0.3, 0.5]), "swapped"),
        (lambda: mc.Discrete([0, 1], [0.3, 0.7]), "swapped"),
        (lambda: mc.rejection_sample(stats.norm(), stats.cauchy(), 100, bound=2e5, rng=1), "slow"),
        (lambda: mc.metropolis(stats.poisson(3).pmf, 3, 200, rng=1), "No step"),
        (lambda: mc.metropolis(lambda x: np.exp(-x * x), 0, 500, log=True, rng=1), "ran off"),
    ],
)
def test_flagged(call, words):
    with pytest.warns(mc.MonteCarloWarning, match=words):
        call()


def test_an_estimate_scales_and_shifts_with_its_interval():
    share = mc.mean(NOISE > 2)
    low, high = share.interval()
    assert (np.float64(4) * share).interval() == pytest.approx((4 * low, 4 * high))
    assert (1 - share / 2).interval() == pytest.approx((1 - high / 2, 1 - low / 2))
    assert (share + 3 - 1).std_error == share.std_error
    assert round(share, 2) == round(share.value, 2)


def test_a_rejection_sample_compares_like_its_values():
    sample = mc.rejection_sample(stats.binom(5, 0.5), stats.randint(0, 6), 2000, rng=1)
    assert covers(mc.mean(sample == 2), 10 / 32)
    assert covers(mc.mean(sample**2 + 1), 8.5)


def test_a_discrete_law_off_the_whole_numbers():
    assert covers(mc.expect(SAME, stats.poisson(3, loc=0.5), 1e4, rng=1), 3.5)


@pytest.mark.parametrize("counts", [{10: 1, 30: 3}, pd.Series([10, 30, 30, 30]).value_counts()])
def test_a_table_of_counts_keeps_its_keys(counts):
    assert mc.Discrete(counts).pmf([10, 30]).tolist() == [0.25, 0.75]


def test_a_failed_battery_is_false():
    assert not mc.randomness_tests(mc.LCG.randu(1))


def test_a_width_alone_keeps_the_error_bar():
    estimate = mc.mean(NOISE)
    assert f"{estimate:>40}" == repr(estimate).rjust(40)
    assert f"{estimate:8.3f}" == f"{estimate.value:8.3f}"


def test_numbers_among_labels_stay_numbers():
    cards = mc.Discrete([1, 1, 2], [2, "J", 10])
    assert set(cards.rvs(100, rng=1)) == {2, "J", 10}
    assert cards.pmf([10, "J"]).tolist() == [0.5, 0.25]


def test_an_exact_value_that_is_zero_but_for_round_off():
    assert "✓" in mc.check(mc.integrate(np.cos, 0, np.pi, 1e4, rng=1), np.sin(np.pi))


@pytest.mark.parametrize("stray", [1e6, -9])
def test_a_few_absurd_draws_fail_a_sample(stray):
    assert "✓" in mc.check_sample(NOISE, stats.norm())
    with pytest.raises(AssertionError, match="too far out"):
        mc.check_sample(np.append(NOISE, stray), stats.norm())


def test_a_failed_sample_shows_its_quartiles():
    with pytest.raises(AssertionError, match=r"its are -0\.674, 0, 0\.674"):
        mc.check_sample(2 * NOISE, stats.norm())


@pytest.mark.parametrize(
    ("pdf", "support"),
    [
        (lambda x: np.exp(-x) * (1 - np.exp(-x)) ** 4, (0, np.inf)),
        (lambda x: np.exp(-x) - np.exp(-2 * x), (0, np.inf)),
        (lambda x: 1 - np.cos(x), (0, 2 * np.pi)),
        (lambda x: special.expit(x) ** 3 * (1 - special.expit(x)) ** 7, (-np.inf, np.inf)),
        (stats.cosine().pdf, (-np.pi, np.pi)),
    ],
)
def test_round_off_where_there_is_no_mass_is_not_a_dip(pdf, support):
    sample = mc.adaptive_rejection_sample(pdf, 5000, support=support, rng=1)
    law = mc.from_pdf(pdf, support)
    assert follows(sample, law)
    assert not follows(sample + 0.2 * np.std(sample), law)


def test_a_discrete_cdf_need_only_be_right_at_its_values():
    draws = stats.yulesimon(3).rvs(1000, random_state=1)
    assert "✓" in mc.check_sample(draws, stats.yulesimon(3))
    with pytest.raises(AssertionError, match="do not follow"):
        mc.check_sample(draws, stats.yulesimon(1.5))


def test_a_proposal_of_ones_own_needs_only_rvs_and_pdf():
    class Wide:
        rvs, pdf = stats.t(3).rvs, stats.t(3).pdf

    assert covers(mc.expect(np.square, stats.norm(), 1e4, proposal=Wide(), rng=1), 1)
