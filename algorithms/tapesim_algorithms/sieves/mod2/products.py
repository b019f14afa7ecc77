"""Multiplies two sparse series over F₂, and adds the product to a table of parities.

A table has a cell for each power of q, with q^0 on top.
"""

from tapesim.lang import (
    BAR,
    COMMA,
    DIGITS,
    SEMICOLON,
    Big,
    Block,
    Option,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
)
from tapesim.lib import filled, push, repeat, rewind

f2_product = Option("f2-multiplier", default="f2-multiply")


@procedure
def add_product(table: Block, offset: Word, xs: list[Word], ys: list[Word], power: Word) -> None:
    """Add q^offset · X(q) · Y(q^power), given the ascending exponents of X and Y.

    X's terms are split by their exponents mod `power`. That makes `power` products of series in
    q^power, each as many times shorter.
    """
    with phase("packing"):
        y = pack(ys, 0, 1)
    for residue in range(power):
        with phase("packing"):
            x = pack(xs, residue, power)
        with phase("multiplying"):
            product = f2_product(x, y)
        with phase("unpacking"):
            add_spread(table, product, offset + residue, filled(power - 1, BAR))


@procedure
def pack(exponents: list[Word], residue: Word, power: Word) -> Big:
    """Σ x^(e // power) over the ascending exponents e ≡ residue mod `power`, by Horner's rule."""
    packed = Big(0)
    previous = 0
    for exponent in reversed(exponents):
        place, rest = divmod(exponent, power)
        if rest == residue:
            if packed:
                packed <<= previous - place
            packed += 1
            previous = place
    return packed << previous


@routine
def add_spread(table: Tape, digits: Tape, offset: Tape, ruler: Tape) -> None:
    """Empty a number or a table, and add its digit i to the table's cell offset + i · stride.

    The ruler has stride − 1 bars. Digits that fall beyond the table are dropped.
    """
    repeat(offset, _go_down, table)
    push(offset, COMMA)
    while digits.symbol in DIGITS and table.symbol != SEMICOLON:
        step(table.write(table.bit ^ digits.bit).left(), digits.erase().left())
        while ruler.symbol == BAR:
            step(ruler.left(), None if table.symbol == SEMICOLON else table.left())
        rewind(ruler)
    while digits.symbol in DIGITS:
        step(digits.erase().left())
    rewind(table)


@routine
def _go_down(table: Tape) -> None:
    if table.symbol != SEMICOLON:
        step(table.left())
