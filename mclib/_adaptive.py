"""Adaptive rejection sampling for log-concave densities, without derivatives."""

import math
from typing import Any

import numpy as np

from ._arguments import as_sample_size, as_support, block_length
from ._random import as_source, uniforms
from ._rejection import RejectionSample
from ._targets import Target, no_decay, nothing_found, scan, scan_points
from ._types import Array, Floats, Seed

_MOST_KNOTS = 100


def adaptive_rejection_sample(
    target: Any,
    n: float,
    *,
    support: tuple[float, float] = (-math.inf, math.inf),
    log: bool = False,
    rng: Seed = None,
) -> RejectionSample:
    """Draw from a log-concave density in one dimension, with no proposal or bound to choose.

    Chords of a concave function lie below it between their ends and above it beyond them. So a
    few points give both an envelope and a squeeze for the log density, and each new evaluation
    tightens them. A first scan of a few thousand points finds the density and tests its shape.

    Parameters
    ----------
    target : distribution or function
        The density, up to a constant. Its log must be concave.
    n : int
        The number of draws to return.
    support : (float, float)
        Where the formula holds. A narrower one truncates the distribution.
    log : bool
        Whether the function gives the log of the density.
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness.

    Raises
    ------
    ValueError
        If any evaluation shows that the density is not log-concave.

    Examples
    --------
    >>> log_gamma = lambda x: 4 * np.log(x) - x
    >>> mc.adaptive_rejection_sample(log_gamma, 10_000, support=(0, np.inf), log=True, rng=1)
    10,000 draws from 10,045 proposals (99.6% accepted)
    """
    density, count, source = Target(target, log), as_sample_size(n), as_source(rng)
    envelope = _first_envelope(density, density.on_line(as_support(support)))
    values, accepted, proposed, size = np.empty(count), 0, 0, 16
    while accepted < count:
        # Never more attempts than draws still needed, so every attempt counts.
        u = uniforms(source, (min(size, count - accepted), 2))
        y, ceiling = envelope.quantile(u[:, 0])
        height = ceiling + np.log(u[:, 1])
        keep = height <= envelope.squeeze(y)
        doubtful = np.flatnonzero(~keep)
        if len(doubtful):
            logs = density(y[doubtful])
            keep[doubtful] = height[doubtful] <= logs
            envelope = envelope.refined(y[doubtful], logs)
        kept = y[keep]
        values[accepted : accepted + len(kept)] = kept
        accepted, proposed = accepted + len(kept), proposed + len(y)
        size = min(2 * size, block_length(4))
        if proposed > 10_000 + 10 * accepted:
            raise ValueError("hardly any proposal is accepted: rng is far from random")
    return RejectionSample(values, proposed)


class _Envelope:
    """Straight lines above a concave log density that is known at the knots `x`."""

    def __init__(self, x: Floats, logs: Floats, ends: tuple[float, float]) -> None:
        self._x, self._logs, self._ends = x, logs, ends
        slopes = np.diff(logs) / np.diff(x)
        # Between two knots, the chord from the left rules until it meets the one from the right.
        before, own, after = slopes[:-2], slopes[1:-1], slopes[2:]
        with np.errstate(all="ignore"):
            inner = np.clip(np.nan_to_num((own - after) / (before - after)), 0, 1)
        meetings = x[:-1] + np.diff(x) * np.concatenate([[0], inner, [1]])
        # So each knot has a piece on either side, which extends the chord from its other side.
        self._lows = np.column_stack([np.append(ends[0], meetings), x]).ravel()
        self._highs = np.maximum(np.append(self._lows[1:], ends[1]), self._lows)
        self._slopes = np.column_stack([np.append(slopes, 0), np.append(0, slopes)]).ravel()
        self._slopes[[1, -2]] = 0  # pieces of no width, beside the outermost knots
        self._peaks = np.where(self._slopes > 0, self._highs, self._lows)
        self._tops = np.repeat(logs, 2) + self._slopes * (self._peaks - np.repeat(x, 2))
        # A flat piece gets a slope too small to see, which spares it a formula of its own.
        widths = self._highs - self._lows
        self._rates = np.maximum(np.abs(self._slopes), 1e-30 / np.maximum(widths, 1e-200))
        self._drops = np.expm1(-self._rates * widths)
        with np.errstate(divide="ignore"):
            log_masses = self._tops + np.log(-self._drops / self._rates)
        running = np.cumsum(np.exp(log_masses - log_masses.max()))
        self._levels = np.append(0, running / running[-1])

    def quantile(self, u: Floats) -> tuple[Floats, Floats]:
        """Draws from the piecewise exponential envelope, and its log height at each."""
        piece = np.searchsorted(self._levels, u) - 1
        start, stop = self._levels[piece], self._levels[piece + 1]
        rising = self._slopes[piece] > 0
        share = np.where(rising, stop - u, u - start) / (stop - start)
        fall = -np.log1p(np.minimum(share, 1 - 2.0**-53) * self._drops[piece])
        y = self._peaks[piece] + np.where(rising, -fall, fall) / self._rates[piece]
        return np.clip(y, *self._ends), self._tops[piece] - fall

    def squeeze(self, y: Floats) -> Floats:
        return np.interp(y, self._x, self._logs, left=-np.inf, right=-np.inf)

    def refined(self, y: Floats, logs: Floats) -> "_Envelope":
        """The envelope with new points as knots, up to a limit. All are tested for concavity."""
        x, first = np.unique(np.append(self._x, y), return_index=True)
        known = np.append(self._logs, logs)[first]
        ends = _require_concave(x, known, self._ends)
        room = max(_MOST_KNOTS - len(self._x), 0)
        # A knot next to another would give a slope that is mostly round-off.
        apart = np.diff(x) > 1e-6 * (self._x[-1] - self._x[0])
        alone = np.append(True, apart) & np.append(apart, True)
        fresh = (first >= len(self._x)) & (first < len(self._x) + room) & alone & (known > -np.inf)
        if not fresh.any() and ends == self._ends:
            return self
        knots = fresh | (first < len(self._x))
        return _Envelope(x[knots], known[knots], ends)


