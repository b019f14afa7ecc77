"""Writes numbers with leading zeros, for runs whose items must all have one width."""

from tapesim.lang import BLANK, COMMA, Tape, routine, step
from tapesim.lib import return_heads


@routine
def append_padded(block: Tape, number: Tape) -> None:
    """Put a comma on top, and the digits after the number's leading one: 10011 gives ,0011."""
    return_heads(COMMA, (number,))
    step(number.right(), block.right())
    step(number.right(), block.write(COMMA).right())
    while number.symbol != BLANK:
        step(number.right(), block.write(number.bit).right())
    step(number.left(), block.left())
