"""The checks that say when an error bar may not hold. Chapter 5 explains them."""

import math

import numpy as np
from scipy import special

from ._linear import dot
from ._pareto import pareto_k, tail_length
from ._summary import EPSILON, KEPT, Summary
from ._types import Floats

FEW = 20
# Correct input strays far enough to be blamed about once in a million runs.
BLAME = 1e-6


def all_equal(count: int) -> str:
    return (
        f"All {count:,} values were equal, so the sample says nothing about the error. Unless the "
        "function is constant, it varies where no point fell: raise n, or pass a proposal that "
        "aims there."
    )


def too_few(count: int) -> list[str]:
    if count >= FEW:
        return []
    return [
        f"The error bar rests on only {count} independent values, and holds only if they are "
        "close to normal. Raise n."
    ]


def rare_outcome(hits: int, count: int) -> list[str]:
    if hits >= 10:
        return []
    return [
        f"The rarer of two outcomes came up only {hits} time(s) in {count:,}, so the standard "
        "error is unreliable. Use interval(), which allows for this, raise n, or pass a proposal "
        "that aims at the event."
    ]


def heavy_tail(shares: Floats, count: int, efficiency: float = 1.0) -> list[str]:
    """Warn if few values carry the variance and the tail may be too heavy for it to be finite.

    `shares` are the extreme deviations from the mean, in order, scaled so that the squares of all
    `count` sum to 1. For dependent values, `efficiency` is what one is worth.
    """
    squares = shares * shares
    # If m values shared the variance equally, this would be m.
    carriers = efficiency / dot(squares, squares)
    if carriers >= _enough_carriers(count * efficiency):
        return []
    length = min(tail_length(count), KEPT - 1)
    upper, lower = pareto_k(shares, length), pareto_k(-shares[::-1], length)
    # A tail with no fit (NaN) matters only if the outlying values are on its side.
    side, other = (upper, lower) if dot(shares, squares) > 0 else (lower, upper)
    k = side if math.isnan(side) else float(np.fmax(side, other))
    # The variance is infinite from k = 1/2, where the fitted k has this standard error.
    k_error = 1.5 / math.sqrt(length * efficiency)
    finite_variance = k + k_error < 0.5
    if finite_variance and carriers >= 2:
        return []
    seen = f"About {carriers:.0f} of the {count:,} values carry the variance"
    if carriers < 1.5:
        seen = f"One of the {count:,} values carries most of the variance"
    if not finite_variance and not math.isnan(k):
        seen += f", which may be infinite (Pareto k = {k:z.1f} ± {k_error:.1g}; the limit is 0.5)"
    return [
        f"{seen}. The error bar may be too small: raise n, or draw more points where the values "
        "are extreme (importance sampling)."
    ]


def _enough_carriers(count: float) -> float:
    """With finite fourth moments the carriers grow with the sample, so more are asked of more.

    A small normal sample has only count / 3, and should pass.
    """
    return min(count / 4, max(FEW, count / 100), 5 * FEW)


def singularity(k: float, noise: float) -> list[str]:
    """Warn if the tail of evenly spread values is clearly heavy enough for infinite skewness."""
    if k <= 1 / 3 + noise:
        return []
    return [
        f"The integrand has a sharp peak or a pole (Pareto k = {k:.1f}), so a few points decide "
        "the error and the error bar may be too small. Pass a proposal that flattens the peak."
    ]


def wrong_controls(summary: Summary, known: Floats) -> list[str]:
    """Warn about stated means that the sample contradicts, one at a time or taken together."""
    if not len(known):
        return []
    count, fit, means = summary.count, summary.fit, summary.means[:-1]
    errors = summary.spreads()[:-1] / math.sqrt(count * (count - 1))
    slack = 1024 * EPSILON * (np.abs(means) + np.abs(known))
    limit = -special.stdtrit(count - 1, BLAME / 2)
    gaps = means - known
    reasons = [
        f"controls[{j}] has the stated mean {known[j]:.6g}, but its sample mean is "
        f"{means[j]:.6g} with standard error {errors[j]:.2g}. A wrong stated mean biases the "
        "estimate: check it (for integrate, the mean is the control's integral). A proposal must "
        "also reach wherever the control is not zero."
        for j in np.flatnonzero(np.abs(gaps) > limit * errors + slack)
    ]
    if reasons or len(known) == 1:
        return reasons
    # Closely related controls can contradict each other while each looks right alone.
    factor = summary.factor[:, :-1]
    whitened = fit.whitening @ gaps
    unexplained = gaps - factor.T @ (factor @ fit.whitening.T @ whitened)
    distance = float(np.sum(whitened**2)) * count * (count - fit.rank) / max(fit.rank, 1)
    hotelling = special.fdtrc(max(fit.rank, 1), count - fit.rank, distance)
    if hotelling < BLAME or np.any(np.abs(unexplained) > 1e-3 * errors + slack):
        return [
            "The stated means of the controls contradict one another, given how closely the "
            "controls move together. A wrong stated mean biases the estimate: check each."
        ]
    return []
