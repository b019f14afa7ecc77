"""Pushing, dropping and moving the entries of a stack.

An entry is a delimiter and then its content, with blanks to the right of the top one. A number
is a comma and its digits, most significant first, with no leading zero; so 0 is a lone comma.
A list is a semicolon and then numbers, each with at least one digit. `boundary/cells.py` has
the marks for signs and for lists of lists.

Taking an entry off one tape and putting it on another reverses it, so a move takes two passes
through a scratch tape. Between the two, the scratch head is one cell past what it holds.
"""

from typing import NamedTuple

from tapesim.lang.programs import routine
from tapesim.lang.tapes import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    ONE,
    SEMICOLON,
    SYMBOLS,
    ZERO,
    Action,
    Tape,
    step,
)
from tapesim.machine.symbols import Symbol


class Shape(NamedTuple):
    delimiter: Symbol
    content: tuple[Symbol, ...]


LIST = Shape(SEMICOLON, (*DIGITS, COMMA))
BLOCK = Shape(SEMICOLON, tuple(symbol for symbol in SYMBOLS if symbol not in (BLANK, SEMICOLON)))


def number_cells(number: int) -> tuple[Symbol, ...]:
    sign = (HASH,) if number < 0 else ()
    return (COMMA, *(DIGITS[int(digit)] for digit in f"{abs(number):b}".lstrip("0")), *sign)


def consume(tape: Tape, erase: bool) -> Action:
    return tape.erase().left() if erase else tape.left()


def homeward(tapes: tuple[Tape, ...]) -> list[Action]:
    """Brings heads nearer to their tops, in steps that are taken anyway. `rewind` ends it."""
    return [tape.right() for tape in tapes if not tape.reads(BLANK)]


@routine
def rewind(*tapes: Tape) -> None:
    """Return each head to its top, from anywhere in the stack or just past it."""
    while homeward(tapes):
        step(*homeward(tapes))
    if tapes:
        step(*[tape.left() for tape in tapes])


@routine
def push(tape: Tape, *symbols: Symbol | int) -> None:
    """Put the symbols on top. Takes one step more than there are symbols."""
    step(tape.right())
    for symbol in symbols[:-1]:
        step(tape.write(symbol).right())
    step(tape.write(symbols[-1]))


@routine
def drop(tape: Tape, delimiter: Symbol = COMMA) -> None:
    """Erase from the top down to the nearest `delimiter`, and that too."""
    while tape.symbol != delimiter:
        step(tape.erase().left())
    step(tape.erase().left())


@routine
def descend(tape: Tape, shapes: tuple[Shape, ...]) -> None:
    """Walk down over entries of these shapes, to the last cell of the one beneath."""
    for shape in shapes:
        while tape.symbol != shape.delimiter:
            step(tape.left())
        step(tape.left())


@routine
def peek(tape: Tape, above: tuple[Shape, ...], *symbols: Symbol) -> bool:
    """Whether the entry beneath `above` ends in one of `symbols`. Free if it is the top one."""
    descend(tape, above)
    found = tape.symbol in symbols
    if above:
        rewind(tape)
    return found


@routine
def lift(source: Tape, scratch: Tape, shapes: tuple[Shape, ...], erase: bool = True) -> None:
    """Reverse the top entries onto `scratch`. One that is kept ends with the head at its start."""
    step(scratch.right())
    step(scratch.right())  # the blank left behind tells `lower` where to stop
    for shape in shapes:
        while source.symbol in shape.content:
            step(consume(source, erase), scratch.write(source.symbol).right())
        step(source.erase().left() if erase else None, scratch.write(shape.delimiter).right())


@routine
def lower(scratch: Tape, target: Tape, symbols: tuple[Symbol, ...], *kept: Tape) -> None:
    """Put what `lift` took, which is made of `symbols`, on `target`, and rewind `kept`."""
    step(scratch.left(), target.right())
    while scratch.symbol in symbols:
        step(scratch.erase().left(), target.write(scratch.symbol).right(), *homeward(kept))
    step(scratch.left(), target.left())
    rewind(*kept)


@routine
def forget_delimiter(scratch: Tape) -> None:
    """Make a lifted list join the one that it is lowered onto."""
    step(scratch.left())
    step(scratch.erase())


@routine
def open_scratch(scratch: Tape) -> None:
    """Get ready for a number's digits, least significant first, which `settle` turns round."""
    step(scratch.right())
    step(scratch.write(COMMA).right())


@routine
def read_out(source: Tape, scratch: Tape, erase: bool, has_sign: bool = False) -> None:
    """Reverse a number onto `scratch`. If it is kept, the head ends on its comma."""
    step(scratch.right())
    if has_sign and source.symbol == HASH:
        step(scratch.write(HASH).right(), consume(source, erase))
    else:
        step(scratch.write(COMMA).right())
    while source.symbol in DIGITS:
        step(consume(source, erase), scratch.write(source.symbol).right())
    if erase:
        step(source.erase().left())


@routine
def settle(scratch: Tape, target: Tape, *kept: Tape) -> None:
    """Push the digits on `scratch` as a number without leading zeros, and rewind `kept`."""
    settle_number(scratch, target, False, *kept)


@routine
def settle_number(scratch: Tape, target: Tape, has_sign: bool, *kept: Tape) -> None:
    """Like `settle`. With `has_sign`, a HASH in place of the comma makes the number negative."""
    step(scratch.left(), target.right())
    step(target.write(COMMA).right())
    while scratch.symbol == ZERO:
        step(scratch.erase().left())
    may_be_negative = has_sign and scratch.symbol == ONE
    while scratch.symbol in DIGITS:
        step(scratch.erase().left(), target.write(scratch.symbol).right(), *homeward(kept))
    is_negative = may_be_negative and scratch.symbol == HASH
    step(scratch.erase().left(), target.write(HASH) if is_negative else target.left())
    rewind(*kept)


@routine
def spell_zero(number: Tape) -> None:
    """Give a number the digit that it needs as an item of a list."""
    if number.symbol == COMMA:
        push(number, ZERO)


@routine
def require_item(items: Tape) -> None:
    assert items.symbol != SEMICOLON, "the list is empty"


@routine
def reverse_items(source: Tape, target: Tape, scratch: Tape) -> None:
    """Replace the list on `source` by one on `target` with its items in the opposite order."""
    push(target, SEMICOLON)
    while source.symbol != SEMICOLON:
        read_out(source, scratch, True)
        settle(scratch, target)
        spell_zero(target)
    step(source.erase().left())


@routine
def pop_label(frame: Tape, count: int) -> int:
    """Take a number below `count` off the frame and into the control: where a call returns."""
    label = 0
    weight = 1
    while weight < count and frame.symbol != COMMA:
        label += frame.bit * weight
        weight *= 2
        step(frame.erase().left())
    step(frame.erase().left())
    return min(label, count - 1)
