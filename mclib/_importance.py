"""Self-normalised importance sampling."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import as_floats, as_sample_size, block_length, read_only, shown_point
from ._diagnostics import FEW
from ._discrete import Discrete
from ._distributions import as_distribution, require_comparable
from ._estimate import Estimate
from ._far_tails import overlooked_tails
from ._formatting import with_warnings
from ._functions import Function
from ._inference import estimate_from, summarise_values
from ._interface import Distribution
from ._intervals import LogInterval
from ._inversion import in_blocks, inverse_transform
from ._pareto import pareto_k, tail_length
from ._random import as_source
from ._support_gaps import uncovered_point
from ._targets import Target, zero_everywhere
from ._types import Array, Floats, Seed, UserFunction
from ._warnings import announce


@dataclass(frozen=True, repr=False, eq=False, init=False)
class ImportanceSample:
    """Weighted draws, from `importance_sample` or from your own `values` and `log_weights`.

    The values follow the proposal, not the target: use `expect` or `resample`.

    Attributes
    ----------
    values : ndarray, shape (n,) or (n, d)
        The draws. The arrays are read-only.
    log_weights : ndarray, shape (n,)
        The log of target over proposal density at each, up to a constant.
    weights : ndarray, shape (n,)
        The weights, scaled to sum to 1.
    ess : float
        The effective sample size, one over the sum of the squared weights.
    pareto_k : float
        How heavy the weights' tail looks. Above 0.5 their variance is infinite, and above
        ``min(1 - 1 / log10(n), 0.7)`` there is a warning. It is ``-inf`` if the largest weights
        take too few different values to have a tail.
    warnings : tuple of str
        The reasons, if any, not to trust the sample. Its estimates carry them too.

    Examples
    --------
    >>> round(mc.ImportanceSample([1.0, 2.0, 3.0], [-1000, -1001, -1002]).ess, 6)
    1.958699
    """

    values: Array
    log_weights: Floats
    weights: Floats = field(init=False)
    ess: float = field(init=False)
    pareto_k: float = field(init=False)
    warnings: tuple[str, ...] = field(init=False)

    def __init__(
        self, values: ArrayLike, log_weights: ArrayLike, *, _reasons: tuple[str, ...] = ()
    ) -> None:
        points, logs = np.array(values), _as_log_weights(log_weights)
        if points.ndim not in (1, 2) or len(points) != len(logs):
            raise ValueError(
                f"values must have a row for each of the {len(logs):,} log weights, "
                f"got shape {points.shape}"
            )
        scaled = np.exp(logs - logs.max())
        ess, k = float(scaled.sum() ** 2 / np.sum(scaled**2)), _tail_shape(scaled, logs.max())
        vars(self).update(
            values=read_only(points),
            log_weights=read_only(logs),
            weights=read_only(scaled / scaled.sum()),
            ess=ess,
            pareto_k=k,
            warnings=(*_reasons, *_weight_warnings(len(logs), ess, k)),
        )

    def expect(self, h: UserFunction) -> Estimate:
        """The weighted mean of `h`, with its standard error by the delta method.

        For a quantile or a credible interval, use ``np.quantile`` on a `resample` instead.
        """
        positive = self.weights > 0
        heights, weights = Function(h, "h")(self.values[positive]), self.weights[positive]
        # Measuring from one of the values makes a constant function exactly constant.
        origin = heights[weights.argmax()]
        value = origin + np.sum(weights * (heights - origin))
        # The estimate's error is, to first order, that of the plain mean of these terms.
        terms = np.full(len(self.weights), value)
        terms[positive] += len(terms) * weights * (heights - value)
        return self._announced(self._mean(terms, varied=False))

    @property
    def normalizer(self) -> Estimate:
        """The integral of the target as it was given, which is the mean of the raw weights."""
        if abs(self.log_weights.max()) > 650:
            raise ValueError(
                f"the normalizer is about exp({self._log_normalizer.value:.0f}), beyond the "
                "range of a float: use log_normalizer"
            )
        return self._announced(self._mean(np.exp(self.log_weights), varied=True))

    @property
    def log_normalizer(self) -> Estimate:
        """The log of that integral, for when it would overflow or underflow."""
        return self._announced(self._log_normalizer)

    @cached_property
    def _log_normalizer(self) -> Estimate:
        shift = float(self.log_weights.max())
        scaled = self._mean(np.exp(self.log_weights - shift), varied=True)
        return replace(
            scaled,
            value=shift + math.log(scaled.value),
            std_error=scaled.std_error / scaled.value,
            _shape=LogInterval(scaled._shape, scaled.value),
            _round_off=scaled._round_off / scaled.value + 16 * math.ulp(shift),
        )

    def resample(self, n: float, *, rng: Seed = None) -> Array:
        """`n` of the values, each chosen with its weight: roughly draws from the target.

        They repeat, and hold no more information than the weighted sample: take error bars from
        `expect`, not from these.
        """
        count = as_sample_size(n, self.values[0].size)
        announce(self.warnings)
        return self.values[inverse_transform(Discrete(self.weights), count, rng=rng)]

    def _mean(self, terms: Floats, *, varied: bool) -> Estimate:
        summary = summarise_values(terms)
        # Equal weights mean a perfect proposal, not a sample that saw nothing.
        summary = replace(summary, varied=summary.varied or varied)
        return estimate_from(summary, len(terms), hit_value=None)

    def _announced(self, estimate: Estimate) -> Estimate:
        # The weights' own warnings say all that a second tail check would.
        reasons = self.warnings or estimate.warnings
        announce(reasons)
        return replace(estimate, warnings=reasons)

    def __repr__(self) -> str:
        tail = "" if self.pareto_k == -math.inf else f", Pareto k = {self.pareto_k:z.2f}"
        line = f"{len(self.values):,} weighted draws (ESS = {self.ess:,.0f}{tail})"
        return with_warnings(line, self.warnings)


def _as_log_weights(log_weights: ArrayLike) -> Floats:
    logs = as_floats(log_weights, "log_weights").copy()
    if logs.ndim != 1 or len(logs) < 2:
        raise ValueError(f"log_weights must be a flat list of 2 or more, got shape {logs.shape}")
    sum_to_one = len(logs) > 10 and logs.min() >= 0 and abs(logs.sum() - 1) < 1e-9
    if sum_to_one or np.asarray(log_weights).dtype == bool:
        raise ValueError("log_weights look like the weights themselves: pass their np.log")
    if not logs.max() < np.inf:
        raise ValueError(f"log_weights is NaN or infinite at index {np.argmin(logs < np.inf)}")
    if logs.max() == -np.inf:
        raise ValueError("log_weights are all -inf: at least one weight must be positive")
    return logs


def _tail_shape(weights: Floats, log_scale: float) -> float:
    length = tail_length(len(weights))
    tail = np.sort(np.partition(weights, -length - 1)[-length - 1 :])
    if tail[-1] - tail[0] < 1e-12 * (1 + abs(log_scale)):  # equal but for round-off
        return -math.inf
    k = pareto_k(tail, length)
    return -math.inf if math.isnan(k) else k


def _weight_warnings(count: int, ess: float, k: float) -> list[str]:
    limit = min(1 - 1 / math.log10(count), 0.7)
    if k > limit:
        return [
            f"The weights have a heavy tail (Pareto k = {k:.1f}; the limit is {limit:.2g}), so "
            "estimates and their error bars are unreliable. Use a proposal with heavier tails, "
            "centred where the target is; or, if it is far wider than the target, a narrower one."
        ]
    if ess < min(FEW, count / 2):
        return [
            f"The {count:,} draws are worth only {ess:.0f} (the effective sample size). Raise n, "
            "or use a proposal closer to the target."
        ]
    return []


def importance_sample(
    target: Any, proposal: Any, n: float, *, log: bool = False, rng: Seed = None
) -> ImportanceSample:
    """Draw from `proposal`, and weight the draws to stand for a target known up to a constant.

    If the target's density is normalised and one expectation is all that you need, `expect` with
    ``proposal=`` is unbiased and keeps no sample.

    Parameters
    ----------
    target : distribution or function
        The density, up to a constant. A function is taken on the proposal's support alone.
    proposal : distribution
        Where the draws come from. Its tails should be at least as heavy as the target's.
    n : int
        The number of draws.
    log : bool
        Whether the function gives the log of the density.
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness.

    Examples
    --------
    >>> sample = mc.importance_sample(lambda x: -x**2 / 2, stats.t(3), 10_000, log=True, rng=1)
    >>> sample.expect(lambda x: x**2)
    0.995 ± 0.012 (n = 10,000)
    >>> sample.normalizer
    2.5125 ± 0.0073 (n = 10,000)
    """
    density, law = Target(target, log), as_distribution(proposal, "proposal")
    law.require_density("importance sampling")
    count, source = as_sample_size(n, law.width, minimum=2), as_source(rng)
    reasons = []
    if density.distribution:
        require_comparable(density.distribution, law)
        if (point := uncovered_point(density.distribution, law)) is not None:
            reasons.append(
                f"The proposal never draws near x = {shown_point(point)}, where the target is "
                "positive, so the weights stand for a truncated target. Use a wider proposal."
            )
    block = block_length(law.width)
    values = in_blocks(lambda size: law.draw(source, size), count, block)
    parts = np.split(values, range(block, count, block))
    logs = np.concatenate([density(x) - law.log_density(x) for x in parts])
    if logs.max() == -np.inf:
        raise zero_everywhere()
    sample = ImportanceSample(values, logs, _reasons=tuple(reasons))
    if not sample.warnings and (reasons := _unseen_mass(sample, density, law)):
        sample = ImportanceSample(values, logs, _reasons=tuple(reasons))
    announce(sample.warnings)
    return sample


def _unseen_mass(sample: ImportanceSample, target: Target, proposal: Distribution) -> list[str]:
    """Warn of mass that the draws have missed, although their weights look healthy."""
    mean = sample._log_normalizer

    def relative_weight(x: Array) -> Floats:
        return np.exp(target.unchecked(x) - proposal.log_density(x) - mean.value)

    if reasons := overlooked_tails(proposal, mean.n, relative_weight, max(mean.std_error, 1e-9)):
        return reasons
    # Under a normalised target the weights average 1. Skewed ones often average a little low.
    if not target.distribution or mean.value + 8 * mean.std_error > -1e-6:
        return []
    return [
        f"The weights average {math.exp(mean.value):.3g} and should average 1, so the draws have "
        "missed the rest of the target. Use a proposal that reaches all its humps and tails."
    ]
