"""Atkin's sieve by products of polynomials mod 2, at one digit a coefficient.

This takes Farach-Colton and Tsai's §3.2 further. Only the parity of each count of representations
matters, so the counts need no room. A squarefree 24k + r is prime just if q^k has the coefficient
1 in the product for r below; mod2/series.py defines the factors. Each has n/24 terms.

    r         1         5         7         11         13         17          19
    form      a² + 48c² a² + 4b²  3a² + 4b² 2a² + 9b²  a² + 12b²  a² + 16c²   a² + 18b²
    product   E(q)S(q²) E(q)E(q⁴) ψ(q)E(q⁴) E(q²)ψ(q³) E(q)ψ(q⁴)  E(q)O(q²)   E(q)ψ(q⁶)

The class 23 takes lg lg n levels of products, so the whole sieve takes O(M(n) log log n) steps.
Here M is the cost of a product over F₂, and not the paper's M for integers.
"""

from tapesim import algorithm, problems
from tapesim.lang import BAR, ZERO, Block, Word, phase, procedure
from tapesim.lib import filled
from tapesim_algorithms.sieves.atkin.primes import append_primes
from tapesim_algorithms.sieves.mod2.products import add_product, add_spread
from tapesim_algorithms.sieves.mod2.series import PSI, E, O, S, exponents
from tapesim_algorithms.sieves.mod2.triangle import add_triangle
from tapesim_algorithms.sources import FCT

MODULUS = 24


@algorithm(
    "atkin-mod2",
    problem=problems.PRIMES,
    source=f"{FCT}, §3.2, taken mod 2",
    bound="M(n) * lg(lg(n))",
    sizes="2^10..2^18",
    memory=lambda n: 4 * n,
)
@procedure
def atkin_mod2(n: Word) -> list[Word]:
    primes: list[Word] = []
    for p in range(2, min(n, 3) + 1):
        primes.append(p)
    append_primes(primes, parities_mod_24(n), n, 5)
    return primes


@procedure
def parities_mod_24(n: Word) -> Block:
    """A table of 0 to n, with ZERO on the numbers that are not coprime to 6."""
    with phase("making the table"):
        table = filled(n + 1, ZERO)
    length = n // MODULUS + 1
    add_class(table, 1, product(length, E, 1, S, 2))
    add_class(table, 5, product(length, E, 1, E, 4))
    add_class(table, 7, product(length, PSI, 1, E, 4))
    add_class(table, 11, product(length, E, 2, PSI, 3))
    add_class(table, 13, product(length, E, 1, PSI, 4))
    add_class(table, 17, product(length, E, 1, O, 2))
    add_class(table, 19, product(length, E, 1, PSI, 6))
    with phase("making the table"):
        parities = filled(length, ZERO)
    add_triangle(parities, length)
    add_class(table, 23, parities)
    return table


@procedure
def product(length: Word, x: Word, x_power: Word, y: Word, y_power: Word) -> Block:
    """The table of the first `length` coefficients of X(q^x_power) · Y(q^y_power)."""
    with phase("making the table"):
        parities = filled(length, ZERO)
    with phase("packing"):
        xs = exponents(x, x_power, length)
        ys = exponents(y, 1, (length - 1) // y_power + 1)
    add_product(parities, 0, xs, ys, y_power)
    return parities


@procedure
def add_class(table: Block, r: Word, parities: Block) -> None:
    """Empty `parities` into the cells 24k + r."""
    with phase("unpacking"):
        add_spread(table, parities, r, filled(MODULUS - 1, BAR))
