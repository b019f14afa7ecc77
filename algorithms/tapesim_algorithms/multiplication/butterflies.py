"""The passes of the transform, each over a whole polynomial of residues mod 2^m + 1.

Write a residue that is not 0 as one more than its m digits. Then multiplying it by 2^s rotates the
digits by s places and complements those that wrap round, and negating it complements them all.
rotation.py has the means. All heads start and end on their tops.
"""

from tapesim.lang import (
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    ONE,
    SEMICOLON,
    ZERO,
    Symbol,
    Tape,
    routine,
    step,
)
from tapesim.lib import count_down, drop, push
from tapesim_algorithms.multiplication.residues import MARKS, pass_down, pending
from tapesim_algorithms.multiplication.rotation import cut, lay_ruler
from tapesim_algorithms.multiplication.rows import pop_digit


@routine
def butterflies(f: Tape, g: Tape, shift: Tape, extent: Tape) -> None:
    """With f ending in u and v, of 2^(digits of extent − 1) residues each, put u + 2^shift·v there.

    u − 2^shift·v goes to the empty g. The shift is below m. Takes 3m steps a butterfly.
    """
    high, low = shift, extent
    # No tape is left for a counter, so it lies on g, at the foot of the ruler. It starts as all
    # ones, and wraps round to that after each run through the residues.
    push(g, COMMA)
    step(extent.erase().left())
    while extent.symbol in DIGITS:
        step(extent.erase().left(), g.right())
        step(g.write(ONE))
    push(low, SEMICOLON)
    lay_ruler(g, shift, f)
    more = True
    while more:
        _cut_residue(f, high, low, g)
        more = count_down(g)
    mark, more = 0, True
    while more:
        mark = pass_down(f, mark, False)
        more = count_down(g)
    drop(g)
    step(f.right(), g.right())
    while low.symbol != SEMICOLON:
        of_sum, of_difference = _butterfly(f, g, high, low, mark)
        mark = pending(f)
        step(
            f.write(MARKS[of_sum]).right(),
            g.write(MARKS[of_difference]).right(),
            high.erase().left(),
            low.erase().left(),
        )
    step(f.left(), g.left(), low.erase().left())


@routine
def append_rotated(f: Tape, g: Tape, shift: Tape, low: Tape) -> None:
    """Empty g, and append its residues times −2^shift to f. Takes 2m steps a residue.

    The shift may be as much as m, and `low` is a spare tape. Every residue but 0 gets the mark 1.
    """
    high = shift
    lay_ruler(f, shift, low)
    push(low, SEMICOLON)
    while g.symbol != SEMICOLON:
        _cut_residue(g, high, low, f)
    while low.symbol != SEMICOLON:
        zero = int(low.symbol == HASH)
        step(f.right(), low.erase().left() if zero else None)
        while high.symbol in DIGITS:
            step(f.write(high.bit ^ zero).right(), high.erase().left())
        while low.symbol in DIGITS:
            step(f.write(1 - low.bit).right(), low.erase().left())
        step(f.write(MARKS[1 - zero]), high.erase().left(), low.erase().left())
    step(low.erase().left())


@routine
def _cut_residue(source: Tape, high: Tape, low: Tape, ruler: Tape) -> None:
    """Move the top residue, less one, to `high` and `low`. A HASH on `low` says that it was 0."""
    mark = pending(source)
    step(source.erase().left())
    cut(source, high, low, ruler)
    if not mark and not count_down(low) and not count_down(high):
        push(low, HASH)


@routine
def _butterfly(f: Tape, g: Tape, high: Tape, low: Tape, mark: int) -> tuple[int, int]:
    """Write the digits of one sum on f and of one difference on g, and give their marks."""
    if low.symbol == HASH:
        step(low.erase().left())
        while f.symbol in DIGITS:
            step(f.right(), g.write(f.bit).right(), pop_digit(high) or pop_digit(low))
        return mark, mark
    plus, minus = _add_and_subtract(f, g, high, 1, mark, mark)
    plus, minus = _add_and_subtract(f, g, low, 0, plus, minus)
    # Each is owed the 1 that cutting took, and a carry out of the top is worth −1.
    return 1 - plus, 1 - minus


@routine
def _add_and_subtract(
    f: Tape, g: Tape, part: Tape, wrapped: int, plus: int, minus: int
) -> tuple[int, int]:
    """`plus` and `minus` are the two carries."""
    while part.symbol in DIGITS:
        plus, total = divmod(f.bit + (part.bit ^ wrapped) + plus, 2)
        minus, difference = divmod(f.bit + 1 - (part.bit ^ wrapped) + minus, 2)
        step(f.write(total).right(), g.write(difference).right(), part.erase().left())
    return plus, minus


@routine
def sums_and_differences(f: Tape, g: Tape) -> None:
    """Replace two equally long polynomials u and v by u + v and u − v. Takes 2m steps a pair."""
    u_mark, v_mark = 0, 0
    while g.symbol != SEMICOLON:  # as in `pass_down`, each mark goes to its residue's low end
        marks = pending(f), pending(g)
        step(f.write(MARKS[u_mark]).left(), g.write(MARKS[v_mark]).left())
        u_mark, v_mark = marks
        while g.symbol in DIGITS:
            step(f.left(), g.left())
    step(f.right(), g.right())
    while g.symbol != BLANK:
        plus, minus = u_mark + v_mark - 1, u_mark - v_mark
        while g.symbol in DIGITS:
            plus, total = divmod(f.bit + g.bit + plus, 2)
            minus, difference = divmod(f.bit - g.bit + minus, 2)
            step(f.write(total).right(), g.write(difference).right())
        # The sum is owed 1, and a carry out of the top is worth −1. In two rare cases no mark says
        # that: all ones and 2 more is 0, and all zeros less 1 is all ones and 1 more.
        if plus == -1:
            _fill_digits(f, ZERO)
            plus = 1
        if minus == 1:
            _fill_digits(g, ONE)
            minus = -1
        u_mark, v_mark = pending(f), pending(g)
        step(f.write(MARKS[1 - plus]).right(), g.write(MARKS[-minus]).right())
    step(f.left(), g.left())


@routine
def _fill_digits(polynomial: Tape, digit: Symbol) -> None:
    """Overwrite all digits of the residue whose mark is under the head."""
    step(polynomial.left())
    while polynomial.symbol in DIGITS:
        step(polynomial.write(digit).left())
    step(polynomial.right())
    while polynomial.symbol in DIGITS:
        step(polynomial.right())
