"""Trial calls that show up a miswritten Gibbs conditional, which R-hat cannot."""

from collections.abc import Callable
from copy import deepcopy

import numpy as np

from ._types import Floats, Source

# New values of some coordinates, with a row for each chain.
Update = Callable[[Floats, Source], Floats]


def faults(update: Update, name: str, own: slice, draws: Floats, source: Source) -> list[str]:
    """Try `update` on states from `draws`, of shape (draw, chain, d), with copies of `source`."""
    state, earlier = draws[-1], draws[len(draws) // 2 - 1]
    if _shares_noise(update, state, deepcopy(source)):
        return [
            f"{name} gives every chain the same random number, so the chains are not independent "
            "and the error bar is too small. Draw len(state) numbers at a time."
        ]

    def outcome(given: Floats) -> tuple[Floats, Floats]:
        twin = deepcopy(source)
        return update(given, twin), twin.random(1)

    drawn, following = outcome(state)

    def moves(changed: Floats, rows: slice) -> bool:
        other, after = outcome(changed)
        # Only if both calls took the same random numbers does a difference mean anything.
        return bool(after == following) and not np.allclose(other[rows], drawn[rows], 1e-9, 0)

    if moves(state, slice(None)):
        return []  # it has randomness or memory of its own
    if len(state) > 1 and moves(np.vstack([state[:1], earlier[1:]]), slice(1)):
        return [
            f"{name} gives a chain a value that depends on the other chains, so the draws do not "
            "follow the target. Give sums and means over a chain's own row axis=1."
        ]
    new_own, new_rest = state.copy(), earlier.copy()
    new_own[:, own], new_rest[:, own] = earlier[:, own], state[:, own]
    # A Metropolis step depends on its own coordinate too, but it sometimes stays put.
    never_stays = np.all(np.diff(draws[:, :, own], axis=0))
    if (
        never_stays
        and np.any(new_rest != state)
        and moves(new_own, slice(None))
        and np.array_equal(outcome(new_rest)[0], drawn)
    ):
        return [
            f"{name} reads the coordinate that it updates and no other, which a full conditional "
            "never does. List the conditionals in the order of the coordinates."
        ]
    return []


def _shares_noise(update: Update, state: Floats, source: Source) -> bool:
    """Whether chains in one state always get one value, although that value varies."""
    alike, seen = np.tile(state[0], (len(state), 1)), set()
    for _ in range(12 * (len(state) > 1)):
        new = update(alike, source)
        if np.any(new != new[0]):
            return False
        seen.add(new[0].tobytes())
    return len(seen) >= 10
