"""Products of polynomials by a Fourier transform of radix 3, with coefficients mod x^m − ω.

A polynomial mod X^3k − w³ is known by its remainders mod X^k − w, X^k − ωw and X^k − ω²w. For
u + X^k·v + X^2k·t they come from u, wv and w²t by k butterflies. Both operands are split at once,
the three smaller products are taken depth first, each on its own tape, and the same passes in the
opposite order join them. So nothing is ever reordered.
"""

from collections.abc import Callable

from tapesim.lang import Big, Block, Word, procedure
from tapesim_algorithms.multiplication.f2.butterflies import append_rotated, butterflies
from tapesim_algorithms.multiplication.f2.residues import append_reduced, pop_residue

RingProduct = Callable[[Big, Big, Word], Big]


@procedure
def convolve(f: Block, m: Word, root: Word, size: Word, product_in_ring: RingProduct) -> None:
    """Replace two polynomials by their product mod X^size − x^root, where root is below 3m.

    f holds their `size` coefficients in turn: both constant terms, then both terms in X, and so on.
    """
    if size == 1:
        x, y = Big(0), Big(0)
        pop_residue(f, x)
        pop_residue(f, y)
        append_reduced(f, product_in_ring(x, y, m), 2 * m)
        return
    size, root = _third(size), _third(root)
    g, h = Block(), Block()
    append_rotated(h, f, 2 * root, 2 * size, m)
    append_rotated(g, f, root, 2 * size, m)
    butterflies(f, g, h)
    convolve(f, m, root, size, product_in_ring)
    convolve(g, m, root + m, size, product_in_ring)
    convolve(h, m, root + 2 * m, size, product_in_ring)
    butterflies(f, g, h)  # twice in a row, they only swap the last two
    inverse = 2 * m + m - root
    append_rotated(f, h, inverse, size, m)
    append_rotated(f, g, inverse - root, size, m)


@procedure
def _third(number: Word) -> Word:
    """`convolve` is compiled once for each of three tapes, and the three share this division."""
    return number // 3
