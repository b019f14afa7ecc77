"""The fast Fourier transform over the integers mod 2^m + 1, in which 2 is a root of unity.

A polynomial mod X^2k − w² is known by its remainders mod X^k − w and X^k + w. For u + X^k·v they
are u + wv and u − wv: k butterflies with one twiddle w, in sequential passes. Splitting on, depth
first, ends in the values at the roots, and joining takes them in the same order, so nothing is
ever reordered. Starting from X^K − 1 gives cyclic products, and from X^K + 1 negacyclic ones.

Here `root` stands for the modulus X^size − 2^root. As 2^m is −1, it is below 2m.
"""

from tapesim.lang import SPARE, Big, Block, Word, procedure
from tapesim_algorithms.multiplication.butterflies import (
    append_rotated,
    butterflies,
)
from tapesim_algorithms.multiplication.residues import (
    add_overlapping,
    append_piece,
    append_reduced,
    move_residue,
    pop_to_list,
)


@procedure
def spectrum(a: Big, root: Word, levels: Word, m: Word, piece: Word) -> list[Big]:
    """Cut a into 2^levels coefficients of `piece` digits, and give the polynomial's values."""
    f = Block()
    padding = m - piece
    rest = (1 << levels) - 1
    while rest:
        append_piece(f, a, piece, padding)
        rest -= 1
    append_reduced(f, a, m)  # the last piece of the residue −1 has one digit more
    values: list[Big] = []
    evaluate(f, values, m, root, 1 << levels)
    return values


@procedure
def from_spectrum(values: Block, root: Word, levels: Word, m: Word, piece: Word) -> Big:
    """The number whose pieces, carries aside, have these values. The first value is on top.

    A negative number is given as a positive one that is the same mod 2^(piece · 2^levels) + 1.
    """
    multiple = Block()
    interpolate(multiple, values, m, root, 1 << levels)
    f = values  # empty now; as they outlive the call, one copy of interpolate serves all levels
    append_rotated(f, multiple, m - levels, 1 << levels)  # divides by 2^levels
    number = Big(0)
    overlap = m - piece
    if add_overlapping(f, number, overlap, SPARE):
        return number + (Big(1) << overlap)
    return number


@procedure
def evaluate(f: Block, values: list[Big], m: Word, root: Word, size: Word) -> None:
    """Empty f, and append its values at the roots of its modulus."""
    if size & 1:  # the only odd size is 1, and this test is free
        pop_to_list(f, values)
        return
    size >>= 1
    root >>= 1
    g = Block()
    butterflies(f, g, root, size)
    evaluate(f, values, m, root, size)
    evaluate(g, values, m, root + m, size)


@procedure
def interpolate(f: Block, values: Block, m: Word, root: Word, size: Word) -> None:
    """Take `size` values off, and append `size` times their polynomial to f."""
    if size & 1:
        move_residue(values, f, SPARE)
        return
    size >>= 1
    root >>= 1
    interpolate(f, values, m, root, size)
    interpolate(f, values, m, root + m, size)
    g = Block()
    butterflies(f, g, 0, size)
    append_rotated(f, g, m - root, size)  # divides by 2^root
