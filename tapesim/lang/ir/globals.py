"""Variables that last for a whole run. The entry makes them, and calls hand them on."""

from collections.abc import Mapping, Sequence

import attrs

from tapesim.lang.ir.instructions import Call, Function, Instruction, Module, Return, Var


def with_globals(
    module: Module, users: Mapping[str, Sequence[Var]], making: Sequence[Instruction]
) -> Module:
    """`users` has the variables that each function names. No function may call a root."""
    needed = {
        name: list(dict.fromkeys(v for f in module.reached_from([name]) for v in users.get(f, ())))
        for name in module.functions
    }

    def handing_on(line: Instruction) -> Instruction:
        more = needed[line.function] if isinstance(line, Call) else ()
        return attrs.evolve(line, operands=(*line.operands, *more)) if more else line

    def given(function: Function) -> Function:
        wanted, code = needed[function.name], tuple(map(handing_on, function.code))
        if function.name in module.roots:
            return function.rewritten(
                (*(line for line in making if line.targets[0] in wanted), *code)
            )
        return attrs.evolve(function, parameters=(*function.parameters, *wanted), code=code)

    return module.replacing(given(function) for function in module if needed[function.name])


def with_entry_of_its_own(module: Module) -> Module:
    """Passes add parameters to a function that is called, and the outside world gives none."""
    called = {name for function in module for name in function.callees}
    functions = dict(module.functions)
    for root in map(functions.__getitem__, module.roots):
        if root.name in called and not root.hand_tuned:
            inner = f"{root.name}#inner"
            functions[inner] = attrs.evolve(root, name=inner)
            functions = {name: calling(f, {root.name: inner}) for name, f in functions.items()}
            results = tuple(Var(f"%{k}", type_) for k, type_ in enumerate(root.results))
            call = Call(root.place, inner, targets=results, operands=root.parameters)
            functions[root.name] = root.rewritten([call, Return(root.place, operands=results)])
    return module.replacing(functions.values())


def calling(function: Function, names: dict[str, str]) -> Function:
    """With other functions called in place of these."""
    return function.rewritten(
        attrs.evolve(line, function=names[line.function])
        if isinstance(line, Call) and line.function in names
        else line
        for line in function.code
    )
