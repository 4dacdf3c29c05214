"""Methods whose points are dependent, so that the unit is a whole randomisation."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from . import _diagnostics as diagnose
from ._arguments import as_integer
from ._designs import Design
from ._engine import Options
from ._estimate import Estimate
from ._inference import estimate_from, fitted_estimate
from ._integrand import Integrand
from ._intervals import StudentInterval
from ._linear import norm
from ._pareto import pareto_k_of_even_points
from ._random import entropy_from, require_splittable
from ._summary import KEPT, Middle, Summary
from ._types import Floats
from ._workers import checkpoint

FEWEST_RANDOMISATIONS = 16


@dataclass(frozen=True)
class Part:
    """One round of some randomisations: their means, and a summary of their points."""

    randomisations: range
    size: int
    means: Floats
    points: Summary
    # Measured on the first randomisation only.
    jump: float


class ReplicatedPlan:
    """Independent randomisations of a design. Their means give the estimate and its error."""

    def __init__(
        self, name: str, kind: type[Design], integrand: Integrand, n: float, options: Options
    ) -> None:
        require_splittable(options.source, f"method={name!r}", "use method='plain' or 'antithetic'")
        self._integrand = integrand
        self._design = kind(integrand.sampler.width, entropy_from(options.source))
        # Each fitted coefficient uses up a randomisation, and adds noise that costs another.
        fewest = FEWEST_RANDOMISATIONS + 2 * len(integrand.known)
        budget, needed = as_integer(n, "n", minimum=2), fewest * self._design.smallest
        if budget < needed:
            other = "latin" if budget >= 2 * fewest else "plain"
            amount = f"{needed:,}" if needed < 10**15 else f"10**{int(math.log10(needed))}"
            raise ValueError(
                f"method={name!r} needs n of at least {amount} for {fewest} randomisations in "
                f"{self._design.d} dimension(s), got {budget:,}: raise n or use method={other!r}"
            )
        self._count, self._rounds = self._design.layout(budget, fewest, options.tol is not None)
        self.total = self._count * sum(size * repeats for size, repeats in self._rounds)
        self.done, self._weight, self._jump = 0, 0, 0.0
        self._means = np.zeros((len(integrand.known) + 1, self._count))
        self._points: Summary

    def tasks(self) -> Iterator[Callable[[], Part]]:
        start = 0
        for size in (size for size, repeats in self._rounds for _ in range(repeats)):
            together = max(1, self._design.block // size)
            for first in range(0, self._count, together):
                group = range(first, min(first + together, self._count))
                middle = self._points.middle() if self.done else None
                yield partial(_evaluate, self._design, self._integrand, group, start, size, middle)
            start += size

    def merge(self, part: Part) -> bool:
        group, weight = part.randomisations, part.size**self._design.weight_power
        if group.start == 0:
            self._weight, self._jump = self._weight + weight, part.jump
        means = self._means[:, group.start : group.stop]
        means += (part.means - means) * (weight / self._weight)
        self._points = (self._points.merge(part.points) if self.done else part.points).in_range()
        self.done += part.points.count
        return group.stop == self._count

    def read(self) -> Estimate:
        points, known = self._points, self._integrand.known
        # The points never give the error, but they show what a few means cannot: whether
        # anything varied, and how heavy the tails are.
        pointwise = estimate_from(
            points, self.done, points.means[:-1], hit_value=self._integrand.hit_value
        )
        if pointwise._noise_only and not len(known):
            return pointwise
        means = Summary.of(self._means.copy(), self._means[-1], self._means[-1])
        means = replace(means, reach=points.reach)
        estimate = fitted_estimate(means, self.done, known)
        reasons = list(pointwise.warnings)
        if isinstance(estimate._shape, StudentInterval) and not estimate._noise_only:
            shape, singular = self._allow_for_tails(estimate._shape, estimate.std_error)
            estimate, reasons = replace(estimate, _shape=shape), reasons or singular
        if not pointwise._noise_only:
            # A jump can cut from one cell a sliver that every randomisation misses. With 95%
            # confidence, n points miss no region larger than 3.7 / n: that is two errors' worth.
            jump = self._jump if points.varied else float(np.ptp(points.extremes[-1]))
            estimate = replace(estimate, std_error=max(estimate.std_error, jump * 1.85 / self.done))
        return replace(estimate, warnings=(*reasons, *diagnose.wrong_controls(means, known)))

    def _allow_for_tails(
        self, shape: StudentInterval, std_error: float
    ) -> tuple[StudentInterval, list[str]]:
        """Lean the interval towards a tail that makes a third of the variance; warn if heavy.

        Even points cancel the smooth part of the error. Beside a singularity, the rest comes from
        each randomisation's most extreme point, and is skewed even if a few means do not show it.
        """
        count, tails, shape = self._count, self._points.tails, replace(shape, widen_only=True)
        lower, upper = (norm(tail - tail.mean()) for tail in (tails[:count], tails[-count:]))
        if max(lower, upper) / self.done < std_error / math.sqrt(3):
            return shape, []
        side = 1 if upper > lower else -1
        k, rank = pareto_k_of_even_points(side * tails[::-side][: min(self.done // 4, KEPT)])
        # Such a tail has a skewness near 2 + 6k. Half of that is the least that is assumed.
        least = min(max(1 + 3 * k, 0), 2) / math.sqrt(count)
        skewness = side * max(side * shape.skewness, least)
        # Only on a line, and beyond each randomisation's first point, are ranks nearly exact.
        noise = (self._design.d > 1 or rank < count) / math.sqrt(rank)
        return replace(shape, skewness=skewness), diagnose.singularity(k, noise)


def _evaluate(
    design: Design, integrand: Integrand, group: range, start: int, size: int, middle: Middle
) -> Part:
    sampler, points, jump = integrand.sampler, None, 0.0
    sums = np.zeros((len(integrand.known) + 1, len(group)))
    with np.errstate(over="ignore", invalid="ignore"):
        for u in design.blocks(group, start, size):
            checkpoint()
            terms, raw = integrand.terms(sampler.quantile(u.reshape(-1, *sampler.shape)))
            sums += terms.reshape(*sums.shape, -1).sum(axis=2)
            # Neighbouring points of a design are alike, so the glimpse spans the block.
            stride = len(raw) // 64 | 1
            summary = Summary.of(terms, terms[-1, ::stride], raw[::stride], middle)
            points = summary if points is None else points.merge(summary)
            middle = middle or points.middle()
            if group.start == 0:
                first = summary.fit.residuals(terms[:, : u.shape[1]])
                jump = max(jump, _largest_jump(u[0], first))
    assert points is not None
    return Part(group, size, sums / size, points, jump)


def _largest_jump(u: Floats, values: Floats) -> float:
    """The largest step between neighbouring points, which is tiny where the function is smooth."""
    if u.shape[1] == 1:
        steps = np.diff(values[np.argsort(u[:, 0])])
    else:
        # Points have no order, but a jump leaves a gap among the values. Tails have gaps anyway.
        tail = len(values) // 10
        steps = np.diff(np.sort(values)[tail : len(values) - tail])
    return float(np.abs(steps).max(initial=0))
