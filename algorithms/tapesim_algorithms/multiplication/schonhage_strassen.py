"""Schönhage and Strassen's multiplication, by a Fourier transform over the integers mod 2^m + 1.

The operands are cut into K pieces of about √N digits, as the coefficients of two polynomials. Their
product takes three transforms, or two for a square, and K products mod 2^m + 1. As long as m is
large, each of those is a negacyclic product of the same kind: O(N log N log log N) steps in all.
The machine works out K and m at each level. transform.py has the transform and its use of tapes.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Block, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.karatsuba import product_of_length, square_of_length
from tapesim_algorithms.multiplication.residues import append_reduced
from tapesim_algorithms.multiplication.transform import from_spectrum, spectrum
from tapesim_algorithms.multiplication.unbalanced import Multiplier, by_pieces

PIECE_RATIO = 8
"""A piece is this many times as long as the shorter operand, which each transform must hold too."""


@procedure(tally="multiplications")
def schonhage_strassen_square(a: Big) -> Big:
    length = 2 * a.bit_length()
    return square_by_transform(a, length, False)


@algorithm(
    "schonhage-strassen",
    problem=problems.MULTIPLY,
    source="Schönhage and Strassen",
    bound="n * lg(n) * lg(lg(n))",
)
@procedure(tally="multiplications", square=schonhage_strassen_square)
def schonhage_strassen(a: Big, b: Big) -> Big:
    if not a or not b:
        return 0
    longer, shorter = a.bit_length(), b.bit_length()
    if longer < shorter:
        return schonhage_strassen(b, a)
    return by_fourier(a, b, longer, shorter, schonhage_strassen)


@procedure
def by_fourier(a: Big, b: Big, longer: Word, shorter: Word, multiplier: Multiplier) -> Big:
    """a × b, given their lengths. A far longer a goes to `multiplier` in pieces."""
    if longer < cutoffs.FFT_PIECES * shorter:
        return by_transform(a, b, longer + shorter, False)
    return by_pieces(a, b, PIECE_RATIO * shorter, multiplier)


@procedure
def by_transform(a: Big, b: Big, length: Word, wraps: Word) -> Big:
    """a × b, if that has at most `length` digits.

    With `wraps`, a and b are at most 2^length, and the result is right mod 2^length + 1.
    """
    levels, m, piece = choose_shape(length, wraps)
    root = m if wraps else 0
    xs = spectrum(b, root, levels, m, piece)  # b first, or the values would bury it
    ys = spectrum(a, root, levels, m, piece)
    products = Block()
    while xs:
        append_reduced(products, product_in_ring(xs.pop(), ys.pop(), m), m)
    return from_spectrum(products, root, levels, m, piece)


@procedure
def square_by_transform(a: Big, length: Word, wraps: Word) -> Big:
    levels, m, piece = choose_shape(length, wraps)
    root = m if wraps else 0
    xs = spectrum(a, root, levels, m, piece)
    squares = Block()
    while xs:
        append_reduced(squares, square_in_ring(xs.pop(), m), m)
    return from_spectrum(squares, root, levels, m, piece)


@procedure
def product_in_ring(x: Big, y: Big, m: Word) -> Big:
    """A number up to 2^2m that is x × y mod 2^m + 1."""
    if m < cutoffs.RECURSION:
        return product_of_length(x, y, m)
    return by_transform(x, y, m, True)


@procedure
def square_in_ring(x: Big, m: Word) -> Big:
    if m < cutoffs.RECURSION_SQUARE:
        return square_of_length(x, m)
    return square_by_transform(x, m, True)


@procedure
def choose_shape(length: Word, wraps: Word) -> tuple[Word, Word, Word]:
    """The transform's levels, its m, and the digits in a piece.

    Twice the pieces would halve m, but for its rounding. They pay while m falls below 5/8, or
    below 9/16 where the products mod 2^m + 1 are transforms, and so nearly linear.
    Pieces that wrap round must fill the length exactly.
    """
    levels = 1
    piece = (length + 1) >> 1
    m = ring_length(piece, levels, wraps)
    while not (wraps and piece & 1):
        smaller = ring_length((piece + 1) >> 1, levels + 1, wraps)
        slack = m >> 3
        if smaller >= cutoffs.RECURSION:
            slack >>= 1
        if smaller >= (m >> 1) + slack:
            break
        m = smaller
        piece = (piece + 1) >> 1
        levels += 1
    return levels, m, piece


@procedure
def ring_length(piece: Word, levels: Word, wraps: Word) -> Word:
    """The least m with room for a signed sum of K = 2^levels products of two pieces, and roots.

    2 has the order 2m, so X^K − 1 splits if K divides 2m, and X^K + 1 if K divides m.
    """
    unit = 1 << levels
    if not wraps:
        unit >>= 1
    return ((2 * piece + levels) | (unit - 1)) + 1
