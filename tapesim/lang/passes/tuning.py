"""Says which functions the optimiser leaves alone.

Code on Words and Bigs that never indexes a list has been placed on four tapes by its author. A
list that is handed on keeps its length and its cursors, so caller and callee are treated alike.
"""

import attrs

from tapesim.lang.ir.flow import liveness, loops_in
from tapesim.lang.ir.globals import with_entry_of_its_own
from tapesim.lang.ir.instructions import Call, Function, Literal, Module, Op, Var, is_op
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Sort
from tapesim.lang.ir.types import ListOf


def mark_hand_tuned(module: Module) -> Module:
    optimised = {f.name for f in module if f.has_ints or _indexes(f) or _counts_again(module, f)}
    with_tables = {f.name for f in module if any(isinstance(line, Literal) for line in f.code)}
    optimised |= {f.name for f in module if with_tables.intersection(module.reached_from([f.name]))}
    sharing = [
        {function.name, callee}
        for function in module
        for callee in function.callees
        if any(isinstance(each.type, ListOf) for each in module.functions[callee].parameters)
    ]
    while more := {name for pair in sharing if pair & optimised for name in pair} - optimised:
        optimised |= more
    marked = module.replacing(attrs.evolve(f, hand_tuned=f.name not in optimised) for f in module)
    return with_entry_of_its_own(marked)


def _indexes(function: Function) -> bool:
    operations = (line.operation for line in function.code if isinstance(line, Op))
    return any(Sort.LIST in o.takes and {Sort.INDEX, Sort.COUNT} & {*o.takes} for o in operations)


def _counts_again(module: Module, function: Function) -> bool:
    """Whether a loop or a recursion asks for the length of one list again and again."""
    code = function.code
    counted = [set(_counted(module, line)) for line in code]
    if not any(counted):
        return False
    before = liveness(code)[0]
    if any(counted[k] & before[loop.start] for loop in loops_in(code) for k in loop):
        return True
    back = [name for name in function.callees if function.name in module.reached_from([name])]
    handed_on = {
        v.name for c in code if isinstance(c, Call) and c.function in back for v in c.reads
    }
    return bool(handed_on & {each.name for each in function.parameters} & set().union(*counted))


def _counted(module: Module, line: object, depth: int = 3) -> list[str]:
    if isinstance(line, Call) and depth:
        callee = module.functions[line.function]
        inside = {name for each in callee.code for name in _counted(module, each, depth - 1)}
        pairs = zip(line.operands, callee.parameters, strict=True)
        return [each.name for each, to in pairs if to.name in inside and isinstance(each, Var)]
    return [line.reads[0].name] if isinstance(line, Op) and is_op(line, Opcode.LENGTH) else []
