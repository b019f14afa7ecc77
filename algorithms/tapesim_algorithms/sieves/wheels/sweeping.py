"""Strikes out the multiples of small primes, with up to three rulers a sweep."""

from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    HASH,
    SEMICOLON,
    SPARE,
    ZERO,
    Action,
    Block,
    Symbol,
    Tape,
    Word,
    procedure,
    routine,
    step,
)
from tapesim.lib import drop, push, return_heads, rewind
from tapesim_algorithms.sieves.wheels.rulers import (
    bounce,
    draw_ruler,
    find_start,
    mark_start,
    take_ruler,
)
from tapesim_algorithms.sieves.wheels.wheel import Wheel


@procedure
def sweep_with_rulers(
    table: Block, primes: list[Word], turns: Word, pair_limit: Word, wheel: Wheel, rulers: int
) -> None:
    """Pop primes, and strike out their multiples with `rulers` rulers down and as many back up.

    Primes below `pair_limit` go two to a ruler. The rulers will need all the other tapes, so
    what they are made from waits on top of the table.
    """
    for index in range(2 * rulers):
        if not primes:
            push(table, COMMA, HASH, COMMA)  # no turns, and a ruler that strikes nothing
            continue
        p = primes.pop()
        q = primes.pop() if p < pair_limit and primes else 0
        start = 0
        if index >= rulers:
            # By symmetry, going up from the table's end is going down from minus that many turns.
            period = p * q if q else p
            start = period - turns % period
        _put_number(table, start)
        _put_ruler(table, p, wheel)
        if q:
            _put_ruler(table, q, wheel)
            push(table, BAR)
    _down_and_up(table, SPARE, SPARE, SPARE, wheel, rulers)


@procedure
def _put_ruler(stock: Block, p: Word, wheel: Wheel) -> None:
    draw_ruler(stock, p >> 1, SPARE, wheel)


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
def _down_and_up(table: Tape, a: Tape, b: Tape, c: Tape, wheel: Wheel, rulers: int) -> None:
    for going_up in (True, False):
        for ruler, x, y in ((a, b, c), (b, c, a), (c, a, b))[:rulers]:
            take_ruler(table, ruler, x, y)
            if going_up:
                mark_start(ruler, table, wheel)
            drop(table)
    _sweep(table, -1, SEMICOLON, (a, b, c)[:rulers])
    step(table.right())
    _sweep(table, +1, BLANK, (a, b, c)[:rulers])
    step(table.left())


@routine
def _sweep(table: Tape, direction: int, end: Symbol, rulers: tuple[Tape, ...]) -> None:
    """Go along the table to `end`, at one step a cell, and then drop the rulers."""
    headings: tuple[int, ...] = ()
    for ruler in rulers:
        heading = find_start(ruler)
        headings = (*headings, heading)
    while table.symbol != end:
        moves, headings = _bounce_all(rulers, headings)
        if any(ruler.bit for ruler in rulers):
            step(table.write(ZERO).move(direction), *moves)
        else:
            step(table.move(direction), *moves)
    rewind(*rulers)
    return_heads(COMMA, emptied=rulers)
    step(*[ruler.erase().left() for ruler in rulers])


def _bounce_all(
    rulers: tuple[Tape, ...], headings: tuple[int, ...]
) -> tuple[tuple[Action, ...], tuple[int, ...]]:
    moves, headings = zip(*map(bounce, rulers, headings), strict=True)
    return tuple(map(Tape.move, rulers, moves)), headings
