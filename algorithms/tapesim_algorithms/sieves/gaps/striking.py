"""Strikes two merged runs from the table in one sweep.

Their pages are single turns of the wheel, so an entry's three digits say which of eight cells.
"""

from tapesim.lang import BAR, HASH, ZERO, Symbol, Tape, routine, step
from tapesim_algorithms.sieves.gaps.code import TWO_BARS, pop_bar
from tapesim_algorithms.sieves.wheels.cells import digit_under
from tapesim_algorithms.sieves.wheels.wheel import Wheel

TURN = Wheel.OF_30.turn

RunOnTape = tuple[Tape, tuple[int, int, int]]
"""A run's tape, and what an entry's digits are worth, in the order in which they come."""


@routine
def strike_runs(
    table: Tape, direction: int, end: Symbol, first: RunOnTape, second: RunOnTape
) -> None:
    """Pop both runs on the way to `end`. Takes a step a cell, and up to three more an entry."""
    passed = 0  # cells of this turn
    while passed or table.symbol != end:
        pending = tuple(run for run in (first, second) if not run[0].reads(BAR, TWO_BARS, HASH))
        if pending:
            target, passed = _read_entry(table, direction, *pending[0], passed)
            while passed != target:
                towards = 1 if passed < target else -1
                passed += towards
                step(table.move(direction * towards))
            passed += 1
            step(table.write(ZERO).move(direction))
        else:
            bars = pop_bar(first[0]), pop_bar(second[0])
            step(table.move(direction) if passed < TURN else None, *bars)
            for _ in range(TURN - 1 - passed):
                step(table.move(direction))
            passed = 0
    for _ in range(2):  # each run's HASH, and the SEMICOLON beneath it
        step(first[0].erase().left(), second[0].erase().left())


@routine
def _read_entry(
    table: Tape, direction: int, run: Tape, weights: tuple[int, int, int], passed: int
) -> tuple[int, int]:
    """Meanwhile the table's head goes as far as the digits so far allow."""
    target = 0
    for weight in weights:
        target += weight * digit_under(run)
        moves = passed < target
        passed += moves
        step(run.erase().left(), table.move(direction * moves))
    return target, passed
