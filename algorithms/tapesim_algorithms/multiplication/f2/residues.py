"""Polynomials over F₄ = {0, 1, ω, 1 + ω}, as numbers and as residues mod x^m − ω.

A coefficient c₀ + c₁ω takes two digits: in a number, that of x^i has the digits 2i and 2i + 1.
A residue is a comma and then all its 2m digits, lowest first. Residues lie in a Block.
"""

from tapesim.lang import (
    COMMA,
    DIGITS,
    SPARE,
    ZERO,
    Big,
    Block,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import open_scratch, push, repeat, settle
from tapesim_algorithms.multiplication.rows import pop_digit

Coefficient = tuple[int, int]
"""c₀ and c₁."""


def times_omega(coefficient: Coefficient, power: int = 1) -> Coefficient:
    c0, c1 = coefficient
    for _ in range(power % 3):
        c0, c1 = c1, c0 ^ c1
    return c0, c1


@procedure
def over_f4(a: Big, m: Word) -> Big:
    """A polynomial of up to 2m digits over F₂, with ω in place of x^m."""
    high, low = divmod(a, 1 << m)
    zero = Big(0)
    interleave_sums(zero, low, high, SPARE)
    return zero


@procedure
def over_f2(x: Big, m: Word) -> Big:
    """The other way: reduce mod x^m − ω, and put x^m in place of ω."""
    residue = Block()
    append_reduced(residue, x, 2 * m)
    pop_residue(residue, x)
    high = Big(0)
    deal_digits(x, high, SPARE, SPARE)
    return (high << m) ^ x


@routine
def interleave_sums(common: Tape, x0: Tape, x1: Tape, scratch: Tape) -> None:
    """Replace `common` by (common + x₀) + ω(common + x₁), for three polynomials over F₂."""
    open_scratch(scratch)
    while common.symbol in DIGITS or x0.symbol in DIGITS or x1.symbol in DIGITS:
        step(scratch.write(common.bit ^ x0.bit).right(), pop_digit(x0))
        step(scratch.write(common.bit ^ x1.bit).right(), pop_digit(x1), pop_digit(common))
    step(common.erase().left())
    settle(scratch, common)


@routine
def deal_digits(x: Tape, x1: Tape, even: Tape, odd: Tape) -> None:
    """For x = x₀ + ωx₁ and x1 = 0, leave x₀ and x₁, which are polynomials over F₂."""
    open_scratch(even)
    open_scratch(odd)
    while x.symbol in DIGITS:
        step(even.write(x.bit).right(), x.erase().left())
        step(odd.write(x.bit).right(), pop_digit(x))
    step(x.erase().left(), x1.erase().left())
    settle(even, x)
    settle(odd, x1)


@routine
def _move_digit(number: Tape, residues: Tape) -> None:
    step(residues.write(number.bit).right(), pop_digit(number))


@routine
def _write_zero(residues: Tape) -> None:
    step(residues.write(ZERO).right())


@routine
def _begin_residue(residues: Tape, number: Tape, digits: Tape) -> None:
    """Take the lowest digits off a number, and leave the head of `residues` just past them."""
    open_scratch(residues)
    repeat(digits, _move_digit, number, residues)
    push(digits, COMMA)


@routine
def append_piece(residues: Tape, number: Tape, digits: Tape, zeros: Tape) -> None:
    """Take the lowest digits off a number, and append them as a residue. Takes 1.5 steps a cell."""
    _begin_residue(residues, number, digits)
    repeat(zeros, _write_zero, residues)
    push(zeros, COMMA)
    step(residues.left())


@routine
def append_reduced(residues: Tape, number: Tape, digits: Tape) -> None:
    """Empty a number of up to twice `digits`, and append its low half plus ω times its high half.

    Takes 3.5 steps a cell.
    """
    _begin_residue(residues, number, digits)
    while residues.symbol != COMMA:
        step(residues.left())
    c0 = number.bit
    step(residues.right(), pop_digit(number))
    while residues.symbol in DIGITS:
        d0, d1 = times_omega((c0, number.bit))
        step(residues.write(residues.bit ^ d0).right(), pop_digit(number))
        c0 = number.bit
        step(residues.write(residues.bit ^ d1).right(), pop_digit(number))
    step(residues.left())


@routine
def pop_residue(residues: Tape, number: Tape) -> None:
    """Take the top residue off, and put it in a number that was 0. Takes one step a cell."""
    step(number.right())
    while residues.symbol == ZERO:
        step(residues.erase().left())
    while residues.symbol in DIGITS:
        step(residues.erase().left(), number.write(residues.bit).right())
    step(residues.erase().left(), number.left())
