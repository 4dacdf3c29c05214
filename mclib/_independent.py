"""Methods whose units are many and small: a point, an antithetic pair or a simulated run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from ._arguments import BLOCK, as_floats, as_integer, block_length, require_finite
from ._dependence import CALLS_COMPARED, dependent_runs
from ._engine import Options
from ._estimate import Estimate
from ._inference import NO_CONTROLS, estimate_from
from ._integrand import Integrand
from ._notes import explained
from ._random import as_source, children, uniforms
from ._summary import Middle, Summary
from ._types import Floats, Source
from ._workers import checkpoint

# A stopping rule must not act on a handful of values.
_FIRST_LOOK = 1024
_LARGEST_CHUNK = 2**22
_MERGED_TOGETHER = 32


@dataclass(frozen=True)
class Plain:
    """Independent points. The unit is a point."""

    integrand: Integrand
    cost: ClassVar[int] = 1
    smallest_chunk: ClassVar[int] = 2**14
    chunks: ClassVar[int] = 16

    @property
    def block(self) -> int:
        return block_length(self.cost * self.integrand.sampler.width)

    def summarise(self, source: Source, size: int, middle: Middle) -> Summary:
        terms, raw = self.integrand.terms(self.integrand.sampler.draw(source, size))
        return Summary.of(terms, terms[-1], raw, middle)


class Antithetic(Plain):
    """Points from u and 1 - u. The two are dependent, so the unit is their average."""

    cost = 2

    def summarise(self, source: Source, size: int, middle: Middle) -> Summary:
        sampler = self.integrand.sampler
        u = uniforms(source, (size, *sampler.shape))
        terms, raw = self.integrand.terms(sampler.quantile(np.concatenate([u, 1 - u])))
        return Summary.of((terms[:, :size] + terms[:, size:]) / 2, terms[-1], raw, middle)


@dataclass(frozen=True)
class Simulation:
    """Values that the user's own code draws. The unit is a run."""

    draw: Callable[[Any, int], Any]
    cost: ClassVar[int] = 1
    # A run may be slow and large, so even a modest n is shared out.
    smallest_chunk: ClassVar[int] = 2**10
    chunks: ClassVar[int] = 64
    block: ClassVar[int] = 2**14

    def summarise(self, source: Source, size: int, middle: Middle) -> Summary:
        with explained("draw is called as draw(rng, size), and returns size values."):
            drawn = self.draw(source, size)
        values = as_floats(drawn, "the result of draw")
        if values.shape not in ((size,), (size, 1)):
            raise ValueError(
                f"draw(rng, size) must return size values, one number a run: size = {size:,} "
                f"gave shape {values.shape}. Sum a (size, k) array with axis=1, drop no run, and "
                "return one quantity. For a function that makes one run, use "
                "lambda rng, size: [run(rng) for _ in range(size)]"
            )
        require_finite(values, "the result of draw")
        flat = values.reshape(size)
        return Summary.of(flat[np.newaxis], flat, flat, middle)


class IndependentPlan:
    """Chunks of units, each with its own child of the seed."""

    def __init__(
        self,
        method: Plain | Simulation,
        n: float,
        options: Options,
        known: Floats = NO_CONTROLS,
        hit_value: float | None = 1.0,
    ) -> None:
        self._method, self._options = method, options
        self._known, self._hit_value = known, hit_value
        # The mean and each coefficient use up one unit, and the error needs one more.
        self._units = as_integer(n, "n", minimum=method.cost * (len(known) + 2)) // method.cost
        self.total, self.done = self._units * method.cost, 0
        self._summary: Summary

    def tasks(self) -> Iterator[Callable[[], Summary]]:
        for size, seed in zip(self._chunk_sizes(), children(self._options.source), strict=False):
            middle = self._summary.middle() if self.done else None
            yield partial(_summarise_chunk, self._method, seed, size, middle)

    def merge(self, part: Summary) -> bool:
        self._summary = (self._summary.merge(part) if self.done else part).in_range()
        self.done += part.count * self._method.cost
        return self._summary.count > len(self._known) + 1

    def read(self) -> Estimate:
        return estimate_from(self._summary, self.done, self._known, hit_value=self._hit_value)

    def _chunk_sizes(self) -> Iterator[int]:
        done = 0
        while done < self._units:
            if self._options.tol is None:
                wanted = max(self._method.smallest_chunk, self._units // self._method.chunks)
            else:
                # Growing by a quarter overshoots a tolerance by at most a quarter.
                wanted = max(_FIRST_LOOK, done // 4)
            whole_blocks = min(wanted, _LARGEST_CHUNK) // BLOCK * BLOCK
            size = min(whole_blocks or wanted, self._units - done)
            yield size
            done += size


class SimulationPlan(IndependentPlan):
    """The same, with a check that the user's runs are as independent as they should be."""

    def __init__(self, draw: Callable[[Any, int], Any], n: float, options: Options) -> None:
        super().__init__(Simulation(draw), n, options)
        self._first_chunks: list[tuple[int, float]] = []
        self._least = min(self._units, _FIRST_LOOK)

    def _chunk_sizes(self) -> Iterator[int]:
        sizes = super()._chunk_sizes()
        few = (
            self._options.tol is not None
            or self._units < CALLS_COMPARED * Simulation.smallest_chunk
        )
        # The check needs several calls. A stream is left whole, since it may replay a script.
        if few and self._units >= 128 and isinstance(self._options.source, np.random.Generator):
            size, rest = divmod(next(sizes), CALLS_COMPARED)
            yield from [size] * CALLS_COMPARED + [rest] * (rest > 0)
        yield from sizes

    def merge(self, part: Summary) -> bool:
        if len(self._first_chunks) < 64:
            self._first_chunks.append((part.count, float(part.means[0])))
        return super().merge(part) and self.done >= self._least

    def read(self) -> Estimate:
        estimate = super().read()
        if estimate.warnings or estimate._noise_only:
            return estimate
        spread = estimate.std_error * estimate.n**0.5
        return replace(estimate, warnings=tuple(dependent_runs(self._first_chunks, spread)))


def _summarise_chunk(method: Plain | Simulation, seed: Any, size: int, middle: Middle) -> Summary:
    source, block = as_source(seed), method.block
    parts = []
    with np.errstate(over="ignore", invalid="ignore"):
        for start in range(0, size, block):
            checkpoint()
            parts.append(method.summarise(source, min(block, size - start), middle))
            middle = middle or parts[0].middle()
            if len(parts) == _MERGED_TOGETHER:
                parts = [Summary.merge(*parts)]
        return Summary.merge(*parts) if size > block else parts[0]
