"""What a random walk's whole path, warm-up included, shows that R-hat cannot."""

from collections.abc import Callable

import numpy as np

from ._arguments import shown_point
from ._functions import ONE_POINT_ONLY
from ._types import Floats

LogDensity = Callable[[Floats], Floats]


def faults(
    target: LogDensity, states: Floats, log_densities: Floats, length: int
) -> tuple[str, ...]:
    """The first fault seen in `states`, of shape (step, chain, d), whose last `length` are kept."""
    return (
        _mixed_points(target, states, log_densities)
        or _odd_target(states, log_densities, length)
        or _lost_mode(states, log_densities, length)
    )


def _mixed_points(target: LogDensity, states: Floats, log_densities: Floats) -> tuple[str, ...]:
    """Warn if the target gives other values at the draws, in other company or alone.

    The chains start close together, where a sum over all of them can pass for a sum over one.
    """
    points = states.reshape(-1, states.shape[2])
    chosen = np.linspace(len(points) // 2, len(points) - 1, 31).astype(int)
    stored, points = log_densities.ravel()[chosen], points[chosen]
    for again in (target(points), np.ravel([target(x[None]) for x in points])):
        if not np.allclose(again, stored, rtol=1e-5, atol=1e-3):
            return (
                "target gave two values at one point, so the draws do not follow it. "
                f"{ONE_POINT_ONLY}.",
            )
    return ()


def _odd_target(states: Floats, log_densities: Floats, length: int) -> tuple[str, ...]:
    """Warn of the two kinds of walk that no longer run would mend."""
    kept, logs = states[-length:], log_densities[-length:]
    if length >= 100 and np.all(kept == kept[0]):
        return (
            "No step was accepted. A random walk needs a density that is positive on a region, "
            "not only at separate points or on a simplex: use gibbs, or change variables.",
        )
    # Far from where it began, a proper density varies across the draws as a few squares do.
    far = np.abs(kept[-1]).max() > 1e9 * (1 + np.abs(states[0]).max())
    if far and not 1e-6 < logs.std() < 1e6:
        return (
            f"The chains ran off to x = {shown_point(kept[-1, 0].squeeze())}, so the target seems "
            "not to fall off. Check its sign, that log= matches it, and that it is 0 (-inf with "
            "log=True) outside its support.",
        )
    return ()


def _lost_mode(states: Floats, log_densities: Floats, length: int) -> tuple[str, ...]:
    """Warn if warm-up was at a point as likely as the draws, yet far from all of them.

    Its bold steps can gather all the chains in one mode, where R-hat would find them in agreement.
    """
    kept, early = states[-length:], states[:-length]
    likely = early[log_densities[:-length] >= np.quantile(log_densities[-length:], 0.1)]
    low, high = kept.min(axis=(0, 1)), kept.max(axis=(0, 1))
    far = np.any(np.maximum(low - likely, likely - high) > (high - low) / 2, axis=1)
    if not far.any():
        return ()
    return (
        f"The target is high near x = {shown_point(likely[far][0].squeeze().round(3))}, where the "
        "chains were in warm-up but never returned. It may have separate modes: sample each "
        "apart, or use importance_sample with a proposal that covers them all.",
    )
