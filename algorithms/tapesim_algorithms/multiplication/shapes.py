"""How long a transform the machine takes for a product, and into how many pieces it cuts it.

With K pieces, m must be a multiple of K or K/2, and rounding it up wastes digits. Little is wasted
at lengths a little below a power of two: 59/64 of one leaves room for the carries of two nested
transforms. Those lengths are called rungs here. A product that is somewhat longer than a rung gets
the rung's transform, and a second, short product for the rest.
"""

from tapesim.lang import Word, procedure
from tapesim_algorithms.multiplication import cutoffs

FIRST_RUNG = 59 << 7

STEEP = 1 << 1 | 1 << 3 | 1 << 5 | 1 << 9
"""Digit i is 1 if rung i, FIRST_RUNG << i, is steep: beyond it each digit of a product costs much
more, because the innermost m doubles or, after rung 5, a second transform begins."""

LONGEST_INNERMOST = 1 << 18
"""Beyond this length m is above 512, and the products mod 2^m + 1 are transforms themselves."""


@procedure
def transform_length(longer: Word, shorter: Word) -> Word:
    """The length of the product itself, or a rung below it if that and the rest cost less.

    Each piece of a far longer operand shares its transform with the shorter. A rung 16 times as
    long as that is enough, and so is a steep one, unless the shorter would fill too much of it.
    """
    length = longer + shorter
    limits = [cutoffs.RUNG_9, cutoffs.RUNG_5, cutoffs.RUNG_3, cutoffs.RUNG_1]
    rung, steep = FIRST_RUNG, STEEP
    while rung < length:
        if rung >= 16 * shorter or (steep & 1 and shorter < limits.pop()):
            return rung
        # Weigh the extra work of a second product against the digits to spare at the next rung.
        excess = length - rung
        extra = shorter if excess > shorter else 2 * excess
        if steep & 1:
            extra >>= 2
        if excess + extra < rung:
            return rung
        rung <<= 1
        steep >>= 1
    return length


@procedure
def choose_shape(length: Word, wraps: Word) -> tuple[Word, Word, Word]:
    """The transform's levels, its m, and the digits in each of its K = 2^levels pieces.

    The innermost transform takes as many pieces of 16 digits or more as it can, because its
    products are nearly quadratic. Rounding m may add a third there. Those around it take only
    K ≈ √(length / lg length) pieces, and so waste O(1 / lg length). As lg length halves from each
    transform to the next, all the waste together is a constant factor.

    With `wraps`, the pieces must fill the length exactly. They do if it is the m of an outer
    transform, which has more levels.
    """
    last = length - 1
    levels = last.bit_length() + 3
    if last >= LONGEST_INNERMOST:
        levels -= (levels - 3).bit_length()
    levels >>= 1
    # 2 has the order 2m, so X^K − 1 splits if K/2 divides m, and X^K + 1 if K does.
    unit = (wraps + 1) << levels
    while True:
        unit >>= 1
        piece = (last >> levels) + 1
        m = ((2 * piece + levels) | (unit - 1)) + 1  # room for a signed sum of K products
        if levels == 1 or (piece >> 4 and 3 * m <= 2 * (4 * piece + levels)):
            return levels, m, piece
        levels -= 1
