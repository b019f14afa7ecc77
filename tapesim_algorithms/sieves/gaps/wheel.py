"""The table: a cell for each number that is coprime to 30, and ONE there while it survives.

A turn of the wheel is 30 numbers, or 8 cells. The top cell stands for 1 and deeper cells for
larger numbers: v lies ⌊4v / 15⌋ cells down.
"""

from tapesim.lang import ONE, ZERO, Block, Symbol, Tape, Word, procedure, routine, step
from tapesim.lib import count_down

SPOKES = (1, 7, 11, 13, 17, 19, 23, 29)
TURN = len(SPOKES)
HALF_GAPS = (3, 2, 1, 2, 1, 2, 3, 1)
"""Half the distance from each spoke to the next."""


@procedure
def new_table(turns: Word, padding: Word) -> Block:
    """`turns` turns of survivors, and beneath them `padding` turns with none."""
    table = Block()
    _add_turns(table, padding, ZERO)
    _add_turns(table, turns, ONE)
    return table


@routine
def _add_turns(table: Tape, turns: Tape, symbol: Symbol) -> None:
    step(table.right())
    while count_down(turns):
        for _ in range(TURN):
            step(table.write(symbol).right())
    step(table.left())
