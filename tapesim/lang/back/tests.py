"""Emits tests. Each ends the path, and gives the paths on which the test holds and fails."""

from typing import TYPE_CHECKING

from tapesim.lang.back import calls, cursors
from tapesim.lang.back.path import Path, Slot, shapes
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.ir.instructions import Branch, Const
from tapesim.lang.runtime import arithmetic, signed, stacks
from tapesim.lang.tapes import COMMA, DIGITS, HASH, ONE
from tapesim.machine.symbols import Symbol

if TYPE_CHECKING:
    from tapesim.lang.back.expression import Expression

_SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
_LAST_CELL = {-1: (HASH,), 0: (COMMA,), 1: DIGITS}
"""What a number of each sign ends in."""


def condition(e: "Expression", line: Branch, operands: tuple[Subtree, ...]) -> tuple[Path, Path]:
    if line.test == "true":
        return truth(e, operands[0])
    (left, right), signs = operands, _SIGNS[line.test]
    constant = right.value if isinstance(right, Const) else None
    if constant == 1 and line.test in ("==", "!=") and _is_parity(left):
        return _swapped_if(line.test == "!=", truth(e, left))
    if constant == 0 and line.test in ("==", "!=", *([] if line.signed else [">"])):
        return _swapped_if(line.test == "==", truth(e, left))
    if constant == 0:
        return _ends_in(e, e.value(left), *(cell for sign in signs for cell in _LAST_CELL[sign]))
    x, y = e.readers(*e.two_numbers(left, right))
    routine = signed.compare if line.signed else arithmetic.compare
    return e.path.decide(routine, x.tape, y.tape, signs, x.erased, y.erased)


def _swapped_if(swaps: bool, paths: tuple[Path, Path]) -> tuple[Path, Path]:
    return paths[::-1] if swaps else paths


def _is_parity(node: Subtree) -> bool:
    if not (isinstance(node, Tree) and node.is_op("low_bits")):
        return False
    return getattr(node.children[1], "value", None) == 1


def truth(e: "Expression", node: Subtree) -> tuple[Path, Path]:
    if isinstance(node, Tree) and _is_parity(node):
        return is_odd(e, node.children[0], node.line.signed)
    if isinstance(node, Tree) and node.is_op("routine"):
        return calls.routine_truth(e, node)
    slot = e.value(node)
    if slot.kind.access:
        return cursors.is_empty(e.path, slot)[::-1]
    return _ends_in(e, slot, slot.kind.shape.delimiter)[::-1]


def is_odd(e: "Expression", node: Subtree, has_sign: bool) -> tuple[Path, Path]:
    slot = e.value(node)
    if not has_sign:
        return _ends_in(e, slot, ONE)
    e.spend(slot)
    return e.path.decide(signed.is_odd, e.path.tape_of(slot), shapes(e.path.above(slot)))


def _ends_in(e: "Expression", slot: Slot, *symbols: Symbol) -> tuple[Path, Path]:
    e.spend(slot)
    return e.path.decide(stacks.peek, e.path.tape_of(slot), shapes(e.path.above(slot)), *symbols)
