"""Step 2 of the engine: the function, the controls and the weights at a block of points."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arguments import as_number, require_finite, shown
from ._functions import Function
from ._interface import Distribution
from ._types import Array, Floats


@dataclass(frozen=True)
class Integrand:
    """The terms whose mean, over points drawn from `sampler`, is the answer."""

    function: Function
    controls: tuple[Function, ...]
    known: Floats
    sampler: Distribution
    # The log density to integrate against, if the sampler's is not already that.
    log_target: Callable[[Array], Floats] | None = None
    scale: float = 1.0

    @property
    def hit_value(self) -> float | None:
        """The term where an indicator is 1. Weighted terms have no such natural size."""
        return self.scale if self.log_target is None else None

    def terms(self, points: Array) -> tuple[Floats, Floats]:
        """A row of weighted values for each control and the function; and the function's own."""
        if self.log_target is None:
            rows = self._rows(points)
            return (rows if self.scale == 1 else rows * self.scale), rows[-1]
        with np.errstate(all="ignore"):
            log_target = self.log_target(points)
            # The function need not be defined where the target is zero.
            inside = np.flatnonzero(log_target != -np.inf)
            kept = points[inside]
            weights = self.scale * np.exp(log_target[inside] - self.sampler.log_density(kept))
            require_finite(weights, "the weight (target over proposal density)", kept)
            rows = self._rows(kept)
            terms = np.zeros((len(rows), len(points)))
            terms[:, inside] = rows * weights
        return terms, rows[-1]

    def height(self, points: Array, log_divisor: Floats | float = 0.0) -> Floats:
        """The function times the target's density, for searches that go where formulas fail."""
        assert self.log_target is not None
        heights = np.exp(self.log_target(points) - log_divisor)
        inside = heights > 0
        heights[inside] *= self.function.unchecked(points[inside], overflow_to_nan=True)
        return heights

    def far_terms(self, points: Array) -> Floats:
        """The function's weighted values, for the same searches."""
        return self.height(points, self.sampler.log_density(points))

    def _rows(self, points: Array) -> Floats:
        values = self.function(points)
        if not self.controls:
            return values[np.newaxis]
        return np.stack([*(control(points) for control in self.controls), values])


def as_controls(controls: Any) -> tuple[tuple[Function, ...], Floats]:
    """The functions and the known means in a list of `(k, known)` pairs."""
    if controls is None:
        controls = ()
    pairs = list(controls) if isinstance(controls, Iterable) else [controls]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise TypeError(
            "controls must be a list of (function, known mean) pairs, such as "
            f"[(lambda x: x, 0.5)], got {shown(controls)}"
        )
    functions = tuple(Function(pair[0], f"controls[{j}]") for j, pair in enumerate(pairs))
    known = [as_number(pair[1], f"the known mean of controls[{j}]") for j, pair in enumerate(pairs)]
    return functions, np.array(known)
