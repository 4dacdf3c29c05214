"""Random-walk Metropolis, with a proposal that is learned during warm-up and then fixed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ._arguments import as_integer, block_length, require_room, shown_point
from ._chains import Chains, chain_length, finished, starting_states
from ._random import as_source, uniforms
from ._targets import Target
from ._types import Floats, Seed, Source
from ._walk_checks import faults

_MOST_COORDINATES = 500
_FLAT_START = "A flat list is one point: give each chain its own start as a row, as in [[-1], [1]]"


def metropolis(
    target: Any,
    start: ArrayLike,
    n: float,
    *,
    log: bool = False,
    chains: int | None = None,
    warmup: float | None = None,
    rng: Seed = None,
) -> Chains:
    """Sample a continuous density by a random walk that accepts or rejects each step.

    The steps are normal. Warm-up learns their size and covariance, so a badly scaled or strongly
    correlated target needs no tuning. They are then fixed, so that the draws that are kept come
    from a true Markov chain. A random walk slows in proportion to the dimension: it suits up to
    a few dozen coordinates.

    Parameters
    ----------
    target : distribution or function
        The density, up to a constant. It is called on all the chains at once, and must be 0
        (``-inf`` with ``log=True``) outside its support.
    start : float or array_like, shape (d,) or (chains, d)
        One point for all the chains or, better, a row for each, far apart. A flat list is one
        point: in one dimension, give separate starts as a column.
    n : int
        The number of draws to keep from each chain.
    log : bool
        Whether the function gives the log of the density.
    chains : int, optional
        By default 4, or the number of rows of `start`.
    warmup : int, optional
        The number of steps to tune on and discard: by default ``1000 + 50 * d**2``, up to 50,000.
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness.

    Examples
    --------
    >>> chains = mc.metropolis(lambda x: -x**4, [[-2], [0], [1], [2]], 5000, log=True, rng=1)
    >>> chains
    4 chains of 5,000 draws (R-hat = 1.001, ESS = 4,320)
    >>> chains.expect(lambda x: x**4)
    0.2588 ± 0.0070 (n = 20,000)
    """
    state = starting_states(start, chains)
    d = state.shape[1]
    if d > _MOST_COORDINATES:
        raise ValueError(
            f"start has {d:,} coordinates, and a random walk is refused beyond "
            f"{_MOST_COORDINATES}: use gibbs, or a sampler that follows gradients"
        )
    length = chain_length(n, state)
    default = min(1000 + 50 * d * d, 50_000)
    steps = as_integer(default if warmup is None else warmup, "warmup", minimum=0)
    require_room(steps * state.size, "warmup")
    walk = _Walk(Target(target, log), state, as_source(rng), steps + length)
    first = min(40 * d, steps // 4)
    factor = _learn_covariance(walk, _learn_scales(walk, first), steps - first)
    for _ in range(length):
        walk.step(factor)
    reasons = faults(walk.evaluate, walk.states, walk.log_densities, length)
    return finished(walk.states[-length:], reasons)


class _Walk:
    """All the chains, advancing together, and where they have been."""

    def __init__(self, target: Target, state: Floats, source: Source, steps: int) -> None:
        self.state, self._target = state, target
        law, d = target.distribution, state.shape[1]
        if law and (law.discrete or any(part.discrete for part in law.coordinates)):
            raise ValueError("target is discrete, and normal steps would miss it: use gibbs")
        if law and law.width != d:
            raise ValueError(
                f"target has {law.width} coordinate(s), but start has {d}. {_FLAT_START}"
            )
        self._noise = _noise(source, state.shape)
        try:
            self._log_density = self.evaluate(state).copy()
        except ValueError as error:
            if d > 1 and "one number a point" in str(error):
                error.add_note(f"start has {d} coordinates. {_FLAT_START}")
            raise
        if self._log_density.min() == -np.inf:
            point = state[self._log_density.argmin()]
            raise ValueError(
                f"target is zero at the start x = {shown_point(point.squeeze())}: start inside its "
                "support"
                + ". If it is a log density, or underflows, give its log and pass log=True"
                * (not target.log)
            )
        self.states, self.taken = np.empty((steps + 1, *state.shape)), 0
        self.log_densities = np.empty((steps + 1, len(state)))
        self.states[0], self.log_densities[0] = state, self._log_density

    def step(self, factor: Floats) -> float:
        """Propose a move of `factor` times standard normals. Returns the share accepted."""
        z, log_u = next(self._noise)
        proposal = self.state + z @ factor.T
        log_density = self.evaluate(proposal)
        accept = log_u < log_density - self._log_density
        np.copyto(self.state, proposal, where=accept[:, np.newaxis])
        np.copyto(self._log_density, log_density, where=accept)
        self.taken += 1
        self.states[self.taken], self.log_densities[self.taken] = self.state, self._log_density
        # Tuning on a count, not on the smoother chances, keeps round-off from being amplified.
        return int(np.count_nonzero(accept)) / len(accept)

    def evaluate(self, points: Floats) -> Floats:
        return self._target(points if points.shape[1] > 1 else points[:, 0])


def _noise(source: Source, shape: tuple[int, ...]) -> Iterator[tuple[Floats, Floats]]:
    """The normals and the log uniforms for each step, drawn many steps at a time."""
    chains, d = shape
    steps = max(1, block_length(d + 1) // (4 * chains))
    while True:
        u = uniforms(source, (steps, chains, d + 1))
        yield from zip(special.ndtri(u[..., :d]), np.log(u[..., d]), strict=True)


def _learn_scales(walk: _Walk, steps: int) -> Floats:
    """Move one coordinate at a time, stretching or shrinking its step, to find its rough scale."""
    d = walk.state.shape[1]
    sizes = np.ones(d)
    for step in range(steps):
        visit, j = divmod(step, d)
        factor = np.zeros((d, d))
        factor[j, j] = sizes[j]
        # Bold at first, to cross many powers of ten; then gentle, to settle.
        sizes[j] *= math.exp((3 if visit < 25 else 0.7) * (walk.step(factor) - 0.44))
    return np.diag(sizes) / math.sqrt(d)


def _learn_covariance(walk: _Walk, factor: Floats, steps: int) -> Floats:
    """Shape the steps like the recent draws, and size them to be accepted at the best rate."""
    best_rate = 0.234 + 0.206 / len(factor)
    history = walk.states[walk.taken + 1 :]
    next_update, last_update, size = 20, 0, 1.0
    for step in range(steps):
        accepted = walk.step(size * factor)
        size *= math.exp((accepted - best_rate) / (step - last_update + 5) ** 0.6)
        # The last stretch of warm-up tunes the size alone.
        if step == next_update and step < 0.9 * steps:
            # The first half is forgotten: it may be the journey from the start.
            factor, size = _reshaped(size * factor, history[step // 2 : step + 1]), 1.0
            last_update, next_update = step, step + max(10, step // 8)
        if not size * np.abs(factor).max() < 1e100:
            raise ValueError("the chains run off to infinity, so target has no finite integral")
    return size * factor


def _reshaped(factor: Floats, recent: Floats) -> Floats:
    """A step factor between the present one and the best for the covariance of `recent`."""
    length, chains, d = recent.shape
    # In the present steps' own coordinates the matrix is well conditioned, whatever the target.
    centred = (recent - recent.mean(axis=0)).reshape(-1, d)
    whitened = np.linalg.solve(factor, centred.T)
    best = 2.38**2 / d * whitened @ whitened.T / (chains * (length - 1))
    # A walk needs about 3 d steps for an independent draw, and a covariance needs d of those.
    trust = length * chains / (length * chains + 3 * d * d)
    return factor @ np.linalg.cholesky(trust * best + (1 - trust) * np.eye(d))
