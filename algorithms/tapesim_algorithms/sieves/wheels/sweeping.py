"""Strikes out the multiples of small primes, with up to three rulers a sweep."""

from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    HASH,
    ONE,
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
        put_number(table, start)
        _put_ruler(table, p, wheel)
        if q:
            push(table, BAR)
            _put_ruler(table, q, wheel)
    _down_and_up(table, SPARE, SPARE, SPARE, wheel, rulers)


@procedure
def append_sieved(table: Block, primes: list[Word], turns: Word, wheel: Wheel) -> None:
    """Put so many turns on top, in which the first few primes are popped and struck out already.

    Three rulers take primes while they stay far shorter than the table. They also tell where the
    table ends, for which the product of all those primes must be at least `turns`.
    """
    for _ in range(3):
        _put_long_ruler(table, primes, turns, primes[-1], wheel)
    _write_upward(table, SPARE, SPARE, SPARE, wheel)


@procedure
def _put_long_ruler(
    table: Block, primes: list[Word], turns: Word, period: Word, wheel: Wheel
) -> None:
    """`period` is the product of the ruler's primes, as far as the top one of the list."""
    p = primes.pop()
    longer = period * primes[-1]
    if longer <= turns >> 3:
        _put_long_ruler(table, primes, turns, longer, wheel)
        push(table, BAR)
    else:
        put_number(table, period - turns % period)
    _put_ruler(table, p, wheel)


@procedure
def _put_ruler(stock: Block, p: Word, wheel: Wheel) -> None:
    draw_ruler(stock, p >> 1, SPARE, wheel)


@routine
def put_number(stock: Tape, number: Tape) -> None:
    """Put a copy of the number on top of a Block."""
    while number.symbol != COMMA:
        step(number.left())
    step(stock.right())
    step(number.right(), stock.write(COMMA).right())
    while number.symbol != BLANK:
        step(number.right(), stock.write(number.bit).right())
    step(number.left(), stock.left())


@routine
def _down_and_up(table: Tape, a: Tape, b: Tape, c: Tape, wheel: Wheel, rulers: int) -> None:
    _take_rulers(table, a, b, c, rulers, wheel)
    _take_rulers(table, a, b, c, rulers, None)
    _sweep(table, -1, SEMICOLON, (a, b, c)[:rulers])
    step(table.right())
    _sweep(table, +1, BLANK, (a, b, c)[:rulers])
    step(table.left())


@routine
def _take_rulers(stock: Tape, a: Tape, b: Tape, c: Tape, count: int, upward: Wheel | None) -> None:
    for ruler, x, y in ((a, b, c), (b, c, a), (c, a, b))[:count]:
        take_ruler(stock, ruler, x, y)
        if upward:
            mark_start(ruler, stock, upward)
        drop(stock)


@routine
def _sweep(table: Tape, direction: int, end: Symbol, rulers: tuple[Tape, ...]) -> None:
    """Go along the table to `end`, at one step a cell, and then drop the rulers."""
    headings = _find_starts(rulers)
    while table.symbol != end:
        moves, headings = _bounce_all(rulers, headings)
        if any(ruler.bit for ruler in rulers):
            step(table.write(ZERO).move(direction), *moves)
        else:
            step(table.move(direction), *moves)
    rewind(*rulers)
    _drop_rulers(rulers)


@routine
def _write_upward(table: Tape, a: Tape, b: Tape, c: Tape, wheel: Wheel) -> None:
    """Only at the cell of 1 do all three heads arrive at the tops of their rulers together."""
    _take_rulers(table, a, b, c, 3, wheel)
    headings = _find_starts((a, b, c))
    step(table.right())
    while not (headings[0] > 0 and a.symbol == b.symbol == c.symbol == HASH):
        moves, headings = _bounce_all((a, b, c), headings)
        step(table.write(not (a.bit or b.bit or c.bit)).right(), *moves)
    step(table.write(ONE))
    _drop_rulers((a, b, c))


@routine
def _find_starts(rulers: tuple[Tape, ...]) -> tuple[int, ...]:
    headings: tuple[int, ...] = ()
    for ruler in rulers:
        heading = find_start(ruler)
        headings = (*headings, heading)
    return headings


@routine
def _drop_rulers(rulers: tuple[Tape, ...]) -> None:
    return_heads(COMMA, emptied=rulers)
    step(*[ruler.erase().left() for ruler in rulers])


def _bounce_all(
    rulers: tuple[Tape, ...], headings: tuple[int, ...]
) -> tuple[tuple[Action, ...], tuple[int, ...]]:
    moves, headings = zip(*map(bounce, rulers, headings), strict=True)
    return tuple(map(Tape.move, rulers, moves)), headings
