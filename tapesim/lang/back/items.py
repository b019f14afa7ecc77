"""Puts items on the top of a list's stack, and takes them off. Each costs its own length."""

from tapesim.lang.back.kinds import Kind
from tapesim.lang.back.operands import Operands
from tapesim.lang.back.path import Slot, symbols_in
from tapesim.lang.back.tapes import others
from tapesim.lang.runtime import items, stacks
from tapesim.lang.runtime.stacks import Shape
from tapesim.lang.tapes import COMMA, HASH, Tape
from tapesim.machine.symbols import Symbol


def push_item(ops: Operands, stack: Slot, leaves: list[Slot]) -> None:
    marks: tuple[Symbol, ...] = (stack.kind.mark,)
    if not leaves:
        with ops.path.exposed(stack) as tape:
            ops.path.run(stacks.push, tape, *marks)
    field = (stack.kind.item.mark,) if leaves[1:] else ()
    marked = [(leaf, (*marks[: k == 0], *field)) for k, leaf in enumerate(leaves)]
    for leaf, before in reversed(marked) if stack.kind.is_mirrored else marked:
        (_push_mirrored if stack.kind.is_mirrored else _push_leaf)(ops, stack, leaf, before)


def _push_mirrored(ops: Operands, stack: Slot, leaf: Slot, marks: tuple[Symbol, ...]) -> None:
    path = ops.path
    if path.tape_of(leaf) == path.tape_of(stack):
        leaf = ops.on_top(leaf, None, path.tape_of(stack))
    with path.exposed(stack, path.tape_of(leaf)) as tape:
        source = ops.reader(leaf)
        path.run(items.mirror, source.tape, tape, leaf.kind.shape, marks, source.erased)


def _push_leaf(ops: Operands, stack: Slot, leaf: Slot, marks: tuple[Symbol, ...]) -> None:
    path = ops.path
    tape = path.tape_of(stack)
    if not leaf.kind.is_number:
        join(ops, stack, leaf, marks)
        return
    leaf = ops.on_top(leaf, None if path.above(stack) else tape)
    path.run(stacks.spell_zero, path.tape_of(leaf))
    if marks == (COMMA,):
        path.move(leaf, tape, path.height(stack) + 1)
        path.forget(leaf)
    else:
        join(ops, stack, leaf, marks)


def join(ops: Operands, stack: Slot, entry: Slot, marks: tuple[Symbol, ...] = ()) -> None:
    """Adds an entry's cells to the stack, with `marks` in place of its delimiter."""
    path = ops.path
    entry = ops.claim(entry)
    transit = others(path.tape_of(stack), path.tape_of(entry))[0]
    path.take_off(entry, transit)
    path.run(stacks.forget_delimiter, transit)
    with path.exposed(stack, transit) as tape:
        if marks:
            path.run(stacks.push, tape, *marks)
        path.run(stacks.lower, transit, tape, symbols_in([entry]))


def top_item(
    ops: Operands,
    stack: Slot,
    kinds: list[Kind],
    hint: Tape | None,
    *,
    remove: bool,
    is_index: bool = False,
) -> list[Slot]:
    """The leaves of the last item. Faults if there is none."""
    check = items.require_index if is_index else stacks.require_item
    if len(kinds) == 1:
        return [_top_leaf(ops, stack, kinds[0], hint, remove, check)]
    if not kinds:
        with ops.path.exposed(stack) as tape:
            ops.path.run(check, tape)
            if remove:
                ops.path.run(stacks.drop, tape, stack.kind.mark)
        return []
    whole = _top_leaf(ops, stack, stack.kind.item, None, remove, check)
    leaves = [_top_leaf(ops, whole, kind, None, True, check) for kind in kinds[::-1]]
    ops.path.discard(whole)
    return leaves[::-1]


def _top_leaf(
    ops: Operands, stack: Slot, kind: Kind, hint: Tape | None, remove: bool, check: object
) -> Slot:
    path = ops.path
    target = ops.destination(kind, hint, path.tape_of(stack))
    scratch = others(path.tape_of(stack), target)[0]
    has_sign = HASH in kind.shape.content
    if stack.kind.is_mirrored:
        with path.exposed(stack, target) as tape:
            path.run(check, tape)
            path.run(items.unmirror, tape, target, kind.shape, remove)
        return path.add(target, kind)
    # The head can go home while the number settles, unless something is to be put back first.
    kept = [path.tape_of(stack)] * (
        ops.optimises and kind.is_number and not (remove or path.above(stack))
    )
    with path.exposed(stack, scratch) as tape:
        path.run(check, tape)
        if kind.is_number:
            path.run(stacks.read_out, tape, scratch, remove, has_sign)
        else:
            path.run(
                stacks.lift, tape, scratch, (Shape(stack.kind.mark, kind.shape.content),), remove
            )
        if not (remove or kept):
            path.run(stacks.rewind, tape)
    if kind.is_number:
        return path.settle(scratch, target, kind, *kept, has_sign=has_sign)
    path.run(items.make_list, scratch)
    path.run(stacks.lower, scratch, target, symbols_in([Slot("", kind)]))
    return path.add(target, kind)


def reversed_list(ops: Operands, slot: Slot, hint: Tape | None) -> Slot:
    """A temporary with the items in the opposite order."""
    path = ops.path
    slot = ops.on_top(slot)
    source, kind = path.tape_of(slot), slot.kind
    target = ops.destination(kind, hint, source)
    tapes = source, target, others(source, target)[0]
    if kind.shape == stacks.LIST and slot.kind.item.is_number:
        path.run(stacks.reverse_items, *tapes)
    else:
        path.run(items.reverse_any, *tapes, kind.item_shape)
    path.forget(slot)
    return path.add(target, kind)
