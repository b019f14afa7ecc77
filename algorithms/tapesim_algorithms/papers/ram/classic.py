"""The sieves that strike out multiples. Each finds its own primes up to √n."""

import itertools
import math

from tapesim_algorithms.papers.ram.words import Ram


def eratosthenes(ram: Ram, n: int) -> list[int]:
    if n < 2:
        return []
    table = ram.table(n, 1)
    for p in ram.each(eratosthenes(ram, math.isqrt(n))):
        ram.clear(table, ram.progression(p * p, p, n))
    return ram.ones(table, 2, n)


def schonhage(ram: Ram, n: int) -> list[int]:
    if n < 2:
        return []
    small = ram.each(schonhage(ram, math.isqrt(n)))
    composites = ram.merge(ram.each(list(ram.progression(p * p, p, n))) for p in small)
    # For each composite: a load, an addition, and a comparison with the one before.
    neighbours = itertools.pairwise([1, *ram.each(composites, 3), n + 1])
    return ram.each([k for low, high in neighbours for k in range(low + 1, high)])


def gap_sieve(ram: Ram, n: int) -> list[int]:
    """A gap and a position both fill one word, so the lists hold positions."""
    if n < 2:
        return []
    table = ram.table(n, 1)
    small = ram.each(gap_sieve(ram, math.isqrt(n)))
    for _, block in itertools.groupby(small, int.bit_length):
        lists = [ram.each([p * m for m in ram.ones(table, p, n // p)]) for p in block]
        ram.clear(table, ram.each(ram.merge(lists)))
    return ram.ones(table, 2, n)
