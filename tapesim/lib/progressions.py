"""Writes arithmetic progressions as runs, ready for `merge_runs`."""

from tapesim.lang import BLANK, COMMA, DIGITS, HASH, Tape, routine, step
from tapesim.lang.runtime.stacks import drop, homeward, open_scratch, push, rewind


@routine
def pad(number: Tape, model: Tape, scratch: Tape) -> bool:
    """Give `number` leading zeros until it is as long as `model`. False if it is longer."""
    open_scratch(scratch)
    fits = True
    while number.symbol in DIGITS or model.symbol != COMMA:
        fits = model.symbol != COMMA
        step(
            number.erase().left() if number.symbol in DIGITS else None,
            model.left() if fits else None,
            scratch.write(number.bit).right(),
        )
    step(scratch.left(), number.right())
    while scratch.symbol in DIGITS:
        step(scratch.erase().left(), number.write(scratch.symbol).right(), *homeward((model,)))
    step(scratch.erase().left(), number.left())
    rewind(model)
    return fits


@routine
def append_progression(runs: Tape, term: Tape, stride: Tape, limit: Tape) -> None:
    """Add the run term, term + stride, … up to `limit`, each with as many digits as `limit`.

    `stride` is at least 1. A term of w digits takes 2w + 2 steps: left to add, right to copy.
    """
    if not pad(term, limit, runs):
        push(runs, HASH)
        return
    while term.symbol != COMMA:
        step(term.left(), limit.left())
    step(runs.right(), stride.right())
    while _copy_term(runs, term, stride, limit) and _add_stride(term, stride, limit):
        pass
    step(runs.write(HASH))
    rewind(term, stride, limit)


@routine
def _copy_term(runs: Tape, term: Tape, stride: Tape, limit: Tape) -> bool:
    """From the commas to the blanks. False, with nothing written, if the term is too large."""
    step(runs.write(COMMA).right(), term.right(), limit.right(), *homeward((stride,)))
    below = False
    while term.symbol in DIGITS:
        if not below:
            if term.bit > limit.bit:
                step(runs.left())
                drop(runs)
                step(runs.right())
                return False
            below = term.bit < limit.bit
        step(runs.write(term.symbol).right(), term.right(), limit.right(), *homeward((stride,)))
    return True


@routine
def _add_stride(term: Tape, stride: Tape, limit: Tape) -> bool:
    """From the blanks to the commas. False if the sum has too many digits."""
    while stride.symbol != BLANK:
        step(stride.right())
    step(term.left(), stride.left(), limit.left())
    carry = 0
    while term.symbol in DIGITS and stride.symbol in DIGITS:
        carry, digit = divmod(term.bit + stride.bit + carry, 2)
        step(term.write(digit).left(), stride.left(), limit.left())
    if stride.symbol in DIGITS:
        return False
    while carry and term.symbol in DIGITS:
        carry = term.bit
        step(term.write(1 - carry).left(), limit.left())
    while term.symbol in DIGITS:
        step(term.left(), limit.left())
    return not carry
