"""Atkin's sieve by long multiplication: a product of two polynomials counts representations.

Source: Farach-Colton and Tsai, Lemma 3.6, Corollary 3.7, Lemma 3.8 and Theorem 3.9. The ellipses
take six products of O(n log n / log log n) bits. The hyperbola's triangle x > y is cut into
squares for lg lg n levels, each of which costs as much again, and what is left is merged as lists:
O(M(n log n)) steps in all. The table waits on one tape, beneath what the multiplier does there.
"""

from tapesim import algorithm, problems
from tapesim.lang import HASH, ONE, ZERO, Block, Word, phase, procedure
from tapesim.lib import append_cells, filled, isqrt, push
from tapesim_algorithms.sieves.atkin.digits import digit_width
from tapesim_algorithms.sieves.atkin.lists import add_values
from tapesim_algorithms.sieves.atkin.primes import append_primes
from tapesim_algorithms.sieves.atkin.products import (
    MODULUS,
    add_strip,
    append_parities,
    strip_end,
    terms,
)
from tapesim_algorithms.sieves.atkin.rows import first_empty_row
from tapesim_algorithms.sieves.atkin.wheel import full_wheel, overlay, strike_multiples
from tapesim_algorithms.sieves.eratosthenes import plain_eratosthenes
from tapesim_algorithms.sources import FCT


@algorithm(
    "atkin-poly",
    problem=problems.PRIMES,
    source=f"{FCT}, Theorem 3.9",
    bound="M(n * lg(n))",
    sizes="2^10..2^15",
    memory=lambda n: 4 * n,
)
@procedure
def atkin_poly(n: Word) -> list[Word]:
    if n < 3:
        return plain_eratosthenes(n)
    parities = parities_by_multiplying(n)
    primes = [2, 3]
    append_primes(primes, parities, n, 5)
    return primes


@procedure
def parities_by_multiplying(n: Word) -> Block:
    """The table of N and N′ for n ≥ 3, with ZERO on the numbers that are not coprime to 6."""
    with phase("making the table"):
        table = filled(n + 1, ZERO)
    with phase("packing"):
        width = digit_width(n)
        root = isqrt(n)
        third_root = isqrt(n // 3)
        last_x = isqrt(n >> 1)  # of the hyperbola, since 3x² − y² > 2x²
    # Corollary 3.7: only those pairs of residues mod 24 whose sum is in the form's class. The class
    # 1 mod 12 suits both ellipses, and x² + 3y² needs half as many products for it.
    for more in range(0, MODULUS, 12):
        add_ellipse(table, n, root, third_root, width, 3, 1, more)  # 1 mod 12
        add_ellipse(table, n, root, root >> 1, width, 4, 1, 4 + more)  # 5 mod 12
        add_ellipse(table, n, root, third_root, width, 3, 4 + more, 3)  # 7 mod 12
    # Lemma 3.8: halve the triangles for ⌊lg lg n⌋ levels.
    levels = (n.bit_length() - 1).bit_length() - 1
    leaf = (last_x >> levels) + 1
    side = leaf << levels
    while side > leaf:
        side >>= 1
        for more in range(0, MODULUS, 12):
            add_hyperbola_level(table, n, last_x, width, side, 3, 4 + more)
            add_hyperbola_level(table, n, last_x, width, side, more, 1)
    add_triangles(table, n, leaf)
    return table


@procedure
def add_ellipse(
    table: Block,
    n: Word,
    last_x: Word,
    last_y: Word,
    width: Word,
    b: Word,
    x_residue: Word,
    y_residue: Word,
) -> None:
    """Add the parities of x² + b y², for the x² and b y² that have these residues."""
    with phase("packing"):
        xs = terms(1, 1, last_x + 1, x_residue)
        ys = terms(b, 1, last_y + 1, y_residue)
    if xs and ys:
        strip = Block()
        residue = x_residue + y_residue
        append_parities(strip, 0, xs, ys, xs[-1] + ys[-1], strip_end(n, residue), width)
        add_strip(table, strip, residue)


@procedure
def add_hyperbola_level(
    table: Block, n: Word, last_x: Word, width: Word, side: Word, x_residue: Word, y_residue: Word
) -> None:
    """Add the parities of 3x² − y² over the squares of this side that touch the diagonal.

    Each square has its own offset, 3x₀² − y₁² for its least x and greatest y. Their values lie
    in disjoint ascending ranges, so they share one strip.
    """
    strip = Block()
    length = 0
    borrow = x_residue < y_residue
    residue = (MODULUS if borrow else 0) + x_residue - y_residue
    end = strip_end(n, residue)
    for corner in range(side, last_x + 1, 2 * side):
        with phase("packing"):
            xs = terms(3, corner, corner + side, x_residue)
            if not xs:
                continue
            ys = terms(1, max(corner - side, 1), corner, y_residue)[::-1]
        if ys:
            length = append_parities(strip, length, xs, ys, xs[-1] - ys[-1] - borrow, end, width)
    add_strip(table, strip, residue)


@procedure
def add_triangles(table: Block, n: Word, side: Word) -> None:
    """Add the parities of 3x² − y² for the x > y that no square held: x // side = y // side."""
    with phase("enumerating"):
        end = min(first_empty_row(n, 3, 6, 2), side | 1)
        wheel = full_wheel(end, 3 * side)
        strike_multiples(wheel, end, 3, 3, 6, 2)
        tile = Block()
        for u in range(1, end, 2):  # u = x − y, so y mod side must be below side − u
            push(tile, HASH, ONE)
            append_cells(tile, u, ZERO)
            append_cells(tile, side - u - 1, ONE)
        overlay(wheel, tile)
    add_values(table, wheel, end, n, 3, 6, 2)
