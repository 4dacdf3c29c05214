"""Reads an estimate, its error bar and its warnings off a summary."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from . import _diagnostics as diagnose
from ._arguments import BLOCK
from ._estimate import Estimate
from ._intervals import BinomialInterval, Interval, StudentInterval
from ._linear import dot, norm
from ._summary import EPSILON, Summary
from ._types import Floats

NO_CONTROLS = np.empty(0)


def summarise_values(values: Floats) -> Summary:
    """The summary of finite values that are already in memory."""
    blocks = (values[start : start + BLOCK] for start in range(0, len(values), BLOCK))
    with np.errstate(over="ignore", invalid="ignore"):
        total = reduce(Summary.merge, (Summary.of(b[np.newaxis], b, b) for b in blocks))
    return total.in_range()


def estimate_from(
    summary: Summary, n: int, known: Floats = NO_CONTROLS, *, hit_value: float | None
) -> Estimate:
    """The estimate from `n` evaluations in independent units. The controls have `known` means.

    `hit_value` is what a unit would be if the function were an indicator and its event occurred.
    """
    count, fit = summary.count, summary.fit
    # Pairs that cancel to nine digits cancel exactly: a steep quantile magnifies round-off.
    estimate = fitted_estimate(summary, n, known, noise=1e-9 * summary.reach)
    shape, reasons = estimate._shape, []
    if estimate._noise_only:
        # A smooth function that cancels is exact. A flat or two-valued one may hide a rare case.
        reasons = [] if summary.varied else [diagnose.all_equal(count)]
        if reasons and hit_value and not len(known) and estimate.value in (0, hit_value):
            shape = BinomialInterval(count if estimate.value else 0, count, 0.0, hit_value)
    elif isinstance(shape, BinomialInterval):
        reasons = diagnose.rare_outcome(min(shape.hits, count - shape.hits), count)
    else:
        reasons = diagnose.too_few(count - fit.rank) or diagnose.heavy_tail(summary.shares, count)
    reasons += diagnose.wrong_controls(summary, known)
    return replace(estimate, warnings=tuple(reasons), _shape=shape)


def fitted_estimate(summary: Summary, n: int, known: Floats, noise: float = 0.0) -> Estimate:
    """The estimate and its interval, unchecked. Units that vary by `noise` or less are exact."""
    count, fit, gaps = summary.count, summary.fit, summary.means[:-1] - known
    freedom = count - 1 - fit.rank
    # The second term is the price of fitting the coefficients.
    leverage = math.hypot(count**-0.5, norm(fit.whitening @ gaps))
    std_error = fit.residual_norm / math.sqrt(freedom) * leverage
    sizes = np.abs(summary.means) + summary.spreads() / math.sqrt(count)
    round_off = (
        16 * EPSILON * float(sizes[-1] + np.abs(fit.coefficients) @ sizes[:-1] + summary.reach)
    )
    shape: Interval
    if fit.residual_norm / math.sqrt(count) <= max(round_off / 4, noise):
        shape, round_off = StudentInterval(freedom), round_off + 8 * std_error
    elif not fit.rank and (binomial := _two_outcomes(summary)):
        shape = binomial
    else:
        # The extremes stand in for the whole sample: where skew matters, they carry it.
        shares = summary.shares
        shape = StudentInterval(freedom, dot(shares * shares, shares))
    return Estimate(
        float(summary.means[-1] - fit.coefficients @ gaps),
        std_error,
        n,
        coefficients=tuple(fit.coefficients.tolist()),
        _shape=shape,
        _round_off=round_off,
    )


def _two_outcomes(summary: Summary) -> BinomialInterval | None:
    """The binomial interval, if every value was the smallest or the largest."""
    count, kept = summary.count, summary.extremes[-1]
    low, high = float(kept.min()), float(kept.max())
    if count < 3 or np.any((kept != low) & (kept != high)):
        return None
    share = (float(summary.means[-1]) - low) / (high - low)
    # Only a sample with nothing between its two ends has a variance this large.
    widest = math.sqrt(max(count * share * (1 - share), 0))
    if not math.isclose(summary.fit.residual_norm / (high - low), widest, rel_tol=1e-6):
        return None
    return BinomialInterval(round(count * share), count, low, high)
