"""Emits the operations on whole lists, and on the item on top of one."""

from tapesim.lang.back.expression import Expression, emits
from tapesim.lang.back.items import join, push_item, reversed_list, top_item
from tapesim.lang.back.kinds import WORD, Kind
from tapesim.lang.back.operands import Operands
from tapesim.lang.back.path import Slot
from tapesim.lang.back.stacks import on_tops
from tapesim.lang.back.trees import Tree
from tapesim.lang.boundary.cells import spelt
from tapesim.lang.ir.instructions import Const, Literal, is_op
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.runtime import counters, items, stacks
from tapesim.lang.tapes import SEMICOLON, Tape
from tapesim.machine.symbols import Symbol

_CELLS_AT_ONCE = 64
"""Of a constant. Each push is explored as a whole, in a time that grows faster than its length."""


def empty(ops: Operands, kind: Kind, hint: Tape | None) -> Slot:
    tape = ops.destination(kind, hint)
    ops.path.run(stacks.push, tape, SEMICOLON)
    return ops.path.add(tape, kind)


@emits(Opcode.EMPTY)
def _empty(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    return [empty(e, tree.kinds[0], hint)]


def _write(e: Expression, slot: Slot, constant: list[tuple[object, ...]]) -> None:
    cells = [Symbol(each) for each in spelt(slot.kind.type, constant)]
    cells = cells[::-1] if slot.kind.is_mirrored else cells
    with e.path.exposed(slot) as tape:
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            e.path.run(stacks.push, tape, *cells[start : start + _CELLS_AT_ONCE])


@emits(Opcode.LITERAL)
def _literal(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    assert isinstance(tree.line, Literal)
    _write(e, slot := empty(e, tree.kinds[0], hint), tree.line.items)
    return [slot]


@emits(Opcode.REVERSED, Opcode.WALK)
def _reversed(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    return [reversed_list(e, e.value(tree.children[0]), hint)]


def require_item(e: Expression, tree: Tree, tape: Tape) -> None:
    is_index = not is_op(tree.line, Opcode.POP, Opcode.LAST)
    e.path.run(items.require_index if is_index else stacks.require_item, tape)


@emits(Opcode.POP, Opcode.LAST, Opcode.PULL, Opcode.PEEK)
def _top(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot, removes = e.value(tree.children[0]), bool(tree.op.operation.changes)
    is_index = is_op(tree.line, Opcode.PULL, Opcode.PEEK)
    leaves = top_item(e, slot, tree.kinds, hint, remove=removes, is_index=is_index)
    if not removes:
        e.spend(slot)
    return leaves


@emits(Opcode.ERASE)
def _erase(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    kind = (slot := e.value(tree.children[0])).kind
    with e.path.exposed(slot) as tape:
        require_item(e, tree, tape)
        e.path.run(items.cross, tape, None, 1, kind.item_shape, kind.is_mirrored, 0)
    return []


@emits(Opcode.APPEND)
def _append(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot, rest = e.value(tree.children[0]), tree.children[1:]
    if e.optimises and all(isinstance(each, Const) for each in rest):
        _write(e, slot, [tuple(each.value for each in rest if isinstance(each, Const))])
    elif not (e.optimises and _crosses(e, slot, rest)):
        is_open = len(rest) == 1 and not (slot.kind.is_mirrored or e.path.above(slot))
        push_item(
            e, slot, [e.value(node, e.path.tape_of(slot) if is_open else None) for node in rest]
        )
    return []


def _crosses(e: Expression, target: Slot, item: tuple[object, ...]) -> bool:
    """Moves an item straight from the top of another stack, if that takes one pass."""
    node = item[0]
    if item[1:] or not (isinstance(node, Tree) and is_op(node.line, Opcode.POP, Opcode.PULL)):
        return False
    source = Kind(node.line.reads[0].type)
    if source.is_mirrored == target.kind.is_mirrored or source.mark != target.kind.mark:
        return False
    with on_tops(e.path, [e.value(node.children[0]), target]) as tapes:
        require_item(e, node, tapes[0])
        e.path.run(items.cross, *tapes, 1, source.item_shape, source.is_mirrored, 0)
    return True


@emits(Opcode.EXTEND)
def _extend(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    join(e, e.value(tree.children[0]), e.claim(e.value(tree.children[1])))
    return []


@emits(Opcode.REVERSE)
def _reverse(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot = e.value(tree.children[0])
    e.path.rename(reversed_list(e, e.retyped(slot, slot.kind), None), slot)
    return []


@emits(Opcode.LENGTH)
def _length(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    e.spend(slot := e.value(tree.children[0]))
    source, kind = e.path.tape_of(slot), slot.kind
    target = e.destination(WORD, hint, source)
    e.path.descend_to(slot)
    e.path.run(counters.count_cells, source, target, kind.shape, (kind.mark,))
    return [e.path.add(target, WORD)]
