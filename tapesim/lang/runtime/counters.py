"""Counting up and down in place, and doing something a counted number of times."""

from collections.abc import Callable

from tapesim.lang.programs import routine
from tapesim.lang.runtime.stacks import Shape, drop, push, rewind
from tapesim.lang.tapes import COMMA, DIGITS, ONE, ZERO, Tape, step
from tapesim.machine.symbols import Symbol

# The lowest digits of a count stay in the control, so the tape is touched once in eight cells.
_CONTROL_DIGITS = 3
_CHUNK = 1 << _CONTROL_DIGITS


@routine
def push_digit(number: Tape, digit: int) -> None:
    """number = 2 × number + digit."""
    if digit or number.symbol != COMMA:
        push(number, digit)


@routine
def increment(number: Tape) -> None:
    """Add one to the top number, in O(1) steps on average."""
    if number.symbol == ZERO:
        step(number.write(ONE))
    elif number.symbol == COMMA:
        push(number, ONE)
    else:
        while number.symbol == ONE:
            step(number.write(ZERO).left())
        overflowed = number.symbol == COMMA
        if overflowed:
            step(number.right())
        step(number.write(ONE).right())
        while number.symbol == ZERO:
            step(number.right())
        step(number.write(ZERO) if overflowed else number.left())


@routine
def decrement(number: Tape) -> None:
    """Take one from the top number, in O(1) steps on average."""
    while number.symbol == ZERO:
        step(number.write(ONE).left())
    assert number.symbol == ONE, "a subtraction went below zero"
    step(number.left())
    shrinks = number.symbol == COMMA
    step(number.right())
    if not shrinks:
        step(number.write(ZERO).right())
    rewind(number)
    if shrinks:
        step(number.erase().left())


@routine
def take_one(number: Tape) -> None:
    """Like `decrement`, with a few more states and fewer steps."""
    zeros = 0
    while number.symbol == ZERO and zeros < 2:
        zeros += 1
        step(number.write(ONE).left())
    if number.symbol != ONE:
        decrement(number)
        return
    step(number.write(ZERO).left())
    shrinks = number.symbol == COMMA
    step(number.right())
    for _ in range(zeros):
        step(number.write(ONE).right() if shrinks else number.right())
    if shrinks:
        step(number.erase().left())


@routine
def count_down(counter: Tape) -> bool:
    """Take one from a counter, which keeps its width. False, and all ones, if it was zero."""
    if counter.symbol == ONE:
        step(counter.write(ZERO))
        return True
    while counter.symbol == ZERO:
        step(counter.write(ONE).left())
    was_positive = counter.symbol == ONE
    step(counter.write(ZERO).right() if was_positive else counter.right())
    rewind(counter)
    return was_positive


@routine
def repeat(counter: Tape, action: Callable[..., object], *arguments: object) -> None:
    """Call the routine `action(*arguments)` as often as `counter` says, and drop the counter.

    The counting adds about half a step to each call.
    """
    repeat_on_digits(counter, None, action, *arguments)


@routine
def repeat_on_digits(
    counter: Tape, number: Tape | None, action: Callable[..., object], *arguments: object
) -> None:
    """Like `repeat`, but it may stop once `number` has no digit left."""
    for place in range(_CONTROL_DIGITS):
        if counter.symbol in DIGITS:
            times = counter.bit << place
            step(counter.erase().left())
            for _ in range(times):
                action(*arguments)
    while (number is None or number.symbol != COMMA) and count_down(counter):
        for _ in range(_CHUNK):
            action(*arguments)
    drop(counter)


@routine
def count_cells(source: Tape, total: Tape, shape: Shape, counted: tuple[Symbol, ...]) -> None:
    """Push on `total` how many cells of the entry under the head are among `counted`."""
    push(total, COMMA)
    low = 0
    while source.symbol != shape.delimiter:
        low += source.symbol in counted
        step(source.left())
        if low == _CHUNK:
            low = 0
            increment(total)
    rewind(source)
    for place in range(_CONTROL_DIGITS - 1, -1, -1):
        digit, low = divmod(low, 1 << place)
        push_digit(total, digit)
