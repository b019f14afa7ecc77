"""n! as 1 × 2 × 3 × … × n.

Source: Borwein's introduction. It makes n − 1 multiplications, of a number of O(n log n) digits
by one of O(log n) digits: O(n² log²n) steps. The running product stays on tape 0.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim_algorithms.sources import BORWEIN


@algorithm(
    "factorial-naive",
    problem=problems.FACTORIAL,
    source=BORWEIN,
    bound="n^2 * lg(n)^2",
    sizes="2^6..2^12",
)
@procedure
def factorial_naive(n: Word) -> Big:
    with phase("products"):
        result = Big(1)
        for k in range(2, n + 1):
            result *= k
        return result
