"""Schönhage's nested squares: n! = π₁ (π₂ (π₃ (…)²)²)².

Source: Farach-Colton and Tsai, equation 8. πⱼ is the product of the primes whose exponents have
their j-th bit set. Multiplying before squaring saves Borwein's factor of log log n:
O(M(n log n) + P(n)) steps. Each πⱼ waits on its tape while the inner ones are worked out.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim.lib import prime_table
from tapesim_algorithms.factorials.prime_powers import factorise_factorial, split_lowest_bit
from tapesim_algorithms.multiplication.product_tree import product_tree
from tapesim_algorithms.sources import FCT


@algorithm(
    "factorial-schonhage",
    problem=problems.FACTORIAL,
    source=f"{FCT}, equation 8",
    bound="M(n * lg(n))",
)
@procedure
def factorial_schonhage(n: Word) -> Big:
    with phase("prime table"):
        primes = prime_table(n)
    return factorial_from_primes(n, primes)


@procedure
def factorial_from_primes(n: Word, primes: list[Word]) -> Big:
    with phase("exponents"):
        factorisation = factorise_factorial(n, primes)
    return nested_squares(factorisation)


@procedure
def nested_squares(factorisation: list[Word]) -> Big:
    with phase("exponents"):
        group, halved = split_lowest_bit(factorisation)
    with phase("products"):
        pi = product_tree(group)
    if not halved:
        return pi
    inner = nested_squares(halved)
    with phase("squarings"):
        inner **= 2
    with phase("products"):
        return inner * pi
