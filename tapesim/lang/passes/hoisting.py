"""Works out before a loop the products and quotients of short numbers that no round changes.

    loop until L3                     %1 = multiply i, n
    %1 = multiply i, n       =>       loop until L3
    %2 = add %1, j                    %2 = add %1, j

Besides the arithmetic that is saved, `%2` now rises with `j`, so a cursor can follow it.
"""

from collections import Counter
from functools import cache
from typing import TypeGuard

from tapesim.lang.ir.flow import assigned_by, liveness, loops_in
from tapesim.lang.ir.instructions import Code, Const, Function, Instruction, Module, Op, Var
from tapesim.lang.ir.operation import Sort
from tapesim.lang.passes.bounds import Bounds, LowerBounds, low, result_bounds
from tapesim.lang.passes.linear import NO_FACTS, is_short


def hoist(module: Module) -> Module:
    bounds = cache(lambda: LowerBounds(module).before)

    def hoisted(function: Function) -> Function:
        code = function.code
        for number, first in reversed([*enumerate(each.start for each in loops_in(code))]):
            loop = loops_in(code)[number]
            if any(_is_harmless(code[k]) and _is_dear(code[k]) for k in loop):
                known = bounds()[function.name][first] if function.name in bounds() else None
                moved = _invariant_lines(code, loop, known or {})
                rest = (code[k] for k in range(loop.start, len(code)) if k not in moved)
                code = (*code[: loop.start], *(code[k] for k in moved), *rest)
        return function.rewritten(code)

    return module.replacing(hoisted(each) for each in module if not each.hand_tuned)


def _is_dear(line: Instruction) -> bool:
    """A sum costs less than a further number in the frame would."""
    return NO_FACTS.result_of(line) is None


def _is_harmless(line: Instruction) -> TypeGuard[Op]:
    """Whether it is cheap and divides by no zero, so that it may run where it did not."""
    if type(line) is not Op or len(line.targets) != 1 or not line.operands:
        return False
    by = line.operands[-1]
    is_small = isinstance(by, Const) and 0 < by.value < 64
    needs_small = line.operation.divides or Sort.COUNT in line.operation.takes
    return (is_small or not needs_small) and all(map(is_short, (*line.targets, *line.operands)))


def _invariant_lines(code: Code, loop: range, bounds: Bounds) -> list[int]:
    changing = Counter(each for k in loop for each in assigned_by(code[k]))
    lasting = liveness(code)[0][loop.start]
    sources: dict[Var, set[int]] = {}
    dear = set[int]()
    for k in loop:
        if not _is_harmless(line := code[k]) or changing[target := line.targets[0]] > 1:
            continue
        if target.name in lasting or any(v in changing and v not in sources for v in line.reads):
            continue
        # A test inside the loop may be all that keeps an unsigned operation's numbers natural.
        (least,) = result_bounds(line, bounds)
        is_natural = min(least, *(low(bounds, each) for each in line.operands)) >= 0
        if (line.signed or is_natural) and _is_local(code, loop, target):
            bounds = bounds | {target.name: least}
            sources[target] = {k}.union(*(sources.get(each, ()) for each in line.reads))
            dear |= sources[target] if _is_dear(line) else set()
    return sorted(dear)


def _is_local(code: Code, loop: range, variable: Var) -> bool:
    return not any(variable in line.reads for line in (*code[: loop.start], *code[loop.stop :]))
