"""Atkin's sieve by merging: list the values of three quadratic forms, and cancel them in pairs.

What is listed an odd number of times is a prime, unless a square divides it.
Try: tapesim run examples/atkin_sieve.py:atkin 100"""

from math import isqrt


def merge(xs: list[int], ys: list[int], keeps_common: bool) -> list[int]:
    out, i, j = [], 0, 0
    while i < len(xs) and j < len(ys):
        if xs[i] < ys[j]:
            out.append(xs[i])
            i += 1
        elif ys[j] < xs[i]:
            out.append(ys[j])
            j += 1
        elif keeps_common:
            i += 1
        else:
            i, j = i + 1, j + 1
    return out + xs[i:] + ys[j:]


def atkin(n: int) -> list[int]:
    if n < 5:
        return [p for p in (2, 3) if p <= n]
    lists = []
    for x in range(1, isqrt(n) + 1):
        top = isqrt((n - x * x) // 4)
        lists.append([k for y in range(1, top + 1) if (k := x * x + 4 * y * y) % 12 in (1, 5)])
        top = isqrt((n - x * x) // 3)
        lists.append([k for y in range(1, top + 1) if (k := x * x + 3 * y * y) % 12 == 7])
        bottom = isqrt(max(3 * x * x - n - 1, 0))
        lists.append([k for y in range(x - 1, bottom, -1) if (k := 3 * x * x - y * y) % 12 == 11])
    while len(lists) > 1:
        merged = [merge(lists[i], lists[i + 1], False) for i in range(0, len(lists) - 1, 2)]
        if len(lists) % 2:
            merged.append(lists[-1])
        lists = merged
    squareful: list[int] = []
    for p in reversed(atkin(isqrt(n))):
        if p > 3:
            squareful = merge(squareful, list(range(p * p, n + 1, p * p)), True)
    primes, j = [2, 3], 0
    for k in lists[0]:
        while j < len(squareful) and squareful[j] < k:
            j += 1
        if j == len(squareful) or squareful[j] != k:
            primes.append(k)
    return primes
