"""Borwein's four steps: group the primes by the bits of their exponents, and square each group.

Source: Borwein, Proposition 2. It takes O(M(n log n) log log n + P(n)) steps. The paper prices its
sieve with random access, which a tape lacks; here P(n) is the sieve that the machine is built with.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim.lib import prime_table
from tapesim_algorithms.factorials.prime_powers import factorise_factorial, split_lowest_bit
from tapesim_algorithms.multiplication.product_tree import product_tree
from tapesim_algorithms.sources import BORWEIN


@algorithm(
    "factorial-borwein",
    problem=problems.FACTORIAL,
    source=f"{BORWEIN}, steps 1 to 4",
    bound="M(n * lg(n)) * lg(lg(n))",
)
@procedure
def factorial_borwein(n: Word) -> Big:
    with phase("prime table"):  # Step 1
        primes = prime_table(n)
    with phase("exponents"):  # Step 2
        factorisation = factorise_factorial(n, primes)
    alphas: list[Big] = []  # Step 3
    i = 0
    while factorisation:
        with phase("exponents"):
            group, factorisation = split_lowest_bit(factorisation)
        if group:
            with phase("products"):
                alpha = product_tree(group)
            with phase("squarings"):
                for _ in range(i):
                    alpha **= 2
                alphas.append(alpha)
        i += 1
    with phase("products"):  # Step 4
        return product_tree(alphas)
