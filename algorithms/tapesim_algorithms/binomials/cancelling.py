"""C(n, k) with the factors 2 and 3 cancelled first, and no prime table.

Source: Farach-Colton and Tsai, §5.1. Let Q(n) be the product of the numbers up to n that are
coprime to 6. For n a multiple of 24,

    C(n, n/2) = Q(n) / (Q(n/2) Q(n/4)²) · C(n/4, n/8) · C(n/3, n/6) / C(n/12, n/24),

where the paper omits the square. This machine takes any n and k, by the same identity with every
quotient rounded down. The Qs have O(n log n) digits and come from binary splitting, and the three
smaller binomials together are 2/3 of the size: O(M(n log n) log n) steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim_algorithms.multiplication.divide import divide
from tapesim_algorithms.sources import FCT


@algorithm(
    "binomial-cancelling",
    problem=problems.BINOMIAL,
    source=f"{FCT}, §5.1",
    bound="M(n * lg(n)) * lg(n)",
)
@procedure
def binomial_cancelling(n: Word, k: Word) -> Big:
    if k > n:
        return 0
    return factorial_ratio(n, max(k, n - k), min(k, n - k))


@procedure
def factorial_ratio(n: Word, k: Word, j: Word) -> Big:
    """n! / (k! j!), where k ≥ j, and k + j is n or, after rounding down, n − 1."""
    if j == 0:
        return n if n > k else 1
    quarter = factorial_ratio(n >> 2, k >> 2, j >> 2)
    third = factorial_ratio(n // 3, k // 3, j // 3)
    twelfth = factorial_ratio(n // 12, k // 12, j // 12)
    with phase("products"):
        # The Qs are Q(n) Q(n/2) / (Q(k) Q(j) Q(k/2) Q(j/2)), of which two pairs cancel to ranges.
        above = coprime_product(k, n) * coprime_product(max(j, k >> 1), n >> 1)
        below = coprime_product(0, j >> 1) ** 2 * coprime_product(j >> 1, min(j, k >> 1))
        # Where the quotients do not add up, a 2 or a 3 is left uncancelled.
        extra = (1 + 2 * excess(n, k, j, 3)) << excess(n, k, j, 2) + excess(n, k, j, 4)
        above *= quarter * third * extra
        extra = (1 + 2 * excess(n, k, j, 12)) << excess(n, k, j, 6) + excess(n, k, j, 12)
        below *= twelfth * extra
    with phase("division"):
        quotient, _ = divide(above, below)
        return quotient


@procedure
def excess(n: Word, k: Word, j: Word, d: Word) -> Word:
    """How many more multiples of d there are in n! than in k! j!. That is 0 or 1."""
    return n // d - k // d - j // d


@procedure
def coprime_product(low: Word, high: Word) -> Big:
    """Q(high) / Q(low)."""
    first, end = count_coprime(low), count_coprime(high)
    if first == end:
        return 1
    return split_product(first, end - 1)


@procedure
def count_coprime(n: Word) -> Word:
    return (n + 5) // 6 + (n + 1) // 6


@procedure
def split_product(first: Word, last: Word) -> Big:
    """The product of the items `first` to `last` of 1, 5, 7, 11, 13, …, counted from 0."""
    if first == last:
        return (first << 1) + first + 1 | 1
    middle = (first + last) >> 1
    return split_product(first, middle) * split_product(middle + 1, last)
