"""Schönhage and Strassen's multiplication, by a Fourier transform over the integers mod 2^m + 1.

The operands are cut into K pieces of about √N digits, as the coefficients of two polynomials. Their
product takes three transforms, or two for a square, and K products mod 2^m + 1. As long as m is
large, each of those is a negacyclic product of the same kind: O(N log N log log N) steps in all.
shapes.py works out K and m at each level. transform.py has the transform and its use of tapes.
"""

from tapesim import algorithm, problems
from tapesim.lang import SPARE, Big, Block, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.karatsuba import product_of_length
from tapesim_algorithms.multiplication.residues import append_piece, append_reduced, pop_residue
from tapesim_algorithms.multiplication.schoolbook import schoolbook_square
from tapesim_algorithms.multiplication.shapes import choose_shape, transform_length
from tapesim_algorithms.multiplication.transform import convolve, evaluated
from tapesim_algorithms.multiplication.unbalanced import Multiplier, Squarer, by_pieces
from tapesim_algorithms.multiplication.wrapping import copy_last_digits, unwrapped


@procedure(tally="multiplications")
def schonhage_strassen_square(a: Big) -> Big:
    if not a:
        return 0
    length = a.bit_length()
    return square_by_fourier(a, length, schonhage_strassen_square)


@algorithm(
    "schonhage-strassen",
    problem=problems.MULTIPLY,
    source="Schönhage and Strassen",
    bound="n * lg(n) * lg(lg(n))",
    memory=lambda n: 14 * n,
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
    """a × b, given their lengths. What one transform does not hold goes to `multiplier`."""
    length = transform_length(longer, shorter)
    excess = longer + shorter - length
    if not excess:
        return by_transform(a, b, length, False)
    if excess > shorter:
        return by_pieces(a, b, length - shorter, excess - shorter, multiplier)
    a_low, b_low = Big(0), Big(0)
    copy_last_digits(a, a_low, excess, SPARE)
    copy_last_digits(b, b_low, excess, SPARE)
    low = multiplier(a_low, b_low)
    return unwrapped(by_transform(a, b, length, False), low, length, excess)


@procedure
def square_by_fourier(a: Big, digits: Word, squarer: Squarer) -> Big:
    length = transform_length(digits, digits)
    excess = 2 * digits - length
    if not excess:
        return by_transform(a, 0, length, False, squares=True)
    a_low = Big(0)
    copy_last_digits(a, a_low, excess, SPARE)
    low = squarer(a_low)
    return unwrapped(by_transform(a, 0, length, False, squares=True), low, length, excess)


@procedure
def by_transform(a: Big, b: Big, length: Word, wraps: Word, squares: Word = False) -> Big:
    """a × b, if that has at most `length` digits. A longer one wraps round mod 2^length − 1.

    With `wraps`, a and b are at most 2^length, and the result is right mod 2^length + 1.
    With `squares` it is a², and b is 0. So products and squares share all these states.
    """
    levels, m, piece = choose_shape(length, wraps)
    f = Block()
    extent = 1 << levels
    padding = m - piece
    rest = extent - 1
    has_b = not squares  # on top of the frame, where the loop tests it for nothing
    while rest:
        append_piece(f, a, piece, padding)
        if has_b:
            append_piece(f, b, piece, padding)
        rest -= 1
    append_reduced(f, a, m)  # the last piece of the residue −1 has one digit more
    if has_b:
        append_reduced(f, b, m)
        extent += 2 * extent
    convolve(f, m, m if wraps else 0, extent, multiply_residues)
    return evaluated(f, levels, m, piece)


@procedure
def multiply_residues(f: Block, m: Word) -> None:
    x, y = Big(0), Big(0)
    pop_residue(f, x)
    squares = not f
    if not squares:
        pop_residue(f, y)
    append_reduced(f, product_in_ring(x, y, m, squares), m)


@procedure
def product_in_ring(x: Big, y: Big, m: Word, squares: Word = False) -> Big:
    """A number up to 2^2m that is x × y mod 2^m + 1, or with `squares` x²."""
    if m >= cutoffs.RECURSION:
        return by_transform(x, y, m, True, squares)
    if squares:
        return schoolbook_square(x)  # at these lengths Karatsuba saves little on a square
    return product_of_length(x, y, m)
