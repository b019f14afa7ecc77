"""Karatsuba's multiplication over F₂: three products of half the length, in place of four.

With a = a₁B + a₀ and b = b₁B + b₀, the middle term is (a₁ + a₀)(b₁ + b₀) + a₁b₁ + a₀b₀. That makes
O(N^lg 3) steps. Short operands go to the schoolbook, and the longer of two unequal ones is cut
into pieces.
"""

from tapesim import algorithm, problems
from tapesim.lang import SPARE, Big, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.f2.schoolbook import f2_schoolbook
from tapesim_algorithms.multiplication.lengths import any_shorter
from tapesim_algorithms.multiplication.unbalanced import Multiplier, add_into, by_pieces


@algorithm(
    "f2-karatsuba",
    problem=problems.F2_MULTIPLY,
    source="Karatsuba",
    bound="n^lg(3)",
    sizes="2^6..2^15",
)
@procedure(tally="multiplications")
def f2_karatsuba(a: Big, b: Big) -> Big:
    if any_shorter(cutoffs.F2_KARATSUBA, SPARE, a, b):
        return f2_schoolbook(a, b)
    longer, shorter = a.bit_length(), b.bit_length()
    if longer < shorter:
        return f2_karatsuba(b, a)
    return by_splitting(a, b, longer, shorter, f2_karatsuba)


@procedure
def by_splitting(a: Big, b: Big, longer: Word, shorter: Word, multiplier: Multiplier) -> Big:
    """a × b, given their lengths. Pieces of a go to `multiplier`."""
    if longer < 2 * shorter:
        return by_halves(a, b, longer)
    if shorter < cutoffs.F2_KARATSUBA_PIECES:
        return f2_schoolbook(a, b)
    return by_pieces(a, b, shorter, longer - shorter, multiplier, carries=False)


@procedure
def product_of_length(a: Big, b: Big, length: Word) -> Big:
    """a × b. Knowing roughly how long they are saves measuring them at every level."""
    if length < cutoffs.F2_HALVING or not b:
        return f2_schoolbook(a, b)
    return by_halves(a, b, length)


@procedure
def by_halves(a: Big, b: Big, length: Word) -> Big:
    half = length >> 1
    a1, a0 = divmod(a, 1 << half)
    a_sum = a1 ^ a0
    b1, b0 = divmod(b, 1 << half)
    b_sum = b1 ^ b0
    low = product_of_length(a0, b0, half)
    middle = product_of_length(a_sum, b_sum, half)
    high = product_of_length(a1, b1, half)
    middle = middle ^ high ^ low
    high <<= half
    add_into(high, middle, SPARE, carries=False)
    high <<= half
    add_into(high, low, SPARE, carries=False)
    return high
