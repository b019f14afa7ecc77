"""The lattice points of a form, and the runs of its values.

All three forms are written as a u² + b u v + c v², for odd u and v ≥ 1:

    x² + 4y²    x = u, y = v         (a, b, c) = (1, 0, 4)
    x² + 3y²    x = 2v, y = u        (a, b, c) = (3, 0, 4)
    3x² − y²    x = u + v, y = v     (a, b, c) = (3, 6, 2)

So values ascend along every row, and the hyperbola needs no case of its own. They are all a mod 4,
and a list leaves out those two digits.

A Block of points has a row for each u, the largest on top. A row is a HASH and a cell for each v,
with v = 1 on top. The cell holds ONE if the point is to be listed.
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
from tapesim.lib import append_cells, drop, isqrt, push, rewind

CLASS_DIGITS = 2


@procedure
def value(a: Word, b: Word, c: Word, u: Word, v: Word) -> Word:
    return (a * u + b * v) * u + c * v * v


@procedure
def lattice_points(n: Word, a: Word, b: Word, c: Word, end: Word) -> tuple[Block, Word]:
    """The points with values up to n and u below `end`, and the u that would follow the top row."""
    points = Block()
    u = 1
    v = isqrt(n // c)
    while u < end:
        while v and value(a, b, c, u, v) > n:
            v -= 1
        if not v:
            break
        push(points, HASH)
        append_cells(points, v, ONE)
        u += 2
    return points, u


@procedure
def list_values(points: Block, u: Word, n: Word, a: Word, b: Word, c: Word) -> tuple[Block, Block]:
    """Empty `points`, whose rows end before u, into two Blocks of runs with a run for each row."""
    left, right = Block(), Block()
    term_flag = 1 << (max(n, 1) - 1 >> CLASS_DIGITS).bit_length()
    stride_flag = 1 << isqrt(n).bit_length()
    while u > 1:  # last come the long rows, which then skip levels
        u -= 2
        term = term_flag + (value(a, b, c, u, 1) >> CLASS_DIGITS)
        stride = stride_flag + (b * u + 3 * c >> CLASS_DIGITS)
        if u & 2:
            append_row(left, points, term, stride, c)
        else:
            append_row(right, points, term, stride, c)
    return left, right


@procedure
def append_row(runs: Block, points: Block, term: Word, stride: Word, c: Word) -> None:
    """Turn the top row into a run. The leading one of `term` and of `stride` marks its width."""
    # The second difference along a row is 2c, less the class digits.
    if c == 4:
        _list_row(runs, points, term, stride, 2)
    else:
        _list_row(runs, points, term, stride, 1)


@routine
def _list_row(runs: Tape, points: Tape, term: Tape, stride: Tape, growth: int) -> None:
    """A listed value of w digits takes 2w steps, left to add and right to copy; any other, w."""
    _open_field(term)
    _open_field(stride)
    step(runs.right())
    while points.symbol != HASH:
        if points.symbol == ONE:
            _copy_term(runs, term, stride)
        while term.symbol != BLANK or stride.symbol != BLANK:
            step(*[tape.right() for tape in (term, stride) if tape.symbol != BLANK])
        step(points.erase().left(), term.left(), stride.left())
        _advance(term, stride, growth)
    step(points.erase().left(), runs.write(HASH))
    rewind(term, stride)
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
def _advance(term: Tape, stride: Tape, growth: int) -> None:
    """term += stride and stride += growth, from the last digits until the carry dies."""
    carry = 0
    while term.symbol in DIGITS and stride.symbol in DIGITS:
        carry, digit = divmod(term.bit + stride.bit + carry, 2)
        growth, grown = divmod(stride.bit + growth, 2)
        step(term.write(digit).left(), stride.write(grown).left())
    while carry and term.symbol in DIGITS:
        carry = term.bit
        step(term.write(1 - carry).left())
