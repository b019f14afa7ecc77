"""Emits the operations between the stacks of a list that is cut at its cursors."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from tapesim.lang.back.expression import Expression, emits
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.tapes import others
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.ir.instructions import Const, is_op
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import BOOL
from tapesim.lang.runtime import items, signed
from tapesim.lang.tapes import Tape

_MOST_UNROLLED = 3


def apart(path: Path, slots: list[Slot]) -> None:
    """Of two that share a tape, moves the upper one."""
    for slot in sorted(slots, key=path.height, reverse=True):
        taken = [path.tape_of(other) for other in slots if other != slot]
        if path.tape_of(slot) in taken:
            with path.working_for_itself():
                path.move(slot, path.roomiest(slot.kind, *taken))


@contextmanager
def on_tops(path: Path, slots: list[Slot]) -> Iterator[list[Tape]]:
    """Has each on top of a tape of its own for a while."""
    apart(path, slots)
    tapes = [path.tape_of(slot) for slot in slots]
    with ExitStack() as stack:
        for slot in slots:
            stack.enter_context(path.exposed(slot, *tapes))
        yield tapes


def _count(e: Expression, node: Subtree, stacks: list[Slot]) -> Slot:
    apart(e.path, stacks)
    count = e.value(node, others(*map(e.path.tape_of, stacks))[0])
    taken = [e.path.tape_of(slot) for slot in stacks]  # A call in the count may have moved them.
    return e.on_top(count, others(*taken)[0], *taken)


@emits(Opcode.CROSS, Opcode.DROP)
def _cross(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    changed = tree.op.operation.changes
    *targets, source = tree.children[:changed]
    counts = tree.children[changed:]
    # What is copied only to be poured out is read where it lies.
    is_copy = isinstance(source, Tree) and is_op(source.line, Opcode.COPY) and not counts
    stacks = [e.value(source.children[0] if is_copy and isinstance(source, Tree) else source)]
    erases = not is_copy or e.spend(stacks[0])
    stacks += map(e.value, targets)
    kind, count = stacks[0].kind, counts[0] if counts else None
    is_unrolled = isinstance(count, Const) and count.value <= _MOST_UNROLLED and not tree.kinds
    counter = [] if count is None or is_unrolled else [_count(e, count, stacks)]
    with on_tops(e.path, stacks + counter) as tapes:
        pair = (*tapes[: len(stacks)], None)[:2]
        how = kind.item_shape, kind.is_mirrored
        if count is None:
            e.path.run(items.cross_all, *pair, kind.shape.content, erases)
        elif tree.kinds:
            e.path.run(items.cross_some, *tapes, *how)
        else:
            times = tapes[-1] if counter or not isinstance(count, Const) else count.value
            e.path.run(items.cross, *pair, times, *how, 2 * (kind.item.type is BOOL))
            e.path.forget(*counter)
    return counter if tree.kinds else []


@emits(Opcode.REPEAT)
def _repeat(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    source = e.value(tree.children[0])
    count = _count(e, tree.children[1], [source])
    e.spend(source)
    e.path.run(signed.at_least_zero, e.path.tape_of(count))
    target = e.destination(tree.kinds[0], hint, e.path.tape_of(source), e.path.tape_of(count))
    with e.path.exposed(source, target, e.path.tape_of(count)) as tape:
        e.path.run(
            items.repeat_items, tape, target, e.path.tape_of(count), source.kind.shape.content
        )
    e.path.forget(count)
    return [e.path.add(target, tree.kinds[0])]
