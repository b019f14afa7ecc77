"""Quotient and remainder: by long division for a short divisor, and else by Newton's method.

Newton's iteration x ← x + x(1 − bx) doubles the correct digits of 1/b, so the reciprocal costs
O(M(N)) in all. The quotient then comes in blocks, two or more, each from one product with the
reciprocal and one with b. Every estimate errs low, so no number is ever negative.
"""

from tapesim import algorithm, problems
from tapesim.lang import COMMA, SPARE, Big, Tape, Word, procedure, routine
from tapesim.lib import drop, long_divide, push
from tapesim_algorithms.multiplication import cutoffs

GUARD = 3
"""The reciprocal's digits beyond a block's. With these, a block is at most 2 too small."""


@algorithm("divide", problem=problems.DIVIDE, source="Newton's method", bound="M(n)")
@procedure
def divide(a: Big, b: Big) -> tuple[Big, Big]:
    length = b.bit_length()
    if length < cutoffs.NEWTON:
        return by_long_division(a, b)
    return by_newton(a, b, length)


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
def by_newton(a: Big, b: Big, length: Word) -> tuple[Big, Big]:
    """`length` is that of b."""
    if a < b:
        return 0, a
    digits = a.bit_length() - length + 1
    block = (digits + 1) >> 1
    while block > length:
        block = (block + 1) >> 1
    return by_blocks(a, b, reciprocal(b, length, block + GUARD), length, block, digits)


@procedure
def by_blocks(
    a: Big, b: Big, inverse: Big, length: Word, block: Word, digits: Word
) -> tuple[Big, Big]:
    """a divided by b, where the quotient has at most `digits` digits."""
    if digits > block:
        half = digits >> 1
        high, low = divmod(a, 1 << half)
        upper, rest = by_blocks(high, b, inverse, length, block, digits - half)
        lower, rest = by_blocks((rest << half) + low, b, inverse, length, block, half)
        return (upper << half) + lower, rest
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
