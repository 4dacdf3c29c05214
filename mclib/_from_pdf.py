"""A distribution from its density, inverted through a table of panels."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import as_points, as_support
from ._inversion import Invertible
from ._targets import Target, no_decay, nothing_found, scan, scan_points
from ._types import Array, Floats, UserFunction

# The share of the whole mass by which the straight line in one panel may be wrong.
_TOLERANCE = 1e-10
_MOST_PANELS = 1_000_000
_GUIDE_CELLS = 2**17


class PDFDistribution(Invertible):
    """The distribution that `from_pdf` returns.

    Attributes
    ----------
    log_normalizer : float
        The log of the integral of the density as it was given.
    """

    def __init__(self, pdf: UserFunction, support: tuple[float, float], log: bool) -> None:
        self._target = Target(pdf, log, "pdf")
        self._support = self._target.on_line(as_support(support))
        left, right, log_heights = _panels(self._target, self._support)
        first, second, log_scale = _half_masses(right - left, log_heights)
        masses = first + second
        self.log_normalizer = log_scale + math.log(masses.sum())
        kept = masses > 1e-30 * masses.sum()
        self._left, self._right = left[kept], right[kept]
        self._widths = self._right - self._left
        running = np.cumsum(masses[kept])
        self._levels = np.append(0, running / running[-1])
        self._masses = np.maximum(np.diff(self._levels), 1e-30)
        # In a panel the density is a straight line, so its CDF is t + tilt * t * (1 - t).
        self._tilts = np.clip(2 * (first - second)[kept] / masses[kept], -1 + 1e-12, 1)
        height = self._masses / self._widths
        half_height, slope = height * (1 + self._tilts) / 2, -self._tilts * height / self._widths
        self._lines = np.column_stack([self._levels[:-1], self._left, half_height, slope])
        # For each slice of u, the one panel that holds it all, or -1 if a search is needed.
        panels = self._search(np.arange(_GUIDE_CELLS + 1) / _GUIDE_CELLS)
        self._guide = np.append(np.where(np.diff(panels), -1, panels[:-1]), -1)

    @property
    def normalizer(self) -> float:
        """The integral of the density as it was given."""
        with np.errstate(over="ignore"):
            return float(np.exp(self.log_normalizer))

    def logpdf(self, x: ArrayLike) -> Any:
        """The log of the normalised density."""
        points = as_points(x)
        result = np.full(points.shape, -np.inf)
        inside = (points >= self._support[0]) & (points <= self._support[1]) & np.isfinite(points)
        result[inside] = np.fmax(self._target.unchecked(points[inside]), -np.inf)
        return (result - self.log_normalizer)[()]

    def pdf(self, x: ArrayLike) -> Any:
        """The normalised density."""
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        """The probability of a value at most `x`."""
        points = as_points(x)
        panel = np.maximum(np.searchsorted(self._left, points, "right") - 1, 0)
        t = np.clip(points - self._left[panel], 0, self._widths[panel]) / self._widths[panel]
        share = t + self._tilts[panel] * t * (1 - t)
        return np.minimum(self._levels[panel] + self._masses[panel] * share, 1)[()]

    def support(self) -> tuple[float, float]:
        """The support that was given."""
        return self._support

    def _search(self, u: Floats) -> Array:
        return np.searchsorted(self._levels[1:], u)

    def _quantile(self, u: Floats) -> Array:
        # No index is out of range, and "wrap" is quicker than checking that.
        panel = self._guide.take((u * _GUIDE_CELLS).astype(np.intp), mode="wrap")
        unsure = (panel < 0).nonzero()[0]
        panel[unsure] = self._search(u[unsure])
        level, left, half_height, slope = self._lines.take(panel, axis=0, mode="wrap").T
        # Solve mass = 2 * half_height * step + slope * step^2, in the form that does not cancel.
        mass = u - level
        x = slope * mass
        x += half_height * half_height
        np.sqrt(np.abs(x, out=x), out=x)
        x += half_height
        np.divide(mass, x, out=x)
        x += left
        return x.clip(self._left[0], self._right[-1], out=x)

    def __repr__(self) -> str:
        return f"<distribution from a density on ({self._support[0]:g}, {self._support[1]:g})>"


def _panels(target: Target, support: tuple[float, float]) -> tuple[Floats, Floats, Floats]:
    """Ordered panels on which the density is nearly straight, with its log at 5 points in each."""
    edges = scan_points(support, per_doubling=128, evenly=4097)
    left, right = edges[:-1], edges[1:]
    nodes = np.append(np.linspace(left, right, 4, endpoint=False, axis=1), right[-1])
    values = scan(target, nodes)
    if values.max() == -np.inf:
        raise nothing_found(target)
    logs = np.column_stack([values[:-1].reshape(-1, 4), values[4::4]])
    _require_integrable(left, right, logs)
    while (rough := _rough(left, right, logs)).any():
        if len(left) > _MOST_PANELS:
            raise ValueError(
                f"pdf is too rough to tabulate near x = {left[rough][0]:.6g}: use rejection_sample"
            )
        nodes = np.linspace(left[rough], right[rough], 9, axis=1)
        finer = np.empty_like(nodes)
        finer[:, ::2] = logs[rough]
        fresh = target.unchecked(nodes[:, 1::2].ravel()).reshape(-1, 4)
        finer[:, 1::2] = np.where(fresh < np.inf, fresh, -np.inf)
        left = np.concatenate([left[~rough], nodes[:, 0], nodes[:, 4]])
        right = np.concatenate([right[~rough], nodes[:, 4], nodes[:, 8]])
        logs = np.concatenate([logs[~rough], finer[:, :5], finer[:, 4:]])
    _require_integrable(left, right, logs)
    order = np.argsort(left)
    return left[order], right[order], logs[order]


def _half_masses(widths: Floats, logs: Floats) -> tuple[Floats, Floats, float]:
    """Simpson's rule on each half of each panel, and the log of the unit that it is in."""
    heights, log_scale = _scaled_heights(widths, logs)
    first, second = (heights[:, j] + 4 * heights[:, j + 1] + heights[:, j + 2] for j in (0, 2))
    return first / 12, second / 12, log_scale


