"""Annotated, with docstrings and guards, as a library would have them."""

from __future__ import annotations

import math
from math import gcd, isqrt

WITNESSES = (2, 3, 5, 7)
MODULUS = 10**9 + 7


def euclid(a: int, b: int) -> int:
    """The greatest common divisor.

    >>> euclid(12, -18)
    6
    """
    while b:
        a, b = b, a % b
    return abs(a)


def extended_euclid(a: int, b: int) -> tuple[int, int, int]:
    """g, x and y with a·x + b·y = g."""
    if b == 0:
        return a, 1, 0
    g, x, y = extended_euclid(b, a % b)
    return g, y, x - (a // b) * y


def inverse(a: int, m: int) -> int:
    g, x, _ = extended_euclid(a % m, m)
    if g != 1:
        raise ValueError(f"{a} has no inverse modulo {m}")
    return x % m


def chinese_remainder(congruences: list[tuple[int, int]]) -> int:
    product = math.prod(m for _, m in congruences)
    return sum(r * (product // m) * inverse(product // m, m) for r, m in congruences) % product


def power(base: int, exponent: int, modulus: int = MODULUS) -> int:
    if not isinstance(exponent, int):
        raise TypeError("the exponent must be an integer")
    if exponent < 0:
        msg = f"the exponent {exponent!r} is negative"
        raise ValueError(msg)
    result = 1
    while exponent > 0:
        if exponent & 1:
            result = result * base % modulus
        base = base * base % modulus
        exponent >>= 1
    return result


def is_prime(n: int) -> bool:
    assert isinstance(n, int) and n >= 0, "n must be a natural number"
    if 1 < n < 4:
        return True
    elif n < 2 or n % 2 == 0 or n % 3 == 0:
        return False
    return all(n % i and n % (i + 2) for i in range(5, isqrt(n) + 1, 6))


def miller_rabin(n: int) -> bool:
    if n in WITNESSES:
        return True
    if n < 2 or any(n % p == 0 for p in WITNESSES):
        return False
    d, s = n - 1, 0
    while not d & 1:
        d //= 2
        s += 1
    for a in WITNESSES:
        x = pow(a, d, n)
        if x in (1, n - 1):
            continue
        for _ in range(s - 1):
            x = x**2 % n
            if x == n - 1:
                break
        else:
            return False
    return True


def sieve(n: int) -> list[int]:
    prime = [True] * (n + 1)
    prime[0] = prime[1] = False
    for p in range(2, isqrt(n) + 1):
        if prime[p]:
            for multiple in range(p * p, n + 1, p):
                prime[multiple] = False
    return [i for i, flag in enumerate(prime) if flag]


def sieve_by_slices(n: int) -> list[int]:
    prime = [False, False] + [True] * (n - 1)
    p = 2
    while p * p <= n:
        if prime[p]:
            prime[p * p :: p] = [False] * len(range(p * p, n + 1, p))
        p += 1
    return [i for i in range(n + 1) if prime[i]]


def linear_sieve(n: int) -> tuple[list[int], list[int]]:
    least = [0 for _ in range(n + 1)]
    primes: list[int] = []
    for i in range(2, n + 1):
        if not least[i]:
            least[i] = i
            primes.append(i)
        for p in primes:
            if p > least[i] or i * p > n:
                break
            least[i * p] = p
    return primes, least


def factorise(n: int) -> list[tuple[int, int]]:
    if type(n) is not int or n < 1:
        raise ValueError("only positive integers have prime factors")
    factors = []
    d = 2
    while d * d <= n:
        count = 0
        while n % d == 0:
            n //= d
            count += 1
        if count:
            factors.append((d, count))
        d += 1 if d == 2 else 2
    if n > 1:
        factors.append((n, 1))
    return factors


def totient(n: int) -> int:
    return sum(1 for k in range(1, n + 1) if gcd(n, k) == 1)


def jacobi(a: int, n: int) -> int:
    a %= n
    sign = 1
    while a != 0:
        while a % 2 == 0:
            a //= 2
            if n % 8 in [3, 5]:
                sign = -sign
        a, n = n, a
        if a % 4 == n % 4 == 3:
            sign *= -1
        a %= n
    return sign if n == 1 else 0


def pollard_rho(n: int, seed: int = 2, *, step: int = 1) -> int:
    def advance(x: int) -> int:
        return (x * x + step) % n

    slow = fast = seed
    while True:
        slow, fast = advance(slow), advance(advance(fast))
        if (divisor := math.gcd(slow - fast, n)) != 1:
            return divisor


def newton_root(n: int) -> int:
    x = 1 << (n.bit_length() + 1) // 2
    while x and (y := (x + n // x) >> 1) < x:
        x = y
    return x


def continued_fraction(p: int, q: int) -> list[int]:
    terms = []
    while q:
        whole, rest = divmod(p, q)
        terms += [whole]
        p, q = q, rest
    return terms


def fibonacci_pair(n: int) -> tuple[int, int]:
    if n == 0:
        return (0, 1)
    a, b = fibonacci_pair(n // 2)
    c, d = a * (2 * b - a), a**2 + b**2
    return (d, c + d) if n % 2 else (c, d)


def counting_formulas(n: int, k: int) -> list[int]:
    return [math.comb(n, k), math.perm(n, k), math.factorial(k), math.lcm(n, k, 6)]


SAMPLES = {
    euclid: [(1071, 462), (-12, 18), (0, 0), (5, -(2**70))],
    extended_euclid: [(240, 46), (-7, 3), (0, 5)],
    inverse: [(3, 11), (-4, 9), (6, 9)],
    chinese_remainder: [([(2, 3), (3, 5), (2, 7)],), ([],)],
    power: [(3, 20), (-2, 5, 7), (2, -1)],
    is_prime: [(0,), (2,), (25,), (97,), (-1,)],
    miller_rabin: [(1,), (7,), (121,), (257,)],
    sieve: [(1,), (30,), (0,)],
    sieve_by_slices: [(1,), (30,)],
    linear_sieve: [(0,), (20,)],
    factorise: [(360,), (1,), (97,), (0,)],
    totient: [(1,), (12,)],
    jacobi: [(19, 45), (-2, 7), (5, 15)],
    pollard_rho: [(91,), (143, 3)],
    newton_root: [(0,), (99,), (10**12,)],
    continued_fraction: [(415, 93), (-7, 3), (1, 0)],
    fibonacci_pair: [(0,), (25,)],
    counting_formulas: [(7, 3), (2, 5), (0, 0), (-1, 1)],
}
