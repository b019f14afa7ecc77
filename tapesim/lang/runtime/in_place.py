"""Looks at numbers where they lie: on a stack of their own, or as the top item of a list."""

from collections.abc import Callable
from typing import Literal

from tapesim.lang.programs import routine
from tapesim.lang.runtime import signed
from tapesim.lang.runtime.arithmetic import next_digit
from tapesim.lang.runtime.stacks import (
    consume,
    drop,
    homeward,
    number_cells,
    open_scratch,
    push,
    rewind,
    settle_number,
)
from tapesim.lang.tapes import COMMA, DIGITS, HASH, ONE, ZERO, Action, Tape, step

Form = Literal["kept", "erased", "item", "mirrored"]
"""An item may have leading zeros. A mirrored one has its last digit lowest."""
_SHORT = 64


def _onward(tape: Tape, form: Form) -> Action:
    """To the next more significant digit."""
    return (
        tape.right()
        if form == "mirrored"
        else tape.erase().left()
        if form == "erased"
        else tape.left()
    )


def _descending(*heads: tuple[Tape, Form]) -> list[Action]:
    return [tape.left() for tape, form in heads if form == "mirrored" and tape.reads(*DIGITS)]


@routine
def compare(a: Tape, b: Tape, forms: tuple[Form, Form], signs: tuple[int, ...]) -> bool:
    """Whether the sign of a − b is among `signs`."""
    heads = (a, forms[0]), (b, forms[1])
    if "mirrored" in forms:
        step(*[tape.left() for tape, form in heads if form == "mirrored"])
        while _descending(*heads):
            step(*_descending(*heads))
    a_sign, b_sign = -1 if a.symbol == HASH else 1, -1 if b.symbol == HASH else 1
    if "mirrored" in forms or a_sign < 0 or b_sign < 0:
        step(
            *[_onward(tape, form) for tape, form in heads if form == "mirrored" or tape.reads(HASH)]
        )
    sign = a_sign if a_sign != b_sign else a_sign * _compare_digits(a, b, forms)
    holds = sign in signs
    for tape, form in heads:
        if form == "erased":
            drop(tape)
    while [tape for tape, form in heads if form == "mirrored" and not tape.reads(COMMA)]:
        step(
            *[tape.right() for tape, form in heads if form == "mirrored" and not tape.reads(COMMA)]
        )
    rewind(*[tape for tape, form in heads if form in ("kept", "item")])
    return holds


@routine
def _compare_digits(a: Tape, b: Tape, forms: tuple[Form, Form]) -> int:
    sign = 0
    while a.symbol in DIGITS and b.symbol in DIGITS:
        sign = a.bit - b.bit or sign
        step(_onward(a, forms[0]), _onward(b, forms[1]))
    for tape, form in (a, forms[0]), (b, forms[1]):
        while form in ("item", "mirrored") and tape.symbol == ZERO:
            step(_onward(tape, form))
    return (a.symbol in DIGITS) - (b.symbol in DIGITS) or sign


@routine
def item_is_true(items: Tape, is_mirrored: bool, is_bool: bool) -> bool:
    if not is_mirrored and items.symbol != ZERO:
        return True
    step(items.left())
    if is_bool:
        is_true = is_mirrored and items.symbol == ONE
        step(items.right())
        return is_true
    while items.symbol == ZERO:
        step(items.left())
    is_true = items.symbol == ONE
    rewind(items)
    return is_true


@routine
def read_low_digits(number: Tape, scratch: Tape, count: int) -> None:
    """Write number mod 2^count on `scratch`, and leave the head inside the number.

    In two's complement, a negative number has the digits of its magnitude up to the lowest one,
    and their opposites above it.
    """
    open_scratch(scratch)
    is_negative, flips = number.symbol == HASH, False
    if is_negative:
        step(number.left())
    for _ in range(count):
        if number.symbol not in DIGITS and not is_negative:
            return
        digit, flips = number.bit ^ flips, flips or (is_negative and number.symbol == ONE)
        step(number.left() if number.symbol in DIGITS else None, scratch.write(digit).right())


@routine
def accumulate(
    a: Tape, b: Tape, scratch: Tape, operation: Callable[[int, int], int], erase_b: bool
) -> None:
    """Replace the top number a by a + b, a − b, a | b or a ^ b.

    Beyond b's length and the carry, the digits of a stay where they are, so a short b is cheap.
    """
    kept = () if erase_b else (b,)
    is_sum = operation(1, 1) == 2 or operation(0, 1) < 0
    if not is_sum and (a.symbol == HASH or b.symbol == HASH):
        signed.bitwise(a, b, scratch, operation, True, erase_b)
        settle_number(scratch, a, True, *kept)
        return
    is_negative = a.symbol == HASH
    weight = -1 if is_negative ^ (b.symbol == HASH) else 1
    step(scratch.right())
    step(
        scratch.write(HASH if is_negative else COMMA).right(),
        a.erase().left() if is_negative else None,
        consume(b, erase_b) if b.symbol == HASH else None,
    )
    carry = 0
    while b.symbol in DIGITS or (carry and a.symbol in DIGITS):
        carry, digit = divmod(operation(a.bit, weight * b.bit) + carry, 2)
        step(next_digit(a, True), next_digit(b, erase_b), scratch.write(digit).right())
    spent = b.erase().left() if erase_b else None
    if a.symbol in DIGITS:
        step(scratch.left(), a.right(), spent)
        while scratch.symbol in DIGITS:
            step(scratch.erase().left(), a.write(scratch.symbol).right(), *homeward(kept))
        step(scratch.erase().left(), a.write(HASH) if scratch.symbol == HASH else a.left())
        rewind(*kept)
        return
    step(scratch.write(ONE).right() if carry > 0 else None, a.erase().left(), spent)
    if carry < 0:
        signed.negate_scratch(scratch)
    settle_number(scratch, a, True, *kept)


@routine
def divide_by_constant(number: Tape, by: int, quotient: Tape | None, rest: Tape | None) -> None:
    """Push the results that are wanted. The remainder is kept in the control meanwhile."""
    while number.symbol != COMMA:
        step(number.left())
    step(number.right(), quotient.right() if quotient else None)
    if quotient:
        step(quotient.write(COMMA).right())
    left, has_begun = 0, False
    while number.symbol in DIGITS:
        digit, left = divmod(2 * left + number.bit, by)
        has_begun = bool(quotient and (has_begun or digit))
        step(number.right(), quotient.write(digit).right() if quotient and has_begun else None)
    step(number.left(), quotient.left() if quotient else None)
    if rest:
        push(rest, *number_cells(left))


@routine
def one_is_short(a: Tape, b: Tape) -> bool:
    """Whether the schoolbook method takes only a few passes over the other."""
    for _ in range(_SHORT):
        if a.symbol not in DIGITS or b.symbol not in DIGITS:
            break
        step(a.left(), b.left())
    is_short = a.symbol not in DIGITS or b.symbol not in DIGITS
    rewind(a, b)
    return is_short
