"""The class 23 mod 24, whose form a² − 2b² with a > 2b is no plain product.

A term q^i of E(q) and a term q^j of E(q²) count towards q^(i − j − 1) if i > 2j. Put
h = (i − 1) // 2, and that is the triangle h ≥ j. As in Farach-Colton and Tsai's Lemma 3.8, it is
cut into a square, which is a product, and two triangles of half the side, which are cut again.
After lg lg n − O(1) levels, the triangles hold few enough points to be listed and sorted. It
stops at ⌊lg lg (n/24)⌋ − 2 levels, since the last two would cost more than they save.
"""

from tapesim.lang import SPARE, Block, Word, phase, procedure
from tapesim.lib import Ties, mark_positions, merge_runs
from tapesim_algorithms.sieves.mod2.products import add_product
from tapesim_algorithms.sieves.mod2.series import E, exponents
from tapesim_algorithms.sorting.merge_sort import deal

FLIP = (1, 0)

LEVELS_SPARED = 2
"""Out of ⌊lg lg length⌋. The last levels would cost more than listing their points does."""


@procedure
def add_triangle(table: Block, length: Word) -> None:
    """Add the class's parities to a table of `length` cells."""
    levels = max(length.bit_length().bit_length(), LEVELS_SPARED + 1) - (LEVELS_SPARED + 1)
    leaf = 2 * ((length >> (levels + 1)) + 1)  # even, as every j is
    side = leaf << levels
    while side > leaf:
        side >>= 1
        for corner in range(side, length, 2 * side):
            add_square(table, length, corner, side)
    with phase("enumerating"):
        points = leaf_points(length, leaf)
    with phase("merging"):
        left, right = Block(), Block()
        deal(points, left, right, SPARE)
        mark_positions(table, merge_runs(left, right, Ties.CANCEL), length - 1, FLIP)


@procedure
def add_square(table: Block, length: Word, corner: Word, side: Word) -> None:
    """Add the pairs with corner − side ≤ j < corner ≤ h < corner + side.

    Exponents count from the square's least i upwards and from its greatest j downwards, so that
    the operands are only as long as its side.
    """
    with phase("packing"):
        least_i, last_e = 2 * corner + 1, (corner >> 1) - 1  # where j = 2e
        end_i = min(least_i + 2 * side, length + corner)
        xs: list[Word] = [i - least_i for i in exponents(E, 1, end_i) if i >= least_i]
        es = exponents(E, 1, last_e + 1)
        ys: list[Word] = [last_e - e for e in reversed(es) if 2 * e + side >= corner]
    add_product(table, corner + 2, xs, ys, 2)


@procedure
def leaf_points(length: Word, leaf: Word) -> list[Word]:
    """i − j − 1, where that is below `length`, for the h ≥ j with h // leaf = j // leaf."""
    points: list[Word] = []
    terms = exponents(E, 1, 2 * length)[::-1]
    for j in exponents(E, 2, length):
        while terms and terms[-1] <= 2 * j:
            terms.pop()
        append_row(points, terms, j + 1, min(2 * (j - j % leaf + leaf), length + j))
    return points


@procedure
def append_row(points: list[Word], terms: list[Word], least: Word, last: Word) -> None:
    """Append i − least for the terms i up to `last`. The least term is on top."""
    taken: list[Word] = []
    while terms and terms[-1] <= last:
        taken.append(terms.pop())
    while taken:
        i = taken.pop()
        terms.append(i)
        points.append(i - least)
