"""Writes each constant table once, at the start, and hands it to the functions that read it."""

import attrs

from tapesim.lang.ir.instructions import Call, Function, Instruction, Literal, Module, Op, Var
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.passes.simplify import simplified


def share_tables(module: Module) -> Module:
    tables: dict[object, Literal] = {}
    own: dict[str, set[Var]] = {function.name: set() for function in module}

    def table_of(line: Literal) -> Var:
        table = Var(f"%table{len(tables) + 1}", line.targets[0].type)
        key = table.type, repr(line.items)
        return tables.setdefault(key, attrs.evolve(line, targets=(table,))).targets[0]

    for function in module:
        own[function.name] = {table_of(line) for line in function.code if isinstance(line, Literal)}
    if not tables:
        return module
    needed = {
        name: sorted(
            {table for f in module.reached_from([name]) for table in own[f]}, key=lambda v: v.name
        )
        for name in own
    }

    def reading(line: Instruction) -> Instruction:
        if isinstance(line, Literal):
            return Op(line.place, Opcode.MOVE, targets=line.targets, operands=(table_of(line),))
        if isinstance(line, Call):
            return attrs.evolve(line, operands=(*line.operands, *needed[line.function]))
        return line

    def with_tables(function: Function) -> Function:
        wanted, code = needed[function.name], tuple(map(reading, function.code))
        if function.name in module.roots:
            code = (*(line for line in tables.values() if line.targets[0] in wanted), *code)
            return simplified(function.rewritten(code))
        return simplified(
            attrs.evolve(function, parameters=(*function.parameters, *wanted), code=code)
        )

    return module.replacing(with_tables(function) for function in module if needed[function.name])
