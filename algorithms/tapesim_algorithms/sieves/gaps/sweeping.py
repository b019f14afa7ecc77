"""Strikes out the multiples of small primes, with three rulers a sweep."""

from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    HASH,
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
from tapesim.lib import drop, push, return_heads, rewind
from tapesim_algorithms.sieves.gaps.rulers import (
    bounce,
    draw_ruler,
    find_start,
    mark_start,
    take_ruler,
)


@procedure
def sweep_with_rulers(table: Block, primes: list[Word], turns: Word, pair_limit: Word) -> None:
    """Pop primes for six rulers, and strike out their multiples on one trip down and up.

    Primes below `pair_limit` go two to a ruler. The rulers will need all the other tapes, so
    what they are made from waits on top of the table.
    """
    for index in range(6):
        if not primes:
            push(table, COMMA, HASH, COMMA)  # no turns, and a ruler that strikes nothing
            continue
        p = primes.pop()
        q = primes.pop() if p < pair_limit and primes else 0
        start = 0
        if index >= 3:
            # By symmetry, going up from the table's end is going down from minus that many turns.
            period = p * q if q else p
            start = period - turns % period
        _put_number(table, start)
        _put_ruler(table, p)
        if q:
            _put_ruler(table, q)
            push(table, BAR)
    _down_and_up(table, SPARE, SPARE, SPARE)


@procedure
def _put_ruler(stock: Block, p: Word) -> None:
    draw_ruler(stock, p >> 1, SPARE)


@routine
def _put_number(stock: Tape, number: Tape) -> None:
    while number.symbol != COMMA:
        step(number.left())
    step(stock.right())
    step(number.right(), stock.write(COMMA).right())
    while number.symbol != BLANK:
        step(number.right(), stock.write(number.bit).right())
    step(number.left(), stock.left())


@routine
def _down_and_up(table: Tape, a: Tape, b: Tape, c: Tape) -> None:
    for going_up in (True, False):
        for ruler, x, y in ((a, b, c), (b, c, a), (c, a, b)):
            take_ruler(table, ruler, x, y)
            if going_up:
                mark_start(ruler, table)
            drop(table)
    _sweep(table, -1, SEMICOLON, a, b, c)
    step(table.right())
    _sweep(table, +1, BLANK, a, b, c)
    step(table.left())


@routine
def _sweep(table: Tape, direction: int, end: Symbol, a: Tape, b: Tape, c: Tape) -> None:
    """Go along the table to `end`, at one step a cell, and then drop the three top rulers."""
    heading_a = find_start(a)
    heading_b = find_start(b)
    heading_c = find_start(c)
    while table.symbol != end:
        move_a, heading_a = bounce(a, heading_a)
        move_b, heading_b = bounce(b, heading_b)
        move_c, heading_c = bounce(c, heading_c)
        step(
            table.write(ZERO).move(direction) if a.bit or b.bit or c.bit else table.move(direction),
            a.move(move_a),
            b.move(move_b),
            c.move(move_c),
        )
    rewind(a, b, c)
    return_heads(COMMA, emptied=(a, b, c))
    step(a.erase().left(), b.erase().left(), c.erase().left())
