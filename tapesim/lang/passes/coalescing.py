"""Makes one variable of the two sides of a move, where they never need different values.

An inlined generator would otherwise unpack all its variables for each item, and pack them again.
"""

from collections import defaultdict

from tapesim.lang.ir.flow import assigned_by, liveness
from tapesim.lang.ir.instructions import Function, Var, is_op, renamed
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import NumberType


def coalesced(function: Function) -> Function:
    apart: dict[str, set[str]] = defaultdict(set)
    moves = []
    for line, live in zip(function.code, liveness(function.code)[1], strict=True):
        if is_op(line, Opcode.MOVE) and line.reads and line.reads[0].type == line.targets[0].type:
            moves.append((line.targets[0], line.reads[0]))
            # A list that is still needed may be changed by one of its names.
            live -= {line.reads[0].name} if isinstance(line.reads[0].type, NumberType) else set()
        elif not is_op(line, Opcode.MOVE):
            live |= {each.name for each in line.reads if not isinstance(each.type, NumberType)}
        for each in (assigned := {v.name for v in assigned_by(line)}):
            for rival in (live | assigned) - {each}:
                apart[each].add(rival)
                apart[rival].add(each)
    fixed = {each.name for each in function.parameters}
    groups: dict[str, list[Var]] = {}
    for target, source in moves:
        one, other = (groups.setdefault(each.name, [each]) for each in (target, source))
        names = {each.name for each in other}
        is_free = fixed.isdisjoint((target.name, source.name))
        if one is not other and is_free and all(apart[v.name].isdisjoint(names) for v in one):
            one += other
            groups |= dict.fromkeys(names, one)
    # A variable of the source would seem to hold another's value while it is not needed.
    merged = {
        name: Var(f"%{group[0].name.lstrip('%')}+", group[0].type)
        for name, group in groups.items()
        if group[1:]
    }
    code = [renamed(line, merged) for line in function.code]
    return function.rewritten(
        line for line in code if not (is_op(line, Opcode.MOVE) and line.targets == line.operands)
    )
