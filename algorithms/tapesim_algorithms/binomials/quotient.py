"""C(n, k) as n! / (k! (n − k)!).

Source: Farach-Colton and Tsai, §5.1. The three factorials come from one prime table by nested
squares. They have O(n log n) digits where the answer has O(n), so it takes O(M(n log n) + P(n))
steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim.lib import prime_table
from tapesim_algorithms.factorials.schonhage import factorial_from_primes
from tapesim_algorithms.multiplication.divide import divide
from tapesim_algorithms.sources import FCT


@algorithm(
    "binomial-quotient",
    problem=problems.BINOMIAL,
    source=f"{FCT}, §5.1",
    bound="M(n * lg(n))",
    memory=lambda n: 3 * n * n.bit_length(),
)
@procedure
def binomial_quotient(n: Word, k: Word) -> Big:
    if k > n:
        return 0
    with phase("prime table"):
        primes = prime_table(n)
    numerator = factorial_from_primes(n, primes)
    chosen = factorial_from_primes(k, primes)
    others = factorial_from_primes(n - k, primes)
    with phase("products"):
        denominator = chosen * others
    with phase("division"):
        quotient, _ = divide(numerator, denominator)
        return quotient
