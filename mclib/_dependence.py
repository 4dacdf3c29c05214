"""Warnings for values that were taken to be independent, and are not."""

import math

import numpy as np
from scipy import special, stats

from ._arguments import BLOCK
from ._diagnostics import BLAME
from ._lcg import LCG
from ._types import Floats, Source

CALLS_COMPARED = 8


def streaky_values(values: Floats) -> list[str]:
    """The runs test: warn if values above the mean follow one another too often."""
    first = values[:BLOCK]
    high = first > first.mean()
    count, highs = len(high), int(np.count_nonzero(high))
    pairs, share = int(np.count_nonzero(high[1:] & high[:-1])), highs / count
    expected = (highs - 1) * share
    if pairs - expected <= 4 * share * (1 - share) * math.sqrt(count):
        return []
    # Sorting independent values is harmless, and hides whatever order they had.
    if np.all(values[1:] >= values[:-1]) or np.all(values[1:] <= values[:-1]):
        return []
    if stats.hypergeom.sf(pairs - 1, count, highs - 1, highs) > BLAME:
        return []
    return [
        f"Values above the mean come in streaks: {pairs:,} follow another, where independent ones "
        f"would give about {expected:,.0f}. If each depends on the last, the error bar is too "
        "small: use Chains(values).expect(h). If they are only grouped, shuffle them."
    ]


def dependent_runs(chunks: list[tuple[int, float]], spread: float) -> list[str]:
    """Warn if chunks, given as (count, mean), scatter more or less than independence allows."""
    if len(chunks) < CALLS_COMPARED:
        return []
    if special.chdtrc(len(chunks) - 1, _scatter(chunks, spread)) < BLAME**2:
        return [
            "The runs from one call of draw rise and fall together, so the error bar is too small. "
            "Give every random number in draw a size, so that each run gets its own, and let no "
            "run start where another ended."
        ]
    # The first calls are of one size, so a fixed seed makes them agree exactly.
    if special.chdtr(CALLS_COMPARED - 1, _scatter(chunks[:CALLS_COMPARED], spread)) < BLAME:
        return [
            "The calls of draw agree too well for their runs to be independent, so the error bar "
            "is wrong. Use only the rng that draw is handed, not a fixed seed."
        ]
    return []


def _scatter(chunks: list[tuple[int, float]], spread: float) -> float:
    counts, means = np.transpose(chunks)
    return float(np.sum(counts * ((means - np.average(means, weights=counts)) / spread) ** 2))


def short_period(source: Source, used: int) -> list[str]:
    """Warn if a generator whose period is known has repeated itself within `used` numbers."""
    if not isinstance(source, LCG) or (period := source.period()) >= used:
        return []
    return [
        f"rng repeats itself after {period:,} numbers, and this run took more, so the error bar "
        "is too small. Use a generator with a longer period. (In Python a power is **, not ^.)"
    ]
