"""A long number times a much shorter one: cut the long one into pieces, and use Horner's rule."""

from collections.abc import Callable

from tapesim.lang import BLANK, DIGITS, Big, Tape, Word, procedure, routine, step
from tapesim.lib import rewind
from tapesim_algorithms.multiplication.rows import pop_digit

Multiplier = Callable[[Big, Big], Big]


@procedure
def by_pieces(a: Big, b: Big, width: Word, multiplier: Multiplier) -> Big:
    """a × b, for b > 0. Each piece of `width` digits costs a product and O(width) more steps."""
    a, piece = divmod(a, 1 << width)
    if not a:
        return multiplier(piece, b)
    total = by_pieces(a, b, width, multiplier) << width
    add_shorter(total, multiplier(piece, b))
    return total


@routine
def add_shorter(total: Tape, addend: Tape) -> None:
    """Add a number that is no longer than the total. The head goes only as far as the carry."""
    carry = 0
    while total.symbol in DIGITS and (addend.symbol in DIGITS or carry):
        carry, digit = divmod(total.bit + addend.bit + carry, 2)
        step(total.write(digit).left(), pop_digit(addend))
    if carry:
        # There is no room for a leading 1, so every digit moves along.
        step(total.right())
        while total.symbol != BLANK:
            digit, carry = carry, total.bit
            step(total.write(digit).right())
        step(total.write(carry))
    else:
        rewind(total)
