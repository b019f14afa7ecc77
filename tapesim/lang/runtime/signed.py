"""Arithmetic on numbers that may be negative. A negative one has a HASH after its last digit.

Digits on a scratch tape begin with a HASH in place of the comma if their number is negative.
"""

from collections.abc import Callable

from tapesim.lang.programs import routine
from tapesim.lang.runtime import arithmetic, counters
from tapesim.lang.runtime.stacks import Shape, consume, descend, push, rewind
from tapesim.lang.tapes import BLANK, COMMA, DIGITS, HASH, ONE, ZERO, Action, Tape, step


def _past_sign(tape: Tape, erase: bool) -> Action | None:
    return consume(tape, erase) if tape.reads(HASH) else None


@routine
def negate_scratch(scratch: Tape) -> None:
    """The digits are a negative number in two's complement. Make them a sign and a magnitude."""
    step(scratch.left())
    while scratch.symbol in DIGITS:
        step(scratch.left())
    step(scratch.write(COMMA if scratch.symbol == HASH else HASH).right())
    while scratch.symbol == ZERO:
        step(scratch.right())
    step(scratch.right())
    while scratch.symbol != BLANK:
        step(scratch.write(1 - scratch.bit).right())


@routine
def _finish_operands(a: Tape, b: Tape, erase_a: bool, erase_b: bool) -> None:
    if erase_a or erase_b:
        step(a.erase().left() if erase_a else None, b.erase().left() if erase_b else None)


@routine
def add(a: Tape, b: Tape, scratch: Tape, subtracts: bool, erase_a: bool, erase_b: bool) -> None:
    """Write a + b or a − b on `scratch`: ±(|a| ± |b|), with a second pass if that borrows."""
    step(scratch.right())
    weight = -1 if (a.symbol == HASH) ^ (b.symbol == HASH) ^ subtracts else 1
    sign = scratch.write(HASH if a.symbol == HASH else COMMA).right()
    step(sign, _past_sign(a, erase_a), _past_sign(b, erase_b))
    carry = 0
    while a.symbol in DIGITS or b.symbol in DIGITS:
        carry, digit = divmod(a.bit + weight * b.bit + carry, 2)
        onward = arithmetic.next_digit(a, erase_a), arithmetic.next_digit(b, erase_b)
        step(*onward, scratch.write(digit).right())
    if carry > 0:
        step(scratch.write(ONE).right())
    elif carry < 0:
        negate_scratch(scratch)
    _finish_operands(a, b, erase_a, erase_b)


@routine
def bitwise(
    a: Tape,
    b: Tape,
    scratch: Tape,
    operation: Callable[[int, int], int],
    erase_a: bool,
    erase_b: bool,
) -> None:
    """Write a bitwise operation's result on `scratch`, working in two's complement.

    There a negative number has the digits of its magnitude up to the lowest one, and their
    opposites above it. Each operand is "plain", "waiting" for that one, or "flipped".
    """
    step(scratch.right())
    x = "waiting" if a.symbol == HASH else "plain"
    y = "waiting" if b.symbol == HASH else "plain"
    step(scratch.write(COMMA).right(), _past_sign(a, erase_a), _past_sign(b, erase_b))
    while a.symbol in DIGITS or b.symbol in DIGITS:
        digit = operation(a.bit ^ (x == "flipped"), b.bit ^ (y == "flipped"))
        x = "flipped" if x == "waiting" and a.bit else x
        y = "flipped" if y == "waiting" and b.bit else y
        onward = arithmetic.next_digit(a, erase_a), arithmetic.next_digit(b, erase_b)
        step(*onward, scratch.write(digit).right())
    if operation(x == "flipped", y == "flipped"):
        step(scratch.write(ONE).right())
        negate_scratch(scratch)
    _finish_operands(a, b, erase_a, erase_b)


@routine
def compare(a: Tape, b: Tape, signs: tuple[int, ...], erase_a: bool, erase_b: bool) -> bool:
    """Whether the sign of a − b is among `signs`."""
    if (a.symbol == HASH) != (b.symbol == HASH):
        holds = (-1 if a.symbol == HASH else 1) in signs
    else:
        direction = -1 if a.symbol == HASH else 1
        if direction < 0:
            step(consume(a, erase_a), consume(b, erase_b))
        holds = direction * arithmetic.sign_of_difference(a, b, erase_a, erase_b) in signs
    arithmetic.end_comparison(a, b, erase_a, erase_b)
    return holds


@routine
def is_odd(tape: Tape, above: tuple[Shape, ...]) -> bool:
    descend(tape, above)
    has_sign = tape.symbol == HASH
    if has_sign:
        step(tape.left())
    odd = tape.symbol == ONE
    if above or has_sign:
        rewind(tape)
    return odd


@routine
def drop_sign(number: Tape) -> bool:
    """Make the top number its magnitude. Whether it was negative."""
    if number.symbol != HASH:
        return False
    step(number.erase().left())
    return True


@routine
def at_least_zero(number: Tape) -> None:
    if number.symbol == HASH:
        while number.symbol != COMMA:
            step(number.erase().left())


@routine
def negate(number: Tape) -> None:
    if not drop_sign(number) and number.symbol != COMMA:
        push(number, HASH)


@routine
def count(number: Tape, by: int, may_be_negative: bool) -> None:
    """Add a small constant to the top number."""
    for _ in range(abs(by)):
        if may_be_negative:
            _count_once(number, by > 0)
        else:
            (counters.increment if by > 0 else counters.take_one)(number)


@routine
def _count_once(number: Tape, upwards: bool) -> None:
    was_negative = drop_sign(number)
    is_negative = was_negative or (not upwards and number.symbol == COMMA)
    if is_negative == upwards:
        counters.take_one(number)
    else:
        counters.increment(number)
    if is_negative:
        negate(number)


@routine
def shift_left(number: Tape, places: Tape | int) -> None:
    is_negative = drop_sign(number)
    arithmetic.shift_left(number, places)
    if is_negative:
        push(number, HASH)


@routine
def shift_right(number: Tape, places: Tape | int) -> None:
    """It rounds down, so −m >> k is −(((m − 1) >> k) + 1)."""
    if drop_sign(number):
        counters.decrement(number)
        arithmetic.shift_right(number, places)
        counters.increment(number)
        push(number, HASH)
    else:
        arithmetic.shift_right(number, places)
