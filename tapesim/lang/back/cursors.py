"""Lists that keep their length, or a cursor too.

The length is a number on top of the list. With a cursor it is on top of the back stack instead,
followed by the cursor's position, which is how many items the front stack has.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from tapesim.lang.back.kinds import SHORT, WORD, Kind
from tapesim.lang.back.path import Path, Slot, shapes
from tapesim.lang.back.tapes import FRAME, others
from tapesim.lang.ir.instructions import Access
from tapesim.lang.runtime import counters, items, signed, stacks
from tapesim.lang.tapes import SEMICOLON, Tape
from tapesim.machine.symbols import Symbol


def stacks_of(slot: Slot) -> list[Slot]:
    return [Slot(slot.name, kind) for kind in slot.kind.stacks]


def inside_items(kind: Kind) -> tuple[Symbol, ...]:
    return tuple(symbol for symbol in kind.shape.content if symbol != kind.mark)


def count_items(path: Path, slot: Slot, target: Tape) -> Slot:
    """Walks over a plain list."""
    path.descend_to(slot)
    path.run(counters.count_cells, path.tape_of(slot), target, slot.kind.shape, (slot.kind.mark,))
    return path.add(target, WORD)


def open_as(path: Path, plain: Slot, variable: Slot) -> None:
    """Makes a plain list a variable, with all that the variable keeps beside its items."""
    front, *rest = stacks_of(variable)
    tapes = [path.tape_of(path.rename(plain, front))]
    if tapes[0] == FRAME:
        path.move(front, path.roomiest(front.kind))
        tapes = [path.tape_of(front)]
    for stack in rest:
        tapes.append(path.roomiest(stack.kind, *tapes))
        path.run(stacks.push, tapes[-1], SEMICOLON)
        path.layout[tapes[-1]].append(stack)
    if rest:
        length = count_items(path, front, tapes[1])
        path.forget(length, path.copy(length, tapes[1]))
    elif front.kind.access:
        length = count_items(path, front, others(tapes[0])[0])
        path.move(length, tapes[0], path.height(front) + 1)
        path.forget(length)


@contextmanager
def header(path: Path, front: Slot) -> Iterator[list[Slot]]:
    """Has the length, and the position if there is one, as entries of their own for a while."""
    holder = stacks_of(front)[:2][-1]
    numbers = [Slot.temporary(WORD) for _ in range(1 + (holder != front))]
    height = path.height(holder) + 1
    path.layout[path.tape_of(holder)][height:height] = numbers
    yield numbers
    assert path.above(holder)[: len(numbers)] == numbers
    path.forget(*numbers)


def uncover(path: Path, front: Slot) -> list[Tape]:
    """Has each stack of a list with a cursor on top of a tape of its own. Gives those tapes."""
    all_stacks = stacks_of(front)
    tapes = path.lowest_on_each_tape(all_stacks)
    for stack in all_stacks:
        if stack not in tapes:
            tapes[stack] = path.roomiest(stack.kind, *tapes.values())
            path.move(stack, tapes[stack])
    for stack in all_stacks:
        for other in reversed(path.above(stack)):
            path.move(other, path.roomiest(other.kind, *tapes.values()))
    return [tapes[stack] for stack in all_stacks]


def seek(path: Path, front: Slot, position: Slot) -> None:
    """Moves the cursor to a position, which is a temporary. Faults if it is past the end."""
    tapes = uncover(path, front)
    if path.tape_of(position) in tapes or path.above(position):
        path.move(position, FRAME)
    index, back = path.tape_of(position), tapes[1]
    scratch = others(*tapes, index)[0]
    with header(path, front) as (length, old):
        path.run(signed.add, index, back, scratch, True, False, True)
        path.forget(old)
        distance = path.settle(scratch, index, SHORT, index, has_sign=True)
        with path.lifted(back, path.height(length), scratch):
            kind = front.kind
            stacks_given = (*tapes, None)[:3]
            path.run(items.travel, *stacks_given, index, kind.mark, inside_items(kind))
            path.forget(distance)
        path.move(position, back)
        path.rename(position, old)


@contextmanager
def whole(path: Path, front: Slot) -> Iterator[Slot]:
    """Has every item in the front stack, as a plain list that may be read but not changed."""
    with at_end(path, front):
        plain = path.rename(front, Slot.temporary(Kind(front.kind.type)))
        yield plain
        path.rename(plain, front)


@contextmanager
def at_end(path: Path, front: Slot) -> Iterator[Slot]:
    """Has the cursor at the end, and keeps it there if the length, which it gives, changes."""
    if Access.CURSOR not in front.kind.access:
        with header(path, front) as (length,):
            yield length
        return
    tapes = uncover(path, front)
    with header(path, front) as (length, position):
        path.discard(position)
        with path.lifted(tapes[1], path.height(length), others(*tapes)[0]):
            path.run(items.gather, *(*tapes, None)[:3], front.kind.shape.content)
        yield length
        twin = path.copy(length, tapes[1])
        path.move(twin, tapes[1], path.height(length) + 1)
        path.rename(twin, position)


def close(path: Path, front: Slot) -> Slot:
    """Makes the variable a plain temporary."""
    _, *rest = stacks_of(front)
    tapes = uncover(path, front) if rest else []
    holder = stacks_of(front)[:2][-1]
    with path.exposed(holder) as tape:
        for _ in range(1 + bool(rest)):
            path.run(stacks.drop, tape)
    if rest:
        path.run(items.gather, *(*tapes, None)[:3], front.kind.shape.content)
    for stack in rest:
        path.discard(stack)
    return path.rename(front, Slot.temporary(Kind(front.kind.type)))


def is_empty(path: Path, front: Slot) -> tuple[Path, Path]:
    holder = stacks_of(front)[:2][-1]
    above = shapes(path.above(holder)) + (WORD.shape,) * (holder != front)
    return path.decide(stacks.peek, path.tape_of(holder), above, WORD.shape.delimiter)
