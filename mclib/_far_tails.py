"""Looks where a proposal can draw but hardly ever does, which the sample itself cannot."""

from collections.abc import Callable

import numpy as np

from ._functions import OUT_OF_RANGE
from ._interface import Distribution
from ._types import Array, Floats

_STEPS, _MOST_AXES = 32, 32


def overlooked_tails(
    proposal: Distribution, n: int, term: Callable[[Array], Floats], std_error: float
) -> list[str]:
    """Warn if the terms grow so fast beyond the reach of `n` draws that the estimate is biased.

    The reach ends at the quantiles 1 / n and 1 - 1 / n. Each coordinate is followed outwards from
    there in turn, with the others at their medians.
    """
    if n < 4 or not proposal.has_quantile or any(part.discrete for part in proposal.coordinates):
        return []
    chances, axes = np.geomspace(1 / n, 1e-15, _STEPS), min(proposal.width, _MOST_AXES)
    u = np.full((axes, 2, _STEPS, proposal.width), 0.5)
    for j in range(axes):
        u[j, :, :, j] = chances, 1 - chances
    try:
        with np.errstate(all="ignore"):
            terms = term(proposal.quantile(u.reshape(-1, *proposal.shape))).reshape(-1, _STEPS)
    except OUT_OF_RANGE:
        return []
    terms = np.where(np.isfinite(terms), terms, 0)
    growth = np.sign(terms) * np.maximum(np.abs(terms) - np.abs(terms[:, :1]), 0)
    missed = abs(float(np.trapezoid(growth.sum(axis=0) * chances, np.log(chances))))
    # A bias of half a standard error turns 5% of misses into 8%.
    if missed <= std_error / 2:
        return []
    return [
        "The proposal's tails are too light: the part of the answer that lies beyond the reach of "
        f"{n:,} draws is about {missed / std_error:.2g} times the standard error. Use a proposal "
        "with heavier tails."
    ]
