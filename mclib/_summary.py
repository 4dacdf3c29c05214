"""Step 3 of the engine: a small summary of many values, which merges with others like it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ._linear import dot, norm, triangular_factor
from ._types import Array, Floats

EPSILON = float(np.finfo(float).eps)
# How many values are kept at each end for the tail check.
KEPT = 1000

# Values between these two are known not to be among the kept ones.
Middle: TypeAlias = tuple[float, float] | None


class Fit(NamedTuple):
    """The least-squares fit of the values on the controls."""

    coefficients: Floats
    residual_norm: float
    rank: int
    # Maps a shift in the controls' means to coordinates in which they are uncorrelated.
    whitening: Floats

    def residuals(self, units: Floats) -> Floats:
        """The values in the last row of `units`, less what the controls above them explain."""
        if not self.coefficients.size:
            return units[0]
        return units[-1] - np.einsum("j,ji->i", self.coefficients, units[:-1])


@dataclass(frozen=True)
class Summary:
    """All that the estimate needs to know about some independent units.

    A unit is a column of numbers: the controls first, the quantity of interest last.
    """

    count: int
    means: Floats
    # Triangular, with factor.T @ factor the centred sums of squares and products. Keeping the
    # square root avoids overflow at 1e200, and cancellation when a control is nearly perfect.
    factor: Floats
    # The units with the smallest and the largest residuals. Without controls they are in order,
    # unless this summary was made with a `middle` and is yet to be merged.
    extremes: Floats
    # Two hints that tell an exact estimate from a sample that saw nothing: about how far the
    # values ranged before pairing, and whether the function took more than two values.
    reach: float
    varied: bool

    @classmethod
    def of(cls, units: Floats, terms: Floats, raw: Floats, middle: Middle = None) -> "Summary":
        """Summarise one block: `units` has a row for each quantity and a column for each unit.

        `terms` are the values before pairing, and `raw` the same before weighting too.
        `middle` saves sorting: it must come from a summary that this one will be merged into.
        """
        means, factor = _moments(units)
        if middle:
            outside = units[0] < middle[0]
            outside |= units[0] > middle[1]
            extremes = units.take(outside.nonzero()[0], axis=1)
        else:
            extremes = _trimmed(units, factor, means)
        glimpse = terms[:8].tolist()
        reach = max(glimpse) - min(glimpse)
        varied = len(set(raw[:8].tolist())) > 2 or len(set(raw[:64].tolist())) > 2
        return cls(units.shape[1], means, factor, extremes, reach, varied)

    def merge(self, *others: "Summary") -> "Summary":
        parts = (self, *others)
        counts = np.array([part.count for part in parts])
        shifts = np.array([part.means for part in parts]).T - self.means[:, np.newaxis]
        shift = (shifts * counts).sum(axis=1) / counts.sum()
        between = (shifts - shift[:, np.newaxis]) * np.sqrt(counts)
        factor = triangular_factor(np.hstack([*(part.factor.T for part in parts), between]))
        means, extremes = self.means + shift, np.hstack([part.extremes for part in parts])
        return Summary(
            int(counts.sum()),
            means,
            factor,
            _trimmed(extremes, factor, means),
            max(part.reach for part in parts),
            any(part.varied for part in parts),
        )

    def middle(self) -> Middle:
        """The values that later blocks need not keep. With controls, the fit decides that later."""
        if self.extremes.shape != (1, 2 * KEPT):
            return None
        return float(self.extremes[0, KEPT - 1]), float(self.extremes[0, KEPT])

    def in_range(self) -> "Summary":
        if not (np.isfinite(self.means).all() and np.isfinite(self.factor).all()):
            raise ValueError("the values are too large to add up as floats: scale them down")
        return self

    def spreads(self) -> Floats:
        """The root of each quantity's centred sum of squares."""
        return np.array([norm(column) for column in self.factor.T])

    @cached_property
    def fit(self) -> Fit:
        """Regress the values on the controls, leaving out constant and redundant directions."""
        return _fit(self.factor, self.means, self.count)

    @cached_property
    def tails(self) -> Floats:
        """How far the kept units lie from the fitted mean, in order."""
        residuals = self.fit.residuals(self.extremes - self.means[:, np.newaxis])
        return np.sort(residuals) if self.fit.coefficients.size else residuals

    @cached_property
    def shares(self) -> Floats:
        """The same, scaled so that the squares of all the residuals sum to 1."""
        return self.tails / self.fit.residual_norm


def _moments(units: Floats) -> tuple[Floats, Floats]:
    """The means and the triangular factor of one block."""
    count = units.shape[1]
    if len(units) == 1:
        mean, squares = float(units.sum()) / count, dot(units[0], units[0])
        centred_squares = squares - count * mean * mean
        # The one-pass formula is quickest, and safe if it cancels no more than two digits.
        if 1e-280 < squares / 100 < centred_squares < 1e280:
            return np.array([mean]), np.array([[math.sqrt(centred_squares)]])
    # Measuring from the first unit makes a constant row exactly constant.
    centred = units - units[:, :1]
    offsets = centred.sum(axis=1) / count
    centred -= offsets[:, np.newaxis]
    return units[:, 0] + offsets, triangular_factor(centred)


def _trimmed(units: Floats, factor: Floats, means: Floats) -> Floats:
    """The units with the KEPT smallest and the KEPT largest residuals."""
    if len(units) == 1:
        kept = np.sort(units[0, _near_the_ends(units[0])])[np.newaxis]
    elif units.shape[1] <= 2 * KEPT or not np.isfinite(factor).all():
        return units
    else:
        residuals = _fit(factor, means, units.shape[1]).residuals(units)
        near = _near_the_ends(residuals)
        kept = units[:, near][:, np.argsort(residuals[near])]
    if kept.shape[1] <= 2 * KEPT:
        return kept
    return np.concatenate([kept[:, :KEPT], kept[:, -KEPT:]], axis=1)


def _near_the_ends(values: Floats) -> Array | slice:
    """An index that holds the KEPT values at each end and few others, to spare a long sort."""
    if len(values) <= 4 * KEPT:
        return slice(None)
    # An odd stride, because evenly spread points repeat their pattern at powers of two.
    sample, depth = np.sort(values[::17]), KEPT // 12
    low, high = values <= sample[depth], values >= sample[-depth]
    if min(np.count_nonzero(low), np.count_nonzero(high)) < KEPT:
        return slice(None)
    return (low | high).nonzero()[0]


def _fit(factor: Floats, means: Floats, count: int) -> Fit:
    controls, values = factor[:, :-1], factor[:, -1]
    if controls.size == 0:
        return Fit(np.empty(0), float(values[0]), 0, np.empty((0, 0)))
    spreads = np.array([norm(column) for column in controls.T])
    noise = 16 * EPSILON * np.abs(means[:-1]) * math.sqrt(count)
    scales = np.where(spreads > noise, spreads, np.inf)
    left, singular, right = np.linalg.svd(controls / scales, full_matrices=False)
    used = singular > 1e-10
    whitening = right[used] / singular[used, np.newaxis] / scales
    projection = left[:, used].T @ values
    residual = values - left[:, used] @ projection
    return Fit(projection @ whitening, norm(residual), int(used.sum()), whitening)
