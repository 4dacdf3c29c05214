"""Checks beyond the sample's own statistics: dependence, false exactness and mixed-up points."""

import numpy as np
import pytest
from scipy import signal, stats

import mclib as mc
from tests.support import could_be, covers, quietly

NOISE = np.random.default_rng(1).normal(size=2000)
DATA = np.array([1.0, 2, 3, 6])


def share_flagged(run, repeats):
    return mc.compare({"run": run}, repeats, rng=1)["run"].warned


@pytest.mark.parametrize(
    "values", [NOISE.cumsum(), NOISE.repeat(5), signal.lfilter([1], [1, -0.4], NOISE)]
)
def test_a_time_series_is_not_taken_for_independent_values(values):
    with pytest.warns(mc.MonteCarloWarning, match="streaks"):
        mc.mean(values)
    assert not mc.mean(np.sort(values)).warnings
    assert not mc.mean(np.random.default_rng(1).permutation(values)).warnings


@pytest.mark.parametrize("chance", [0.5, 0.02])
def test_independent_hits_are_not_blamed_for_streaks(chance):
    assert could_be(share_flagged(lambda g: mc.mean(g.random(2000) < chance), 1000), 1000, 1e-3)


@pytest.mark.parametrize(("n", "tol"), [(500, None), (2001, None), (1e6, 0.2)])
def test_a_short_simulation_is_checked_for_a_shared_die(n, tol):
    def shared(rng, size):
        return rng.integers(1, 7, size) + rng.integers(1, 7)

    def own(rng, size):
        return rng.integers(1, 7, size) + rng.integers(1, 7, size)

    wrong, right = (
        share_flagged(lambda g, draw=draw: mc.simulate(draw, n, tol=tol, rng=g), 200)
        for draw in (shared, own)
    )
    assert could_be(wrong, 200, 0.95, "less")
    assert could_be(right, 200, 1e-3, "greater")


@pytest.mark.parametrize("n", [150, 2000])
def test_a_short_simulation_is_checked_for_a_fixed_seed(n):
    with pytest.warns(mc.MonteCarloWarning, match="fixed seed"):
        mc.simulate(lambda _, size: np.random.default_rng(1).random(size), n)


@pytest.mark.parametrize(
    "run",
    [
        lambda n, rng: mc.integrate(np.exp, 0, 1, n, rng=rng),
        lambda n, rng: mc.integrate(np.exp, 0, 1, 2 * n, method="antithetic", rng=rng),
        lambda n, rng: mc.simulate(lambda g, size: g.random(size), n, rng=rng),
    ],
)
def test_a_generator_that_has_gone_round_is_flagged(run):
    assert not run(1024, mc.LCG(45, 1, 1024, 1)).warnings
    with pytest.warns(mc.MonteCarloWarning, match="repeats itself after 1,024"):
        run(1025, mc.LCG(45, 1, 1024, 1))


@pytest.mark.parametrize(
    "options",
    [
        {"controls": [(lambda z: z, 0)]},
        {"controls": [(lambda z: z, 0)], "method": "sobol"},
        {"method": "antithetic"},
    ],
)
@pytest.mark.parametrize("d", [1, 3])
def test_values_that_cancel_only_where_the_points_fell_are_not_exact(options, d):
    def first(z):
        return z if d == 1 else z[:, 0]

    options = {**options, "controls": [(first, 0)] * ("controls" in options)}
    law = [stats.norm()] * d
    assert "exact" in repr(mc.expect(lambda z: first(z) + 5, law, 1000, rng=1, **options))
    with pytest.warns(mc.MonteCarloWarning, match="not exact"):
        mc.expect(lambda z: np.maximum(first(z) + 5, 0), law, 1000, rng=1, **options)


def test_pairs_do_not_make_an_undefined_mean_exact():
    assert not mc.expect(lambda x: x, stats.t(2), 1000, method="antithetic", rng=1).warnings
    with pytest.warns(mc.MonteCarloWarning, match="may be infinite"):
        mc.expect(lambda x: x, stats.cauchy(), 1000, method="antithetic", rng=1)
    with pytest.warns(mc.MonteCarloWarning, match="may be infinite"):
        mc.integrate(lambda x: 1 / x, -1, 1, 1000, method="antithetic", rng=1)


