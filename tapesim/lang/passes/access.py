"""Decides what each list keeps beside its items: its length, a cursor, a tail.

A list that is indexed gets a cursor. One whose length is asked for again and again, in a loop or
a recursion, keeps it. One that is indexed and appended to in turn gets a tail.
"""

from collections import defaultdict

import attrs

from tapesim.lang.ir.flow import liveness, loops_in
from tapesim.lang.ir.instructions import (
    Access,
    Call,
    Function,
    Module,
    Op,
    Var,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Aliasing, Sort
from tapesim.lang.ir.types import ListOf

_INDEXED = Access.LENGTH | Access.CURSOR

_Table = dict[str, Access]


def choose_access(module: Module) -> Module:
    uses: dict[str, _Table] = {function.name: {} for function in module}
    needs: dict[str, _Table] = {function.name: {} for function in module}
    with_lists = [f for f in module if any(isinstance(v.type, ListOf) for v in f.all_variables)]
    repeats = {function.name: _repeated_parts(module, function) for function in with_lists}
    changed = True
    while changed:
        changed = False
        for function in reversed(with_lists):
            found = _needs(module, function, repeats[function.name], uses, needs)
            changed |= found != (uses[function.name], needs[function.name])
            uses[function.name], needs[function.name] = found
    return module.replacing(attrs.evolve(each, access=needs[each.name]) for each in with_lists)


def _helps(line: Op) -> Access:
    """What would help the operation, if it came again and again."""
    if Sort.LIST not in line.operation.takes[:1]:
        return Access.PLAIN
    if line.operands_of(Sort.INDEX, Sort.COUNT):
        return _INDEXED
    if line.operation.aliasing is Aliasing.PUTS:
        return Access.TAIL
    return Access.LENGTH if line.opcode is Opcode.LENGTH else Access.PLAIN


def _repeated_parts(module: Module, function: Function) -> list[tuple[range, frozenset[str]]]:
    """Each loop or recursion, with the variables that last from one round to the next."""
    loops = loops_in(function.code)
    before = liveness(function.code)[0] if loops else []
    parts = [(loop, before[loop.start]) for loop in loops]
    parameters = {each.name for each in function.parameters}
    back = [name for name in function.callees if function.name in module.reached_from([name])]
    handed_on = {
        each.name
        for line in function.code
        if isinstance(line, Call) and line.function in back
        for each in line.reads
    }
    return [*parts, (range(len(function.code)), frozenset(parameters & handed_on))]


def _needs(
    module: Module,
    function: Function,
    repeats: list[tuple[range, frozenset[str]]],
    uses: dict[str, _Table],
    needs: dict[str, _Table],
) -> tuple[_Table, _Table]:
    events: list[tuple[int, str, Access]] = []
    needed: _Table = defaultdict(lambda: Access.PLAIN)
    for index, line in enumerate(function.code):
        if isinstance(line, Op) and (helps := _helps(line)):
            events.append((index, line.reads[0].name, helps))
        elif isinstance(line, Call):
            callee = module.functions[line.function]
            for each, parameter in zip(line.operands, callee.parameters, strict=True):
                if isinstance(each, Var) and parameter.name in uses[callee.name]:
                    events.append((index, each.name, uses[callee.name][parameter.name]))
                    needed[each.name] |= needs[callee.name].get(parameter.name, Access.PLAIN)
    used = _summed(events)
    for name, access in used.items():
        if Access.CURSOR in access:
            needed[name] |= _INDEXED
    for lines, lasting in repeats:
        inside = _summed([each for each in events if each[0] in lines and each[1] in lasting])
        for name, access in inside.items():
            needed[name] |= access if Access.CURSOR in access else access & Access.LENGTH
    return used, {name: access for name, access in needed.items() if access}


def _summed(events: list[tuple[int, str, Access]]) -> _Table:
    total: _Table = {}
    for _, name, access in events:
        total[name] = total.get(name, Access.PLAIN) | access
    return total
