"""The table: a cell for each number that the wheel keeps, and ONE there while it survives.

The top cell stands for 1, and deeper cells for larger numbers. With the wheel of 30, the number v
lies ⌊4v / 15⌋ cells down.
"""

from tapesim.lang import COMMA, ONE, Tape, routine, step
from tapesim.lib import push, repeat
from tapesim_algorithms.sieves.wheels.wheel import Wheel


@routine
def append_turns(table: Tape, turns: Tape, wheel: Wheel) -> None:
    """Put so many turns of survivors on top. `turns` becomes 0."""
    step(table.right())
    repeat(turns, _write_turn, table, wheel)
    step(table.left())
    push(turns, COMMA)


@routine
def _write_turn(table: Tape, wheel: Wheel) -> None:
    for _ in range(wheel.turn):
        step(table.write(ONE).right())
