"""A random-access machine's loops, each of which does its work and counts it.

One operation is a load, a store, a comparison or one piece of arithmetic on 64-bit words. A table
has a word for each entry. Moving an index along an array is free.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import TypeVar

_Items = TypeVar("_Items", bound=Sequence[int])


class Ram:
    def __init__(self) -> None:
        self.operations = 0

    def each(self, items: _Items, operations: int = 1) -> _Items:
        """The items, counted at so many operations apiece. A load or a store is one."""
        self.operations += operations * len(items)
        return items

    def table(self, n: int, value: int) -> bytearray:
        """Entries 0 to n: a store each."""
        return self.each(bytearray([value]) * (n + 1))

    def progression(self, first: int, stride: int, last: int) -> range:
        """An addition and a comparison for each term."""
        return self.each(range(first, last + 1, stride), 2)

    def clear(self, table: bytearray, positions: Sequence[int]) -> None:
        for position in self.each(positions):
            table[position] = 0

    def flip(self, table: bytearray, positions: Sequence[int]) -> None:
        """A load, an exclusive or and a store for each position."""
        for position in self.each(positions, 3):
            table[position] ^= 1

    def ones(self, table: bytearray, first: int, last: int) -> list[int]:
        """A load and a comparison for each entry, and a store for each position found."""
        entries = self.each(table[first : last + 1], 2)
        return self.each(list(itertools.compress(itertools.count(first), entries)))

    def merge(self, lists: Iterable[list[int]], *, cancel: bool = False) -> list[int]:
        """Ascending lists, merged pairwise. Of two equal numbers one stays, or none if `cancel`."""
        level = list(lists)
        while len(level) > 1:
            pairs = zip(level[::2], level[1::2], strict=False)
            level = [self._merge_two(*pair, cancel) for pair in pairs] + level[len(level) & ~1 :]
        return level[0] if level else []

    def _merge_two(self, left: list[int], right: list[int], cancel: bool) -> list[int]:
        """A load for each number, a comparison for each choice, and a store for each kept."""
        merged = []
        i = j = comparisons = 0
        left_end, right_end = len(self.each(left)), len(self.each(right))
        while i < left_end and j < right_end:
            comparisons += 1
            a, b = left[i], right[j]
            if a != b or not cancel:
                merged.append(a if a < b else b)
            i += a <= b
            j += b <= a
        self.operations += comparisons
        return self.each(merged + left[i:] + right[j:])
