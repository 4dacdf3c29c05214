"""The linear congruential generator of chapter 1."""

from typing import Any

import numpy as np

from ._arguments import as_integer
from ._congruence import Congruence, leap
from ._lattice import shortest_dual_vector
from ._primes import prime_factors
from ._random import EDGE
from ._types import Array, Floats, Size


class LCG:
    """The linear congruential generator ``x -> (a * x + c) % m``, exact for any m up to 2**64.

    It is for study: use NumPy's generator for real work. It can be passed as `rng`, as a stream.
    A modulus above 2**32 is slow unless it is a power of two.

    Parameters
    ----------
    a, c, m : int
        The multiplier, the increment and the modulus. `a` and `c` are reduced modulo `m`.
    seed : int
        The starting state, reduced modulo `m`. The first output is the state after it. It must
        not be 0 if `c` is.

    Examples
    --------
    >>> mc.LCG(7, 3, 10, seed=0).raw(6)
    array([3, 4, 1, 0, 3, 4])
    >>> mc.LCG.minstd(1).jump(9_999).raw()
    1043618065
    >>> mc.LCG.randu(1).period() == 2**29
    True
    >>> mc.LCG.randu(1).spectral_test(3)
    118
    """

    def __init__(self, a: int, c: int, m: int, seed: int) -> None:
        m = as_integer(m, "m", minimum=2)
        if m > 2**64:
            raise ValueError(f"m must be at most 2**64, got {m}")
        a, c, state = (
            as_integer(value, name, minimum=0) % m
            for name, value in (("a", a), ("c", c), ("seed", seed))
        )
        if a == 0:
            raise ValueError("a must not be a multiple of m: every output would be c")
        if c == state == 0:
            raise ValueError(
                f"seed must not be 0 modulo m when c is 0, got {seed}: every output would be 0"
            )
        self._core = Congruence(a, c, m, state)

    @classmethod
    def randu(cls, seed: int) -> "LCG":
        """IBM's RANDU, whose triples lie on 15 planes: a = 65539, c = 0, m = 2**31."""
        return cls(65539, 0, 2**31, seed)

    @classmethod
    def minstd(cls, seed: int) -> "LCG":
        """The "minimal standard" generator: a = 16807, c = 0, m = 2**31 - 1."""
        return cls(16807, 0, 2**31 - 1, seed)

    @property
    def a(self) -> int:
        """The multiplier."""
        return self._core.a

    @property
    def c(self) -> int:
        """The increment."""
        return self._core.c

    @property
    def m(self) -> int:
        """The modulus."""
        return self._core.m

    @property
    def state(self) -> int:
        """The latest output, or the seed if there has been none."""
        return self._core.state

    def raw(self, size: Size | None = None) -> Any:
        """The next states, as int64 (uint64 if m > 2**63); a single int if `size` is None."""
        return self._core.outputs(size, np.asarray, np.int64 if self.m <= 2**63 else np.uint64)

    def random(self, size: Size | None = None) -> Any:
        """The next states divided by m, so in [0, 1); a single float if `size` is None."""
        return self._core.outputs(size, self._as_fractions, float)

    def _as_fractions(self, states: Array) -> Floats:
        if self.m <= 2**53:
            return states.view(np.int64) / self.m
        # Beyond 53 bits the largest states would round up to 1.
        return np.minimum(states / float(self.m), 1 - EDGE)

    def jump(self, k: int) -> "LCG":
        """Skip `k` outputs, in time proportional to log k. Returns this same generator."""
        self._core.state = self._core.ahead(as_integer(k, "k", minimum=0))
        return self

    def period(self) -> int:
        """The length of the cycle that the generator is on, or will fall into.

        It comes from factorising m, not from a search, so it is quick for every m.
        """
        m = self.m
        # Each step before the cycle uses up a prime factor of m, and m has at most 64.
        start = self._core.ahead(64)
        # The period divides m times the product of p - 1 over the primes p of m.
        period, primes = m, prime_factors(m)
        for p in tuple(primes):
            period *= p - 1
            primes |= prime_factors(p - 1)
        for p in primes:
            while period % p == 0:
                multiplier, increment = leap(self.a, self.c, m, period // p)
                if (multiplier * start + increment) % m != start:
                    break
                period //= p
        return period

    def spectral_test(self, d: int) -> int:
        """The square of nu, where 1 / nu is the widest gap between planes that hold all d-tuples.

        It is exact, for `d` from 2 to 8; larger is better. The tuples are those from all m
        states, so a generator with a shorter period may fill only some of the planes.
        """
        d = as_integer(d, "d", minimum=2)
        if d > 8:
            raise ValueError(f"d must be at most 8, got {d}")
        return shortest_dual_vector(self.a, self.m, d)

    def __copy__(self) -> "LCG":
        twin = LCG(self.a, self.c, self.m, seed=1)
        twin._core.state = self.state
        return twin

    def __repr__(self) -> str:
        return f"LCG(a={self.a}, c={self.c}, m={self.m}, seed={self.state})"
