"""Cutting residues in two, which is how both transforms rotate digits without random access.

Going down a polynomial, the head puts the top s digits of each residue on one scratch tape, `high`,
and the rest on another, `low`. Reading `high` back first gives the digits rotated by s places.

The fourth tape, on which the rotated residues are then written, meanwhile measures s with a ruler:
blanks up to an end mark, to which its head goes out and back. The residues overwrite that mark.
"""

from tapesim.lang import BAR, BLANK, COMMA, DIGITS, HASH, Action, Tape, routine, step
from tapesim.lib import push, repeat
from tapesim_algorithms.multiplication.rows import pop_digit

EVEN_END, ODD_END = HASH, BAR


@routine
def lay_ruler(ruler: Tape, shift: Tape, scratch: Tape) -> None:
    """Leave shift // 2 + 1 blanks past the top of `ruler`, and an end mark. `shift` becomes 0."""
    step(scratch.right(), ruler.right())
    step(scratch.write(shift.bit), pop_digit(shift), ruler.right())
    repeat(shift, pass_cell, ruler)
    push(shift, COMMA)
    step(ruler.write(ODD_END if scratch.bit else EVEN_END).left(), scratch.erase().left())
    while ruler.symbol == BLANK:
        step(ruler.left())


@routine
def pass_cell(ruler: Tape) -> None:
    step(ruler.right())


@routine
def cut(source: Tape, high: Tape, low: Tape, ruler: Tape) -> None:
    """Take the digits off the top of `source`, and push them as two numbers, leading zeros and all.

    Takes one step a digit.
    """
    step(high.right(), low.right(), ruler.right())
    step(high.write(COMMA).right(), low.write(COMMA).right(), ruler.right())
    while ruler.symbol == BLANK:
        step(*_move_digit(source, high), ruler.right())
    step(*(_move_digit(source, high) if ruler.symbol == ODD_END else ()), ruler.left())
    step(ruler.left())
    while ruler.symbol == BLANK:
        step(*_move_digit(source, high), ruler.left())
    while source.symbol in DIGITS:
        step(*_move_digit(source, low))
    step(high.left(), low.left())


def _move_digit(source: Tape, target: Tape) -> tuple[Action, Action]:
    return source.erase().left(), target.write(source.bit).right()
