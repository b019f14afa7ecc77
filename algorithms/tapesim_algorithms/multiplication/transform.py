"""Products of polynomials by a Fourier transform over the integers mod 2^m + 1, where 2^m = −1.

A polynomial mod X^2k − w² is known by its remainders mod X^k − w and X^k + w. For u + X^k·v they
are u + wv and u − wv: k butterflies with one twiddle w, in sequential passes. Both operands are
split at once, the two smaller products are taken depth first, each on its own tape, and their sum
and difference join them. So nothing is ever reordered.

Here `root` stands for the modulus X^size − 2^root, and is below 2m. Starting from 0 gives a cyclic
product, and from m a negacyclic one.
"""

from collections.abc import Callable

from tapesim.lang import SPARE, Big, Block, Word, procedure
from tapesim_algorithms.multiplication.butterflies import (
    append_rotated,
    butterflies,
    sums_and_differences,
)
from tapesim_algorithms.multiplication.residues import add_overlapping

Pointwise = Callable[[Block, Word], None]
"""Given m, replaces the one or two residues in a Block by their square or product."""


@procedure
def convolve(f: Block, m: Word, root: Word, extent: Word, pointwise: Pointwise) -> None:
    """Replace one or two polynomials by `size` times their square or product.

    f holds their coefficients in turn: the constant terms, then the terms in X, and so on.
    `extent` is size for one polynomial, and 3 × size for two. In binary it has a 1 for each
    polynomial and then a 0 for each level, so f holds 2^(its digits − 1) residues.
    """
    if extent & 1:
        pointwise(f, m)
        return
    extent >>= 1
    root >>= 1
    g = Block()
    butterflies(f, g, root, extent)
    convolve(f, m, root, extent, pointwise)
    convolve(g, m, root + m, extent, pointwise)
    sums_and_differences(f, g)
    append_rotated(f, g, m - root, SPARE)  # divides by 2^root


@procedure
def evaluated(multiple: Block, levels: Word, m: Word, piece: Word) -> Big:
    """The value at X = 2^piece of the polynomial that is `multiple` / 2^levels.

    A negative number is given as a positive one that is the same mod 2^(piece · 2^levels) + 1.
    """
    f = Block()
    append_rotated(f, multiple, m - levels, SPARE)
    number = Big(0)
    overlap = m - piece
    if add_overlapping(f, number, overlap, SPARE):
        return number + (Big(1) << overlap)
    return number
