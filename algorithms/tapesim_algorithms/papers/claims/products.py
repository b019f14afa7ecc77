"""Ugur and Thompson's four ways to n! in plain Python, which reaches their n = 32,000 at once."""

import itertools
import math
from typing import NamedTuple


class Product(NamedTuple):
    value: int
    multiplications: int

    def times(self, factor: int) -> "Product":
        return Product(self.value * factor, self.multiplications + 1)


def naive(n: int) -> Product:
    result = Product(1, 0)
    for k in range(2, n + 1):
        result = result.times(k)
    return result


def boiten(n: int) -> Product:
    result = odd_product = Product(1, 0)
    for j in reversed(range(n.bit_length())):
        for odd in range(max((n >> j + 1) + 1 | 1, 3), (n >> j) + 1, 2):
            odd_product = odd_product.times(odd)
        result = result.times(odd_product.value)
    count = result.multiplications + odd_product.multiplications
    return Product(result.value << n - n.bit_count(), count)


def linear_difference(n: int) -> Product:
    """For n ≥ 4. Its first differences are set in advance, so they cost nothing."""
    table, _ = _difference_table(4)
    return _multiply_blocks(Product(1, 0).times(table[0]), table, n)


def best_partition(n: int) -> int:
    """Equation 6b."""
    return math.floor(math.cbrt(n / 2) + 0.5)


def partition(n: int, p: int) -> Product:
    """Figure 4 as printed, for 1 ≤ p ≤ n."""
    table, multiplications = _difference_table(p)
    return _multiply_blocks(Product(table[0], multiplications), table, n)


def _difference_table(p: int) -> tuple[list[int], int]:
    """Figure 3, and the multiplications that it makes."""
    row, multiplications = [], 0
    for i in range(p + 1):
        t = Product(1, multiplications)
        for j in range(p):
            t = t.times(i * p + j + 1)
        row.append(t.value)
        multiplications = t.multiplications
    table = []
    while row:
        table.append(row[0])
        row = [later - earlier for earlier, later in itertools.pairwise(row)]
    return table, multiplications


def _multiply_blocks(result: Product, table: list[int], n: int) -> Product:
    p = len(table) - 1
    iterates = n - p
    while iterates >= p:
        table = [*map(sum, itertools.pairwise(table)), table[-1]]
        result = result.times(table[0])
        iterates -= p
    for i in range(iterates):
        result = result.times(n - i)
    return result
