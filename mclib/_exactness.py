"""A second look at an estimate whose values did not vary, before it is called exact."""

import numpy as np
from scipy import special

from ._arguments import shown_point
from ._estimate import Estimate
from ._functions import OUT_OF_RANGE
from ._integrand import Integrand
from ._pareto import pareto_k, tail_length
from ._types import Floats

_EVEN, _FAR, _MOST_COORDINATES = 1024, 128, 1000


def doubts_about_exactness(integrand: Integrand, estimate: Estimate, paired: bool) -> list[str]:
    """Warn if the values cancel only where the points fell, or cancel a mean that is infinite."""
    law = integrand.sampler
    # SciPy finds a far quantile of an unbounded count by adding up every value before it.
    endless = any(part.discrete and np.isinf(part.support).any() for part in law.coordinates)
    if endless or not law.has_quantile or law.width > _MOST_COORDINATES:
        return []
    u = _levels(law.width).reshape(-1, *law.shape)
    try:
        points = law.quantile(np.concatenate([u, 1 - u]) if paired else u)
        terms, _ = integrand.terms(points)
    except OUT_OF_RANGE:
        return []
    beta = np.array(estimate.coefficients)
    adjusted = (terms[-1] - beta @ (terms[:-1] - integrand.known[:, None])).reshape(-1, len(u))
    sizes = (np.abs(terms[-1]) + np.abs(beta) @ np.abs(terms[:-1])).reshape(-1, len(u)).max(axis=0)
    strays = np.abs(adjusted.mean(axis=0) - estimate.value) > 1e-6 * (sizes + np.median(sizes))
    if strays.any():
        nearest = np.where(strays, np.abs(special.logit(u)).reshape(len(u), -1).max(axis=1), np.inf)
        return [
            "The values cancelled at every point drawn, but they do not near x = "
            f"{shown_point(np.round(points[nearest.argmin()], 3))}, so the estimate is not exact "
            "and has no error bar. Raise n, or pass a proposal that reaches there."
        ]
    if paired and pareto_k(np.sort(sizes[:_EVEN]), tail_length(_EVEN)) > 0.8:
        return [
            "The pairs cancel, but each side alone has a tail so heavy that its integral may be "
            "infinite, and then there is no answer to estimate. Try one side by itself."
        ]
    return []


def _levels(d: int) -> Floats:
    """Even levels, then ones that reach to a billionth from each end. 1 - u is exact for all."""
    even = (np.arange(_EVEN) + 0.5) / _EVEN
    far = np.round(special.expit(np.linspace(-20, 20, _FAR)) * 2.0**52) / 2.0**52
    # A fixed seed: the doubt belongs to the problem, and uses none of the caller's numbers.
    shuffled = np.random.default_rng(0).permuted
    return np.concatenate([shuffled(np.tile(part[:, None], d), axis=0) for part in (even, far)])
