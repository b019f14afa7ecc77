"""Adds up the steps that the table of costs promises for a run, before any pass has had its say.

A machine should take at most a constant times this sum, apart from the logarithms of its indices.
What it takes beyond that is the compiler's own work, and is marked as such.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from tapesim.lang.boundary.interface import Interface
from tapesim.lang.driver.pipeline import Choose, compile_to
from tapesim.lang.driver.ram import Interpreter
from tapesim.lang.ir.flow import liveness
from tapesim.lang.ir.instructions import Branch, Instruction, Literal, Module, Op, RoutineOp, Var
from tapesim.lang.ir.operation import cells
from tapesim.lang.passes.cursors.streams import MOST_CURSORS, is_indexed
from tapesim.lang.programs import Procedure


class _Accountant(Interpreter):
    def __init__(self, module: Module, budget: int | None) -> None:
        super().__init__(module, budget)
        self.promised = 0
        self._amending = {
            line
            for function in module
            for line, live in zip(function.code, liveness(function.code)[1], strict=True)
            if isinstance(line, Op) and line.operation.amends
            if isinstance(first := line.operands[0], Var)
            if first.name not in live or first in line.targets
        }
        self._cursors: dict[int, tuple[object, dict[Instruction, int]]] = {}
        """By a list's id: the list, which keeps the id taken, and where each line last used it."""

    def operation(self, line: Op, given: list[Any]) -> Sequence[Any]:
        self.promised += line.operation.tape(*given)
        if line in self._amending:
            self.promised -= cells(given[0]) - 1
        elif isinstance(line, Literal):
            self.promised += cells(line.items)
        elif is_indexed(line):
            self.promised += self._way_to(line, *given[:2])
        return super().operation(line, given)

    def _way_to(self, line: Op, items: list[Any], index: int) -> int:
        """A list has a cursor at its end, and one for each of the last few lines that used it."""
        cursors = self._cursors.setdefault(id(items), (items, {}))[1]
        place = min(max(index + len(items) * (index < 0), 0), len(items))
        places = [len(items), *list(cursors.values())[-MOST_CURSORS:]]
        nearest = min(places, key=lambda each: abs(each - place))
        cursors.pop(line, None)
        cursors[line] = place
        return cells(items[min(place, nearest) : max(place, nearest)], index)

    def holds(self, line: Branch, given: list[Any]) -> bool:
        self.promised += min(map(cells, given)) if given[1:] else 1
        return super().holds(line, given)

    def routine(
        self, line: RoutineOp, given: list[Any], variables: dict[str, Any]
    ) -> Sequence[Any]:
        before = self.operations
        results = super().routine(line, given, variables)
        self.promised += 1 + self.operations - before
        return results


def promised_steps(
    program: Procedure,
    choose: Choose,
    interface: Interface,
    values: Sequence[Any],
    budget: int | None = None,
) -> int:
    """With the input and the answer. Raises ProgramFault, or LimitError past `budget`."""
    accountant = _Accountant(compile_to("borrows", program, cache(choose), interface), budget)
    leaves = interface.leaves_of(values)
    reading = cells(*leaves)
    writing = cells(*accountant.run(leaves))
    return reading + accountant.promised + writing
