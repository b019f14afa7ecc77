"""The product of a list, taken pairwise as in a merge sort.

Source: Borwein, Proposition 1. For k numbers of w digits the tree has lg k levels, each of at most
M(kw) steps. It is walked depth first, so a partial product waits on a stack and joins no list.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, procedure
from tapesim_algorithms.sources import BORWEIN


@algorithm(
    "product-tree",
    problem=problems.PRODUCT,
    source=f"{BORWEIN}, Proposition 1",
    bound="M(n * lg(n)) * lg(n)",
)
@procedure
def product_tree(numbers: list[Big]) -> Big:
    if not numbers:
        return 1
    factors = numbers[::-1]  # this also takes them off tape 0, where the products arrive
    return product_of_next(factors, len(factors))


@procedure
def product_of_next(factors: list[Big], count: Word) -> Big:
    """Take `count` factors off the list, and multiply them."""
    if count == 1:
        return factors.pop()
    return product_of_next(factors, count >> 1) * product_of_next(factors, (count + 1) >> 1)
