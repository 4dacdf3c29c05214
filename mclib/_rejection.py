"""Rejection sampling from a fixed proposal."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arguments import as_number, as_positive, as_sample_size, block_length, shown_point
from ._bound import Peak, RatioSearch
from ._distributions import as_distribution, require_comparable
from ._interface import Distribution
from ._random import as_source, uniforms
from ._sample import HasValues
from ._support_gaps import uncovered_point
from ._targets import Target, zero_everywhere
from ._types import Array, Floats, Seed, Source
from ._warnings import warn

MAX_PROPOSALS = 10**9
# A bound that was rounded to seven digits may be this much too low, on the log scale.
_SLACK = 1e-6


@dataclass(frozen=True, repr=False, eq=False)
class RejectionSample(HasValues):
    """The result of a rejection sampler. ``np.asarray(result)`` gives the values.

    Attributes
    ----------
    values : ndarray, shape (n,) or (n, d)
        The accepted draws.
    proposed : int
        How many proposals it took to get them.
    bound : float or None
        The bound that was used, on the log scale if ``log=True``. The adaptive sampler has none.
    """

    values: Array
    proposed: int
    bound: float | None = None

    @property
    def acceptance_rate(self) -> float:
        """The share of proposals that were accepted."""
        return len(self.values) / self.proposed

    def __repr__(self) -> str:
        bound = "" if self.bound is None else f", bound {self.bound:.6g}"
        return (
            f"{len(self.values):,} draws from {self.proposed:,} proposals "
            f"({100 * self.acceptance_rate:.3g}% accepted{bound})"
        )


def rejection_sample(
    target: Any,
    proposal: Any,
    n: float,
    *,
    bound: float | None = None,
    log: bool = False,
    rng: Seed = None,
) -> RejectionSample:
    """Draw from `target` by accepting each proposal Y with chance f(Y) / (bound * g(Y)).

    Parameters
    ----------
    target : distribution or function
        The density f, up to a constant. A function is taken on the proposal's support alone.
    proposal : distribution
        Where the candidates come from. Its density g is the normalised one.
    n : int
        The number of draws to return.
    bound : float, optional
        A number that f / g never exceeds. If it is left out, a numerical search finds the
        least one, and sampling starts afresh should a proposal ever exceed that.
    log : bool
        Whether the function and the bound are on the log scale.
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness. A stream gives each attempt its proposal, then its uniform; it
        is read in blocks, so it advances past the last attempt.

    Raises
    ------
    ValueError
        If `bound` is seen to be too low, no finite bound exists, the proposal misses part of a
        target distribution, or the sample would take more than a billion proposals.

    Examples
    --------
    >>> semicircle = lambda x: 2 / np.pi * np.sqrt(np.maximum(1 - x**2, 0))
    >>> mc.rejection_sample(semicircle, stats.norm(), 10_000, rng=1)
    10,000 draws from 15,903 proposals (62.9% accepted, bound 1.59577)
    """
    density, law = Target(target, log), as_distribution(proposal, "proposal")
    law.require_density("rejection sampling")
    count, source = as_sample_size(n, law.width), as_source(rng)
    if bound is not None:
        bound = as_number(bound, "bound") if log else as_positive(bound, "bound")
    if density.distribution:
        _require_covered(density.distribution, law)
    search = RatioSearch(density, law)
    peak = search.maximum() if bound is None else search.highest_seen()
    if peak.log_ratio == -math.inf and bound is None:
        raise zero_everywhere("; if it lives on a tiny region, give bound")
    log_bound = peak.log_ratio if bound is None else bound if log else math.log(bound)
    if bound is not None:
        _notice_if_wasteful(count, log_bound, peak, log)
    for _ in range(20):
        if peak.log_ratio > log_bound + _SLACK:
            if bound is not None:
                raise _too_low(bound, peak, log, search)
            log_bound = search.climb(peak.point).log_ratio
        outcome = _accept_or_reject(density, law, count, log_bound, source)
        if not isinstance(outcome, Peak):
            return RejectionSample(*outcome, bound or _on_scale(log_bound, log))
        peak = outcome
    raise ValueError("the search for a bound did not settle: work one out and pass it as bound")


def _accept_or_reject(
    target: Target, proposal: Distribution, count: int, log_bound: float, source: Source
) -> tuple[Array, int] | Peak:
    """The draws and the number of proposals, or a point that shows the bound to be too low."""
    values: Array | None = None
    accepted = proposed = 0
    expected = 0.0
    for y, u in _attempts(proposal, source, count):
        log_ratio = target(y) - proposal.log_density(y)
        if log_ratio.max() > log_bound + _SLACK:
            return Peak(y[log_ratio.argmax()], float(log_ratio.max()))
        chance = np.exp(log_ratio - log_bound)
        hits = np.flatnonzero(u <= chance)[: count - accepted]
        values = np.empty((count, *y.shape[1:]), y.dtype) if values is None else values
        values[accepted : accepted + len(hits)] = y[hits]
        accepted += len(hits)
        if accepted == count:
            break
        proposed, expected = proposed + len(y), expected + float(chance.sum())
        _require_progress(count, accepted, proposed, expected)
    assert values is not None
    return values, proposed + int(hits[-1]) + 1


def _attempts(proposal: Distribution, source: Source, count: int) -> Iterator[tuple[Array, Floats]]:
    """Blocks of proposals with their uniforms, growing from a size that suits `count`."""
    size = 2 * count + 16
    while True:
        size = min(size, block_length(2 * proposal.width))
        if isinstance(source, np.random.Generator):
            yield proposal.draw(source, size), uniforms(source, (size,))
        else:
            proposal.require_quantile("a stream passed as rng", "pass a seed")
            u = uniforms(source, (size, proposal.width + 1))
            yield proposal.quantile(u[:, :-1].reshape(size, *proposal.shape)), u[:, -1]
        size *= 2


def _require_progress(count: int, accepted: int, proposed: int, expected: float) -> None:
    if expected > 100 and accepted < expected / 10:
        raise ValueError(
            f"only {accepted} of {proposed:,} proposals were accepted, where about {expected:,.0f} "
            "should have been: rng is far from random, so use a better generator"
        )
    # The mean chance measures the rate long before anything is accepted. Allow for a narrow
    # region of high chances that has not been met yet.
    if proposed < 2**18 or (expected + 5 * (proposed < 2**23)) * MAX_PROPOSALS >= count * proposed:
        return
    if expected == 0:
        raise zero_everywhere()
    raise ValueError(
        f"the acceptance rate is about {expected / proposed:.1g}, so n = {count:,} would take more "
        f"than {MAX_PROPOSALS:,} proposals. Use a proposal closer to the target or, if you "
        "gave one, a lower bound"
    )


def _notice_if_wasteful(count: int, log_bound: float, peak: Peak, log: bool) -> None:
    """Speak up before a long wait. A longer one still is refused once it has been measured."""
    excess = log_bound - peak.log_ratio
    if excess > math.log(1000) and math.log(1e7) < math.log(count) + excess < math.log(
        MAX_PROPOSALS
    ):
        warn(
            f"bound = {_on_scale(log_bound, log):.6g} is far above the largest ratio seen, "
            f"{_on_scale(peak.log_ratio, log):.6g}{' (both are logs)' * log}, so this will be "
            "slow. Leave it out to have the least one found."
        )


def _require_covered(target: Distribution, proposal: Distribution) -> None:
    require_comparable(target, proposal)
    if (point := uncovered_point(target, proposal)) is not None:
        raise ValueError(
            f"proposal never draws near x = {shown_point(point)}, where target is positive. Use "
            "one whose support covers the target's; to truncate on purpose, pass its pdf or pmf"
        )


def _on_scale(log_value: float, log: bool) -> float:
    with np.errstate(over="ignore"):
        return log_value if log else float(np.exp(log_value))


def _too_low(bound: float, peak: Peak, log: bool, search: RatioSearch) -> ValueError:
    remedy = "Raise it, or leave it out to have it found"
    try:
        search.maximum()
    except ValueError as no_bound:
        remedy = f"In fact {no_bound}"
    return ValueError(
        f"bound = {bound:.7g} is too low: {'the log of ' * log}target / proposal is "
        f"{_on_scale(peak.log_ratio, log):.6g} at x = {shown_point(np.round(peak.point, 12))}. "
        + remedy
    )
