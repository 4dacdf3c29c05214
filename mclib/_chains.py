"""Draws from Markov chains, with their diagnostics."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import _diagnostics as diagnose
from . import _mixing as mixing
from ._arguments import (
    as_floats,
    as_integer,
    as_sample_size,
    read_only,
    require_dimension,
    require_finite,
    require_room,
)
from ._estimate import Estimate
from ._formatting import with_warnings
from ._functions import Function
from ._inference import summarise_values
from ._intervals import StudentInterval
from ._summary import EPSILON
from ._types import Floats, UserFunction
from ._warnings import announce

_R_HAT_LIMIT, _LEAST_ESS, _FEWEST_DRAWS = 1.01, 400, 4


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Chains:
    """Draws from `gibbs` or `metropolis`, or from your own sampler, with their diagnostics.

    Parameters
    ----------
    values : array_like, shape (chain, draw, d), (chain, draw) or (draw,)
        At least four draws a chain, with the warm-up already dropped. Making one yourself issues
        no `MonteCarloWarning` until you call `expect`: print it, or read its `warnings`.

    Attributes
    ----------
    values : ndarray, shape (chain, draw, d)
        The draws, read-only and in the order that ArviZ expects.
    r_hat : ndarray, shape (d,)
        The rank-normalised split R-hat of each coordinate. It is near 1 when the chains agree,
        and infinite if they never move.
    ess : ndarray, shape (d,)
        The bulk effective sample size of each coordinate, over all the chains.
    warnings : tuple of str
        The reasons, if any, not to trust the draws: an ESS below 400, or an R-hat above 1.01
        and above what chance gives at that ESS. No diagnostic can see a mode that no chain
        visited, so start the chains far apart.

    Examples
    --------
    >>> stuck = mc.Chains([[0.0] * 100, [1.0] * 100])
    >>> stuck.r_hat
    array([inf])
    """

    values: Floats
    r_hat: Floats = field(init=False)
    ess: Floats = field(init=False)
    warnings: tuple[str, ...] = field(init=False)

    def __init__(self, values: ArrayLike, *, _reasons: tuple[str, ...] | None = None) -> None:
        given = as_floats(values, "values")
        draws = np.atleast_3d(given).copy()
        if draws.ndim != 3 or draws.shape[1] < _FEWEST_DRAWS or not draws.size:
            raise ValueError(
                f"values must have shape (chain, draw, d) with at least {_FEWEST_DRAWS} draws a "
                f"chain, got {given.shape}. For one chain of d coordinates, pass values[None]"
            )
        require_finite(draws, "values")
        quantities = np.moveaxis(draws, 2, 0)
        r_hat, ess = np.transpose([mixing.r_hat_and_ess(quantity) for quantity in quantities])
        names = [f" for coordinate {j}" * (len(ess) > 1) for j in range(len(ess))]
        reasons = _poor_mixing(r_hat, ess, len(draws), names)
        if len(draws) > 1 and not _reasons and _coincide(draws[0, -50:], draws[1, -50:]):
            reasons.append(
                "The chains end on the same path, so they are not independent and the error bar is "
                "too small. Give each its own random numbers: draw len(state) at a time."
            )
        short = draws.shape[1] < (len(draws) if given.ndim == 2 else min(len(draws), diagnose.FEW))
        # The library's own samplers always pass reasons, and their axes are never in doubt.
        if short and _reasons is None:
            reasons.append(
                f"values was read as {len(draws):,} chains of {draws.shape[1]} draws. If it is "
                "one chain with several coordinates, pass values[None]; if draws come before "
                "chains, pass values.swapaxes(0, 1)."
            )
        vars(self).update(
            values=read_only(draws),
            r_hat=read_only(r_hat),
            ess=read_only(ess),
            warnings=(*(_reasons or ()), *reasons),
        )

    @property
    def acceptance_rate(self) -> float:
        """The share of steps on which a chain moved."""
        return float(np.any(self.values[:, 1:] != self.values[:, :-1], axis=2).mean())

    def expect(self, h: UserFunction) -> Estimate:
        """The mean of `h` over all the draws, with an error that allows for autocorrelation.

        `h` takes points of shape ``(size,)`` in one dimension and ``(size, d)`` otherwise. For
        a quantile or a credible interval, use ``np.quantile`` on the `values` instead.
        """
        chains, length, d = self.values.shape
        flat = Function(h, "h")(self.values.reshape(-1, d) if d > 1 else self.values.ravel())
        summary, count = summarise_values(flat), len(flat)
        value, spread = float(summary.means[0]), float(summary.factor[0, 0])
        if spread == 0:
            estimate = Estimate(value, 0.0, count, self.warnings or (diagnose.all_equal(count),))
        else:
            heights = flat.reshape(chains, length)
            ess, shares = mixing.mean_ess(heights), summary.shares
            # Correlated draws visit a tail in runs, so fewer visits carry it than values do.
            efficiency = min(ess / count, 1)
            estimate = Estimate(
                value,
                spread / math.sqrt((count - 1) * ess),
                count,
                self.warnings
                or tuple(
                    _poor_mixing_of_h(heights, ess)
                    or diagnose.heavy_tail(shares, count, efficiency)
                ),
                _shape=StudentInterval(max(ess - 1, 1), np.sum(shares**3) / math.sqrt(efficiency)),
                _round_off=16 * EPSILON * abs(value),
            )
        announce(estimate.warnings)
        return estimate

    def __repr__(self) -> str:
        chains, length, d = self.values.shape
        line = f"{chains:,} chain{'s' * (chains > 1)} of {length:,} draws"
        r_hat, ess = f"{self.r_hat.max():.3f}", f"{self.ess.min():,.0f}"
        if d == 1:
            return with_warnings(f"{line} (R-hat = {r_hat}, ESS = {ess})", self.warnings)
        line += f" in {d} dimensions (worst R-hat = {r_hat}, ESS = {ess})"
        return with_warnings(line, self.warnings)


def _coincide(first: Floats, second: Floats) -> bool:
    moves = np.count_nonzero(np.diff(first, axis=0))
    return bool(moves > 10 and np.all(np.abs(first - second) <= 1e-6 * np.ptp(first, axis=0)))


def _r_hat_limit(ess: Floats, chains: int) -> Floats:
    """The usual limit or, if higher, what healthy chains pass by chance once in a thousand runs.

    The means of m half-chains scatter by their own error, which gives R-hat squared about
    1 + m / ESS times a chi-square over its m - 1 degrees of freedom.
    """
    halves = 2 * chains
    by_chance = np.sqrt(1 + halves / ess * special.chdtri(halves - 1, 1e-3) / (halves - 1))
    return np.where(ess < _LEAST_ESS, _R_HAT_LIMIT, np.maximum(by_chance, _R_HAT_LIMIT))


def _poor_mixing(r_hats: Floats, sizes: Floats, chains: int, names: list[str]) -> list[str]:
    reasons, suspect = [], np.where(r_hats > _r_hat_limit(sizes, chains), r_hats, 0)
    r_hat, ess = suspect.max(), sizes.min()
    if r_hat:
        reasons.append(
            f"The chains disagree, drift or are stuck: R-hat is {r_hat:.3f}"
            f"{names[suspect.argmax()]}, above {_R_HAT_LIMIT}. Plot them: a drift needs a longer "
            "warm-up, slow wandering needs longer chains, and separate modes need a different "
            "sampler."
        )
    if ess < _LEAST_ESS:
        reasons.append(
            f"The effective sample size is only {ess:.0f}{names[sizes.argmin()]}, below "
            f"{_LEAST_ESS}, so an error bar is itself uncertain. Run the chains for longer."
        )
    return reasons


def _poor_mixing_of_h(heights: Floats, ess: float) -> list[str]:
    r_hat = mixing.r_hat_and_ess(heights)[0]
    reasons = _poor_mixing(np.array([r_hat]), np.array([ess]), len(heights), [" for h"])
    if reasons or not mixing.hidden_drift(heights, ess):
        return reasons
    return [
        "Long stretches of the chains differ more than their autocorrelation explains, "
        "so h drifts slowly and the error bar is too small. Run the chains for longer."
    ]


def starting_states(start: ArrayLike, chains: Any) -> Floats:
    """One row for each chain. Without a count, there are four, or as many as `start` has rows."""
    points = as_floats(start, "start")
    default = len(points) if points.ndim == 2 else 4
    count = as_integer(default if chains is None else chains, "chains", minimum=1)
    if points.ndim > 2 or (points.ndim == 2 and len(points) != count):
        raise ValueError(
            f"start must be one point, or have a row for each of the {count} chains, "
            f"got shape {points.shape}"
        )
    points = np.atleast_2d(points)
    require_dimension(points.shape[1], "start")
    require_finite(points, "start")
    require_room(count * points.shape[1], "chains")
    return np.broadcast_to(points, (count, points.shape[1])).copy()


def chain_length(n: float, states: Floats) -> int:
    return as_sample_size(n, states.size, minimum=_FEWEST_DRAWS)


def finished(draws: Floats, reasons: tuple[str, ...] = ()) -> Chains:
    """The result of a sampler that stored its draws as (draw, chain, d)."""
    chains = Chains(draws.swapaxes(0, 1), _reasons=reasons)
    announce(chains.warnings)
    return chains
