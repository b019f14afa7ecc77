"""What every pass asks about a function's control flow: successors, loops and live variables."""

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache
from typing import TypeVar

from tapesim.lang.ir.instructions import (
    Call,
    Code,
    Fail,
    Fork,
    Instruction,
    Jump,
    Label,
    Loop,
    Module,
    Op,
    Return,
    RoutineOp,
    Var,
)
from tapesim.lang.ir.types import NumberType

_State = TypeVar("_State")
Names = frozenset[str]
_remembered = lru_cache(maxsize=64)
"""Most passes leave most functions as they were, and ask the same questions again."""


@_remembered
def label_lines(code: Code) -> dict[str, int]:
    return {line.name: index for index, line in enumerate(code) if isinstance(line, Label)}


def destinations(line: Instruction) -> tuple[str, ...]:
    """The labels that an instruction names."""
    if isinstance(line, Fork):
        return line.yes, line.no
    return (line.to,) if isinstance(line, Jump) else (line.end,) if isinstance(line, Loop) else ()


@_remembered
def successors(code: Code) -> list[tuple[int, ...]]:
    labels = label_lines(code)
    after: list[tuple[int, ...]] = []
    for index, line in enumerate(code):
        if isinstance(line, Fork):
            after.append((labels[line.yes], labels[line.no]))
        elif isinstance(line, Jump):
            after.append((labels[line.to],))
        else:
            ends = isinstance(line, Return | Fail) or index + 1 == len(code)
            after.append(() if ends else (index + 1,))
    return after


def reachable(code: Code) -> set[int]:
    after, reached, waiting = successors(code), {0}, [0]
    while waiting:
        new = set(after[waiting.pop()]) - reached
        reached |= new
        waiting += new
    return reached


def loops_in(code: Code) -> list[range]:
    """The lines of each loop, outer loops first. The first line of each is its `Loop`."""
    labels = label_lines(code)
    return [range(at, labels[line.end]) for at, line in enumerate(code) if isinstance(line, Loop)]


@_remembered
def cycles_in(code: Code) -> dict[int, range]:
    """By each line that is jumped back to, the lines up to the last such jump. They nest."""
    ends = {to: at + 1 for at, onward in enumerate(successors(code)) for to in onward if to <= at}
    for head in sorted(ends, reverse=True):
        for inner in sorted(ends):
            if head < inner < ends[head]:
                ends[head] = max(ends[head], ends[inner])
    return {head: range(head, ends[head]) for head in sorted(ends)}


def can_repeat_without(code: Code, cycle: range, avoided: Collection[int]) -> bool:
    """Whether a round of the cycle can pass none of these lines."""
    after, head = successors(code), cycle.start + isinstance(code[cycle.start], Loop)
    reached = [head]
    for k in reached:
        if k not in avoided:
            if head in after[k]:
                return True
            reached += [to for to in after[k] if to in cycle and to not in reached]
    return False


def assigned_by(line: Instruction) -> list[Var]:
    """Its targets, and the numbers that a routine changes."""
    lent = changed_by(line) if isinstance(line, RoutineOp) else ()
    return [*line.targets, *(each for each in lent if isinstance(each.type, NumberType))]


@_remembered
def liveness(
    code: Code, removable: Callable[[Instruction], bool] | None = None
) -> tuple[list[Names], list[Names]]:
    """Before and after each instruction, the variables whose values may still be read.

    What a `removable` instruction reads counts only if one of its own targets is read.
    """
    after = successors(code)
    read = [frozenset(each.name for each in line.reads) for line in code]
    written = [frozenset(each.name for each in line.targets) for line in code]
    idle = [bool(removable and removable(line)) for line in code]
    nothing: Names = frozenset()
    before, behind = [nothing] * len(code), [nothing] * len(code)
    heads = {to for index, onward in enumerate(after) for to in onward if to <= index}
    changed = True
    while changed:
        changed = False
        for index in reversed(range(len(code))):
            onward = after[index]
            live = before[onward[0]] if onward else nothing
            behind[index] = live = live | before[onward[1]] if onward[1:] else live
            if (read[index] or written[index]) and not (
                idle[index] and live.isdisjoint(written[index])
            ):
                live = live - written[index] | read[index]
            changed |= index in heads and live != before[index]
            before[index] = live
    return before, behind


def flow_forward(
    code: Code,
    start: _State,
    step: Callable[[int, _State], Iterable[_State | None]],
    merge: Callable[[_State, _State], _State],
) -> list[_State | None]:
    """What holds before each instruction, or None where no run can get.

    `step` gives what holds at each successor of an instruction, or None if that way is closed.
    """
    after = successors(code)
    states: list[_State | None] = [start, *[None] * (len(code) - 1)]
    waiting = {0}
    while waiting:
        waiting.remove(index := min(waiting))
        state = states[index]
        assert state is not None
        for to, new in zip(after[index], step(index, state), strict=False):
            old = states[to]
            if old is not None and new is not None and isinstance(code[to], Label):
                new = merge(old, new)
            if new is not None and new != old:
                states[to] = new
                waiting.add(to)
    return states


def changed_by(line: Instruction, module: Module | None = None) -> list[Var]:
    """The operands that may change where they lie. For a call, the module has the answer."""
    if isinstance(line, RoutineOp):
        return [each for k in line.call.lent if isinstance(each := line.operands[k], Var)]
    if isinstance(line, Call) and module:
        callee = module.functions[line.function]
        pairs = zip(line.operands, callee.parameters, strict=True)
        return [each for each, to in pairs if isinstance(each, Var) and to.name in callee.changes]
    return line.reads[: line.operation.changes] if isinstance(line, Op) else []
