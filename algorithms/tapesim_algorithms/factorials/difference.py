"""Linear difference: blocks of four numbers, whose products come from a table of differences.

Source: Ugur and Thompson, §1. It is partitioning with p = 4 and the first differences set in
advance, so it makes ⌊n/4⌋ + (n mod 4) multiplications, each by O(log n) digits: O(n² log²n) steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim_algorithms.factorials.blocks import multiply_blocks, multiply_last
from tapesim_algorithms.sources import UGUR_THOMPSON


@algorithm(
    "factorial-difference",
    problem=problems.FACTORIAL,
    source=f"{UGUR_THOMPSON}, §1",
    bound="n^2 * lg(n)^2",
    sizes="2^6..2^12",
)
@procedure
def factorial_difference(n: Word) -> Big:
    if n < 4:
        return multiply_last(1, n, n)
    with phase("differences"):
        # Of (4i + 1)(4i + 2)(4i + 3)(4i + 4) at i = 0, from the fourth difference down.
        table: list[Big] = [6144, 13056, 8544, 1656, 24]
    with phase("products"):
        result = Big(1) * table[-1]
    result = multiply_blocks(result, table, n // 4 - 1)
    return multiply_last(result, n, n % 4)
