"""The tests that send short operands to the simplest method, without a walk along a long one."""

from tapesim.lang import COMMA, DIGITS, Tape, routine, step
from tapesim.lib import count_down, drop, push, rewind

STRIDE = 32
"""The control counts this many digits by itself, so a tiny operand never needs the counter."""


@routine
def any_shorter(limit: int, counter: Tape, *numbers: Tape) -> bool:
    """Whether one of the numbers has fewer than `limit` digits, which is a multiple of STRIDE.

    Takes about two steps for each digit of the shortest, or of the limit.
    """
    short = ends_within(STRIDE, *numbers)
    if not short:
        push(counter, COMMA, *map(int, f"{limit // STRIDE - 1:b}"))
        while not short and count_down(counter):
            short = ends_within(STRIDE, *numbers)
        drop(counter)
    rewind(*numbers)
    return short


@routine
def ends_within(limit: int, *numbers: Tape) -> bool:
    """Walk down the numbers for `limit` digits, or until one ends. Takes a state for each digit."""
    for _ in range(limit):
        if any(number.symbol not in DIGITS for number in numbers):
            return True
        step(*[number.left() for number in numbers])
    return False
