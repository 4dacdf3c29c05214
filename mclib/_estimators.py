"""The estimators. Each sets up a problem and hands it to the engine."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    as_floats,
    require_finite,
    shown,
    shown_point,
)
from ._dependence import short_period, streaky_values
from ._diagnostics import FEW
from ._distributions import as_distribution, require_comparable
from ._engine import Options, Plan, run
from ._estimate import Estimate
from ._exactness import doubts_about_exactness
from ._far_tails import overlooked_tails
from ._functions import Function
from ._independent import SimulationPlan
from ._inference import estimate_from, summarise_values
from ._integrand import Integrand, as_controls
from ._interface import Distribution
from ._methods import plan_for
from ._region import Region
from ._support_gaps import largest_gap
from ._types import Seed, UserFunction
from ._warnings import announce


def mean(values: ArrayLike) -> Estimate:
    """Estimate a mean from independent values that you already have.

    Parameters
    ----------
    values : array_like, shape (n,)
        At least two finite numbers or booleans. There is a warning if they are fewer than 20, or
        if large ones come in streaks, as they do in a time series.

    Examples
    --------
    >>> u = np.random.default_rng(1).random(10_000)
    >>> mc.mean(u**2)
    0.3360 ± 0.0030 (n = 10,000)
    """
    array = as_floats(values, "values")
    if array.shape not in ((array.size,), (array.size, 1)) or array.size < 2:
        raise ValueError(
            f"values must be a flat list of at least 2 numbers, got shape {array.shape}: "
            "estimate one quantity at a time"
        )
    flat = array.reshape(-1)
    require_finite(flat, "values")
    estimate = estimate_from(summarise_values(flat), len(flat), hit_value=1.0)
    return _announced(estimate, streaky_values(flat))


def simulate(
    draw: Callable[[Any, int], ArrayLike],
    n: float,
    *,
    rng: Seed = None,
    tol: float | None = None,
    workers: int | Executor | None = None,
    progress: bool = False,
) -> Estimate:
    """Estimate the mean outcome of any random experiment.

    Parameters
    ----------
    draw : function
        ``draw(rng, size)`` returns the outcomes of `size` independent runs, using only the `rng`
        that it is handed. It is called once for each block of runs, and from 128 runs on there
        is a warning if the blocks differ by more than independent runs would.
    n : int
        The number of runs; with `tol`, the most that may be made.
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness. `draw` gets a NumPy ``Generator``, or the stream itself.
    tol : float, optional
        Stop once the half-width of the 95% interval is below this. The first look comes after
        about 1,000 values, so a rarer outcome may not have been seen.
    workers : int or Executor, optional
        A number of threads, or a pool or a cluster. The result is the same to the last bit.
    progress : bool
        Show a progress bar.

    Examples
    --------
    The chance that three dice total more than 12:

    >>> def high_roll(rng, size):
    ...     return rng.integers(1, 7, (size, 3)).sum(axis=1) > 12
    >>> mc.simulate(high_roll, 1e5, rng=1)
    0.2580 ± 0.0014 (n = 100,000)
    """
    if not callable(draw):
        raise TypeError(f"draw must be a function draw(rng, size), got {shown(draw)}")
    options = Options.of(rng, tol, workers, progress)
    estimate = run(SimulationPlan(draw, n, options), options)
    return _announced(estimate, short_period(options.source, estimate.n))


def expect(
    h: UserFunction,
    dist: Any,
    n: float,
    *,
    method: str = "plain",
    controls: Iterable[tuple[UserFunction, float]] = (),
    proposal: Any = None,
    rng: Seed = None,
    tol: float | None = None,
    workers: int | Executor | None = None,
    progress: bool = False,
) -> Estimate:
    """Estimate the expected value of ``h(X)``, where X follows `dist`.

    Parameters
    ----------
    h : function
        Takes points of shape ``(size,)``, or ``(size, d)``, and returns one number for each.
    dist : distribution
        The distribution of X; a list gives independent coordinates.
    n : int
        The number of evaluations of `h`; with `tol`, the most that may be made.
    method : {"plain", "antithetic", "stratified", "latin", "sobol"}
        Independent points; pairs made from u and 1 - u; a point in each cell of a grid; a Latin
        hypercube; or scrambled Sobol' points. The last three are run as at least 16 independent
        randomisations, whose spread gives the error. They may use somewhat fewer than `n` points.
    controls : list of (function, float)
        Control variates ``(k, known)``, where `known` is the mean of ``k(X)`` under `dist`. Give
        it unrounded: its error passes into the estimate. The coefficients are least-squares fits.
    proposal : distribution, optional
        Draw from this instead, and weight by the ratio of the densities (importance sampling).
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness.
    tol : float, optional
        Stop once the half-width of the 95% interval is below this. The first look comes after
        about 1,000 values, so a rarer outcome may not have been seen.
    workers : int or Executor, optional
        A number of threads, or a pool or a cluster. The result is the same to the last bit.
    progress : bool
        Show a progress bar.

    Examples
    --------
    >>> mc.expect(lambda x: x**4, stats.norm(2, 1), 1e5, rng=1)
    42.76 ± 0.23 (n = 100,000)
    >>> mc.expect(lambda x: x**4, stats.norm(2, 1), 1e5, controls=[(lambda x: x**2, 5)], rng=1)
    42.871 ± 0.091 (n = 100,000)
    """
    target = as_distribution(dist, "dist")
    integrand = Integrand(Function(h, "h"), *as_controls(controls), sampler=target)
    if proposal is not None:
        sampler = as_distribution(proposal, "proposal")
        require_comparable(target, sampler)
        integrand = replace(integrand, sampler=sampler, log_target=target.log_density)
    options = Options.of(rng, tol, workers, progress)
    return _estimate(integrand, target, plan_for(method, integrand, n, options), options, method)


def integrate(
    f: UserFunction,
    a: ArrayLike,
    b: ArrayLike,
    n: float,
    *,
    method: str = "plain",
    controls: Iterable[tuple[UserFunction, float]] = (),
    proposal: Any = None,
    rng: Seed = None,
    tol: float | None = None,
    workers: int | Executor | None = None,
    progress: bool = False,
) -> Estimate:
    """Estimate the integral of `f` from `a` to `b`.

    Parameters
    ----------
    f : function
        Takes points of shape ``(size,)``, or ``(size, d)``, and returns one number for each.
    a, b : float or sequence of float
        The limits; sequences give a box. Swapping a pair of limits changes the sign. Points are
        uniform between finite limits, half-Cauchy from a single finite limit, and standard
        Cauchy on the whole line: give a `proposal` if `f` lives on a very different scale.
    n : int
        The number of evaluations of `f`; with `tol`, the most that may be made.
    method : str
        As in `expect`.
    controls : list of (function, float)
        Control variates ``(k, known)``, where `known` is the integral of `k` from `a` to `b`.
    proposal : distribution, optional
        Draw the points from this, and divide by its density. Points outside the limits count
        as zero, and `f` is not called on them.
    rng : None, int, SeedSequence, Generator or stream
        The source of randomness.
    tol : float, optional
        Stop once the half-width of the 95% interval is below this. The first look comes after
        about 1,000 values, so a rarer outcome may not have been seen.
    workers : int or Executor, optional
        A number of threads, or a pool or a cluster. The result is the same to the last bit.
    progress : bool
        Show a progress bar.

    Examples
    --------
    >>> mc.integrate(np.exp, 0, 1, 10_000, method="antithetic", rng=1)
    1.71857 ± 0.00089 (n = 10,000)
    >>> bell = lambda x: np.exp(-np.sum(x**2, axis=1))
    >>> mc.integrate(bell, [-np.inf] * 2, [np.inf] * 2, 1e7, tol=0.01, rng=1)
    3.1402 ± 0.0046 (n = 677,411)
    """
    region = Region(a, b)
    integrand = Integrand(Function(f, "f"), *as_controls(controls), sampler=region.points)
    if proposal is None and region.bounded:
        integrand = replace(integrand, scale=region.sign * region.volume)
    else:
        sampler = region.points if proposal is None else as_distribution(proposal, "proposal")
        require_comparable(region.points, sampler)
        integrand = replace(
            integrand, sampler=sampler, log_target=region.log_indicator, scale=region.sign
        )
    options = Options.of(rng, tol, workers, progress)
    plan = plan_for(method, integrand, n, options)
    if region.empty:
        coefficients = (0.0,) * len(integrand.known)
        return _announced(Estimate(0.0, 0.0, 0, (), coefficients), region.doubts())
    try:
        return _estimate(integrand, region.points, plan, options, method)
    except (ValueError, OverflowError) as error:
        if not region.bounded and (isinstance(error, OverflowError) or "NaN" in str(error)):
            error.add_note(
                "Infinite limits send points very far out, where a formula can overflow although "
                "its value is tiny. Combine its exponentials into one, or use finite limits."
            )
        raise


def _estimate(
    integrand: Integrand, target: Distribution, plan: Plan[Any], options: Options, method: str
) -> Estimate:
    if options.workers.parallel:
        # Settle how to call each function here, once, and not on every worker.
        integrand.terms(integrand.sampler.draw(np.random.default_rng(0), 16))
    estimate = run(plan, options)
    paired = method == "antithetic"
    reasons = short_period(options.source, estimate.n * integrand.sampler.width // (1 + paired))
    if integrand.sampler is not target:
        reasons += _unreached_part(estimate, integrand, target)
        if _is_a_perfect_aim(estimate, integrand.sampler, target):
            estimate = replace(estimate, warnings=())
        if not (reasons or estimate.warnings or estimate._noise_only):
            proposal, term = integrand.sampler, integrand.far_terms
            reasons += overlooked_tails(proposal, estimate.n, term, estimate.std_error)
    if estimate._noise_only and not estimate.warnings:
        reasons += doubts_about_exactness(integrand, estimate, paired)
    return _announced(estimate, reasons)


def _is_a_perfect_aim(estimate: Estimate, proposal: Distribution, target: Distribution) -> bool:
    """Whether equal values come from a proposal that is the target cut down to an event."""
    narrower = proposal.support[0] > target.support[0] or proposal.support[1] < target.support[1]
    only_equal = len(estimate.warnings) == 1 and estimate._noise_only and not estimate.coefficients
    return narrower and only_equal and estimate.value != 0 and estimate.n >= FEW


def _unreached_part(estimate: Estimate, integrand: Integrand, target: Distribution) -> list[str]:
    missed, point = largest_gap(target, integrand.sampler, integrand.height)
    if missed <= max(estimate.std_error / 10, estimate._round_off):
        return []
    return [
        f"The proposal never draws near x = {shown_point(point)}, where the integrand is not "
        "zero, so the estimate leaves part of the answer out. Use a proposal with wider support."
    ]


def _announced(estimate: Estimate, reasons: list[str]) -> Estimate:
    if reasons:
        estimate = replace(estimate, warnings=(*reasons, *estimate.warnings))
    announce(estimate.warnings)
    return estimate
