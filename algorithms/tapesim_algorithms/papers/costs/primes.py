"""Sums over primes: exact for the small ones, and by the prime number theorem beyond."""

import bisect
import functools
import itertools
import math

from tapesim.analysis.claims import estimated_pi
from tapesim_algorithms.papers.ram.forms import primes_up_to

_EXACT = 1 << 16


@functools.cache
def small_primes() -> list[int]:
    return primes_up_to(_EXACT)


def count(x: float) -> float:
    """π(x)."""
    return bisect.bisect(small_primes(), x) if x <= _EXACT else estimated_pi(x)


def nth(rank: float) -> float:
    """The first is 2."""
    if rank <= len(small_primes()):
        return small_primes()[max(int(rank), 1) - 1]
    return rank * (math.log(rank * math.log(rank)) - 0.96)


@functools.cache
def _sums() -> list[tuple[float, float, float]]:
    terms = ((1 / p, -math.log1p(-1 / p), float(p)) for p in small_primes())
    return list(itertools.accumulate(terms, lambda a, b: _added(a, b), initial=(0.0, 0.0, 0.0)))


def _added(a: tuple[float, ...], b: tuple[float, ...]) -> tuple[float, float, float]:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def _sums_to(x: float) -> tuple[float, float, float]:
    if x <= _EXACT:
        return _sums()[int(count(x))]
    more = math.log(math.log(x) / math.log(_EXACT))
    return _added(_sums()[-1], (more, more, x / (2 * math.log(x) - 1) * x - _sums()[-1][2]))


def multiples(x: float, root: float) -> float:
    """The multiples from p² to n = root² of the primes up to x, as a share of n."""
    reciprocals, _, total = _sums_to(x)
    return reciprocals - total / root / root


def sifted(x: float) -> float:
    """The share of all numbers that no prime up to x divides."""
    return math.exp(-_sums_to(x)[1])
