"""n! by binary splitting: multiply the product of the lower half by that of the upper half.

Source: Borwein, Proposition 1. The same n − 1 multiplications as the naive product, but of
balanced operands, on log n levels: O(M(n log n) log n) steps. A finished half waits on its tape,
beneath the work on the other.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim_algorithms.sources import BORWEIN


@algorithm(
    "factorial-split",
    problem=problems.FACTORIAL,
    source=f"{BORWEIN}, Proposition 1",
    bound="M(n * lg(n)) * lg(n)",
)
@procedure
def factorial_split(n: Word) -> Big:
    if n == 0:
        return 1
    with phase("products"):
        return range_product(1, n)


@procedure
def range_product(low: Word, high: Word) -> Big:
    if low == high:
        return low
    middle = (low + high) >> 1
    return range_product(low, middle) * range_product(middle + 1, high)
