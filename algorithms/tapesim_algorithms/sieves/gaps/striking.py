"""Strikes merged runs from the table. Their pages are turns, so an entry names a spoke."""

from tapesim.lang import BAR, BLANK, COMMA, HASH, SEMICOLON, ZERO, Symbol, Tape, routine, step
from tapesim.lib import drop
from tapesim_algorithms.sieves.wheels.cells import digit_under
from tapesim_algorithms.sieves.wheels.wheel import Wheel

TURN = Wheel.OF_30.turn


@routine
def strike_runs(table: Tape, runs: Tape) -> None:
    """Pop a reversed run on the way down, if there is one, and an unreversed one on the way up."""
    if runs.symbol != HASH:
        _sweep(table, -1, runs)
        drop(runs)
    _go_to(table, -1, SEMICOLON)
    step(runs.erase().left())
    step(runs.erase().left(), table.right())
    _sweep(table, +1, runs)
    _go_to(table, +1, BLANK)
    step(runs.erase().left(), table.left())


@routine
def _go_to(table: Tape, direction: int, end: Symbol) -> None:
    while table.symbol != end:
        step(table.move(direction))


@routine
def _sweep(table: Tape, direction: int, run: Tape) -> None:
    """One step for each cell, and three at most for each entry.

    Going up, it meets an entry's digits last first, and counts the cells from the turn's far end.
    """
    passed = 0  # cells of this turn
    while run.symbol not in (HASH, COMMA):
        if run.symbol == BAR:
            step(run.erase().left(), table.move(direction) if passed < TURN else None)
            for _ in range(TURN - 1 - passed):
                step(table.move(direction))
            passed = 0
            continue
        target = 0
        for weight in (4, 2, 1) if direction < 0 else (1, 2, 4):
            target += weight * (digit_under(run) ^ (direction > 0))
            moves = passed < target
            passed += moves
            step(run.erase().left(), table.move(direction * moves))
        while passed < target:
            passed += 1
            step(table.move(direction))
        passed = target + 1
        step(table.write(ZERO).move(direction))
