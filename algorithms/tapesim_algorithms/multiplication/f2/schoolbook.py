"""Schoolbook multiplication over F₂: add a shifted copy of a for each 1 of b.

One pass over a adds the rows of a window of four digits of b, which the control holds. Nothing
carries, so the way back adds the next window. Zeros between windows are skipped, one on average:
N²/5 steps, and fewer for a sparse b. Three tapes hold a, b and the total, lowest digit first.
"""

from tapesim import algorithm, problems
from tapesim.lang import BLANK, COMMA, DIGITS, SPARE, ZERO, Big, Tape, procedure, routine, step
from tapesim.lib import open_scratch
from tapesim_algorithms.multiplication.rows import pop_digit

WINDOW = 4
"""Each further digit would make four times the states, and save a sixth of the steps at most."""

UP = 1


@algorithm(
    "f2-schoolbook",
    problem=problems.F2_MULTIPLY,
    source="long multiplication",
    bound="n^2",
    sizes="2^6..2^14",
)
@procedure(tally="multiplications")
def f2_schoolbook(a: Big, b: Big) -> Big:
    if not a or not b:
        return 0
    _multiply_in_place(a, b, SPARE)
    return a >> WINDOW


@routine
def _multiply_in_place(a: Tape, b: Tape, total: Tape) -> None:
    """Replace a by a × b × x^WINDOW, and b by 0. Neither may be 0.

    Between passes the total's head moves one cell for each digit taken off b. It is then past the
    window just read, which is where the extra factor comes from.
    """
    open_scratch(total)
    direction = UP
    while b.symbol != COMMA:
        while b.symbol == ZERO:
            step(b.erase().left(), total.write(total.bit).right())
        window = 0
        for place in range(WINDOW):
            window |= b.bit << (place if direction == UP else WINDOW - 1 - place)
            step(pop_digit(b), total.write(total.bit).right())
        _add_rows(a, total, window, direction)
        direction = -direction
    _deliver(a, total)


@routine
def _add_rows(a: Tape, total: Tape, window: int, direction: int) -> None:
    """Add a × window in one pass. The heads start on one end of it, and stop on the other.

    `due` holds what the digits of a that are behind the head add to the cells ahead of it.
    """
    due = 0
    while a.symbol in DIGITS:
        due, digit = divmod(due ^ window * a.bit, 2)
        step(a.move(-direction), total.write(total.bit ^ digit).move(direction))
    for _ in range(WINDOW - 2):
        due, digit = divmod(due, 2)
        step(total.write(total.bit ^ digit).move(direction))
    step(a.move(direction), total.write(total.bit ^ due))


@routine
def _deliver(a: Tape, total: Tape) -> None:
    """Write the total over a, which is no longer, and erase it."""
    while a.symbol != COMMA or total.symbol != BLANK:
        step(a.move(-(a.symbol != COMMA)), total.move(total.symbol != BLANK))
    step(a.right(), total.left())
    while total.symbol == ZERO:
        step(total.erase().left())
    while total.symbol in DIGITS:
        step(a.write(total.bit).right(), total.erase().left())
    step(a.left(), total.erase().left())
