"""Emits the operations on lists. Each costs what it moves, and the way from the cursor."""

import operator
from collections.abc import Iterator
from contextlib import contextmanager

from tapesim.lang.back import cursors
from tapesim.lang.back.expression import Expression, emits
from tapesim.lang.back.items import join, push_item, reversed_list, top_item
from tapesim.lang.back.kinds import WORD, Kind
from tapesim.lang.back.operands import Operands
from tapesim.lang.back.path import Path, Slot, symbols_in
from tapesim.lang.back.tapes import FRAME, others
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.ir.instructions import Access
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.runtime import arithmetic, counters, items, stacks
from tapesim.lang.tapes import SEMICOLON, Tape


def empty(ops: Operands, kind: Kind, hint: Tape | None) -> Slot:
    tape = ops.destination(kind, hint)
    ops.path.run(stacks.push, tape, SEMICOLON)
    return ops.path.add(tape, kind)


@emits(Opcode.EMPTY)
def _empty(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    return [empty(e, tree.kinds[0], hint)]


@emits(Opcode.REVERSED, Opcode.WALK)
def _reversed(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    return [reversed_list(e, e.value(tree.children[0]), hint)]


@emits(Opcode.POP, Opcode.LAST)
def _top(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot, removes = e.value(tree.children[0]), tree.op.operation.changes
    with _at_end(e.path, slot, -removes) as stack:
        leaves = top_item(e, stack, tree.kinds, hint, remove=removes)
    if not removes:
        e.spend(slot)
    return leaves


@emits(Opcode.APPEND)
def _append(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot, rest = e.value(tree.children[0]), tree.children[1:]
    is_open = len(rest) == 1 and not (slot.kind.access or e.path.above(slot))
    leaves = _leaves(e, rest, e.path.tape_of(slot) if is_open else None)
    with _at_end(e.path, slot, 1) as stack:
        push_item(e, stack, leaves)
    return []


@emits(Opcode.EXTEND)
def _extend(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot, more = e.value(tree.children[0]), e.claim(e.value(tree.children[1]))
    added: Slot | int = 0
    if slot.kind.access:
        added = cursors.count_items(e.path, more, others(e.path.tape_of(more))[0])
    with _at_end(e.path, slot, added) as stack:
        join(e, stack, more)
    return []


@emits(Opcode.REVERSE)
def _reverse(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    slot = e.value(tree.children[0])
    plain = cursors.close(e.path, slot) if slot.kind.access else e.retyped(slot, slot.kind)
    cursors.open_as(e.path, reversed_list(e, plain, None), slot)
    return []


def _leaves(e: Expression, nodes: tuple[Subtree, ...], hint: Tape | None) -> list[Slot]:
    """A list with a cursor is copied out now, since reading it later would move other stacks."""
    slots = [e.value(node, hint) for node in nodes]
    return [e.claim(slot) if slot.kind.access else slot for slot in slots]


@emits(Opcode.LENGTH)
def _length(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    e.spend(slot := e.value(tree.children[0]))
    if not slot.kind.access:
        return [cursors.count_items(e.path, slot, e.destination(WORD, hint, e.path.tape_of(slot)))]
    with cursors.header(e.path, slot) as (length, *_):
        return [e.path.copy(length, e.destination(WORD, hint, e.path.tape_of(length)))]


@contextmanager
def _at_end(path: Path, slot: Slot, added: Slot | int) -> Iterator[Slot]:
    """Gives the stack whose top is the list's end, and then adds to the length if it is kept."""
    if not slot.kind.access:
        yield slot
    elif Access.TAIL in slot.kind.access and added not in (0, -1):
        yield cursors.stacks_of(slot)[-1]
        with cursors.header(path, slot) as (length, _):
            _add_to(path, length, added)
    else:
        with cursors.at_end(path, slot) as length:
            yield slot
            _add_to(path, length, added)


def _add_to(path: Path, number: Slot, added: Slot | int) -> None:
    if isinstance(added, Slot):
        tape = path.tape_of(number)
        if path.tape_of(added) == tape or path.above(added):
            path.move(added, FRAME)
        source = path.tape_of(added)
        scratch = others(tape, source)[0]
        with path.exposed(number, source, scratch):
            path.run(arithmetic.combine, tape, source, scratch, operator.add, True, True)
            path.run(stacks.settle, scratch, tape)
        path.forget(added)
    elif added:
        with path.exposed(number) as tape:
            path.run(counters.increment if added > 0 else counters.decrement, tape)


@emits(
    Opcode.FETCH,
    Opcode.TAKE,
    Opcode.STORE,
    Opcode.PUT,
    Opcode.INSERT,
    Opcode.REMOVE,
    Opcode.SECTION,
)
def _indexed(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    """The cursor goes just past the item, which is then on top of the front stack."""
    opcode, kinds = tree.op.opcode, tree.kinds
    slot, operands = e.value(tree.children[0]), tree.children[1:]
    index = e.value(operands[0], FRAME)
    rest = _leaves(e, operands[1:], None)
    position = e.on_top(index, FRAME)
    path = e.path
    if opcode not in (Opcode.INSERT, Opcode.SECTION):
        path.run(counters.increment, path.tape_of(position))
    cursors.seek(path, slot, position)
    if opcode is Opcode.SECTION:
        return [_last_items(e, slot, rest[0], kinds[0], hint)]
    if opcode in (Opcode.STORE, Opcode.PUT):
        path.run(stacks.drop, path.tape_of(slot), slot.kind.mark)
    leaves = []
    if opcode in (Opcode.STORE, Opcode.PUT, Opcode.INSERT):
        push_item(e, slot, rest)
    else:
        leaves = top_item(e, slot, kinds, hint, remove=opcode is Opcode.REMOVE)
    if opcode in (Opcode.INSERT, Opcode.REMOVE):
        with cursors.header(path, slot) as numbers:
            for number in numbers:
                _add_to(path, number, 1 if opcode is Opcode.INSERT else -1)
    return leaves


def _last_items(e: Expression, slot: Slot, count: Slot, kind: Kind, hint: Tape | None) -> Slot:
    path, source = e.path, e.path.tape_of(slot)
    count = e.on_top(count, FRAME, source)
    target = e.destination(kind, hint, source)
    scratch = others(source, target, path.tape_of(count))[0]
    inside = cursors.inside_items(slot.kind)
    path.run(items.copy_last, source, path.tape_of(count), scratch, slot.kind.mark, inside)
    path.forget(count)
    path.run(stacks.lower, scratch, target, symbols_in([slot]))
    return path.add(target, kind)
