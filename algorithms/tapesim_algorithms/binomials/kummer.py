"""C(n, k) from its prime factors, by Kummer's theorem.

Source: Farach-Colton and Tsai, §6.1. The prime p divides C(n, k) once for each carry in adding k
and n − k in base p. Their Theorem 6.2 claims O(M(n)) for multiplying the factors pairwise, but that
has log n levels, so with a nearly linear M it takes O(M(n) log n + P(n)) steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim.lib import prime_table
from tapesim_algorithms.multiplication.product_tree import product_tree
from tapesim_algorithms.sources import FCT


@algorithm(
    "binomial-kummer",
    problem=problems.BINOMIAL,
    source=f"{FCT}, §6.1",
    bound="M(n) * lg(n)",
    memory=lambda n: 2 * n,
)
@procedure
def binomial_kummer(n: Word, k: Word) -> Big:
    if k > n:
        return 0
    with phase("prime table"):
        primes = prime_table(n)
    return binomial_from_primes(n, k, primes)


@procedure
def binomial_from_primes(n: Word, k: Word, primes: list[Word]) -> Big:
    with phase("exponents"):
        factors: list[Word] = []
        for p in reversed(primes):
            for _ in range(carries(k, n - k, p)):
                factors.append(p)
    with phase("products"):
        return product_tree(factors)


@procedure
def carries(a: Word, b: Word, base: Word) -> Word:
    """How many carries there are in adding a and b in this base."""
    count, carry = 0, False
    while a or b:
        a, a_digit = divmod(a, base)
        b, b_digit = divmod(b, base)
        carry = a_digit + b_digit + carry >= base
        count += carry
    return count
