"""Digits, bits and small recursions, on numbers of either sign."""

import math as m
from math import factorial as fact

MASK = (1 << 8) - 1
COINS = [25, 10, 5, 1]


def digits(n, base=10):
    n = abs(n)
    found = []
    while True:
        n, digit = divmod(n, base)
        found = [digit, *found]
        if n == 0:
            return found


def is_narcissistic(n: int) -> bool:
    ds = digits(n)
    return n == sum([d ** len(ds) for d in ds])


def is_factorion(n):
    return sum(map(fact, digits(n))) == n


def reverse_digits(n: int) -> int:
    sign, n = (-1, -n) if n < 0 else (1, n)
    reverse = 0
    while n > 0:
        reverse = reverse * 10 + n % 10
        n //= 10
    return sign * reverse


def collatz(n: int) -> list[int]:
    if not isinstance(n, int) or isinstance(n, bool) or n < 1:
        raise ValueError(f"{n=} must be a positive integer")
    path = [n]
    while n != 1:
        n = 3 * n + 1 if n % 2 else n // 2
        path.append(n)
    return path


def bit_tricks(x: int) -> tuple[int, int, int, bool, int]:
    return x & -x, ~x & MASK, x ^ (x >> 1), x > 0 and x & (x - 1) == 0, x.bit_count()


def add_without_plus(a, b):
    while b & MASK:
        a, b = a ^ b, (a & b) << 1
    return a & MASK


def gray_codes(bits: int) -> list[int]:
    if bits == 0:
        return [0]
    shorter = gray_codes(bits - 1)
    return shorter + [1 << (bits - 1) | code for code in reversed(shorter)]


def karatsuba(x: int, y: int) -> int:
    if x < 16 or y < 16:
        return x * y
    half = max(x.bit_length(), y.bit_length()) // 2
    a, b = divmod(x, 2**half)
    c, d = divmod(y, 2**half)
    high, low = karatsuba(a, c), karatsuba(b, d)
    return (high << 2 * half) + ((karatsuba(a + b, c + d) - high - low) << half) + low


def ackermann(a, b):
    if a == 0:
        return b + 1
    if b == 0:
        return ackermann(a - 1, 1)
    return ackermann(a - 1, ackermann(a, b - 1))


def is_even(n):
    return True if n == 0 else is_odd(n - 1)


def is_odd(n):
    return n != 0 and is_even(n - 1)


def hanoi(discs, source=0, target=2, spare=1):
    if discs == 0:
        return []
    before = hanoi(discs - 1, source, spare, target)
    return [*before, (source, target), *hanoi(discs - 1, spare, target, source)]


def greedy_change(amount):
    counts = []
    for coin in COINS:
        counts.append(amount // coin)
        amount %= coin
    return counts


def add_fractions(a: tuple[int, int], b: tuple[int, int]) -> tuple[int, int]:
    (p, q), (r, s) = a, b
    common = m.gcd(p * s + r * q, q * s)
    return (p * s + r * q) // common, q * s // common


SAMPLES = {
    digits: [(0,), (-305,), (11, 2)],
    is_narcissistic: [(153,), (10,)],
    is_factorion: [(145,), (20,)],
    reverse_digits: [(-120,), (0,), (907,)],
    collatz: [(6,), (1,), (0,)],
    bit_tricks: [(12,), (-12,), (0,), (64,)],
    add_without_plus: [(13, 29), (-3, 5)],
    gray_codes: [(0,), (3,)],
    karatsuba: [(1234, 5678), (-3, 99)],
    ackermann: [(2, 2), (0, 0)],
    is_even: [(0,), (7,)],
    hanoi: [(0,), (3,)],
    greedy_change: [(68,), (-1,)],
    add_fractions: [((1, 6), (-1, 2)), ((0, 1), (0, 1)), ((0, 0), (0, 0))],
}
