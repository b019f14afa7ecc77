"""Arithmetic on numbers whose last digits are under the heads.

An operand is either erased, or kept with its head left inside it for `settle` to rewind.
"""

from collections.abc import Callable

from tapesim.lang.programs import routine
from tapesim.lang.runtime.counters import push_digit, repeat_on_digits
from tapesim.lang.runtime.stacks import (
    consume,
    drop,
    open_scratch,
    push,
    read_out,
    rewind,
    settle,
)
from tapesim.lang.tapes import BLANK, COMMA, DIGITS, ONE, ZERO, Action, Tape, step

_SHORT_QUOTIENT = 32
"""Up to this many digits, a quotient costs a constant number of passes over the divisor."""


def next_digit(tape: Tape, erase: bool) -> Action | None:
    return consume(tape, erase) if tape.reads(*DIGITS) else None


@routine
def combine(
    a: Tape,
    b: Tape,
    scratch: Tape,
    operation: Callable[[int, int], int],
    erase_a: bool,
    erase_b: bool,
) -> None:
    """Write a + b, a − b or a bitwise operation's result on `scratch`, in one pass."""
    open_scratch(scratch)
    carry = 0
    while a.symbol in DIGITS or b.symbol in DIGITS:
        carry, digit = divmod(operation(a.bit, b.bit) + carry, 2)
        step(next_digit(a, erase_a), next_digit(b, erase_b), scratch.write(digit).right())
    assert carry >= 0, "a subtraction went below zero"
    if carry or erase_a or erase_b:
        step(
            scratch.write(ONE).right() if carry else None,
            a.erase().left() if erase_a else None,
            b.erase().left() if erase_b else None,
        )


@routine
def compare(a: Tape, b: Tape, signs: tuple[int, ...], erase_a: bool, erase_b: bool) -> bool:
    """Whether the sign of a − b is among `signs`. Kept operands cost twice the shorter length."""
    holds = sign_of_difference(a, b, erase_a, erase_b) in signs
    end_comparison(a, b, erase_a, erase_b)
    return holds


@routine
def sign_of_difference(a: Tape, b: Tape, erase_a: bool, erase_b: bool) -> int:
    """The heads stop where the shorter number ends."""
    sign = 0
    while a.symbol in DIGITS and b.symbol in DIGITS:
        sign = a.bit - b.bit or sign
        step(consume(a, erase_a), consume(b, erase_b))
    return (a.symbol in DIGITS) - (b.symbol in DIGITS) or sign


@routine
def end_comparison(a: Tape, b: Tape, erase_a: bool, erase_b: bool) -> None:
    if erase_a:
        drop(a)
    if erase_b:
        drop(b)
    rewind(*[tape for tape, erased in ((a, erase_a), (b, erase_b)) if not erased])


@routine
def multiply_words(a: Tape, b: Tape, scratch: Tape) -> None:
    """Write a × b on `scratch` by shifting and adding, and drop both, which are on top."""
    open_scratch(scratch)
    while b.symbol in DIGITS:
        if b.symbol == ONE:
            carry = 0
            while a.symbol in DIGITS:
                carry, digit = divmod(a.bit + scratch.bit + carry, 2)
                step(a.left(), scratch.write(digit).right())
            step(a.right(), scratch.write(carry))
            while a.symbol != BLANK:
                step(a.right(), scratch.left())
            step(a.left())
        step(b.erase().left(), scratch.write(scratch.bit).right())
    while scratch.symbol != BLANK:
        step(scratch.right())
    drop(a)
    drop(b)


@routine
def long_divide(a: Tape, b: Tape, quotient: Tape, scratch: Tape) -> None:
    """Push a // b on `quotient`, replace a by a % b, and drop b. Both are on top."""
    assert b.symbol != COMMA, "division by zero"
    read_out(a, scratch, True)
    step(scratch.left(), a.right(), quotient.right())
    step(a.write(COMMA).right(), quotient.write(COMMA), b.left())
    # b cannot fit into fewer digits than it has, so a short quotient takes few rounds.
    while b.symbol in DIGITS and scratch.symbol in DIGITS:
        step(a.write(scratch.symbol).right(), scratch.erase().left(), b.left())
    rewind(a, b)
    while scratch.symbol in DIGITS:
        step(a.right())
        step(a.write(scratch.symbol), scratch.erase().left())
        fits = _divisor_fits(a, b)
        if fits:
            _subtract_divisor(a, b)
        push_digit(quotient, fits)
    step(scratch.erase().left())
    drop(b)
    read_out(a, scratch, True)
    settle(scratch, a)


