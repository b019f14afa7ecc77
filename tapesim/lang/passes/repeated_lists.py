"""A function that is given one list twice gets a copy with one parameter for it.

So `add(xs, xs, n)` becomes `add#0+0+2(xs, n)`, and no two parameters are ever the same list.
"""

import attrs

from tapesim.lang.ir.instructions import Call, Function, Module, Var, renamed
from tapesim.lang.ir.types import NumberType


def with_each_list_once(module: Module) -> Module:
    """For after a pass that may have shown two arguments of a call to be one list."""
    functions, names = dict(module.functions), list(module.roots)
    for name in names:
        code = functions[name].code
        once = (each_list_once(k, functions) if isinstance(k, Call) else k for k in code)
        functions[name] = function = functions[name].rewritten(once)
        names += [callee for callee in function.callees if callee not in names]
    return module.replacing(functions.values())


def each_list_once(call: Call, functions: dict[str, Function]) -> Call:
    """The call without its repeated lists. The copy that it needs is added to `functions`."""
    firsts = [
        call.operands.index(each)
        if isinstance(each, Var) and not isinstance(each.type, NumberType)
        else k
        for k, each in enumerate(call.operands)
    ]
    kept = [k for k, first in enumerate(firsts) if first == k]
    if len(kept) == len(firsts):
        return call
    callee, name = functions[call.function], f"{call.function}#{'+'.join(map(str, firsts))}"
    if name not in functions:
        given = callee.parameters
        names = {given[k].name: given[first] for k, first in enumerate(firsts)}
        parameters = tuple(given[k] for k in kept)
        code = tuple(renamed(line, names) for line in callee.code)
        functions[name] = attrs.evolve(callee, name=name, parameters=parameters, code=code)
    return attrs.evolve(call, function=name, operands=tuple(call.operands[k] for k in kept))
