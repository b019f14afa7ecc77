"""Quotient and remainder: long division if divisor or quotient is short, or else Newton's method.

Newton's iteration x ← x + x(1 − bx) doubles the correct digits of 1/b, so the reciprocal costs
O(M(N)) in all. The quotient then comes in blocks, none longer than b, each from one product with
the reciprocal and one with b. So the steps are linear in the longer of divisor and quotient, if the
other stays the same. Every estimate errs low, so no number is ever negative.
"""

from tapesim import algorithm, problems
from tapesim.lang import COMMA, DIGITS, SPARE, Big, Tape, Word, procedure, routine, step
from tapesim.lib import drop, long_divide, push, rewind
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.lengths import ends_within
from tapesim_algorithms.multiplication.unbalanced import add_into

GUARD = 3
"""The reciprocal's digits beyond a block's. With these, a block is at most 2 too small."""


@algorithm("divide", problem=problems.DIVIDE, source="Newton's method", bound="M(n)")
@procedure
def divide(a: Big, b: Big) -> tuple[Big, Big]:
    quotient = Big(0)
    if _divide_if_short(a, b, quotient, SPARE):
        return quotient, a
    length = b.bit_length()
    digits = a.bit_length() - length + 1
    if length * digits < cutoffs.NEWTON_AREA:
        return by_long_division(a, b)
    return by_newton(a, b, length, digits)


@routine
def _divide_if_short(a: Tape, b: Tape, quotient: Tape, scratch: Tape) -> bool:
    """Do as `_divide_in_place` if b or the quotient is short, and say whether it was.

    Finding that out takes two steps for each digit of the shorter operand.
    """
    is_short = ends_within(cutoffs.NEWTON, a, b)
    while a.symbol in DIGITS and b.symbol in DIGITS:
        step(a.left(), b.left())
    if b.symbol in DIGITS:  # so b is the larger, and a is the remainder already
        rewind(a, b)
        drop(b)
        push(b, COMMA)
        return True
    if not is_short:
        is_short = ends_within(cutoffs.NEWTON_QUOTIENT, a)
    rewind(a, b)
    if is_short:
        _divide_in_place(a, b, quotient, scratch)
    return is_short


@procedure
def by_long_division(a: Big, b: Big) -> tuple[Big, Big]:
    """`divmod` would not do here, since on Bigs it calls `divide`."""
    quotient = Big(0)
    _divide_in_place(a, b, quotient, SPARE)
    return quotient, a


@routine
def _divide_in_place(a: Tape, b: Tape, quotient: Tape, scratch: Tape) -> None:
    """Replace `quotient` by a // b, a by a % b, and b by 0."""
    drop(quotient)
    long_divide(a, b, quotient, scratch)
    push(b, COMMA)


@procedure
def by_newton(a: Big, b: Big, length: Word, digits: Word) -> tuple[Big, Big]:
    """`length` is that of b, and the quotient has at most `digits` digits."""
    block = digits
    if 2 * block > length:  # a second block then costs less than the reciprocal's second half
        block = (block + 1) >> 1
    while block > length:
        block = (block + 1) >> 1
    return by_blocks(a, reciprocal(b, length, block + GUARD), b, length, block, digits)


@procedure
def by_blocks(
    a: Big, inverse: Big, b: Big, length: Word, block: Word, digits: Word
) -> tuple[Big, Big]:
    """Long division, with a block of the quotient in place of a digit."""
    if digits <= block:
        return one_block(a, inverse, b, length, block)
    a, low = divmod(a, 1 << block)
    quotient, rest = by_blocks(a, inverse, b, length, block, digits - block)
    quotient <<= block
    lower, rest = one_block((rest << block) + low, inverse, b, length, block)
    add_into(quotient, lower, SPARE)
    return quotient, rest


@procedure
def one_block(a: Big, inverse: Big, b: Big, length: Word, block: Word) -> tuple[Big, Big]:
    """The order of the parameters decides how many cells move between tapes."""
    quotient = (a >> (length - 1)) * inverse >> (block + (GUARD + 1))
    rest = a - b * quotient
    while rest >= b:
        rest -= b
        quotient += 1
    return quotient, rest


@procedure
def reciprocal(b: Big, length: Word, digits: Word) -> Big:
    """2^(length + digits) / b, too small by less than 7. `length` is that of b.

    Only the top digits of b are used. That adds up to 4, which the last term takes back.
    """
    top = (b << digits) >> length
    if digits < cutoffs.RECIPROCAL:
        quotient, _ = by_long_division(Big(1) << 2 * digits, top)
        return quotient - 4
    return newton_step(top, digits) - 4


@procedure
def newton_step(b: Big, length: Word) -> Big:
    """4^length / b, too small by less than 3. `length` is that of b, and above 8."""
    half = (length >> 1) + 4
    x = reciprocal(b, length, half)
    error = (Big(1) << (length + half)) - b * x
    return (x << (length - half)) + (x * (error >> (half - 1)) >> (half + 1))
