"""Digits that may bear a mark."""

from tapesim.lang import MARKED_ONE, MARKED_ZERO, ONE, Tape

MARKED = (MARKED_ZERO, MARKED_ONE)


def digit_under(tape: Tape) -> int:
    """The digit under the head, marked or not."""
    return int(tape.reads(ONE, MARKED_ONE))
