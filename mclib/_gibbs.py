"""Gibbs sampling."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import as_floats, as_integer, require_finite, shown
from ._chains import Chains, chain_length, finished, starting_states
from ._conditionals import Update, faults
from ._functions import OUT_OF_RANGE
from ._notes import explained
from ._random import as_source
from ._types import Floats, Seed, Source

Conditional = Callable[[Any, Any], ArrayLike]
_HOW_CALLED = (
    "A conditional is called as conditional(state, rng). state holds floats, with a row for each "
    "chain: for a count, use state[:, j].astype(int)."
)


def gibbs(
    conditionals: Sequence[Conditional],
    start: ArrayLike,
    n: float,
    *,
    chains: int | None = None,
    warmup: float = 1000,
    rng: Seed = None,
) -> Chains:
    """Sample a joint distribution by drawing each coordinate in turn, given the others.

    Parameters
    ----------
    conditionals : list of functions
        One for each coordinate, in order. ``conditional(state, rng)`` gets the states of all the
        chains, as floats of shape ``(chains, d)``, and returns a new value of its coordinate for
        each. One that returns shape ``(chains, k)`` updates the next k coordinates together.
        Each is also called up to 31 more times, to look for slips such as a sum over all chains.
    start : array_like, shape (d,) or (chains, d)
        One point for all the chains or, better, a row for each.
    n : int
        The number of draws to keep from each chain.
    chains : int, optional
        By default 4, or the number of rows of `start`.
    warmup : int
        The number of sweeps to make and discard first.
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness, which is passed on to the conditionals.

    Examples
    --------
    Two standard normals with correlation 0.6:

    >>> x_given_y = lambda state, rng: rng.normal(0.6 * state[:, 1], 0.8)
    >>> y_given_x = lambda state, rng: rng.normal(0.6 * state[:, 0], 0.8)
    >>> chains = mc.gibbs([x_given_y, y_given_x], [0, 0], 2500, rng=1)
    >>> chains.expect(lambda point: point[:, 0] * point[:, 1])
    0.592 ± 0.014 (n = 10,000)
    """
    if not isinstance(conditionals, Sequence) or not all(map(callable, conditionals)):
        raise TypeError(
            f"conditionals must be a list of functions of (state, rng), got {shown(conditionals)}"
        )
    state, source = starting_states(start, chains), as_source(rng)
    draws = np.empty((chain_length(n, state), *state.shape))
    discarded = as_integer(warmup, "warmup", minimum=0)
    updates = [partial(_update, conditional, j) for j, conditional in enumerate(conditionals)]
    if state.shape[0] == state.shape[1]:
        # On a square state, state[0] has the right shape by accident. A trial shows it up.
        _sweep(updates, np.vstack([state, state[:1]]), _copy_of(source) or as_source(0))
    blocks: list[slice] = []
    for step in range(-discarded, len(draws)):
        blocks = _sweep(updates, state, source)
        if step >= 0:
            draws[step] = state
    reasons = []
    if twin := _copy_of(source):
        for j, (update, own) in enumerate(zip(updates, blocks, strict=True)):
            # A trial state may be one that the chains could never be in.
            with suppress(*OUT_OF_RANGE), np.errstate(all="ignore"):
                reasons += faults(update, f"conditionals[{j}]", own, draws, twin)
    return finished(draws, tuple(reasons))


def _copy_of(source: Source) -> Source | None:
    try:
        return deepcopy(source)
    except TypeError:  # a stream that reads a file, say
        return None


def _sweep(updates: Sequence[Update], state: Floats, source: Source) -> list[slice]:
    """Update `state` in place. Returns the coordinates that each update set."""
    d, done, blocks = state.shape[1], 0, []
    for update in updates:
        new = update(state, source)
        blocks.append(slice(done, done := done + new.shape[1]))
        if done <= d:
            state[:, blocks[-1]] = new
    if done != d:
        raise ValueError(
            f"conditionals update {done} coordinate(s), but start has {d}: give one for each"
        )
    return blocks


def _update(conditional: Conditional, index: int, state: Floats, source: Source) -> Floats:
    name, chains = f"the result of conditionals[{index}]", len(state)
    with explained(_HOW_CALLED, "to unpack", "used as indices"):
        drawn = conditional(state.copy(), source)
    new = np.atleast_1d(as_floats(drawn, name))
    if new.ndim > 2 or len(new) != chains:
        raise ValueError(
            f"{name} must have one value for each row of state: {chains} rows gave shape "
            f"{new.shape}. Read coordinate j as state[:, j], and draw len(state) numbers"
        )
    require_finite(new, name, state, "Check the conditional: the chains may be running away")
    return new.reshape(chains, -1)
