"""Schönhage's sieve: list the multiples of each prime, and merge the lists in pairs.

Every list is read in order, so four tapes are enough.
Try: tapesim run examples/schonhage_sieve.py:schonhage 100"""

from math import isqrt


def union(xs: list[int], ys: list[int]) -> list[int]:
    out, i, j = [], 0, 0
    while i < len(xs) and j < len(ys):
        if xs[i] < ys[j]:
            out.append(xs[i])
            i += 1
        elif ys[j] < xs[i]:
            out.append(ys[j])
            j += 1
        else:
            i += 1
    return out + xs[i:] + ys[j:]


def schonhage(n: int) -> list[int]:
    if n < 4:
        return list(range(2, n + 1))
    lists = [list(range(p * p, n + 1, p)) for p in schonhage(isqrt(n))]
    while len(lists) > 1:
        merged = []
        for i in range(0, len(lists) - 1, 2):
            merged.append(union(lists[i], lists[i + 1]))
        if len(lists) % 2:
            merged.append(lists[-1])
        lists = merged
    composites = lists[0]
    primes, j = [], 0
    for k in range(2, n + 1):
        if j < len(composites) and composites[j] == k:
            j += 1
        else:
            primes.append(k)
    return primes
