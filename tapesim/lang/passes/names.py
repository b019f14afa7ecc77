"""Gives one variable to those webs of a source variable that are alike and never overlap.

Inference keeps `n` and the `n` of `n -= 1` apart. As one variable again, it changes where it lies.
"""

from collections import defaultdict

from tapesim.lang.ir.flow import liveness
from tapesim.lang.ir.instructions import (
    Function,
    Module,
    Role,
    Var,
    is_op,
    renamed,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import NumberType


def merge_names(module: Module) -> Module:
    return module.replacing(map(_merged, module))


def _merged(function: Function) -> Function:
    groups: dict[object, list[Var]] = defaultdict(list)
    assigned = (each for line in function.code for each in line.targets)
    for each in dict.fromkeys((*function.parameters, *assigned)):
        # A list that is a parameter may be the caller's, so it is never assigned to.
        if isinstance(each.type, NumberType) or each not in function.parameters:
            base = each.name if each.role is Role.LEAF or each.is_temporary else each.stem
            groups[base, each.type].append(each)
    if all(len(group) == 1 for group in groups.values()):
        return function
    overlaps: dict[str, set[str]] = defaultdict(set)
    for line, live in zip(function.code, liveness(function.code)[1], strict=True):
        for each in line.targets:
            overlaps[each.name] |= live | {other.name for other in line.targets}
    names = {}
    for first, *others in groups.values():
        members = [first.name]
        for each in others:
            apart = not any(m in overlaps[each.name] or each.name in overlaps[m] for m in members)
            if apart and each not in function.parameters:
                members.append(each.name)
                names[each.name] = first
    code = (renamed(line, names) for line in function.code)
    return function.rewritten(
        line for line in code if not (is_op(line, Opcode.MOVE) and line.targets == line.operands)
    )
