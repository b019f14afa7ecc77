"""Fibonacci numbers by doubling. Try: tapesim run examples/fibonacci.py:fibonacci 1000"""

from tapesim import Problem, algorithm
from tapesim.lang import Big, Word, procedure


def by_addition(n: int) -> int:
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


@algorithm("fibonacci", problem=Problem("fibonacci", oracle=by_addition), bound="M(n)")
@procedure
def fibonacci(n: Word) -> Big:
    this, _ = neighbours(n)
    return this


@procedure
def neighbours(n: Word) -> tuple[Big, Big]:
    """F(n) and F(n + 1)."""
    if n == 0:
        return 0, 1
    a, b = neighbours(n >> 1)
    even, odd = a * (2 * b - a), a**2 + b**2
    if n % 2:
        return odd, even + odd
    return even, odd
