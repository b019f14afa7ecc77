"""Karatsuba's multiplication: three products of half the length, in place of four.

With a = a₁B + a₀ and b = b₁B + b₀, the middle term a₁b₀ + a₀b₁ is (a₁ + a₀)(b₁ + b₀) − a₁b₁ − a₀b₀.
That makes O(N^lg 3) steps. Short operands go to the schoolbook, and the longer of two unequal
ones is cut into pieces. What waits for a recursive call lies beneath its operands on the stacks.

Without `carries`, the numbers are polynomials over F₂, where + and − are both exclusive or.
"""

from tapesim import algorithm, problems
from tapesim.lang import COMMA, DIGITS, SPARE, ZERO, Big, Tape, Word, procedure, routine, step
from tapesim.lib import open_scratch, push, repeat, rewind, settle
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.f2.schoolbook import f2_schoolbook
from tapesim_algorithms.multiplication.lengths import any_shorter
from tapesim_algorithms.multiplication.rows import pop_digit
from tapesim_algorithms.multiplication.schoolbook import schoolbook, schoolbook_square
from tapesim_algorithms.multiplication.unbalanced import Multiplier, add_into, by_pieces


@procedure(tally="multiplications")
def karatsuba_square(a: Big) -> Big:
    if any_shorter(cutoffs.KARATSUBA_SQUARE, SPARE, a):
        return schoolbook_square(a)
    length = a.bit_length()
    return square_by_halves(a, length)


@algorithm(
    "karatsuba",
    problem=problems.MULTIPLY,
    source="Karatsuba",
    bound="n^lg(3)",
    memory=lambda n: 8 * n,
)
@procedure(tally="multiplications", square=karatsuba_square)
def karatsuba(a: Big, b: Big) -> Big:
    if any_shorter(cutoffs.KARATSUBA, SPARE, a, b):
        return schoolbook(a, b)
    longer, shorter = a.bit_length(), b.bit_length()
    if longer < shorter:
        return karatsuba(b, a)
    return by_splitting(a, b, longer, shorter, karatsuba)


@procedure
def by_splitting(
    a: Big, b: Big, longer: Word, shorter: Word, multiplier: Multiplier, carries: bool = True
) -> Big:
    """a × b, given their lengths. Pieces of a go to `multiplier`."""
    if longer < 2 * shorter:
        return by_halves(a, b, longer, carries)
    if shorter < (cutoffs.KARATSUBA_PIECES if carries else cutoffs.F2_KARATSUBA_PIECES):
        return (schoolbook if carries else f2_schoolbook)(a, b)
    return by_pieces(a, b, shorter, longer - shorter, multiplier, carries)


@procedure
def product_of_length(a: Big, b: Big, length: Word, carries: bool = True) -> Big:
    """a × b. Knowing roughly how long they are saves measuring them at every level."""
    if length < (cutoffs.HALVING if carries else cutoffs.F2_HALVING) or not b:
        return (schoolbook if carries else f2_schoolbook)(a, b)
    return by_halves(a, b, length, carries)


@procedure
def square_of_length(a: Big, length: Word) -> Big:
    if length < cutoffs.HALVING_SQUARE:
        return schoolbook_square(a)
    return square_by_halves(a, length)


@procedure
def by_halves(a: Big, b: Big, length: Word, carries: bool = True) -> Big:
    half = length >> 1
    # The order of the three products decides how many cells move between tapes.
    a1, a0 = divmod(a, 1 << half)
    a_sum = a1 + a0 if carries else a1 ^ a0
    b1, b0 = divmod(b, 1 << half)
    b_sum = b1 + b0 if carries else b1 ^ b0
    low = product_of_length(a0, b0, half, carries)
    middle = product_of_length(a_sum, b_sum, half, carries)
    high = product_of_length(a1, b1, half, carries)
    if carries:
        recombine(high, middle, low, half)
        return high
    middle = middle ^ high ^ low
    high <<= half
    add_into(high, middle, SPARE, carries=False)
    high <<= half
    add_into(high, low, SPARE, carries=False)
    return high


@procedure
def square_by_halves(a: Big, length: Word) -> Big:
    half = length >> 1
    a1, a0 = divmod(a, 1 << half)
    a_sum = a1 + a0
    low = square_of_length(a0, half)
    high = square_of_length(a1, half)
    middle = square_of_length(a_sum, half)
    recombine(high, middle, low, half)
    return high


@routine
def recombine(high: Tape, middle: Tape, low: Tape, half: Tape) -> None:
    """Replace `high` by high·B² + (middle − high − low)·B + low, with B = 2^half.

    The other three become 0. Takes about 3.6 steps for each digit of the result.
    """
    first, second = 0, 0
    while middle.symbol in DIGITS:
        first, digit = divmod(middle.bit - high.bit + first, 2)
        second, digit = divmod(digit - low.bit + second, 2)
        step(
            middle.write(digit).left(),
            *[part.left() for part in (high, low) if part.reads(*DIGITS)],
        )
    rewind(high, middle, low)

    step(high.right(), middle.right())
    repeat(half, _shift_once_and_twice, middle, high)
    step(high.left(), middle.left())
    push(half, COMMA)

    open_scratch(half)
    first, second = 0, 0
    while (
        high.symbol in DIGITS or middle.symbol in DIGITS or low.symbol in DIGITS or first + second
    ):
        first, digit = divmod(high.bit + middle.bit + first, 2)
        second, digit = divmod(digit + low.bit + second, 2)
        step(half.write(digit).right(), pop_digit(high), pop_digit(middle), pop_digit(low))
    step(high.erase().left())
    settle(half, high)


@routine
def _shift_once_and_twice(once: Tape, twice: Tape) -> None:
    step(once.write(ZERO).right(), twice.write(ZERO).right())
    step(twice.write(ZERO).right())
