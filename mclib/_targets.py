"""A target: a distribution, or a density known up to a constant, on the log scale."""

import math
from inspect import ismethod
from typing import Any

import numpy as np

from ._arguments import as_flag, shown, shown_point
from ._distributions import as_distribution, is_distribution
from ._functions import Function
from ._interface import Distribution
from ._types import Array, Floats

# Below this a float is about to lose digits, and its log cannot be trusted.
_UNDERFLOW = 1e-305
_NOT_DENSITIES = {"cdf", "logcdf", "ppf", "icdf", "isf", "rvs", "sample"}


class Target:
    """Gives the log density at a block of points."""

    def __init__(self, target: Any, log: bool, name: str = "target") -> None:
        self.name, self.log = name, as_flag(log, "log")
        self.distribution: Distribution | None = None
        if is_distribution(target):
            self.distribution = as_distribution(target, name)
            self.distribution.require_density("sampling")
        elif callable(target):
            self._function, method = Function(target, name), getattr(target, "__name__", "")
            if method in (("pdf", "pmf") if log else ("logpdf", "logpmf")) and ismethod(target):
                raise ValueError(f"{name} is a {method} function, so pass log={not log}")
            if method in _NOT_DENSITIES and ismethod(target):
                raise TypeError(
                    f"{name} is a {method} function, but a function here is read as a density: "
                    "pass the distribution itself, or its pdf"
                )
        else:
            raise TypeError(
                f"{name} must be a distribution or a density function, got {shown(target)}"
            )

    def __call__(self, points: Array) -> Floats:
        """Log densities, which may be minus infinity but never NaN or plus infinity."""
        values = self.unchecked(points)
        self.require_defined(values, points)
        return values

    def unchecked(self, points: Array) -> Floats:
        """The same with NaN and infinity left in, for searches that go where formulas overflow."""
        if self.distribution:
            return self.distribution.log_density(points)
        values = self._function.unchecked(points, overflow_to_nan=True)
        if self.log:
            return values
        if np.any(values < 0):
            at = int(np.argmax(values < 0))
            raise ValueError(
                f"{self.name} is {values[at]:.6g} at x = {shown_point(points[at])}, and a density "
                "cannot be negative. If it is a log density, pass log=True; if the point is "
                "outside its support, make it 0 there or narrow the support"
            )
        with np.errstate(divide="ignore"):
            return np.log(np.where(values < _UNDERFLOW, 0, values))

    def on_line(self, support: tuple[float, float]) -> tuple[float, float]:
        """The part of `support` that a one-dimensional continuous target can occupy."""
        law = self.distribution
        if law is None:
            return support
        if law.shape or law.discrete:
            raise ValueError(f"{self.name} must be a continuous density in one dimension")
        low, high = max(support[0], law.support[0]), min(support[1], law.support[1])
        if not low < high:
            raise ValueError(f"support {support} lies outside that of {self.name}, {law.support}")
        return low, high

    def require_defined(self, log_values: Floats, points: Array) -> None:
        if not len(points) or log_values.max() < np.inf:
            return
        undefined = ~(log_values < np.inf)
        at = int(undefined.argmax())
        raise ValueError(
            f"{self.name} is NaN or infinite at {undefined.sum():,} of {len(points):,} points, "
            f"such as x = {shown_point(points[at])}. Outside its support it must be "
            + (
                "-inf; inside, look for an overflow or 0 * log(0), which scipy.special's log_expit "
                "and xlogy avoid"
                if self.log
                else "0; if it overflows, give its log and pass log=True"
            )
        )


def scan_points(support: tuple[float, float], per_doubling: int, evenly: int) -> Floats:
    """Points that search a support at every scale, outwards from 0 and from each finite end."""
    low, high = support
    near = np.arange(-30 * per_doubling, 30 * per_doubling) / per_doubling
    far = np.arange(30, 332)
    distances = np.exp2(np.concatenate([-far, near, far]))
    anchors = {0.0, *(end for end in support if math.isfinite(end))}
    grids = [anchor + np.concatenate([-distances, [0], distances]) for anchor in anchors]
    if math.isfinite(high - low):
        grids.append(np.linspace(low, high, evenly))
    points = np.unique(np.concatenate(grids))
    return points[(points >= low) & (points <= high)]


def scan(target: Target, points: Floats) -> Floats:
    """The log density at sorted points that reach far beyond where its formula was meant for.

    A formula may fail at a single point (0/0, a pole), or overflow where the density has already
    died away. Those points count as zero; any other failure is an error.
    """
    values = target.unchecked(points).copy()
    defined = values < np.inf
    top = values[defined].max(initial=-np.inf)
    edges = np.flatnonzero(np.diff(defined, prepend=True, append=True))
    for start, stop in edges.reshape(-1, 2):
        beside = [*values[max(start - 1, 0) : start], *values[stop : stop + 1]]
        first, last = points[start], points[stop - 1]
        # Underflow widens 0/0 at the origin; overflow there is a pole with no finite integral.
        width = 1e-30 if np.isnan(values[start:stop]).all() else 0
        is_point = math.isclose(first, last, rel_tol=1e-12, abs_tol=width)
        if not beside or not (is_point or max(beside) <= top - 30):
            raise ValueError(
                f"{target.name} is NaN or infinite from x = {first:.3g} to {last:.3g}. Give "
                "support=(low, high) to say where it is defined; if it overflows, give its log "
                "and pass log=True"
            )
    values[~defined] = -np.inf
    return values


def nothing_found(target: Target) -> ValueError:
    return ValueError(
        f"{target.name} is zero wherever it was tried, or too small for a float. Give a "
        "support=(low, high) that fits it closely; if it underflows, give its log and pass log=True"
    )


def no_decay(name: str) -> ValueError:
    return ValueError(
        f"{name} falls off too slowly towards infinity, if at all: it has no finite integral "
        "within the range of a float. Give support=(low, high)"
    )


def zero_everywhere(remedy: str = "") -> ValueError:
    return ValueError(
        "target is zero wherever the proposal draws, as far as was tried. Move or narrow the "
        "proposal to where the target lives (a pmf needs a discrete one); if the density "
        "underflows, give its log and pass log=True" + remedy
    )
