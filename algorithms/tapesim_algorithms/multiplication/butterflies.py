"""The passes of the transform, each over a whole polynomial of residues mod 2^m + 1.

Write a residue that is not 0 as one more than its m digits. Then multiplying it by 2^s rotates the
digits by s places and complements those that wrap round, and negating it complements them all.

Rotating costs no pass of its own. Going down a polynomial, the head puts the top s digits of each
residue on one scratch tape, `high`, and the rest on another, `low`. Coming back, it reads `high`
first. Both are left as they were found, and all heads start and end on their tops.
"""

from tapesim.lang import BLANK, COMMA, DIGITS, HASH, ONE, SEMICOLON, ZERO, Tape, routine, step
from tapesim.lib import count_down, drop, push
from tapesim_algorithms.multiplication.residues import MARKS, lay_ruler, pass_down, pending
from tapesim_algorithms.multiplication.rows import pop_digit


@routine
def butterflies(f: Tape, g: Tape, shift: Tape, count: Tape) -> None:
    """With f ending in u and v, of `count` residues each, put u + 2^shift·v in their place.

    u − 2^shift·v goes to the empty g. The shift is below m. Takes 3m steps a butterfly.
    """
    high, low = shift, count
    _cut_rotated(f, g, shift, count)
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
def append_rotated(f: Tape, g: Tape, shift: Tape, count: Tape) -> None:
    """Empty g, and append its `count` residues times −2^shift to f. Takes 2m steps a residue.

    The shift may be as much as m. Every residue but 0 gets the mark 1.
    """
    high, low = shift, count
    _cut_rotated(g, f, shift, count)
    drop(f)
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
def _cut_rotated(source: Tape, ruler: Tape, shift: Tape, count: Tape) -> None:
    """Cut `count` residues, a power of two, onto the tapes of the two numbers.

    A SEMICOLON on the second shows where they end. No tape is left for a counter, so it lies at
    the foot of the ruler, where it is left, at `count` − 1 again.
    """
    push(ruler, COMMA)
    while count.symbol == ZERO:
        step(count.erase().left(), ruler.right())
        step(ruler.write(ONE))
    lay_ruler(ruler, shift)
    push(count, SEMICOLON)
    more = True
    while more:
        more = count_down(ruler)
        _cut(source, shift, count, ruler, not more)


@routine
def _cut(source: Tape, high: Tape, low: Tape, ruler: Tape, is_last: bool) -> None:
    """Move the top residue, less one, to `high` and `low`. A HASH on `low` says that it was 0."""
    mark = pending(source)
    step(source.erase().left(), high.right(), low.right(), ruler.right())
    step(high.write(COMMA).right(), low.write(COMMA).right(), ruler.right())
    while ruler.symbol != HASH:
        step(source.erase().left(), high.write(source.bit).right(), ruler.right())
    step(high.left(), ruler.erase().left() if is_last else ruler.left())
    while ruler.symbol == BLANK and source.symbol in DIGITS:
        step(source.erase().left(), low.write(source.bit).right(), ruler.left())
    while ruler.symbol == BLANK:
        step(ruler.left())
    while source.symbol in DIGITS:
        step(source.erase().left(), low.write(source.bit).right())
    step(low.left())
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
