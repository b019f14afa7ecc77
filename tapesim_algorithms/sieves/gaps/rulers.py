"""Strikes out the multiples of small primes with rulers, three primes a sweep.

In the table, the multiples of p repeat every 8p cells, and the second half of that pattern
mirrors the first. So p's ruler is the first 4p cells, with ONE at each multiple, and a head that
bounces between its ends reads the whole pattern. The ends are never multiples: the cell of 1 is
a HASH, on top, and the other end is a COMMA.
"""

from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    ONE,
    SEMICOLON,
    SPARE,
    ZERO,
    Block,
    Symbol,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import count_down, drop, push, repeat, rewind
from tapesim_algorithms.sieves.gaps.marks import MARKED, digit_under
from tapesim_algorithms.sieves.gaps.wheel import SPOKES, TURN


@procedure
def strike_six(table: Block, primes: list[Word], turns: Word) -> None:
    """Pop six primes, and strike out all their multiples in one trip down the table and up."""
    for index in range(6):
        p = primes.pop() if primes else 7
        # By symmetry, going up from the table's end is going down from minus that many turns.
        _note(table, p - turns % p if index > 2 else 0)
        _note(table, p >> 1)
    _there_and_back(table, SPARE, SPARE, SPARE)


@routine
def _note(table: Tape, number: Tape) -> None:
    """Put a number on top of the table, since the rulers need all the other tapes."""
    while number.symbol != COMMA:
        step(number.left())
    step(table.right())
    while number.symbol != BLANK:
        step(number.right(), table.write(number.symbol).right())
    step(number.left(), table.left())


@routine
def _there_and_back(table: Tape, a: Tape, b: Tape, c: Tape) -> None:
    _lay_rulers(table, a, b, c, True)
    _lay_rulers(table, a, b, c, False)
    _sweep(table, -1, SEMICOLON, a, b, c)
    step(table.right())
    _sweep(table, +1, BLANK, a, b, c)
    step(table.left())


@routine
def _lay_rulers(notes: Tape, a: Tape, b: Tape, c: Tape, shifted: bool) -> None:
    for ruler, scratch in ((a, b), (b, c), (c, a)):
        _lay_ruler(ruler, notes, scratch)
        if shifted:
            _mark_start(ruler, notes)
        drop(notes)


@routine
def _lay_ruler(ruler: Tape, half_p: Tape, unary: Tape) -> None:
    """Push p's ruler and drop ⌊p / 2⌋, in about 9p steps.

    It goes through the odd numbers from 15p down to 1, while a head goes to and fro on ⌊p / 2⌋ + 1
    cells of `unary`. That takes p steps a round, and the head is on top at each multiple.
    """
    step(unary.right(), ruler.right())
    step(unary.write(COMMA))
    repeat(half_p, _add_bar, unary)
    step(unary.write(HASH).left())
    step(unary.left(), ruler.write(COMMA).right())
    residue, heading = 11, -1
    while not (residue == 1 and heading == -1 and unary.symbol == COMMA):
        is_multiple = unary.symbol == HASH
        move, heading = (-1, -1) if is_multiple else _bounce(unary, heading)
        step(unary.move(move), ruler.write(is_multiple).right() if residue in SPOKES else None)
        residue = (residue - 2) % 30
    step(ruler.write(HASH))
    rewind(unary)
    drop(unary)


@routine
def _add_bar(unary: Tape) -> None:
    step(unary.write(COMMA if unary.symbol == COMMA else BAR).right())


def _bounce(ruler: Tape, heading: int) -> tuple[int, int]:
    """The head's move and its next heading. It rests once at each end, as in a mirror."""
    if ruler.reads(HASH if heading > 0 else COMMA):
        return 0, -heading
    return heading, heading


@routine
def _mark_start(ruler: Tape, turns: Tape) -> None:
    """Mark where the head is after so many turns, and push a digit that tells its heading."""
    heading = -1
    while count_down(turns):
        for _ in range(TURN):
            move, heading = _bounce(ruler, heading)
            step(ruler.move(move))
    if ruler.symbol in DIGITS:
        step(ruler.write(MARKED[ruler.bit]))
        rewind(ruler)
        push(ruler, heading > 0)


@routine
def _find_start(ruler: Tape) -> int:
    if ruler.symbol == HASH:
        return -1
    heading = +1 if ruler.bit else -1
    step(ruler.erase().left())
    while ruler.symbol not in MARKED:
        step(ruler.left())
    step(ruler.write(digit_under(ruler)))
    return heading


@routine
def _sweep(table: Tape, direction: int, end: Symbol, a: Tape, b: Tape, c: Tape) -> None:
    """Go along the table to `end`, at one step a cell, and then drop the three top rulers."""
    heading_a = _find_start(a)
    heading_b = _find_start(b)
    heading_c = _find_start(c)
    while table.symbol != end:
        move_a, heading_a = _bounce(a, heading_a)
        move_b, heading_b = _bounce(b, heading_b)
        move_c, heading_c = _bounce(c, heading_c)
        struck = a.symbol == ONE or b.symbol == ONE or c.symbol == ONE
        step(
            table.write(ZERO).move(direction) if struck else table.move(direction),
            a.move(move_a),
            b.move(move_b),
            c.move(move_c),
        )
    rewind(a, b, c)
    while not (a.symbol == COMMA and b.symbol == COMMA and c.symbol == COMMA):
        step(*[ruler.erase().left() for ruler in (a, b, c) if ruler.symbol != COMMA])
    step(a.erase().left(), b.erase().left(), c.erase().left())
