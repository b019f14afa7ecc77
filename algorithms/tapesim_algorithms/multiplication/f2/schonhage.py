"""Schönhage's multiplication over F₂, by a Fourier transform of radix 3.

A transform of length 2^k would divide by 2, which is 0 here, so it has the length K = 3^k. It works
mod x^2m + x^m + 1, where x has the order 3m. There ω = x^m has ω² = ω + 1, so that ring is also
F₄[x] / (x^m − ω), and multiplying by a power of x is a rotation.

To multiply in such a ring, both operands are cut into K pieces of about √m coefficients. That
takes three transforms and K products in a smaller ring of the same kind: O(N log N log log N) steps
in all. The machine works out K and m at each level. residues.py shows how F₄ is written.
"""

from tapesim import algorithm, problems
from tapesim.lang import SPARE, Big, Block, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.f2.residues import (
    append_piece,
    deal_digits,
    interleave_sums,
    over_f2,
    over_f4,
    pop_residue,
)
from tapesim_algorithms.multiplication.f2.transform import convolve
from tapesim_algorithms.multiplication.karatsuba import product_of_length
from tapesim_algorithms.multiplication.unbalanced import Multiplier, add_into, by_pieces

PIECE_RATIO = 8
"""A piece is this many times as long as the shorter operand, which each transform must hold too."""


@algorithm(
    "f2-schonhage",
    problem=problems.F2_MULTIPLY,
    source="Schönhage",
    bound="n * lg(n) * lg(lg(n))",
    memory=lambda n: 12 * n,
)
@procedure(tally="multiplications")
def f2_schonhage(a: Big, b: Big) -> Big:
    if not a or not b:
        return 0
    longer, shorter = a.bit_length(), b.bit_length()
    if longer < shorter:
        return f2_schonhage(b, a)
    return by_fourier(a, b, longer, shorter, f2_schonhage)


@procedure
def by_fourier(a: Big, b: Big, longer: Word, shorter: Word, multiplier: Multiplier) -> Big:
    """a × b, given their lengths. A far longer a goes to `multiplier` in pieces."""
    if longer < cutoffs.F2_FFT_PIECES * shorter:
        return by_transform(a, b, longer + shorter)
    width = PIECE_RATIO * shorter
    return by_pieces(a, b, width, longer - width, multiplier, carries=False)


@procedure
def by_transform(a: Big, b: Big, length: Word) -> Big:
    """a × b, if that has at most `length` digits: in a ring so large that nothing wraps round."""
    size, m, piece = choose_shape((length + 1) >> 1)
    half = size * piece
    product = by_convolution(over_f4(a, half), over_f4(b, half), size, m, piece)
    return over_f2(product, half)


@procedure
def by_convolution(x: Big, y: Big, size: Word, m: Word, piece: Word) -> Big:
    """A polynomial over F₄ that is x × y mod x^(size · piece) − ω, and at most twice as long."""
    f = Block()
    digits = 2 * piece
    padding = 2 * m - digits
    for _ in range(size):
        append_piece(f, x, digits, padding)
        append_piece(f, y, digits, padding)
    convolve(f, m, m, size, product_in_ring)
    product = Big(0)
    while f:
        product <<= digits
        coefficient = Big(0)
        pop_residue(f, coefficient)
        add_into(product, coefficient, SPARE, carries=False)
    return product


@procedure
def product_in_ring(x: Big, y: Big, m: Word) -> Big:
    """A polynomial over F₄ of at most 2m coefficients that is x × y mod x^m − ω."""
    if m < cutoffs.F2_RECURSION:
        return by_three_products(x, y, m)
    size, smaller, piece = choose_shape(m)
    return by_convolution(x, y, size, smaller, piece)


@procedure
def by_three_products(x: Big, y: Big, m: Word) -> Big:
    """(x₀ + ωx₁)(y₀ + ωy₁) = x₀y₀ + x₁y₁ + ω((x₀ + x₁)(y₀ + y₁) + x₀y₀), with products over F₂."""
    # The order of these lines decides how many cells move between tapes.
    x1 = Big(0)
    deal_digits(x, x1, SPARE, SPARE)
    x_sum = x ^ x1
    y1 = Big(0)
    deal_digits(y, y1, SPARE, SPARE)
    y_sum = y ^ y1
    high = product_of_length(x1, y1, m, carries=False)
    middle = product_of_length(x_sum, y_sum, m, carries=False)
    low = product_of_length(x, y, m, carries=False)
    interleave_sums(low, high, middle, SPARE)
    return low


@procedure
def choose_shape(length: Word) -> tuple[Word, Word, Word]:
    """The transform's size K = 3^levels, its m, and the coefficients in each of its K pieces.

    m has room for a product of two pieces, and is rounded up to a multiple of K, so that X^K − x^m
    splits. The innermost transform may waste 3/8 on that, because its products are nearly
    quadratic. Those around it take only K ≈ √(length / lg length) pieces, and so waste
    O(1 / levels). As the levels halve from each transform to the next, all the waste together is a
    constant factor. No transform has more levels than the one around it, so its pieces fill that
    one's m exactly.
    """
    size, levels, m, piece = 1, 0, 0, length
    while True:
        third = (piece + 2) // 3
        unit = 3 * size
        room = 2 * third - 2
        smaller = room + unit - room % unit
        levels += 1
        if smaller < cutoffs.F2_RECURSION:
            if m and smaller + (third >> 2) > piece:
                return size, m, piece
        elif size * levels > piece:
            return size, m, piece
        size, m, piece = unit, smaller, third
