"""The battery: each cell is one estimator on one problem at one sample size."""

import math
import warnings
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import stats

import mclib as mc

from .held_out import held_out_integrals
from .integrals import Integral, integrals

SIZES = (100, 1_000, 10_000)
Estimator = Callable[[int, Any], mc.Estimate]


@dataclass(frozen=True)
class Cell:
    problem: str
    kind: str
    estimator: str
    n: int
    exact: float
    run: Estimator
    seeds: int = 1000
    # "held out" if the problem played no part in choosing the rules.
    group: str = "seen"

    def count(self, seeds: int, batch: int = 0) -> tuple[int, int, int]:
        """How many runs covered, warned, and missed silently. Each batch has its own seeds."""
        seed = [zlib.crc32(f"{self.problem}/{self.estimator}/{self.n}".encode()), batch]
        covered = warned = silent = 0
        with warnings.catch_warnings(action="ignore", category=mc.MonteCarloWarning):
            for child in np.random.SeedSequence(seed).spawn(seeds):
                estimate = self.run(self.n, np.random.default_rng(child))
                low, high = estimate.interval()
                holds, flagged = bool(low <= self.exact <= high), bool(estimate.warnings)
                covered, warned = covered + holds, warned + flagged
                silent += not holds and not flagged
        return covered, warned, silent


def _to_tolerance(problem: Integral, method: str) -> Estimator:
    """Stop at the half-width that is typical at `n`, with room to go on for eight times longer."""

    @cache
    def tolerance(n: int) -> float:
        widths = [np.ptp(problem.estimate(n, seed, method=method).interval()) for seed in range(21)]
        return float(np.median(widths)) / 2 or abs(problem.exact) / 10

    return lambda n, rng: problem.estimate(8 * n, rng, method=method, tol=tolerance(n))


def _integral_cells(problems: dict[str, Integral], group: str) -> Iterator[Cell]:
    for name, problem in problems.items():
        methods = ("plain", "antithetic", "stratified", "latin", "sobol")
        estimators: dict[str, Estimator] = {m: partial(problem.estimate, method=m) for m in methods}
        for method in ("plain", "sobol"):
            estimators[f"{method} + tol"] = _to_tolerance(problem, method)
            if problem.controls:
                run = partial(problem.estimate, method=method, controls=problem.controls)
                estimators[f"{method} + control"] = run
        for label, estimator in estimators.items():
            for n in SIZES:
                if label != "stratified" or n >= 16 * 2**problem.dimension:
                    yield Cell(name, problem.kind, label, n, problem.exact, estimator, group=group)


def _weighted(target: Any, proposal: Any, h: Any, n: int, rng: Any) -> mc.Estimate:
    return mc.importance_sample(target, proposal, n, log=True, rng=rng).expect(h)


def _walked(target: Any, start: Any, h: Any, n: int, rng: Any) -> mc.Estimate:
    return mc.metropolis(target, start, n, log=True, rng=rng).expect(h)


def _swept(rho: float, n: int, rng: Any) -> mc.Estimate:
    """Gibbs sampling of two standard normals with correlation `rho`."""

    def given(j: int, state: Any, source: Any) -> Any:
        return rho * state[:, j] + math.sqrt(1 - rho**2) * source.standard_normal(len(state))

    start = [[-2, -2], [-1, -1], [1, 1], [2, 2]]
    chains = mc.gibbs([partial(given, 1), partial(given, 0)], start, n, warmup=200, rng=rng)
    return chains.expect(lambda x: x[:, 0])


def _bell(x: Any) -> Any:
    return -np.sum(x.reshape(len(x), -1) ** 2, axis=1) / 2


def _humps(distance: float) -> Callable[[Any], Any]:
    return lambda x: np.logaddexp(_bell(x), _bell(x - distance))


def _sampler_cells() -> Iterator[Cell]:
    def first(x: Any) -> Any:
        return x.reshape(len(x), -1)[:, 0]

    wide, apart = stats.multivariate_normal(np.zeros(10), 2), [[0], [0], [12], [12]]
    weighted = [
        ("N(0, 1) from t(3)", "easy", 1, (_bell, stats.t(3), np.square)),
        ("N(0, I) from N(0, 2I), d = 10", "proposal", 0, (_bell, wide, first)),
        ("N(0, 1) from N(2, 1)", "proposal", 0, (_bell, stats.norm(2), first)),
        ("Exp(1) from Exp(4)", "proposal", 1, (np.negative, stats.expon(0, 0.25), first)),
    ]
    chains: list[tuple[str, str, float, Estimator]] = [
        ("Gibbs, correlation 0.5", "easy", 0, partial(_swept, 0.5)),
        ("Gibbs, correlation 0.99", "slow", 0, partial(_swept, 0.99)),
        ("Metropolis, N(0, 1)", "easy", 0, partial(_walked, _bell, [[-2], [0], [1], [2]], first)),
        ("Metropolis, d = 5", "slow", 0, partial(_walked, _bell, np.zeros(5), first)),
        ("Metropolis, two humps", "slow", 6, partial(_walked, _humps(12), apart, first)),
        ("Metropolis, a hump never seen", "unseen", 50, partial(_walked, _humps(100), 0, first)),
    ]
    for n in SIZES:
        for name, kind, exact, arguments in weighted:
            yield Cell(name, kind, "weights", n, exact, partial(_weighted, *arguments))
        for name, kind, mean, run in chains:
            yield Cell(name, kind, "chains", n, mean, run, seeds=200)


@cache
def battery() -> list[Cell]:
    return [
        *_integral_cells(integrals(), "seen"),
        *_sampler_cells(),
        *_integral_cells(held_out_integrals(), "held out"),
    ]