def test_as_many_data_as_chains_that_start_together():
    def log_posterior(m):
        return -np.sum((DATA - m) ** 2) / 2 - m**2 / 2

    with pytest.warns(mc.SlowFunctionWarning):
        chains = mc.metropolis(log_posterior, 0, 2000, log=True, rng=1)
    assert covers(chains.expect(lambda m: m), DATA.sum() / 5)


def scaled_by_its_own_maximum(p):
    return p**7 / np.max(p**7)


@pytest.mark.parametrize(
    "call",
    [
        lambda: mc.metropolis(lambda b: b[:, 0] - np.sum(b**2), [0, 0], 100, log=True, rng=1),
        lambda: mc.expect(lambda x: x[:, 0] > x[:, 1:].max(), [stats.expon()] * 3, 1e4, rng=1),
        lambda: mc.expect(lambda x: (x - x.mean()) ** 2, stats.norm(), 100, rng=1),
        lambda: mc.importance_sample(scaled_by_its_own_maximum, stats.uniform(), 100, rng=1),
        lambda: mc.rejection_sample(scaled_by_its_own_maximum, stats.uniform(), 100, rng=1),
        lambda: mc.from_pdf(scaled_by_its_own_maximum, (0.1, 1)),
    ],
)
def test_a_function_that_mixes_its_points_is_refused(call):
    with pytest.raises(ValueError, match="that point only"):
        call()


def test_vectorize_does_not_cut_values_to_the_type_of_the_first():
    ramp = np.vectorize(lambda x: 0 if x < 0 else np.exp(-x))
    assert mc.from_pdf(ramp).ppf(0.5) == pytest.approx(np.log(2))


def x_given_y(state, rng):
    return rng.normal(0.6 * state[:, 1], 0.8)


def y_given_x(state, rng):
    return rng.normal(0.6 * state[:, 0], 0.8)


@pytest.mark.parametrize(
    ("conditionals", "words"),
    [
        ([y_given_x, x_given_y], "in the order"),
        ([x_given_y, lambda s, g: 0.6 * s[:, 0] + 0.8 * g.normal()], r"\[1\] gives every chain"),
        ([x_given_y, lambda s, g: g.normal(0.6 * s[:, 0].mean(), 0.8, len(s))], "other chains"),
    ],
)
def test_a_miswritten_conditional_is_flagged(conditionals, words):
    with pytest.warns(mc.MonteCarloWarning, match=words):
        mc.gibbs(conditionals, [0, 0], 1000, warmup=100, rng=1)


def rejection_loop(state, rng):
    new, waiting = np.empty(len(state)), np.arange(len(state))
    while len(waiting):
        new[waiting] = rng.random(len(waiting))
        chance = np.exp(-np.abs(state[waiting, 0]) * new[waiting]) / 2
        waiting = waiting[rng.random(len(waiting)) > chance]
    return new


def metropolis_step(state, rng):
    x = state[:, 1]
    y = x + 2 * rng.normal(size=len(x))
    return np.where(np.log(rng.random(len(x))) < (x * x - y * y) / 2, y, x)


@pytest.mark.parametrize(
    "second",
    [
        y_given_x,
        metropolis_step,
        rejection_loop,
        lambda s, g: g.random(len(s)) < 0.1,
        lambda s, g: s[:, 0] / 2,
        lambda s, g: g.gamma(0.5 + np.abs(s[:, 0])) / 9 + g.normal(size=len(s)),
    ],
)
def test_a_sound_conditional_is_not_blamed(second):
    for seed in range(60):
        chains = quietly(mc.gibbs, [x_given_y, second], [0, 0], 50, warmup=10, rng=seed)
        assert not any("conditionals" in reason for reason in chains.warnings)


