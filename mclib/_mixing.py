"""R-hat and the effective sample size of one quantity, from draws of shape (chain, draw).

These are the rank-normalised, split versions that Stan and ArviZ report.
"""

import math

import numpy as np
from scipy import fft, special

from ._types import Array, Floats

# How many batches a chain is cut into: few for the slowest drift, and more for a quicker one.
_BATCHES = (2, 8)


def r_hat_and_ess(draws: Floats) -> tuple[float, float]:
    """R-hat, the worse of two comparisons between half-chains, and the bulk effective size.

    Both work on ranks, so they exist however heavy the tails are.
    """
    halves = _halves(draws)
    values, which, counts = np.unique(halves, return_inverse=True, return_counts=True)
    which = which.reshape(halves.shape)
    scores = _normal_scores(counts)[which]
    r_hat = _scale_reduction(scores)
    # The second comparison is of spreads. It measures from the two middle values, not from their
    # mean, so that round-off cannot break their tie.
    low, high = values[np.searchsorted(counts.cumsum(), halves.size // 2 + np.arange(2))]
    distances, group = np.unique(np.maximum(values - high, low - values), return_inverse=True)
    if len(distances) > 1:
        spreads = _normal_scores(np.bincount(group, counts))[group][which]
        r_hat = max(r_hat, _scale_reduction(spreads))
    return r_hat, _effective_size(scores)


def mean_ess(draws: Floats) -> float:
    """The number of independent draws whose mean would be as accurate."""
    return _effective_size(_halves(draws))


def hidden_drift(draws: Floats, ess: float) -> bool:
    """Whether the means of long batches scatter more than `ess` allows, at the 0.5% level.

    A faint, slow drift is lost in the noise of the autocorrelations, but these means show it.
    """
    scaled = (draws - draws[0, 0]) / np.ptp(draws)
    for batches in _BATCHES:
        if (length := draws.shape[1] // batches) < 2:
            break
        means = scaled[:, -length * batches :].reshape(-1, length).mean(axis=1)
        if special.chdtrc(len(means) - 1, ess * means.var() / scaled.var()) < 0.0025:
            return True
    return False


def _halves(draws: Floats) -> Floats:
    """Each chain as two, so that one that drifts disagrees with itself."""
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(counts: Array) -> Floats:
    """The normal quantile of each value's mean rank, given how often each occurs, in order."""
    ranks = counts.cumsum() - (counts - 1) / 2
    return special.ndtri((ranks - 3 / 8) / (counts.sum() + 1 / 4))


def _variances(chains: Floats) -> tuple[float, float]:
    """The variance within a chain, and the larger one that counts differences between chains."""
    length = chains.shape[1]
    within = float((chains - chains[:, :1]).var(axis=1, ddof=1).mean())
    return within, within * (length - 1) / length + float(chains.mean(axis=1).var(ddof=1))


def _scale_reduction(chains: Floats) -> float:
    within, total = _variances(chains)
    return math.sqrt(total / within) if within > 0 else math.inf


def _effective_size(chains: Floats) -> float:
    length, spread = chains.shape[1], np.ptp(chains)
    if spread == 0:
        return 1.0
    chains = (chains - chains[0, 0]) / spread
    within, total = _variances(chains)
    padded = fft.next_fast_len(2 * length, real=True)
    spectrum = np.abs(fft.rfft(chains - chains.mean(axis=1, keepdims=True), padded)) ** 2
    autocovariance = fft.irfft(spectrum.mean(axis=0), padded)[:length] / length
    rho = 1 - (within - autocovariance) / total
    rho[0] = 1
    # Geyer's rule: sums of neighbouring lags are positive and falling, so the rest is noise.
    pairs = rho[: length // 2 * 2].reshape(-1, 2).sum(axis=1)[: max(length - 3, 0) // 2]
    stop = int(np.argmax(np.append(pairs, 0) <= 0))
    time = 2 * np.minimum.accumulate(pairs[:stop]).sum() - 1 + max(rho[2 * stop], 0)
    return float(chains.size / max(time, 1 / math.log10(chains.size)))
