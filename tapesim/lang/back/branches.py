"""Emits tests. Each ends the path, and gives the paths on which the test holds and fails."""

from typing import TypeGuard

from tapesim.lang.back import calls
from tapesim.lang.back.expression import Expression
from tapesim.lang.back.kinds import WORD, Kind
from tapesim.lang.back.lists import require_item
from tapesim.lang.back.path import Path, Slot, shapes
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.ir.instructions import (
    Branch,
    Const,
    RoutineOp,
    Var,
    is_op,
)
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BOOL
from tapesim.lang.runtime import arithmetic, in_place, signed, stacks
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
    if _is_top_item(left, e) or _is_top_item(right, e):
        return _compare_in_place(e, operands, signs)
    x, y = e.readers(*e.two_numbers(left, right))
    routine = signed.compare if line.signed else arithmetic.compare
    return e.path.decide(routine, x.tape, y.tape, signs, x.erased, y.erased)


def _is_top_item(node: Subtree, e: Expression) -> TypeGuard[Tree]:
    """Whether it reads a number from the top of a list, where it can stay."""
    if not (e.optimises and isinstance(node, Tree) and is_op(node.line, Opcode.PEEK, Opcode.LAST)):
        return False
    (items,) = node.children
    return isinstance(items, Var) and Kind(items.type).item.is_number


def _top_item(e: Expression, node: Tree) -> Slot:
    return e.value(node.children[0])


def _compare_in_place(
    e: Expression, operands: tuple[Subtree, ...], signs: tuple[int, ...]
) -> tuple[Path, Path]:
    """An item is copied out after all if the other operand shares its tape, or may change it."""
    slots: list[Slot] = []
    for k, node in enumerate(operands):
        taken = [e.path.tape_of(slot) for slot in slots]
        later = operands[k + 1 :]
        is_safe = all(_is_top_item(each, e) or not isinstance(each, Tree) for each in later)
        if _is_top_item(node, e) and is_safe and e.path.tape_of(_top_item(e, node)) not in taken:
            slots.append(_top_item(e, node))
        else:
            slots.append(e.value(node, e.path.roomiest(WORD, *taken) if taken else None))
    for k in (0, 1):
        if slots[k].kind.is_number and e.path.tape_of(slots[k]) == e.path.tape_of(slots[1 - k]):
            slots[k] = e.on_top(slots[k], None, e.path.tape_of(slots[1 - k]))
    tapes, forms = [], list[in_place.Form]()
    for slot, node in zip(slots, operands, strict=True):
        if slot.kind.is_number:
            reader = e.reader(slot)
            forms.append("erased" if reader.erased else "kept")
            tapes.append(reader.tape)
            continue
        assert isinstance(node, Tree)
        e.spend(slot)
        tapes.append(e.path.tape_of(slot))
        e.path.descend_to(slot)
        require_item(e, node, tapes[-1])
        forms.append("mirrored" if slot.kind.is_mirrored else "item")
    buried = [
        t
        for t, slot in zip(tapes, slots, strict=True)
        if slot.kind.is_mirrored and e.path.above(slot)
    ]
    outcomes = e.path.decide(in_place.compare, *tapes, tuple(forms), signs)
    for path in outcomes if buried else ():
        with path.working_for_itself():
            path.run(stacks.rewind, *buried)
    return outcomes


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
    if _is_top_item(node, e):
        item = _top_item(e, node)
        if not e.path.above(item):
            require_item(e, node, tape := e.path.tape_of(item))
            e.spend(item)
            return e.path.decide(
                in_place.item_is_true, tape, item.kind.is_mirrored, item.kind.item.type is BOOL
            )
    slot = e.value(node)
    return _ends_in(e, slot, slot.kind.shape.delimiter)[::-1]


def is_odd(e: Expression, node: Subtree, has_sign: bool) -> tuple[Path, Path]:
    slot = e.value(node)
    if not has_sign:
        return _ends_in(e, slot, ONE)
    e.spend(slot)
    e.path.will_walk_back(e.path.above(slot))
    return e.path.decide(signed.is_odd, e.path.tape_of(slot), shapes(e.path.above(slot)))


def _ends_in(e: Expression, slot: Slot, *symbols: Symbol) -> tuple[Path, Path]:
    e.spend(slot)
    e.path.will_walk_back(e.path.above(slot))
    return e.path.decide(stacks.peek, e.path.tape_of(slot), shapes(e.path.above(slot)), *symbols)
