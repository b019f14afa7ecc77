"""The prime swing, due to Luschny: m! = (⌊m/2⌋!)² · swing(m), with the twos left to one shift.

The exponent of p in swing(m) is the number of odd values among ⌊m/p⌋, ⌊m/p²⌋, …. One prime table
serves all the levels, and each swing is one product tree: O(M(n log n) + P(n)) steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim.lib import prime_table
from tapesim_algorithms.factorials.prime_powers import keep_up_to
from tapesim_algorithms.multiplication.product_tree import product_tree


@algorithm(
    "factorial-swing",
    problem=problems.FACTORIAL,
    source="Luschny's prime swing",
    bound="M(n * lg(n))",
)
@procedure
def factorial_swing(n: Word) -> Big:
    with phase("prime table"):
        primes = prime_table(n)
    odd = odd_part(n, primes)
    with phase("shifting"):
        return odd << (n - n.bit_count())


@procedure
def odd_part(m: Word, primes: list[Word]) -> Big:
    """m! without its factors of two."""
    if m < 3:
        return 1
    with phase("exponents"):
        keep_up_to(primes, m)
        factors = odd_swing_factors(m, primes)
    with phase("products"):
        swing = product_tree(factors)
    half = odd_part(m >> 1, primes)
    with phase("squarings"):
        half **= 2
    with phase("products"):
        return half * swing


@procedure
def odd_swing_factors(m: Word, primes: list[Word]) -> list[Word]:
    """Each odd prime, as often as it divides swing(m)."""
    factors: list[Word] = []
    for p in reversed(primes):
        if p % 2:
            quotient = m
            while quotient >= p:
                quotient //= p
                if quotient % 2:
                    factors.append(p)
    return factors
