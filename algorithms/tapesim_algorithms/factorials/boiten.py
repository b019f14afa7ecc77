"""Boiten's split: multiply odd numbers only, and put the twos back with one shift.

Source: Ugur and Thompson, §1. n! is 2^(n − popcount n) times the product, over all j, of the odd
numbers up to n >> j. Each of those products extends the one before, so there are ⌊(n − 1)/2⌋
multiplications by a word and one long one for each digit of n: O(n² log²n) steps.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim_algorithms.sources import UGUR_THOMPSON


@algorithm(
    "factorial-boiten",
    problem=problems.FACTORIAL,
    source=f"{UGUR_THOMPSON}, §1",
    bound="n^2 * lg(n)^2",
    sizes="2^6..2^12",
)
@procedure
def factorial_boiten(n: Word) -> Big:
    with phase("products"):
        result, odd_product = Big(1), Big(1)
        odd = 3
        for j in reversed(range(n.bit_length())):
            last = n >> j
            while odd <= last:
                odd_product *= odd
                odd += 2
            result *= odd_product
    with phase("shifting"):
        return result << (n - n.bit_count())
