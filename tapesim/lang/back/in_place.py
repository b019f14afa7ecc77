"""Which operations work on a number where it lies."""

from typing import Any

from tapesim.lang.ir.instructions import Branch, Call, Const, Instruction, Op, Var, is_op
from tapesim.lang.ir.opcodes import LONGEST_COUNT, LONGEST_UNROLLED_SHIFT, Opcode
from tapesim.lang.ir.operation import Digits
from tapesim.lang.ir.types import BIG, INT, SHORT
from tapesim.lang.runtime import arithmetic, counters, signed

SHIFTS = {
    Opcode.SHIFT_LEFT: (arithmetic.shift_left, signed.shift_left),
    Opcode.SHIFT_RIGHT: (arithmetic.shift_right, signed.shift_right),
}

InPlace = tuple[Any, ...]
"""A routine that changes a top number, and its arguments after the tape."""


def shifter(line: Op) -> Any:
    return SHIFTS[line.opcode][line.signed]


def in_place_form(line: Op) -> InPlace | None:
    """How the operation changes its first operand where that lies, if it can."""
    if line.opcode in (Opcode.NEGATE, Opcode.ABS):
        return (signed.negate if line.opcode is Opcode.NEGATE else signed.drop_sign,)
    constant = (
        last.value if line.operands[1:] and isinstance(last := line.operands[-1], Const) else None
    )
    is_sum = Digits.SUM in line.operation.digits
    if (
        is_sum
        and constant is not None
        and 0 <= constant <= LONGEST_COUNT
        and line.targets[0].type in (INT, SHORT)
    ):
        return signed.count, constant if line.opcode is Opcode.ADD else -constant, line.signed
    if is_sum and constant == 1:
        return (counters.increment if line.opcode is Opcode.ADD else counters.decrement,)
    if line.opcode in SHIFTS and constant is not None:
        return (shifter(line), constant) if constant <= LONGEST_UNROLLED_SHIFT else None
    return None


def can_accumulate(line: Op) -> bool:
    """Whether `in_place.accumulate` can do it."""
    is_one_pass = is_op(line, Opcode.ADD, Opcode.SUBTRACT, Opcode.OR, Opcode.XOR)
    return is_one_pass and line.targets[0].type is INT


def touches_only(line: Instruction) -> bool:
    """Whether it may cost far less than the length of its first operand."""
    if isinstance(line, Op):
        is_long = [isinstance(each, Var) and each.type in (INT, BIG) for each in line.operands]
        adds_short = can_accumulate(line) and is_long == [True, False]
        is_in_place = (in_place_form(line) or adds_short) and line.targets == line.operands[:1]
        return bool(is_in_place) or (
            is_op(line, Opcode.LOW_BITS) and isinstance(line.operands[1], Const)
        )
    longs = [each for each in line.reads if each.type in (INT, BIG)]
    return isinstance(line, Call) or (isinstance(line, Branch) and len(longs) == 1)
