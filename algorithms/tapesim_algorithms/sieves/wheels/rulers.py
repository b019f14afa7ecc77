"""Rulers, which show where in the table the multiples of a few small primes lie.

The multiples of p repeat every p turns, and the second half of that pattern mirrors the first. So
p's ruler is the first half, with ONE at each multiple, and a head that bounces between its ends
reads the whole pattern. With the wheel of 30 that is 4p cells. With the wheel of 2 the middle of
the pattern is a multiple, so the ruler is all p cells.

The ends are never multiples: the cell of 1 is a HASH, and the other end is a COMMA. In use, the
HASH is on top.
"""

from tapesim.lang import BAR, COMMA, DIGITS, HASH, Tape, routine, step
from tapesim.lib import append_cells, count_down, drop, push, rewind
from tapesim_algorithms.sieves.wheels.cells import MARKED, digit_under
from tapesim_algorithms.sieves.wheels.wheel import Wheel


def bounce(ruler: Tape, heading: int) -> tuple[int, int]:
    """The head's move and its next heading. It rests once at each end, as in a mirror."""
    if ruler.reads(HASH if heading > 0 else COMMA):
        return 0, -heading
    return heading, heading


@routine
def draw_ruler(stock: Tape, half_p: Tape, unary: Tape, wheel: Wheel) -> None:
    """Push p's ruler, upside down, in at most about 9p steps. `half_p` is ⌊p / 2⌋.

    It goes through the ruler's odd numbers, while a head goes to and fro on ⌊p / 2⌋ + 1 cells
    of `unary`. That takes p steps a round, and the head is at the bottom for each multiple.
    """
    push(unary, COMMA)
    append_cells(unary, half_p, BAR)
    step(stock.right())
    step(unary.write(HASH).left(), stock.write(HASH).right())
    residue, heading = 3 % wheel.modulus, -1
    while not (heading < 0 and _ruler_ends(unary, residue, wheel)):
        is_multiple = heading < 0 and unary.symbol == COMMA
        move, heading = (+1, +1) if is_multiple else bounce(unary, heading)
        cell = stock.write(is_multiple).right() if residue in wheel.spokes else None
        step(unary.move(move), cell)
        residue = (residue + 2) % wheel.modulus
    step(stock.left())
    step(stock.write(COMMA))
    rewind(unary)
    drop(unary)


def _ruler_ends(unary: Tape, residue: int, wheel: Wheel) -> bool:
    """Whether the number has passed 2p for the wheel of 2, or reached 3p or 15p for the others."""
    if wheel is Wheel.OF_2:
        return unary.reads(HASH)
    return unary.reads(COMMA) and 2 * residue == wheel.modulus


@routine
def take_ruler(stock: Tape, ruler: Tape, x: Tape, y: Tape) -> None:
    """Move a ruler out of stock. Those with a BAR between them become one, by way of x and y."""
    _turn_over(stock, ruler)
    while stock.symbol == BAR:
        step(stock.erase().left())
        _turn_over(ruler, y)
        _turn_over(y, x)
        _turn_over(stock, y)
        _combine(x, y, ruler)


@routine
def _turn_over(source: Tape, target: Tape) -> None:
    step(target.right())
    step(source.erase().left(), target.write(HASH if source.symbol == HASH else COMMA).right())
    while source.symbol in DIGITS:
        step(source.erase().left(), target.write(source.bit).right())
    step(source.erase().left(), target.write(HASH if source.symbol == HASH else COMMA))


@routine
def _combine(x: Tape, y: Tape, both: Tape) -> None:
    """Replace the rulers of p and q by one of 4pq cells, from 15pq down to 1."""
    for ruler in (x, y):
        while ruler.symbol != COMMA:
            step(ruler.left())
    step(both.right())
    step(x.right(), y.right(), both.write(COMMA).right())
    heading_x = heading_y = +1
    while not (x.symbol == HASH and y.symbol == HASH):
        move_x, heading_x = bounce(x, heading_x)
        move_y, heading_y = bounce(y, heading_y)
        step(x.move(move_x), y.move(move_y), both.write(x.bit or y.bit).right())
    step(both.write(HASH))
    drop(x)
    drop(y)


@routine
def mark_start(ruler: Tape, turns: Tape, wheel: Wheel) -> None:
    """Mark where the head is after so many turns, and push a digit that tells its heading.

    A ruler that is to start from the top stays as it is. The other end needs no mark.
    """
    heading = -1
    while count_down(turns):
        for _ in range(wheel.turn):
            move, heading = bounce(ruler, heading)
            step(ruler.move(move))
    if ruler.symbol in DIGITS:
        step(ruler.write(MARKED[ruler.bit]))
    if ruler.symbol != HASH:
        rewind(ruler)
        push(ruler, heading > 0)


@routine
def find_start(ruler: Tape) -> int:
    """Go to the mark, if there is one, and remove it. Returns the heading."""
    if ruler.symbol == HASH:
        return -1
    heading = +1 if ruler.bit else -1
    step(ruler.erase().left())
    while ruler.symbol not in (*MARKED, COMMA):
        step(ruler.left())
    if ruler.symbol in MARKED:
        step(ruler.write(digit_under(ruler)))
    return heading
