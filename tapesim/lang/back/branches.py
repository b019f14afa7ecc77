"""Emits tests. Each ends the path, and gives the paths on which the test holds and fails."""

from tapesim.lang.back import calls, cursors
from tapesim.lang.back.expression import Expression
from tapesim.lang.back.path import Path, Slot, shapes
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.ir.instructions import (
    Branch,
    Const,
    RoutineOp,
    is_op,
)
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.runtime import arithmetic, signed, stacks
from tapesim.lang.tapes import COMMA, DIGITS, HASH, ONE
from tapesim.machine.symbols import Symbol

_LAST_CELL = {-1: (HASH,), 0: (COMMA,), 1: DIGITS}
"""What a number of each sign ends in."""


def condition(e: Expression, line: Branch, operands: tuple[Subtree, ...]) -> tuple[Path, Path]:
    if line.test is Test.TRUE:
        return truth(e, operands[0])
    (left, right), signs = operands, line.test.signs
    constant = right.value if isinstance(right, Const) else None
    if constant == 1 and line.test in (Test.EQUAL, Test.UNEQUAL) and is_parity(left):
        return _swapped_if(line.test is Test.UNEQUAL, truth(e, left))
    if constant == 0 and line.test in (
        Test.EQUAL,
        Test.UNEQUAL,
        *([] if line.signed else [Test.GREATER]),
    ):
        return _swapped_if(line.test is Test.EQUAL, truth(e, left))
    if constant == 0:
        return _ends_in(e, e.value(left), *(cell for sign in signs for cell in _LAST_CELL[sign]))
    x, y = e.readers(*e.two_numbers(left, right))
    routine = signed.compare if line.signed else arithmetic.compare
    return e.path.decide(routine, x.tape, y.tape, signs, x.erased, y.erased)


def _swapped_if(swaps: bool, paths: tuple[Path, Path]) -> tuple[Path, Path]:
    return paths[::-1] if swaps else paths


def is_parity(node: Subtree) -> bool:
    if not (isinstance(node, Tree) and is_op(node.line, Opcode.LOW_BITS)):
        return False
    return isinstance(count := node.children[1], Const) and count.value == 1


def truth(e: Expression, node: Subtree) -> tuple[Path, Path]:
    if isinstance(node, Tree) and is_parity(node):
        return is_odd(e, node.children[0], node.line.signed)
    if isinstance(node, Tree) and isinstance(node.line, RoutineOp):
        return calls.routine_truth(e, node)
    slot = e.value(node)
    if slot.kind.access:
        return cursors.is_empty(e.path, slot)[::-1]
    return _ends_in(e, slot, slot.kind.shape.delimiter)[::-1]


def is_odd(e: Expression, node: Subtree, has_sign: bool) -> tuple[Path, Path]:
    slot = e.value(node)
    if not has_sign:
        return _ends_in(e, slot, ONE)
    e.spend(slot)
    return e.path.decide(signed.is_odd, e.path.tape_of(slot), shapes(e.path.above(slot)))


def _ends_in(e: Expression, slot: Slot, *symbols: Symbol) -> tuple[Path, Path]:
    e.spend(slot)
    return e.path.decide(stacks.peek, e.path.tape_of(slot), shapes(e.path.above(slot)), *symbols)
