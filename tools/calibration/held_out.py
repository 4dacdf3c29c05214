"""Held-out integrals and expectations with known answers, written without sight of the rules."""

import math
from typing import Any

import numpy as np
from scipy import special, stats

from .integrals import Integral, in_cube


def _exponential(u: Any) -> Any:
    return -np.log1p(-u)


def _squared_distance(x: Any) -> Any:
    return np.sum((x[:, :3] - x[:, 3:]) ** 2, axis=1)


def _ishigami(x: Any) -> Any:
    return np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2


def _entropy_of_shares(x: Any) -> Any:
    return special.entr(x / x.sum(axis=1, keepdims=True)).sum(axis=1)


def _stock(z: Any) -> Any:
    """The discounted price after a year: spot 100, volatility 25%."""
    return 100 * np.exp(0.25 * z - 0.25**2 / 2)


def _bridge_fails(x: Any) -> Any:
    """Five links, each down with probability 0.05; `c` is the one across the middle."""
    a, b, c, d, e = (x < 0.05).T
    return (a & b) | (d & e) | (a & c & e) | (b & c & d)


def _two_arm_likelihood(p: Any) -> Any:
    """Of 46 successes in 200 trials and 174 in 300."""
    first = math.comb(200, 46) * p[:, 0] ** 46 * (1 - p[:, 0]) ** 154
    second = math.comb(300, 174) * p[:, 1] ** 174 * (1 - p[:, 1]) ** 126
    return first * second


def held_out_integrals() -> dict[str, Integral]:
    root2, root3 = math.sqrt(2), math.sqrt(3)
    robbins = (4 + 17 * root2 - 6 * root3 - 7 * np.pi) / 105
    robbins += (math.log(1 + root2) + 2 * math.log(2 + root3)) / 5
    strike = 105 * math.exp(-0.03)
    at_strike = math.log(strike / 100) / 0.25 + 0.25 / 2
    return {
        "pendulum period": Integral(
            "smooth",
            lambda x: 1 / np.sqrt(1 - 0.75 * np.sin(x) ** 2),
            special.ellipk(0.75),
            limits=(0, np.pi / 2),
            controls=[(lambda x: np.sin(x) ** 2, np.pi / 4)],
        ),
        "sine integral to 10": Integral(
            "smooth", lambda x: np.sinc(x / np.pi), special.sici(10)[0], limits=(0, 10)
        ),
        "Gompertz constant": Integral(
            "easy",
            lambda x: 1 / (1 + x),
            math.e * special.exp1(1),
            dist=_exponential,
            controls=[(lambda x: x, 1)],
        ),
        "Ishigami, d = 3": Integral(
            "smooth", _ishigami, 3.5 * (2 * np.pi) ** 3, limits=([-np.pi] * 3, np.pi)
        ),
        "largest of 5 normals": Integral(
            "easy",
            lambda z: z.max(axis=1),
            5 / (4 * math.sqrt(np.pi)) * (1 + 6 / np.pi * math.asin(1 / 3)),
            dist=[special.ndtri] * 5,
            controls=[(lambda z: z.mean(axis=1), 0)],
        ),
        "distance in a cube, d = 6": Integral(
            "easy",
            lambda x: np.sqrt(_squared_distance(x)),
            robbins,
            limits=([0] * 6, 1),
            controls=[(_squared_distance, 1 / 2)],
        ),
        "entropy of 12 shares": Integral(
            "easy", _entropy_of_shares, sum(1 / k for k in range(2, 13)), dist=[_exponential] * 12
        ),
        "quadratic has real roots": in_cube(
            "jump", 3, lambda x: x[:, 1] ** 2 > 4 * x[:, 0] * x[:, 2], 5 / 36 + math.log(2) / 6
        ),
        "Black-Scholes put": Integral(
            "jump",
            lambda z: np.maximum(strike - _stock(z), 0),
            strike * special.ndtr(at_strike) - 100 * special.ndtr(at_strike - 0.25),
            dist=special.ndtri,
            controls=[(_stock, 100)],
        ),
        "whole years lived, up to 6": Integral(
            "jump",
            lambda t: np.minimum(np.floor(t), 6),
            sum(math.exp(-((k / 4) ** 2)) for k in range(1, 7)),
            dist=lambda u: 4 * np.sqrt(_exponential(u)),
        ),
        "Planck spectrum to 60": Integral(  # The tail beyond 60 is 2e-21.
            "skewed", lambda x: x**2 / special.exprel(x), np.pi**4 / 15, limits=(0, 60)
        ),
        "larger of 2 Pareto claims": Integral(
            "skewed",
            lambda x: x.max(axis=1),
            2 * 3.5 / 2.5 - 7 / 6,
            dist=[lambda u: (1 - u) ** (-1 / 3.5)] * 2,
        ),
        "squared 3 x 3 determinant": Integral(
            "skewed",
            lambda z: np.sum(z[:, :3] * np.cross(z[:, 3:6], z[:, 6:]), axis=1) ** 2,
            6,
            dist=[special.ndtri] * 9,
            controls=[(lambda z: np.sum(z * z, axis=1), 9)],
        ),
        "bridge network fails": Integral(
            "rare",
            _bridge_fails,
            2 * 0.05**2 + 2 * 0.05**3 - 5 * 0.05**4 + 2 * 0.05**5,
            limits=([0] * 5, 1),
        ),
        "stop-loss on 4 claims": Integral(
            "rare",
            lambda x: np.maximum(x.sum(axis=1) - 13, 0),
            math.exp(-13) * sum((4 - k) * 13**k / math.factorial(k) for k in range(4)),
            dist=[_exponential] * 4,
            controls=[(lambda x: x.sum(axis=1), 4)],
        ),
        "|x - y|^(-1/3)": Integral(  # Finite variance.
            "pole",
            lambda x: 1 / np.cbrt(np.abs(x[:, 0] - x[:, 1])),
            9 / 5,
            limits=([0] * 2, 1),
            controls=[(lambda x: np.abs(x[:, 0] - x[:, 1]), 1 / 3)],
        ),
        "Watson lattice integral": Integral(  # Infinite variance.
            "pole",
            lambda x: 1 / (1 - np.prod(np.cos(x), axis=1)),
            math.gamma(1 / 4) ** 4 / 4,
            limits=([0] * 3, np.pi),
        ),
        "evidence of a two-arm trial": Integral(
            "peak", _two_arm_likelihood, 1 / (201 * 301), limits=([0] * 2, 1)
        ),
        "Weibull moment from a gamma": Integral(  # Good: h times the weight is bounded.
            "proposal", lambda x: x**6, 24, stats.weibull_min(1.5), proposal=stats.gamma(7, 0, 0.4)
        ),
    }
