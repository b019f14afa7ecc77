"""Recovers a product from a cyclic transform that was a little too short for it.

Mod 2^length − 1, the product's top part w · 2^length wraps round to w. If the product has `excess`
digits too many, w has no more than that. So the product's true last digits tell what w is.
"""

from tapesim.lang import COMMA, DIGITS, SPARE, Big, Tape, Word, procedure, routine, step
from tapesim.lib import open_scratch, push, repeat, rewind, settle


@procedure
def unwrapped(cyclic: Big, low: Big, length: Word, excess: Word) -> Big:
    """The product. `low` is below 4^excess, and ends in the product's last `excess` digits."""
    w = Big(0)
    copy_last_digits(cyclic, w, excess, SPARE)
    w = (w + (Big(1) << 2 * excess) - low) % (1 << excess)
    return (w << length) + cyclic - w


@routine
def copy_last_digits(number: Tape, copy: Tape, count: Tape, scratch: Tape) -> None:
    """Set `copy`, which was 0, to number % 2^count, without a walk along the rest of the number."""
    open_scratch(scratch)
    repeat(count, _copy_digit, number, scratch)
    push(count, COMMA)
    rewind(number)
    step(copy.erase().left())
    settle(scratch, copy)


@routine
def _copy_digit(number: Tape, scratch: Tape) -> None:
    if number.symbol in DIGITS:
        step(number.left(), scratch.write(number.bit).right())
