"""A prime table by trial division. Try: tapesim run examples/trial_division.py:primes 100"""

from tapesim import algorithm, problems
from tapesim.lang import Word, procedure


@algorithm("trial-division", problem=problems.PRIMES, bound="n^1.5 * lg(n)", sizes="2^6..2^13")
@procedure
def primes(n: Word) -> list[Word]:
    return [k for k in range(2, n + 1) if is_prime(k)]


@procedure
def is_prime(k: Word) -> bool:
    divisor = 2
    while divisor**2 <= k:
        if k % divisor == 0:
            return False
        divisor += 1
    return True
