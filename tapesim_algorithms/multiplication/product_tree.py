"""The product of a list, taken pairwise as in a merge sort.

Source: Borwein, Proposition 1. For k numbers of w digits there are lg k levels, each of at most
M(kw) steps. A level empties the list from its top into a second one, on another tape.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, procedure
from tapesim_algorithms.sources import BORWEIN


@algorithm("product-tree", problem=problems.PRODUCT, source=f"{BORWEIN}, Proposition 1")
@procedure
def product_tree(numbers: list[Big]) -> Big:
    if not numbers:
        return 1
    while True:
        last = numbers.pop()
        if not numbers:
            return last
        products: list[Big] = [last * numbers.pop()]
        while numbers:
            last = numbers.pop()
            if numbers:
                last *= numbers.pop()
            products.append(last)
        numbers = products
