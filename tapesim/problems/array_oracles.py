"""The oracles whose answers run to millions of numbers, again with NumPy and in little memory."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tapesim.machine.number_arrays import Naturals, array_of
from tapesim.notation.long_lists import LongList
from tapesim.problems.standard import NONSQUAREFREE, PRIMES, SORT

SEGMENT = 1 << 20
"""Flags at a time. So many stay in the CPU's cache."""

Pieces = Iterator[NDArray[Any]]


def _primes(inputs: Sequence[int]) -> Pieces:
    """Flag k stands for the odd number 2k + 1, except that flag 0 stands for 2."""
    (n,) = inputs
    odd_primes, flags = _small_primes(n)[1:], (n + 1) // 2 if n > 1 else 0
    for first in range(0, flags, SEGMENT):
        alive = np.ones(min(SEGMENT, flags - first), bool)
        for p in odd_primes:
            square = p * p // 2 - first
            alive[square if square >= 0 else square % p :: p] = False
        yield np.maximum(2 * (np.flatnonzero(alive) + first) + 1, 2)


def _nonsquarefree(inputs: Sequence[int]) -> Pieces:
    (n,) = inputs
    squares = [p * p for p in _small_primes(n)]
    for first in range(1, n + 1, SEGMENT):
        struck = np.zeros(min(SEGMENT, n + 1 - first), bool)
        for square in squares:
            struck[-first % square :: square] = True
        yield np.flatnonzero(struck) + first


def _sorted(inputs: Sequence[int]) -> Pieces:
    """Nothing for numbers too long for an array. So no answer matches, and Python's is used."""
    array = inputs.array if isinstance(inputs, LongList) else array_of(inputs)
    if array is not None:
        yield np.sort(array)


def _small_primes(n: int) -> list[int]:
    return PRIMES.answer([math.isqrt(n)]) or []


ARRAY_ORACLES: list[tuple[object, Callable[[Sequence[int]], Pieces]]] = [
    (PRIMES.oracle, _primes),
    (NONSQUAREFREE.oracle, _nonsquarefree),
    (SORT.oracle, _sorted),
]
"""Each plain oracle, and the one that stands in for it."""


def are_equal(numbers: Naturals, pieces: Pieces) -> bool:
    start = 0
    for piece in pieces:
        if not np.array_equal(numbers[start : start + len(piece)], piece.astype(np.uint64)):
            return False
        start += len(piece)
    return start == len(numbers)
