"""A whole machine on symbols. Try: tapesim trace examples/successor.py:successor 23"""

from tapesim import Problem, algorithm
from tapesim.lang import BLANK, ONE, ZERO, Tape, routine, step


@algorithm("successor", problem=Problem("successor", oracle=lambda n: n + 1, arity=(1, 1)))
@routine
def successor(number: Tape) -> None:
    """Add one in place. The head starts and ends on the first digit."""
    while number.symbol != BLANK:
        step(number.right())
    step(number.left())
    while number.symbol == ONE:
        step(number.write(ZERO).left())
    step(number.write(ONE).left())
    while number.symbol != BLANK:
        step(number.left())
    step(number.right())
