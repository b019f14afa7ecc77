"""The table: a cell for each number that is coprime to 30, and ONE there while it survives.

A turn of the wheel is 30 numbers, or 8 cells. The top cell stands for 1 and deeper cells for
larger numbers: v lies ⌊4v / 15⌋ cells down.
"""

from tapesim.lang import COMMA, ONE, ZERO, Block, Tape, Word, procedure, routine, step
from tapesim.lib import filled, push, repeat

SPOKES = (1, 7, 11, 13, 17, 19, 23, 29)
TURN = len(SPOKES)
HALF_GAPS = (3, 2, 1, 2, 1, 2, 3, 1)
"""Half the distance from each spoke to the next."""


@procedure
def new_table(turns: Word, padding: Word) -> Block:
    """`turns` turns of survivors, and beneath them `padding` turns with none."""
    table = filled(padding << 3, ZERO)
    _add_turns(table, turns)
    return table


@routine
def _add_turns(table: Tape, turns: Tape) -> None:
    step(table.right())
    repeat(turns, _write_turn, table)
    step(table.left())
    push(turns, COMMA)


@routine
def _write_turn(table: Tape) -> None:
    for _ in range(TURN):
        step(table.write(ONE).right())
