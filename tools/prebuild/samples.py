"""Everyday code, which makes the compiler call the routines that users' programs are likely to.

These are compiled and never run. A routine that none of them calls is explored at its first use.
"""

import math
from collections import Counter, deque
from heapq import heappop, heappush

from tapesim.lang import Big, Word, procedure


def arithmetic(a: int, b: int, c: int) -> int:
    a += b * c - a // b + a % c
    b -= a**2 + pow(a, b, c) + math.isqrt(c) + math.gcd(a, b)
    return abs(-a) + max(a, b) - min(b, c) + b.bit_length()


def small_constants(a: int, b: int) -> tuple[int, int]:
    while a > 1 and b != 0:
        a = a // 2 if a % 2 == 0 else 3 * a + 1
        b = b // 10 + b % 10 + 2 * b - 1
        a += a % 3 + a // 3 + a % 4 - 2
    return a, b


def bits(a: int, b: int) -> int:
    while b:
        a, b = a ^ b, (a & b) << 1
        a |= (b >> 1) + (a & 1) + (1 << b) + (a >> b)
    return a


@procedure
def naturals(a: Big, k: Word) -> Big:
    total: Big = 1
    for i in range(1, k + 1):
        total += a * i + a * total // a + (a >> i) + (a << i) + (a & total) + total % a
        if total >= a or i == k:
            total -= a
    return total


def flags(n: int, stride: int) -> list[int]:
    marks = [False] * n
    for start in range(1, n):
        if not marks[start]:
            for k in range(start * stride, n, start):
                marks[k] = True
    return [k for k in range(n) if marks[k]]


def indexing(xs: list[int], i: int) -> list[int]:
    counts = [0] * (len(xs) + 1)
    for j in range(len(xs) - 1, 0, -1):
        if xs[j - 1] > xs[j] or xs[i] <= j:
            xs[i], xs[j] = xs[j], xs[i]
        counts[xs[j]] += 1
    return counts


def merging(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    left, right = merging(xs[: len(xs) // 2]), merging(xs[len(xs) // 2 :])
    merged, i, j = [], 0, 0
    while i < len(left) and j < len(right):
        if left[i] <= right[j]:
            merged.append(left[i])
            i += 1
        else:
            merged.append(right[j])
            j += 1
    return merged + left[i:] + right[j:]


def whole_lists(xs: list[int], ys: list[int]) -> list[int]:
    if xs == ys or xs.pop() in ys:
        return sorted(xs)[::-1]
    return [sum(xs), max(ys), *(x * y for x, y in zip(xs, ys, strict=False) if x < y)]


def rows(table: list[list[int]], n: int) -> list[list[int]]:
    best = [[0] * n for _ in range(len(table))]
    for i in range(1, len(table)):
        for j in range(n):
            best[i][j] = table[j][i] + min(best[i - 1][j], best[i][j - 1])
    return best


def pairs(edges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    heap: list[tuple[int, int]] = []
    for a, b in sorted(edges):
        heappush(heap, (b, a))
    return [heappop(heap), edges[len(heap)]]


def containers(xs: list[int]) -> int:
    seen, places, waiting = {0}, {0: 0}, deque(xs)
    while waiting:
        if (x := waiting.popleft()) not in seen:
            seen.add(x)
            places[x] = places.get(x - 1, 0) + 1
    return len(places) + Counter(xs)[0]


def text(word: str, n: int) -> bool:
    return word + str(n) == word[::-1] or word[n] == "a"
