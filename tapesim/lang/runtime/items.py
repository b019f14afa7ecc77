"""Moving a list's items: across a cursor, and on and off a mirrored stack.

A *mirrored* stack has all the cells of each item reversed, with the mark on top. So an item crosses
between it and a plain list in one pass.
"""

from tapesim.lang.ir.opcodes import OUT_OF_RANGE
from tapesim.lang.programs import routine
from tapesim.lang.runtime.counters import count_down, take_one
from tapesim.lang.runtime.stacks import Shape, consume, drop, lift, lower, push, rewind
from tapesim.lang.tapes import BLANK, COMMA, DIGITS, SEMICOLON, ZERO, Action, Tape, step
from tapesim.machine.symbols import Symbol

Symbols = tuple[Symbol, ...]


def _copy_to(target: Tape | None, symbol: Symbol) -> Action | None:
    return target.write(symbol).right() if target else None


@routine
def require_index(items: Tape) -> None:
    assert items.symbol != SEMICOLON, OUT_OF_RANGE


@routine
def cross_all(source: Tape, target: Tape | None, content: Symbols, erase: bool) -> None:
    """Move all the cells of `source` onto `target`, which reverses them. With none, drop them."""
    if source.symbol in content:
        if target:
            step(target.right())
        while source.symbol in content:
            step(consume(source, erase), _copy_to(target, source.symbol))
        if target:
            step(target.left())
        if not erase:
            rewind(source)


@routine
def _carry(source: Tape, target: Tape | None, item: Shape, is_mirrored: bool, width: int) -> None:
    """One item, if there is one. The head of `target` starts and ends one past its top."""
    if source.symbol == SEMICOLON:
        return
    if width:
        for _ in range(width):
            symbol = source.symbol if source.symbol in item.content else item.delimiter
            step(source.erase().left(), _copy_to(target, symbol))
        return
    if is_mirrored:
        step(source.erase().left(), _copy_to(target, item.delimiter))
    while source.symbol in item.content:
        step(source.erase().left(), _copy_to(target, source.symbol))
    if not is_mirrored:
        step(source.erase().left(), _copy_to(target, item.delimiter))


@routine
def cross(
    source: Tape, target: Tape | None, count: Tape | int, item: Shape, is_mirrored: bool, width: int
) -> None:
    """Move so many items, or all if there are fewer, and drop a count that is on a tape.

    Items of one `width` are short, so the count's low digits are kept in the control for them.
    """
    if target:
        step(target.right())
    if isinstance(count, int):
        for _ in range(count):
            _carry(source, target, item, is_mirrored, width)
    else:
        digits = 5 if width else 0
        for place in range(digits):
            if count.symbol in DIGITS:
                times = count.bit << place
                step(count.erase().left())
                for _ in range(times):
                    _carry(source, target, item, is_mirrored, width)
        while source.symbol != SEMICOLON and count_down(count):
            for _ in range(1 << digits):
                _carry(source, target, item, is_mirrored, width)
        drop(count)
    if target:
        step(target.left())


@routine
def cross_some(source: Tape, target: Tape, count: Tape, item: Shape, is_mirrored: bool) -> None:
    """Like `cross`, but the count stays, less the items that were moved."""
    step(target.right())
    while source.symbol != SEMICOLON and count.symbol != COMMA:
        take_one(count)
        _carry(source, target, item, is_mirrored, 0)
    step(target.left())


@routine
def unmirror(source: Tape, target: Tape, shape: Shape, erase: bool) -> None:
    """Push the top item of a mirrored stack on `target`, as an entry of this shape."""
    step(consume(source, erase), target.right())
    step(target.write(shape.delimiter).right())
    while shape.delimiter == COMMA and source.symbol == ZERO:
        step(consume(source, erase))
    while source.symbol in shape.content:
        step(consume(source, erase), target.write(source.symbol).right())
    step(target.left(), None if erase else source.right())
    if not erase:
        rewind(source)


@routine
def mirror(source: Tape, target: Tape, shape: Shape, marks: Symbols, erase: bool) -> None:
    """Push the entry under the head on a mirrored stack, with `marks` for its delimiter."""
    step(target.right())
    if source.symbol == COMMA and shape.delimiter == COMMA:
        step(target.write(ZERO).right())
    while source.symbol in shape.content:
        step(consume(source, erase), target.write(source.symbol).right())
    for mark in marks[:0:-1]:
        step(target.write(mark).right())
    step(target.write(marks[0]), source.erase().left() if erase else None)
    if not erase:
        rewind(source)


@routine
def repeat_items(source: Tape, target: Tape, count: Tape, content: Symbols) -> None:
    """Push on `target` a list with the items of `source` so many times, and drop the count."""
    step(target.right())
    step(target.write(SEMICOLON).right())
    while source.symbol != SEMICOLON and count_down(count):
        while source.symbol != SEMICOLON:
            step(source.left())
        step(source.right())
        while source.symbol != BLANK:
            step(
                source.right(),
                target.write(source.symbol if source.symbol in content else ZERO).right(),
            )
        step(source.left())
    step(target.left())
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
