"""The loop behind every estimator: cut the work into tasks, summarise each, merge in order."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar

import numpy as np

from ._arguments import as_positive
from ._estimate import Estimate
from ._random import as_source, require_splittable
from ._types import Source
from ._workers import Workers

Part = TypeVar("Part")


@dataclass(frozen=True)
class Options:
    """What all the estimators share, checked."""

    source: Source
    tol: float | None
    workers: Workers

    @classmethod
    def of(cls, rng: Any, tol: Any, workers: Any, progress: Any) -> "Options":
        limit = None if tol is None else as_positive(tol, "tol")
        options = cls(as_source(rng), limit, Workers.of(workers, progress))
        if options.workers.parallel:
            require_splittable(options.source, "workers", "leave workers out")
        return options


class Plan(Protocol[Part]):
    """Work that is cut up by the request alone, so that no result depends on who does it."""

    @property
    def total(self) -> int:
        """The evaluations that all the tasks make."""

    @property
    def done(self) -> int:
        """The evaluations merged so far."""

    def tasks(self) -> Iterator[Callable[[], Part]]: ...

    def merge(self, part: Part) -> bool:
        """Fold in the next task's summary. Returns whether an estimate can now be read."""

    def read(self) -> Estimate: ...


def run(plan: Plan[Part], options: Options) -> Estimate:
    """Carry out `plan` to its end, or until the estimate is within the tolerance."""
    tol, workers = options.tol, options.workers
    flagged, estimate = deque[bool](maxlen=4), None
    with (
        workers.results(plan.tasks(), may_stop=tol is not None) as parts,
        workers.bar(plan.total, "evaluations") as advance,
    ):
        for part in parts:
            before = plan.done
            # Overflow is reported by the summary, in terms that the user can act on.
            with np.errstate(over="ignore", invalid="ignore"):
                readable = plan.merge(part)
            advance(plan.done - before)
            if tol is None or not readable:
                continue
            estimate = plan.read()
            flagged.append(bool(estimate.warnings))
            # Stopping favours a lull between large values, so a warning that has only just
            # lifted must stay away for a few more looks.
            if _is_within(estimate, tol) and (flagged[-1] or not any(flagged)):
                return estimate
    return plan.read() if tol is None or estimate is None else _short_of(estimate, tol)


def _is_within(estimate: Estimate, tol: float) -> bool:
    # An interval of no width from a sample that saw nothing is no reason to stop.
    blind = bool(estimate.warnings) and estimate._half_width <= 2 * estimate._round_off
    return estimate._half_width < tol and not blind


def _short_of(estimate: Estimate, tol: float) -> Estimate:
    """The estimate, marked if it ran out of evaluations before it met `tol`."""
    if estimate._half_width < tol:
        return estimate
    remedy = "raise n"
    if not estimate._noise_only:
        remedy += f" to about {max(estimate.sample_size(tol), estimate.n + 1):,}"
    reason = (
        f"The 95% half-width was still {estimate._half_width:.2g} at the cap of "
        f"n = {estimate.n:,}, above tol = {tol:g}: {remedy}, or raise tol."
    )
    return replace(estimate, warnings=(*estimate.warnings, reason))
