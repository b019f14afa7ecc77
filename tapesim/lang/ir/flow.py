"""What every pass asks about a function's control flow: successors, loops and live variables."""

from collections.abc import Callable, Iterable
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

_State = TypeVar("_State")
Names = frozenset[str]


def label_lines(code: Code) -> dict[str, int]:
    return {line.name: index for index, line in enumerate(code) if isinstance(line, Label)}


def destinations(line: Instruction) -> tuple[str, ...]:
    """The labels that an instruction names."""
    if isinstance(line, Fork):
        return line.yes, line.no
    return (line.to,) if isinstance(line, Jump) else (line.end,) if isinstance(line, Loop) else ()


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
    return line.reads[:1] if isinstance(line, Op) and line.operation.changes else []