def _first_envelope(target: Target, support: tuple[float, float]) -> _Envelope:
    x = scan_points(support, per_doubling=8, evenly=257)
    logs = scan(target, x)
    if logs.max() == -np.inf:
        raise nothing_found(target)
    for _ in range(200):
        ends = _require_concave(x, logs, support)
        bulk = np.flatnonzero(logs >= logs.max() - 8)
        if np.abs(x[bulk]).max() > 1e95:
            raise no_decay(target.name)
        outer = [max(bulk[0] - 1, 0), min(bulk[-1] + 1, len(x) - 1)]
        if x[bulk[-1]] - x[bulk[0]] > 0.8 * (x[outer[1]] - x[outer[0]]):
            break
        # Zoom in until the scan resolves the hump.
        closer = np.setdiff1d(np.linspace(x[outer[0]], x[outer[1]], 33), x)
        order = np.argsort(np.append(x, closer))
        x, logs = np.append(x, closer)[order], np.append(logs, target(closer))[order]
    else:
        raise ValueError("target is too narrow for floats to resolve: shift or rescale it")
    # Knots from beyond the bulk, where they exist, make the outer pieces slope downwards.
    first, last = (
        x[beyond if logs[beyond] > -np.inf else within]
        for beyond, within in zip(outer, bulk[[0, -1]], strict=True)
    )
    knots = np.linspace(first, last, 7)
    return _Envelope(knots, target(knots), ends)


def _require_concave(x: Floats, logs: Floats, ends: tuple[float, float]) -> tuple[float, float]:
    """Refuse a dip between sorted points. Returns `ends`, moved in to any zeros of the density."""
    positive: Array = np.flatnonzero(logs > -np.inf)
    first, last = positive[0], positive[-1]
    at, h = _without_empty_ends(x[first : last + 1], logs[first : last + 1])
    with np.errstate(all="ignore"):
        chord = h[:-2] + (h[2:] - h[:-2]) * ((at[1:-1] - at[:-2]) / (at[2:] - at[:-2]))
        # Far below the peak, a formula's round-off is no evidence of anything.
        visible = np.maximum(h[:-2], h[2:]) > h.max() - 700
        slack = 1e-6 + 1e-12 * np.abs(chord)
        dips = (h[1:-1] == -np.inf) | (visible & (h[1:-1] < chord - slack))
    if dips.any():
        raise ValueError(
            f"target is not log-concave: its log dips below a chord at x = "
            f"{at[1:-1][dips][np.abs(at[1:-1][dips]).argmin()]:.4g}. Use rejection_sample or "
            "from_pdf, which allow any shape"
        )
    low = float(x[first - 1]) if first else ends[0]
    return low, float(x[last + 1]) if last + 1 < len(x) else ends[1]


def _without_empty_ends(x: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """Leave out ends that hold no mass, where a formula such as 1 - cos(x) is all round-off."""
    masses = np.exp(np.maximum(logs[:-1], logs[1:]) - logs.max()) * np.diff(x)
    least = 1e-12 * masses.sum()
    start, drop = (int(np.searchsorted(way.cumsum(), least)) for way in (masses, masses[::-1]))
    return x[start : len(x) - drop], logs[start : len(x) - drop]
