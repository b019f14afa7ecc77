"""Looks at numbers where they lie: on a stack of their own, or as the top item of a list."""

from typing import Literal

from tapesim.lang.programs import routine
from tapesim.lang.runtime.stacks import drop, open_scratch, rewind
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
def one_is_short(a: Tape, b: Tape) -> bool:
    """Whether the schoolbook method takes only a few passes over the other."""
    for _ in range(_SHORT):
        if a.symbol not in DIGITS or b.symbol not in DIGITS:
            break
        step(a.left(), b.left())
    is_short = a.symbol not in DIGITS or b.symbol not in DIGITS
    rewind(a, b)
    return is_short