@routine
def _divisor_fits(rest: Tape, b: Tape) -> bool:
    """`rest` is below 2b, so only one of its digits beyond b's length can be a one."""
    fits = True
    while rest.symbol in DIGITS and b.symbol in DIGITS:
        if rest.bit != b.bit:
            fits = rest.symbol == ONE
        step(rest.left(), b.left())
    fits = b.symbol == COMMA and (fits or rest.symbol == ONE)
    rewind(rest, b)
    return fits


@routine
def _subtract_divisor(rest: Tape, b: Tape) -> None:
    borrow = 0
    while b.symbol in DIGITS:
        borrow, digit = divmod(rest.bit - b.bit + borrow, 2)
        step(rest.write(digit).left(), b.left())
    if borrow:
        step(rest.write(ZERO))
    rewind(rest, b)


@routine
def divide_if_short(a: Tape, b: Tape, quotient: Tape | None, scratch: Tape) -> bool:
    """Like `long_divide`, but false, with nothing changed, if the quotient would be long.

    It works on a where that lies, so finding the quotient's length costs nothing more.
    """
    assert b.symbol != COMMA, "division by zero"
    while a.symbol in DIGITS and b.symbol in DIGITS:
        step(a.left(), b.left())
    if b.symbol in DIGITS:
        rewind(a, b)
        if quotient:
            push(quotient, COMMA)
    else:
        for _ in range(_SHORT_QUOTIENT):
            if a.symbol in DIGITS:
                step(a.left())
        if a.symbol in DIGITS:
            rewind(a, b)
            return False
        _divide_in_place(a, b, quotient)
        read_out(a, scratch, True)
        settle(scratch, a)
    drop(b)
    return True


@routine
def _divide_in_place(a: Tape, b: Tape, quotient: Tape | None) -> None:
    """Both heads start on their commas. b is compared with as many digits of a as it has."""
    if quotient:
        push(quotient, COMMA)
    _to_last_digit(a, b)
    while a.symbol != BLANK:
        fits = True
        while b.symbol in DIGITS:
            fits = fits if a.bit == b.bit else a.symbol == ONE
            step(a.left(), b.left())
        fits = fits or a.symbol == ONE
        step(a.write(ZERO) if a.symbol == ONE else None)
        _to_last_digit(a, b)
        if fits:
            borrow = 0
            while b.symbol in DIGITS:
                borrow, digit = divmod(a.bit - b.bit + borrow, 2)
                step(a.write(digit).left(), b.left())
            _to_last_digit(a, b)
        if quotient:
            push_digit(quotient, fits)
        step(a.right())
    step(a.left())


@routine
def _to_last_digit(a: Tape, b: Tape) -> None:
    while b.symbol != BLANK:
        step(a.right(), b.right())
    step(a.left(), b.left())


@routine
def _write_zero(number: Tape) -> None:
    step(number.write(ZERO).right())


@routine
def _shed_digit(number: Tape, scratch: Tape | None) -> None:
    if number.symbol in DIGITS:
        step(number.erase().left(), scratch.write(number.symbol).right() if scratch else None)


@routine
def _times(
    count: Tape | int, shrinking: Tape | None, action: Callable[..., object], *arguments: object
) -> None:
    if isinstance(count, Tape):
        repeat_on_digits(count, shrinking, action, *arguments)
    else:
        for _ in range(count):
            action(*arguments)


@routine
def shift_left(number: Tape, count: Tape | int) -> None:
    """Append `count` zeros to the top number. A count on a tape is dropped."""
    if number.symbol != COMMA:
        step(number.right())
        _times(count, None, _write_zero, number)
        step(number.left())
    elif isinstance(count, Tape):
        drop(count)


@routine
def shift_right(number: Tape, count: Tape | int, scratch: Tape | None = None) -> None:
    """Take `count` digits off the top number, and write them on `scratch` if there is one."""
    if scratch:
        open_scratch(scratch)
    _times(count, number, _shed_digit, number, scratch)
