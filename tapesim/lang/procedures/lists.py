"""Emits the operations on lists. Each costs the length of what it moves, not of the list."""

from tapesim.lang.procedures.kinds import Kind
from tapesim.lang.procedures.operands import Operands
from tapesim.lang.procedures.path import Slot, others, symbols_in
from tapesim.lang.runtime import stacks
from tapesim.lang.tapes import SEMICOLON, Tape


def empty(operands: Operands, kind: Kind, hint: Tape | None) -> Slot:
    tape = operands.destination(kind, hint)
    operands.path.run(stacks.push, tape, SEMICOLON)
    return operands.path.add(tape, kind)


def append(operands: Operands, items: Slot, item: Slot) -> None:
    path = operands.path
    tape = path.tape_of(items)
    item = operands.on_top(item, None if path.above(items) else tape)
    path.run(stacks.spell_zero, path.tape_of(item))
    path.move(item, tape, path.height(items) + 1)
    path.forget(item)


def extend(operands: Operands, items: Slot, more: Slot) -> None:
    path = operands.path
    more = operands.claim(more)
    transit = others(path.tape_of(items), path.tape_of(more))[0]
    path.take_off(more, transit)
    path.run(stacks.forget_delimiter, transit)
    with path.exposed(items, transit) as tape:
        path.run(stacks.lower, transit, tape, symbols_in([more]))


def last_item(operands: Operands, items: Slot, hint: Tape | None, *, remove: bool) -> Slot:
    path, kind = operands.path, items.kind.item
    target = operands.destination(kind, hint, path.tape_of(items))
    scratch = others(path.tape_of(items), target)[0]
    with path.exposed(items, scratch) as tape:
        path.run(stacks.require_item, tape)
        path.run(stacks.read_out, tape, scratch, remove)
        if not remove:
            path.run(stacks.rewind, tape)
    return path.settle(scratch, target, kind)


def reverse(operands: Operands, items: Slot, hint: Tape | None) -> Slot:
    """A temporary with the items in the opposite order."""
    path = operands.path
    items = operands.on_top(items)
    source = path.tape_of(items)
    target = operands.destination(items.kind, hint, source)
    path.run(stacks.reverse_items, source, target, others(source, target)[0])
    path.forget(items)
    return path.add(target, items.kind)
