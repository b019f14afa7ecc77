"""Writes each constant table once, at the start, and hands it to the functions that read it."""

import attrs

from tapesim.lang.ir.globals import with_globals
from tapesim.lang.ir.instructions import Instruction, Literal, Module, Op, Var
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.passes.simplify import simplified


def share_tables(module: Module) -> Module:
    tables: dict[object, Literal] = {}

    def table_of(line: Literal) -> Var:
        table = Var(f"%table{len(tables) + 1}", line.targets[0].type)
        key = table.type, repr(line.items)
        return tables.setdefault(key, attrs.evolve(line, targets=(table,))).targets[0]

    def reading(line: Instruction) -> Instruction:
        if isinstance(line, Literal):
            return Op(line.place, Opcode.MOVE, targets=line.targets, operands=(table_of(line),))
        return line

    readers = {
        f.name: [table_of(line) for line in f.code if isinstance(line, Literal)] for f in module
    }
    if not tables:
        return module
    module = module.replacing(f.rewritten(map(reading, f.code)) for f in module if readers[f.name])
    shared = with_globals(module, readers, list(tables.values()))
    return shared.replacing(simplified(f) for f in shared if f is not module.functions[f.name])