def test_weights_that_do_not_average_one_show_a_missed_hump():
    humps = stats.Mixture([stats.Normal(mu=0), stats.Normal(mu=20)], weights=[0.5, 0.5])
    assert not mc.importance_sample(humps, stats.norm(10, 12), 1e4, rng=1).warnings
    with pytest.warns(mc.MonteCarloWarning, match="should average 1"):
        mc.importance_sample(humps, stats.norm(0, 1.5), 1e4, rng=1)


@pytest.mark.parametrize("seed", range(6))
def test_vectorize_is_right_whichever_value_starts_a_block(seed):
    estimate = mc.expect(np.vectorize(lambda z: max(z, 0)), stats.norm(), 1e5, rng=seed)
    assert covers(estimate, stats.norm.pdf(0))


def test_an_indicator_that_draws_its_own_number_is_not_read_as_vectorised():
    own = np.random.default_rng(1)
    for seed in range(10):
        with pytest.warns(mc.SlowFunctionWarning):
            assert covers(mc.integrate(lambda x: own.random() < x * x, 0, 1, 2000, rng=seed), 1 / 3)


@pytest.mark.parametrize(
    ("h", "exact"),
    [
        (lambda x, own: x + 5 if own.random() < 0.3 else x, 1.5),
        (lambda x, own: x * x if (x > 0).any() else 0 * x, 0.5),
    ],
)
@pytest.mark.parametrize("seed", range(5))
def test_a_branch_taken_for_a_whole_block_is_read_point_by_point(h, exact, seed):
    own = np.random.default_rng(seed)
    with pytest.warns(mc.SlowFunctionWarning):
        assert covers(mc.expect(lambda x: h(x, own), stats.norm(), 2000, rng=seed), exact)


def test_a_branch_for_one_point_that_is_first_taken_late():
    def log_gamma(x):
        return -np.inf if np.any(x <= 0) else 2 * np.log(x) - x

    with pytest.warns(mc.SlowFunctionWarning):
        chains = mc.metropolis(log_gamma, 20, 3000, log=True, rng=1)
    assert covers(chains.expect(lambda x: x), 3)


@pytest.mark.parametrize(
    ("target", "start"),
    [
        (lambda x: np.exp(-np.abs(x)) * np.any(x > 0), 9),
        (lambda x: np.exp(-np.sum(x * x, axis=1) / 2) * (np.linalg.norm(x) < 5), [0, 0]),
    ],
)
def test_a_target_that_mixes_chains_only_later_is_flagged(target, start):
    with pytest.warns(mc.MonteCarloWarning, match="two values at one point"):
        mc.metropolis(target, start, 2000, rng=1)


def test_runs_that_all_saw_nothing_have_no_gain():
    def tail(rng, **options):
        return mc.expect(lambda z: z > 6, stats.norm(), 1000, rng=rng, **options)

    table = mc.compare(
        {"aimed": lambda g: tail(g, proposal=stats.norm(6)), "plain": tail}, 9, rng=1
    )
    assert np.isnan(table["plain"].variance_ratio)
    assert str(table).endswith("nan")


@pytest.mark.parametrize("d", [1, 2])
def test_tails_that_the_draws_never_reach_are_looked_at(d):
    def flagged(proposal):
        def run(rng):
            laws = [stats.t(3)] * d, [proposal] * d
            return mc.expect(
                lambda x: np.abs(x.reshape(len(x), d)[:, 0]),
                laws[0],
                1000,
                proposal=laws[1],
                rng=rng,
            )

        return share_flagged(run, 100)

    assert could_be(flagged(stats.norm(0, 2)), 100, 0.9, "less")
    assert could_be(flagged(stats.cauchy()), 100, 0.02, "greater")


def test_the_perfect_proposal_for_an_event_is_exact():
    def aimed(h):
        return mc.expect(h, stats.norm(), 1000, proposal=stats.truncnorm(4, np.inf), rng=1)

    estimate = aimed(lambda z: z > 4)
    assert not estimate.warnings
    assert covers(estimate, stats.norm.sf(4))
    with pytest.warns(mc.MonteCarloWarning, match="not exact"):
        aimed(lambda z: (z > 4) & (z < 6.5))
    with pytest.warns(mc.MonteCarloWarning, match="never draws"):
        aimed(lambda z: z > 3.9)
