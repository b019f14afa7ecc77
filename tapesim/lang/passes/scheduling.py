"""Puts off an operation that could work in place until its operand's other reads are over.

    %1 = shift_right a, 1                %2 = low_bits a, 1
    %2 = low_bits a, 1          =>       a = shift_right a, 1
    a = move %1

As it was written, the shift has to copy all of `a`.
"""

from tapesim.lang.ir.flow import assigned_by, liveness
from tapesim.lang.ir.instructions import Const, Function, Instruction, Module, Op, Var
from tapesim.lang.ir.types import INT
from tapesim.lang.passes.simplify import simplified


def schedule(module: Module) -> Module:
    return module.replacing(_scheduled(each) for each in module if not each.hand_tuned)


def _may_work_in_place(line: Instruction) -> bool:
    if not (isinstance(line, Op) and line.operation.signed_form and len(line.targets) == 1):
        return False
    number, by = line.operands
    is_long = isinstance(number, Var) and number.type is INT is line.targets[0].type
    return is_long and isinstance(by, Const) and number != line.targets[0]


def _scheduled(function: Function) -> Function:
    code = list(function.code)
    for line in filter(_may_work_in_place, reversed(function.code)):
        at, (number,), (target,) = code.index(line), line.reads, line.targets
        last = at
        for k in range(at + 1, len(code)):
            later = code[k]
            if (
                not isinstance(later, Op)
                or target in (*later.operands, *later.targets)
                or number in assigned_by(later)
            ):
                break
            last = k if number in later.operands else last
        if last > at and number.name not in liveness(tuple(code))[1][last]:
            code.insert(last, code.pop(at))
    return function if tuple(code) == function.code else simplified(function.rewritten(code))
