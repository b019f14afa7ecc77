"""What random programs call. A program gets a copy of the source of those that it names."""

import functools
from collections.abc import Iterator

from tapesim.lang import ONE, Tape, routine

LIMIT = 6
TABLE = [4, 0, 7, 1]
SIZES = (5, 2, 9)
GRID = [[1, 2], [3, 4]]
TWINS = [[0, 1]] * 2


def digits(high: int, low: int = 1) -> int:
    return (high << 2) + low


def halvings(n: int) -> int:
    if n <= 0:
        return 0
    return 1 + halvings(n >> 1)


def is_odd(n: int) -> bool:
    return n % 2 == 1


def split(n: int) -> tuple[int, int]:
    return n >> 1, n & 1


def checked(n: int) -> int:
    if n & 3 == 3:
        raise ValueError("ends in two ones")
    return n


def maybe(n: int) -> int | None:
    return n >> 1 if n & 1 else None


def or_else(fallback: int, n: int | None = None) -> int:
    if n is None:
        n = fallback
    return n


def total(items: list[int]) -> int:
    result = 0
    for item in items:
        result += item
    return result


def lengths(first: list[int], second: list[int]) -> int:
    return (len(first) << 2) + len(second)


def countdown(n: int) -> list[int]:
    items: list[int] = []
    while n > 0:
        items.append(n)
        n -= 1
    return items


def behead(items: list[int]) -> tuple[int, list[int]]:
    rest = items.copy()
    return rest.pop(), rest


def push(items: list[int], item: int) -> int:
    items.append(item)
    return len(items)


def replace(items: list[int], item: int) -> int:
    """Changes the caller's list, and then a list of its own by the same name."""
    items.append(item)
    items = [item]
    items.append(1)
    return len(items)


def swap_ends(items: list[int]) -> int:
    items[0], items[-1] = items[-1], items[0]
    return items[0]


def move(source: list[int], target: list[int]) -> None:
    target.append(source.pop() + len(target))


def same(items: list[int]) -> list[int]:
    return items


def grown(items: list[int], item: int) -> list[int]:
    items.append(item)
    return items


def tagged(items: list[int]) -> tuple[int, list[int]]:
    return len(items), items


def either(first: list[int], second: list[int], choose_first: bool) -> list[int]:
    if choose_first:
        return first
    return second


def twice(function: object, n: int) -> int:
    return function(function(n))


def peek(items: list[int], at: int) -> int:
    return items[at]


def exchange(items: list[int], at: int, item: int) -> int:
    old, items[at] = items[at], item
    return old


def fold(items: list[int], low: int, high: int) -> int:
    if high - low <= 1:
        return items[low]
    middle = (low + high) >> 1
    return fold(items, middle, high) + (fold(items, low, middle) ^ items[middle])


def mirror(items: list[int], low: int, high: int) -> None:
    if low < high:
        items[low], items[high] = items[high], items[low]
        mirror(items, low + 1, high - 1)


def halves_merged(items: list[int]) -> list[int]:
    if len(items) < 6:
        return items[::-1]
    left, right = halves_merged(items[: len(items) >> 1]), halves_merged(items[len(items) >> 1 :])
    merged: list[int] = []
    while left and right:
        merged.append(left.pop(0) if left[0] < right[0] else right.pop(0))
    return merged + left + right


def noted(seen: list[int], item: int) -> int:
    seen = seen or []
    seen.append(item)
    return len(seen)


def bump(items: list[int]) -> int:
    for at in range(len(items)):
        items[at] += 1
    return len(items)


def popped(items: list[int]) -> tuple[list[int], int]:
    return items, items.pop()


def each(function: object, n: int) -> None:
    for k in range(n):
        function(k)


def applied(function: object, *arguments: object) -> object:
    return function(*arguments)


def wiped(grid: list[list[int]], i: int, j: int) -> int:
    while j < len(grid[i]) and grid[i][j]:
        grid[i][j] = 0
        j += 1
    return j


def added(target: list[int], source: list[int]) -> None:
    for at in range(min(len(target), len(source))):
        target[at] += source[at - 1]


def fixed(n: int, times: object, flag: object = False) -> int:
    return n + 1 if flag else n << times


@routine
def is_even(number: Tape) -> bool:
    return number.symbol != ONE


@functools.cache
def paths(across: int, down: int) -> int:
    return paths(across - 1, down) + paths(across, down - 1) if across > 0 < down else 1


@functools.cache
def prefix(n: int) -> list[int]:
    return list(range(n))


def falling(n: int) -> "Iterator[int]":
    while n > 0:
        yield n
        n >>= 1


def growing(items: list[int]) -> "Iterator[list[int]]":
    row = []
    for item in items:
        row.append(item)
        yield row


def leaves(items: list[int]) -> "Iterator[int]":
    if len(items) > 1:
        yield from leaves(items[1::2])
        yield from leaves(items[::2])
    else:
        yield from items
