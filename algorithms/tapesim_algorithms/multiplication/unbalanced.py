"""A long number times a much shorter one: cut the long one into pieces, and use Horner's rule."""

from collections.abc import Callable

from tapesim.lang import COMMA, DIGITS, SPARE, ZERO, Big, Tape, Word, procedure, routine, step
from tapesim.lib import open_scratch
from tapesim_algorithms.multiplication.rows import pop_digit

Multiplier = Callable[[Big, Big], Big]
"""Each puts its longer operand first by itself, as calling a procedure for that costs steps."""
Squarer = Callable[[Big], Big]


@procedure
def by_pieces(
    a: Big, b: Big, width: Word, surplus: Word, multiplier: Multiplier, carries: bool = True
) -> Big:
    """a × b, for b > 0. Pieces of `width` digits are cut off a until `surplus` digits have gone.

    Each piece, and what is left of a, costs a product and O(width + length of b) more steps.
    Without `carries`, the numbers are polynomials over F₂.
    """
    if not surplus:
        return multiplier(a, b)
    a, piece = divmod(a, 1 << width)
    total = by_pieces(a, b, width, surplus - min(surplus, width), multiplier, carries) << width
    add_into(total, multiplier(piece, b), SPARE, carries)
    return total


@routine
def add_into(total: Tape, addend: Tape, scratch: Tape, carries: bool = True) -> None:
    """total += addend, or ^= without `carries`, and the addend becomes 0.

    Unlike the operators, it goes along a long total only as far as the addend and its carry.
    """
    open_scratch(scratch)
    carry = 0
    while addend.symbol in DIGITS or carry:
        carry, digit = divmod(total.bit + addend.bit + carry, 2)
        carry *= carries
        step(scratch.write(digit).right(), pop_digit(total), pop_digit(addend))
    is_whole = total.symbol == COMMA
    step(scratch.left(), total.right())
    while is_whole and scratch.symbol == ZERO:
        step(scratch.erase().left())
    while scratch.symbol in DIGITS:
        step(scratch.erase().left(), total.write(scratch.bit).right())
    step(scratch.erase().left(), total.left())
