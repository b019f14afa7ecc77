"""Lists the values of a form row by row, as runs that are ready to merge.

All three forms are written as a u² + b u v + c v², for odd u and v ≥ 1:

    x² + 4y²    x = u, y = v         (a, b, c) = (1, 0, 4)
    x² + 3y²    x = 2v, y = u        (a, b, c) = (3, 0, 4)
    3x² − y²    x = u + v, y = v     (a, b, c) = (3, 6, 2)

So values ascend along the row of each u, and the hyperbola needs no case of its own.

Every value is a mod 4, so an item leaves out those two digits. It also has a constant added, which
makes the last value up to n all ones. A row then ends when its item overflows, and n needs no tape.
"""

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    ONE,
    Block,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import drop, isqrt, rewind

CLASS_DIGITS = 2


@procedure
def first_value(a: Word, b: Word, c: Word, u: Word) -> Word:
    return (a * u + b) * u + c


@procedure
def first_empty_row(n: Word, a: Word, b: Word, c: Word) -> Word:
    """The least odd u with no value up to n."""
    u = max(isqrt(n // a), 1) - 1 | 1
    while first_value(a, b, c, u) <= n:
        u += 2
    return u


@procedure
def list_values(
    wheel: Block, end: Word, n: Word, a: Word, b: Word, c: Word
) -> tuple[Block, Block, Word]:
    """Two Blocks of runs, with a run for each row before `end`, and what n becomes as an item.

    That number has its class digits. The wheel says which points to list, and is emptied.
    """
    last = n - a >> CLASS_DIGITS
    longest_stride = isqrt(n) + 2
    overflow = 1 << (last | longest_stride).bit_length()
    added = overflow - 1 - last
    left, right = _list_rows(
        wheel,
        c,
        2 * a,
        b >> 1,
        end,
        a * (end + 1) + (b >> 1),
        (1 << longest_stride.bit_length()) + (b * end + 3 * c >> CLASS_DIGITS),
        overflow + added + (first_value(a, b, c, end) >> CLASS_DIGITS),
    )
    return left, right, n - a + (added << CLASS_DIGITS)


@procedure
def _list_rows(
    wheel: Block,
    c: Word,
    gap_growth: Word,
    stride_growth: Word,
    u: Word,
    gap: Word,
    stride: Word,
    term: Word,
) -> tuple[Block, Block]:
    """`term` is the item at (u, 1), `gap` its difference to row u + 2, and `stride` that to v = 2.

    The leading one of `term` and of `stride` is no digit, but marks the width.
    """
    left, right = Block(), Block()
    while u > 1:  # last come the long rows, which then skip levels
        u -= 2
        gap -= gap_growth
        term -= gap
        if c == 4:
            if u & 2:
                _list_row(left, wheel, term, stride, 2)
            else:
                _list_row(right, wheel, term, stride, 2)
        else:
            stride -= stride_growth
            if u & 2:
                _list_row(left, wheel, term, stride, 1)
            else:
                _list_row(right, wheel, term, stride, 1)
    return left, right


@routine
def _list_row(runs: Tape, wheel: Tape, term: Tape, stride: Tape, growth: int) -> None:
    """Add a run, going round the wheel's top row, and drop that row. `growth` is 2c / 4.

    A listed item of w digits takes 2w steps, left to add and right to copy; any other takes w.
    """
    _open_field(term)
    _open_field(stride)
    step(runs.right())
    fits = True
    while fits:
        if wheel.symbol == HASH:
            rewind(wheel)
        if wheel.symbol == ONE:
            _copy_term(runs, term, stride)
        while term.symbol != BLANK or stride.symbol != BLANK:
            step(*[tape.right() for tape in (term, stride) if tape.symbol != BLANK])
        step(wheel.left(), term.left(), stride.left())
        fits = _advance(term, stride, growth)
    step(runs.write(HASH))
    rewind(wheel, term, stride)
    drop(wheel, HASH)
    drop(term)
    drop(stride)


@routine
def _open_field(number: Tape) -> None:
    """Make the leading one a comma, and stop on it. What follows keeps its width from then on."""
    while number.symbol != COMMA:
        step(number.left())
    step(number.right())
    step(number.write(COMMA))


@routine
def _copy_term(runs: Tape, term: Tape, stride: Tape) -> None:
    """From anywhere in the term to the blank after it. Meanwhile the stride's head goes home."""
    while term.symbol != COMMA and stride.symbol != BLANK:
        step(term.left(), stride.right())
    while term.symbol != COMMA:
        step(term.left())
    while term.symbol != BLANK:
        step(term.right(), runs.write(term.symbol).right())


@routine
def _advance(term: Tape, stride: Tape, growth: int) -> bool:
    """term += stride and stride += growth, from the last digits. False if the term overflows."""
    carry = 0
    while stride.symbol in DIGITS:
        carry, digit = divmod(term.bit + stride.bit + carry, 2)
        growth, grown = divmod(stride.bit + growth, 2)
        step(term.write(digit).left(), stride.write(grown).left())
    while carry and term.symbol in DIGITS:
        carry = term.bit
        step(term.write(1 - carry).left())
    return not carry
