"""Reads only the last digits of long numbers, where only a result's last digits are wanted.

%1 = xor a, b                 %m1 = low_bits a, 1
%2 = low_bits %1, 1    =>     %m2 = low_bits b, 1
                              %1 = xor %m1, %m2
                              %2 = low_bits %1, 1
"""

from collections import Counter

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.instructions import Const, Function, Instruction, Module, Var, is_op
from tapesim.lang.ir.opcodes import LONGEST_UNROLLED_SHIFT, Opcode
from tapesim.lang.ir.types import INT

_CARRY_UPWARDS = Opcode.ADD, Opcode.SUBTRACT, Opcode.AND, Opcode.OR, Opcode.XOR


def push_masks(module: Module) -> Module:
    return module.replacing(_masked(each) for each in module if not each.hand_tuned)


def _masked(function: Function) -> Function:
    mentions = Counter(each for line in function.code for each in (*line.targets, *line.reads))
    r, digits = Rewriter(function.place, "m"), dict[Var, Const]()
    backwards: list[Instruction] = []
    for line in reversed(function.code):
        count = line.operands[1] if is_op(line, Opcode.LOW_BITS) else None
        if is_op(line, *_CARRY_UPWARDS) and line.targets[0].type is INT:
            count = digits.get(line.targets[0])
        r.place, r.code = line.place, []
        if isinstance(count, Const) and count.value <= LONGEST_UNROLLED_SHIFT:
            digits |= {each: count for each in line.reads if mentions[each] == 2}
            if not is_op(line, Opcode.LOW_BITS):
                line = _on_last_digits(r, line, count)
        backwards += [line, *reversed(r.code)]
    return function.rewritten(reversed(backwards))


def _on_last_digits(r: Rewriter, line: Instruction, count: Const) -> Instruction:
    operands = tuple(
        r.op(Opcode.LOW_BITS, each, count) if isinstance(each, Var) and each.type is INT else each
        for each in line.operands
    )
    return attrs.evolve(line, operands=operands)