def _scaled_heights(widths: Floats, logs: Floats) -> tuple[Floats, float]:
    log_areas = logs + np.log(widths)[:, np.newaxis]
    log_scale = float(log_areas.max())
    return np.exp(log_areas - log_scale), log_scale


def _rough(left: Floats, right: Floats, logs: Floats) -> Array:
    heights, _ = _scaled_heights(right - left, logs)
    bend = np.abs(np.diff(heights, n=2)).max(axis=1) / 8
    # A lone high point may be the flank of a narrow hump, however low it is itself.
    flank = (logs[:, 1:4].max(axis=1) > np.maximum(logs[:, 0], logs[:, 4]) + 5) & (
        logs.max(axis=1) > logs.max() - 1e4
    )
    return np.asarray(((bend > _TOLERANCE * heights.sum() / 5) | flank) & _divisible(left, right))


def _divisible(left: Floats, right: Floats) -> Array:
    return np.asarray(right - left > np.maximum(4 * np.spacing(np.abs(left)), 1e-110))


def _require_integrable(left: Floats, right: Floats, logs: Floats) -> None:
    masses = np.add(*_half_masses(right - left, logs)[:2])
    shares, reach = masses / masses.sum(), np.maximum(-left, right)
    if shares[reach > 1e95].sum() > 1e-9:
        raise no_decay("pdf")
    # The smallest panels are the ones in which a pole can hide mass.
    pole = np.where((reach < 1e-95) | ~_divisible(left, right), shares, 0)
    if pole.sum() > 1e-6:
        raise ValueError(
            f"pdf has no finite integral near x = {left[pole.argmax()].round(90):.6g}, or is too "
            "concentrated there for floats to resolve: shift or rescale the variable. For "
            "probabilities at separate points, use Discrete"
        )


def from_pdf(
    pdf: UserFunction, support: tuple[float, float] = (-math.inf, math.inf), *, log: bool = False
) -> PDFDistribution:
    """Make a distribution from a density that is known up to a constant.

    The support is searched at every scale, then cut into panels that are halved until the
    density is nearly straight in each. The CDF is then right to about 1e-9, and a draw costs no
    further evaluation. Several humps, gaps, jumps and poles are all allowed, but away from 0
    floats cannot resolve a pole much steeper than an inverse square root. A second hump
    narrower than about 1/50,000 of its distance from 0 can be missed, and a tail that oscillates
    for ever costs some digits. Where the formula is NaN beyond a point at which it has fallen to
    zero, as a semicircle's is, it counts as zero.

    Parameters
    ----------
    pdf : function
        The density, times any constant.
    support : (float, float)
        Where the formula holds. A narrower one truncates the distribution.
    log : bool
        Whether `pdf` gives the log of the density.

    Examples
    --------
    >>> posterior = mc.from_pdf(lambda t: np.sqrt(t) * np.exp(-t / 4 - t**2 / 2), (0, np.inf))
    >>> posterior.ppf([0.025, 0.975]).round(6)
    array([0.097878, 2.342129])
    >>> round(posterior.normalizer, 6)
    0.803049
    """
    return PDFDistribution(pdf, support, log)
