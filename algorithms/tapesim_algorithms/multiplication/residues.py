"""Polynomials with coefficients mod 2^m + 1, and the ways between them and numbers.

A polynomial is a Block of residues, the constant term first. A residue is m digits, lowest first,
and then a marked digit that is still to be added to them. So every value from 0 to 2^m has a form,
and the carry that falls off the top of a sum can wait for the next pass.
"""

from collections.abc import Callable

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    MARKED_ONE,
    MARKED_ZERO,
    SEMICOLON,
    ZERO,
    Tape,
    routine,
    step,
)
from tapesim.lib import drop, increment, open_scratch, push, repeat, settle
from tapesim_algorithms.multiplication.rotation import pass_cell
from tapesim_algorithms.multiplication.rows import pop_digit, total_bit

MARKS = (MARKED_ZERO, MARKED_ONE)


def pending(polynomial: Tape) -> int:
    """The value of the marked digit under the head."""
    return int(polynomial.reads(MARKED_ONE))


@routine
def _move_digit(number: Tape, polynomial: Tape) -> None:
    step(polynomial.write(number.bit).right(), pop_digit(number))


@routine
def _write_zero(polynomial: Tape) -> None:
    step(polynomial.write(ZERO).right())


@routine
def _times(count: Tape, action: Callable[..., object], *tapes: Tape) -> None:
    """`repeat`, for a count that is a procedure's argument and so must leave an entry."""
    repeat(count, action, *tapes)
    push(count, COMMA)


@routine
def _lay_ruler(ruler: Tape, length: Tape) -> None:
    """Leave `length` + 1 blanks past the top of `ruler`, put a HASH, and come back."""
    step(ruler.right())
    step(ruler.right())
    _times(length, pass_cell, ruler)
    step(ruler.write(HASH).left())
    while ruler.symbol == BLANK:
        step(ruler.left())


@routine
def append_piece(polynomial: Tape, number: Tape, digits: Tape, zeros: Tape) -> None:
    """Take the lowest digits off a number, and append them as a residue. Takes 1.5m steps."""
    step(polynomial.right())
    _times(digits, _move_digit, number, polynomial)
    _times(zeros, _write_zero, polynomial)
    step(polynomial.write(MARKED_ZERO))


@routine
def append_reduced(polynomial: Tape, number: Tape, m: Tape) -> None:
    """Append the residue of a number up to 2^2m: its low half minus its high. Takes 3.5m steps."""
    step(polynomial.right())
    _times(m, _move_digit, number, polynomial)
    step(polynomial.left())
    while polynomial.symbol in DIGITS:
        step(polynomial.left())
    step(polynomial.right())
    borrow = 0
    while polynomial.symbol in DIGITS:
        borrow, digit = divmod(polynomial.bit - number.bit + borrow, 2)
        step(polynomial.write(digit).right(), pop_digit(number))
    # A borrow is worth −2^m = 1. So is the digit that only 2^2m has left.
    step(polynomial.write(MARKS[-borrow | number.bit]), pop_digit(number))


@routine
def pop_residue(polynomial: Tape, number: Tape) -> None:
    """Take the top residue off, and put it in a number that was 0. Takes m steps."""
    extra = pending(polynomial)
    step(polynomial.erase().left(), number.right())
    while polynomial.symbol == ZERO:
        step(polynomial.erase().left())
    while polynomial.symbol in DIGITS:
        step(polynomial.erase().left(), number.write(polynomial.bit).right())
    step(number.left())
    if extra:
        increment(number)


@routine
def pass_down(polynomial: Tape, held: int, signed: bool) -> int:
    """Walk down over one residue, leave `held` in place of its mark, and give that mark.

    So each mark gets to the low end of its residue, where the way up takes it as a carry. With
    `signed`, a top digit of 1 clears the mark: that is the value less 2^m + 1, in two's complement.
    """
    mark = pending(polynomial)
    step(polynomial.write(MARKS[held]).left())
    mark = 0 if signed and polynomial.bit else mark
    while polynomial.symbol in DIGITS:
        step(polynomial.left())
    return mark


@routine
def add_overlapping(polynomial: Tape, number: Tape, overlap: Tape, ruler: Tape) -> bool:
    """Set `number` to the sum of the coefficients, each of which overlaps the next.

    The coefficients are signed, and each negative one has the mark 1, as after a rotation. The sum
    is in two's complement: the result says whether it is negative. Takes 2.5m steps a residue.
    """
    push(ruler, COMMA)
    _lay_ruler(ruler, overlap)
    total = overlap
    open_scratch(total)
    carry, sign = 0, 0
    while polynomial.symbol != SEMICOLON:
        carry = pass_down(polynomial, carry, True)
    step(polynomial.right())
    while polynomial.symbol != BLANK:
        step(ruler.right())
        step(ruler.right())
        while ruler.symbol != HASH:
            carry = _add_digit(total, sign, polynomial, carry, ruler)
        while polynomial.symbol in DIGITS:
            carry = _add_digit(total, sign, polynomial, carry, None)
        carry = pending(polynomial)
        step(polynomial.right(), total.left(), ruler.left())
        sign = total.bit
        while ruler.symbol == BLANK:
            step(total.left(), ruler.left())
        step(total.right())
        step(total.right())
    step(polynomial.left(), ruler.right())
    step(number.erase().left(), ruler.right())
    while ruler.symbol != HASH:
        step(total.right(), ruler.right())
    drop(ruler)
    settle(total, number)
    return bool(sign)


@routine
def _add_digit(total: Tape, sign: int, polynomial: Tape, carry: int, ruler: Tape | None) -> int:
    carry, digit = divmod(total_bit(total, sign) + polynomial.bit + carry, 2)
    step(total.write(digit).right(), polynomial.right(), ruler.right() if ruler else None)
    return carry
