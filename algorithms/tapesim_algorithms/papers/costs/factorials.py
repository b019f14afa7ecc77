"""The work of the two factorials that Ugur and Thompson rank first and last."""

import math
from decimal import Decimal

from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.papers.costs import products
from tapesim_algorithms.papers.costs.bill import REST, Bill, Bills

_STAGES = 16
"""The running product's length is taken at the middle of each of so many equal stages."""


def _bits(k: int) -> int:
    """The length of k!, by Stirling's formula."""
    return max(int(k * Decimal(math.log2(max(k, 1) * 2**32) - 32 - math.log2(math.e))), 1)


def _stages(n: int) -> list[int]:
    return [max(n * odd // (2 * _STAGES), 2) for odd in range(1, 2 * _STAGES, 2)]


def partition(n: int) -> Bills:
    p = max(round(2 ** ((math.log2(n) - 1) / 3)), 1)
    bill = Bill()
    for k in _stages(n):
        block = round(p * math.log2(k))
        # The schoolbook skips the p zeros with which a block's product ends.
        bill += products.multiply(_bits(k), block - p * (block < cutoffs.KARATSUBA_PIECES))
    return {REST: bill * (Decimal(n) / p / _STAGES)}


def boiten(n: int) -> Bills:
    bill = Bill()
    for k in _stages(n):
        bill += Bill(_bits(k) // 2, row_cell=k.bit_length() / 3, odd_cell=1)
    bill *= Decimal(n) / 2 / _STAGES
    for j in range(min(n.bit_length(), _STAGES)):
        bill += products.multiply(_bits(n >> j) // 2, _bits(n >> j) // 2)
    return {REST: bill}
