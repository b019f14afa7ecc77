"""Removes what the other passes have left unread, across calls too.

That is most lengths, most places of cursors, indices that a cursor has replaced, and the stack
behind a cursor that never turns back:

    x = peek xs.back                     x = pull xs.back
    cross xs, xs.back, 1        =>
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeVar

import attrs

from tapesim.lang.ir.flow import Names, changed_by, successors
from tapesim.lang.ir.instructions import (
    Call,
    Code,
    Const,
    Function,
    Instruction,
    Module,
    Op,
    Return,
    is_op,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.passes.simplify import simplified

_Part = TypeVar("_Part")


def drop_dead_code(module: Module) -> Module:
    demand = _Demand(module)
    return module.replacing(demand.trimmed(function) for function in module)


class _Demand:
    """Starts from nothing, so that a number which only feeds itself is dead too."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.parameters: dict[str, set[int]] = defaultdict(set)
        self.results: dict[str, set[int]] = defaultdict(set)
        self.live: dict[str, list[Names]] = {}
        for function in module:
            if function.hand_tuned or function.name in module.roots:
                self.parameters[function.name] = set(range(len(function.parameters)))
                self.results[function.name] = set(range(len(function.results)))
        waiting = dict.fromkeys(module.functions)
        while waiting:
            name, _ = waiting.popitem()
            waiting |= dict.fromkeys(self._look_at(module.functions[name]))

    def _look_at(self, function: Function) -> list[str]:
        """Gives the functions that have to be looked at again."""
        code, after = function.code, successors(function.code)
        earlier: list[list[int]] = [[] for _ in code]
        for k, onward in enumerate(after):
            for to in onward:
                earlier[to].append(k)
        before: list[Names] = [frozenset()] * len(code)
        live = self.live[function.name] = [frozenset()] * len(code)
        waiting = set(range(len(code)))
        for k in _backwards(waiting):
            onward = after[k]
            new = before[onward[0]] if onward else frozenset()
            live[k] = new = new | before[onward[1]] if onward[1:] else new
            if (code[k].targets or code[k].operands or not onward) and (
                line := self._needed(function, code[k], new)
            ):
                new = new.difference([v.name for v in code[k].targets])
                new = new.union([v.name for v in line.reads])
                new |= function.changes if isinstance(line, Return) else frozenset()
            if new != before[k]:
                before[k] = new
                waiting.update(earlier[k])
        again = []
        for line, names in zip(code, live, strict=True):
            if isinstance(line, Call):
                read = {k for k, each in enumerate(line.targets) if each.name in names}
                again += [line.function] * (not read <= self.results[line.function])
                self.results[line.function] |= read
        read = {k for k, each in enumerate(function.parameters) if each.name in before[0]}
        if not read <= self.parameters[function.name]:
            self.parameters[function.name] |= read
            again += [each.name for each in self.module if function.name in each.callees]
        return again

    def _needed(self, function: Function, line: Instruction, live: Names) -> Instruction | None:
        """What is left of the line."""
        if isinstance(line, Call):
            operands = _chosen(line.operands, self.parameters[line.function])
            targets = _chosen(line.targets, self.results[line.function])
            is_whole = (operands, targets) == (line.operands, line.targets)
            return line if is_whole else attrs.evolve(line, operands=operands, targets=targets)
        if isinstance(line, Return):
            kept = _chosen(line.operands, self.results[function.name])
            return line if kept == line.operands else attrs.evolve(line, operands=kept)
        if function.hand_tuned or not (line.optional or is_op(line, Opcode.MOVE)):
            return line
        if live.isdisjoint(each.name for each in (*line.targets, *changed_by(line))):
            return None
        if is_op(line, Opcode.CROSS) and line.reads[0].name not in live:
            return Op(
                line.place,
                Opcode.DROP,
                targets=line.targets,
                operands=line.operands[1:],
                optional=True,
            )
        return line

    def trimmed(self, function: Function) -> Function:
        pairs = zip(function.code, self.live[function.name], strict=True)
        code = tuple(filter(None, (self._needed(function, *pair) for pair in pairs)))
        function = attrs.evolve(
            function,
            parameters=_chosen(function.parameters, self.parameters[function.name]),
            results=_chosen(function.results, self.results[function.name]),
            code=code,
        )
        if function.hand_tuned:
            return function
        function = simplified(function)
        return function.rewritten(_pulled(function.code))


def _backwards(waiting: set[int]) -> Iterator[int]:
    """Takes the lines out, last first, and goes round again for those that are added meanwhile."""
    while waiting:
        for k in range(max(waiting), -1, -1):
            if k in waiting:
                waiting.remove(k)
                yield k


def _chosen(parts: tuple[_Part, ...], kept: set[int]) -> tuple[_Part, ...]:
    return tuple(part for k, part in enumerate(parts) if k in kept)


def _pulled(code: Code) -> list[Instruction]:
    """An item that is read and then dropped is taken off at once."""
    lines: list[Instruction] = []
    for line in code:
        count = line.operands[-1] if is_op(line, Opcode.DROP) and not line.targets else None
        if is_op(line, Opcode.ERASE) or (isinstance(count, Const) and count.value == 1):
            for k in reversed(range(len(lines))):
                if not isinstance(earlier := lines[k], Op | Call) or line.reads[0] in (
                    *earlier.operands,
                    *earlier.targets,
                ):
                    break
            if lines and is_op(lines[k], Opcode.PEEK) and lines[k].reads == line.reads[:1]:
                lines[k] = Op(
                    lines[k].place,
                    Opcode.PULL,
                    targets=lines[k].targets,
                    operands=lines[k].operands,
                )
                continue
        lines.append(line)
    return lines
