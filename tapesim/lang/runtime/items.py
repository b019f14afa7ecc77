"""Moving a list's items: between the two stacks around its cursor, and out of it.

The *front* stack has the items before the cursor. The *back* stack has those after it, with all
their cells reversed, so that an item crosses the cursor in one pass. The *tail*, if there is
one, has the items that were appended while the cursor was elsewhere.
"""

from tapesim.lang.ir.opcodes import OUT_OF_RANGE
from tapesim.lang.programs import routine
from tapesim.lang.runtime.counters import count_down
from tapesim.lang.runtime.signed import drop_sign
from tapesim.lang.runtime.stacks import Shape, drop, lift, lower, push, rewind
from tapesim.lang.tapes import SEMICOLON, Tape, step
from tapesim.machine.symbols import Symbol

Symbols = tuple[Symbol, ...]


@routine
def _pour(source: Tape, target: Tape, content: Symbols) -> None:
    """Move all the cells of `source` onto `target`, which reverses them."""
    step(target.right())
    while source.symbol in content:
        step(source.erase().left(), target.write(source.symbol).right())
    step(target.left())


@routine
def travel(
    front: Tape, back: Tape, tail: Tape | None, distance: Tape, mark: Symbol, inside: Symbols
) -> None:
    """Move the cursor over a signed number of items, and drop that number."""
    if drop_sign(distance):
        step(back.right())
        while count_down(distance):
            while front.symbol in inside:
                step(front.erase().left(), back.write(front.symbol).right())
            step(front.erase().left(), back.write(mark).right())
        step(back.left())
    else:
        step(front.right())
        while count_down(distance):
            if back.symbol == SEMICOLON and tail:
                _pour(tail, back, (mark, *inside))
            assert back.symbol == mark, OUT_OF_RANGE
            step(back.erase().left(), front.write(mark).right())
            while back.symbol in inside:
                step(back.erase().left(), front.write(back.symbol).right())
        step(front.left())
    drop(distance)


@routine
def gather(front: Tape, back: Tape, tail: Tape | None, content: Symbols) -> None:
    """Move the cursor to the end, so that the front stack has every item."""
    _pour(back, front, content)
    if tail:
        _pour(tail, back, content)
        _pour(back, front, content)


@routine
def copy_last(items: Tape, count: Tape, scratch: Tape, mark: Symbol, inside: Symbols) -> None:
    """Reverse the top `count` items onto `scratch` as a list, as `lift` would. Drop the count."""
    step(scratch.right())
    step(scratch.right())
    while count_down(count):
        while items.symbol in inside:
            step(items.left(), scratch.write(items.symbol).right())
        step(items.left(), scratch.write(mark).right())
    step(scratch.write(SEMICOLON).right())
    rewind(items)
    drop(count)


@routine
def make_list(scratch: Tape) -> None:
    """Make a lifted item an entry of its own, by giving it a list's delimiter."""
    step(scratch.left())
    step(scratch.write(SEMICOLON).right())


@routine
def reverse_any(source: Tape, target: Tape, scratch: Tape, item: Shape) -> None:
    """Replace the list on `source` by one on `target` with its items in the opposite order."""
    push(target, SEMICOLON)
    while source.symbol != SEMICOLON:
        lift(source, scratch, (item,))
        lower(scratch, target, (*item.content, item.delimiter))
    step(source.erase().left())
