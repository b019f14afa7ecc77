"""The p-sized partitioning algorithm: blocks of p numbers, multiplied out by additions.

Source: Ugur and Thompson, Figures 3 and 4, with p from equation 6b unless it is given as a second
input. It makes p(p + 1) + ⌊n/p⌋ − 1 + (n mod p) multiplications, O(n^(2/3)) in all, but their
operands are long: n log n digits by n^(1/3) log n. With a fast multiplier that makes
O(n^(5/3) log²n log log n) steps. They look quadratic until a block's product passes its cutoffs.

As printed it returns p! when p > n, and never ends at n = 0. Here p is at most n.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim_algorithms.factorials.blocks import multiply_blocks, multiply_last
from tapesim_algorithms.sources import UGUR_THOMPSON


@algorithm(
    "factorial-partition",
    problem=problems.FACTORIAL,
    source=f"{UGUR_THOMPSON}, Figures 3 and 4",
    bound="n^(5/3) * lg(n)^2 * lg(lg(n))",
    sizes="2^6..2^12",
)
@procedure
def factorial_partition(n: Word, p: Word = 0) -> Big:
    if n == 0:
        return 1
    with phase("choosing p"):
        p = min(p, n) if p else best_partition(n)
        blocks, left_over = divmod(n, p)
    table = difference_table(p)
    result = multiply_blocks(table[-1], table, blocks - 1)
    return multiply_last(result, n, left_over)


@procedure
def best_partition(n: Word) -> Word:
    """Equation 6b, ⌊∛(n/2) + ½⌋: the greatest p with (2p − 1)³ ≤ 4n."""
    odd = 3
    while odd**2 * odd <= 4 * n:
        odd += 2
    return odd >> 1


@procedure
def difference_table(p: Word) -> list[Big]:
    """Figure 3: the first p + 1 blocks' products, and then the first difference of each order."""
    with phase("products"):
        products: list[Big] = []
        s = 1
        for _ in range(p + 1):
            t = Big(1)
            for _ in range(p):
                t *= s
                s += 1
            products.append(t)
    with phase("differences"):
        table: list[Big] = []
        while products:
            first, products = first_and_differences(products)
            table.append(first)
        return table[::-1]


@procedure
def first_and_differences(row: list[Big]) -> tuple[Big, list[Big]]:
    differences: list[Big] = []
    later = row.pop()
    while row:
        earlier = row.pop()
        differences.append(later - earlier)
        later = earlier
    return later, differences[::-1]
