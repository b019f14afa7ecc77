"""Factorials and binomials in plain arithmetic, which several papers' claims share."""

import math
from collections.abc import Iterator

from tapesim_algorithms.papers.ram.forms import primes_up_to


def exponent(p: int, n: int) -> int:
    """That of p in n!, as ⌊n/p⌋ + ⌊n/p²⌋ + …."""
    return n // p + exponent(p, n // p) if n >= p else 0


def prime_groups(n: int) -> list[list[int]]:
    """For each bit, from the lowest, the primes whose exponents in n! have it set."""
    exponents = {p: exponent(p, n) for p in primes_up_to(n)}
    bits = range(exponent(2, n).bit_length())
    return [[p for p, power in exponents.items() if power >> bit & 1] for bit in bits]


def central(n: int) -> int:
    return math.comb(n, n // 2)


def central_factors(n: int) -> list[int]:
    """The prime factors of C(n, n/2), each as often as it divides."""
    powers = {
        p: exponent(p, n) - exponent(p, n // 2) - exponent(p, n - n // 2) for p in primes_up_to(n)
    }
    return [p for p, power in powers.items() for _ in range(power)]


def factorial_bits(n: int) -> float:
    return math.lgamma(n + 1) / math.log(2)


def tree_products(factors: list[int] | range) -> Iterator[float]:
    """The bits of each product in multiplying the factors pairwise, the last being the whole."""
    level = list(map(math.log2, factors))
    while len(level) > 1:
        products = [a + b for a, b in zip(level[::2], level[1::2], strict=False)]
        yield from products
        level = products + level[2 * len(products) :]


def differs(name: str, got: object, right: object) -> str | None:
    return None if got == right else f"it gives {name} = {got}, not {right}"
