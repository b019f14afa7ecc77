"""The work of Atkin's sieves, from the densities of lattice points and the products' lengths."""

import math
from typing import NamedTuple

from tapesim_algorithms.papers.costs import primes, products
from tapesim_algorithms.papers.costs.bill import REST, Bill, Bills
from tapesim_algorithms.papers.costs.sieves import compared, overhead
from tapesim_algorithms.papers.ram.forms import FORMS, Form, filter_primes
from tapesim_algorithms.sieves.atkin.digits import digit_width
from tapesim_algorithms.sieves.mod2.triangle import LEVELS_SPARED

_POINTS = math.pi / 16, math.pi / (24 * 3**0.5), math.log(2 + 3**0.5) / (12 * 3**0.5)
"""For each form, the points in its class with values up to n, as a share of n."""
_ROWS = 1 / 2, 1 / 12**0.5, 1 / 12**0.5
"""Its rows, as a share of √n."""
_REPEATS = 0.16
"""Twice the other points that have a listed point's value, as a share of ln n."""


def _passing(form: Form, p: int) -> float:
    """The share of the points whose values the odd prime p does not divide."""
    if p == 3:  # two of the classes leave those out already
        return 8 / 9 if form.modulus == 4 else 1
    splits = pow(-form.a * form.b, p // 2, p) == 1
    return 1 - (2 * p - 1 if splits else 1) / p**2


def values(n: int, filtered: bool) -> list[float]:
    """How many each form lists, as a share of n."""
    odd_primes = filter_primes(n)[1:] if filtered else []
    return [
        points * math.prod(_passing(form, p) for p in odd_primes)
        for form, points in zip(FORMS, _POINTS, strict=True)
    ]


def _merging(n: int, share: float, runs: float, passing: float = 1) -> Bill:
    """Equal values cancel once their rows meet, which is in the last few levels."""
    width, levels = max((n - 1).bit_length() - 2, 1), math.log2(max(runs, 1))
    cells = items = 0.0
    for to_come in range(math.ceil(levels)):
        met = _REPEATS * passing * math.log(n) / 2**to_come
        left = share * -math.expm1(-met) / met
        steps = compared(width, to_come - math.log2(4 * left)) + (width + 1) / 2
        items += (moved := left * min(levels - to_come, 1))
        cells += moved * steps
    return Bill(n, merged_value_cell=cells, merged_value=items)


def _squarefree_pass(n: int, least: int) -> Bill:
    """A sweep for each prime below lg n. The others' squares have about n / (p ln p) multiples."""
    lg = n.bit_length()
    sweeps = 2 * math.ceil(max(primes.count(lg - 1) - primes.count(least - 1), 0) / 2)
    multiples = sum(1 / p**2 for p in primes.small_primes() if lg <= p and p * p <= n)
    return Bill(n, square_sweep_cell=sweeps, square_cell=1, square_merged_cell=multiples * lg * lg)


def by_merging(n: int, filtered: bool = False) -> Bills:
    root, shares = math.isqrt(n), values(n, filtered)
    filters = filter_primes(n) if filtered else [2]
    wheels = root * math.prod(filters[2:]) * 3
    merging = Bill()
    for share, points, rows in zip(shares, _POINTS, _ROWS, strict=True):
        merging += _merging(n, share, rows * root, share / points)
    listed = Bill(n, value_cell=sum(shares) * n.bit_length(), point_cell=n.bit_length())
    return {
        "enumerating": listed + Bill(row=root * n.bit_length()),
        "filtering": Bill(wheel_point=wheels * (len(filters) - 1)),
        "merging": merging,
        "marking": Bill(n, marked_cell=1, marked_value=sum(shares)),
        "squarefree pass": _squarefree_pass(n, max(filters[-1] + 1, 3)),
        REST: overhead(n, "atkin"),
    }


class Product(NamedTuple):
    """So many products of operands with these numbers of coefficients."""

    times: int
    first: int
    second: int
    ones: float
    """In the second."""


def _cut(number: int, share: float) -> int:
    return max(number * round(share * 2**32) >> 32, 1)


def polynomials(n: int) -> list[Product]:
    """Those of `atkin-poly`: six for the ellipses, and four for each square of the hyperbola."""
    root, length = math.isqrt(n), n // 24
    # Of the x and y, these shares have squares with the residues that a product takes.
    shares = (1 / 6, 1 / 12**0.5 / 3), (1 / 3, 1 / 6), (1 / 6, 1 / 12**0.5 / 3)
    found = [Product(2, length, length, root * min(pair)) for pair in shares]
    levels = (n.bit_length() - 1).bit_length() - 1
    for level in range(1, levels + 1):
        side = 0.5**level  # as a share of the last x, which is √(n/2)
        for corner in (side * odd for odd in range(1, 2**level, 2)):
            room = 1 - corner**2
            xs = min(1.5 * ((corner + side) ** 2 - corner**2), room)
            ys = min((corner**2 - (corner - side) ** 2) / 2, room)
            ones = root * side / 2**0.5 / 4
            found.append(Product(4, _cut(length, xs), _cut(length, ys), ones))
    return found


def by_products(n: int, wide: bool = False) -> Bills:
    width, multiplying, digits = n.bit_length() if wide else digit_width(n), Bill(), 0
    for each in polynomials(n):
        product = products.multiply(each.first * width, each.second * width, each.ones)
        multiplying += product * each.times
        digits += each.times * (each.first + each.second) * width
    levels = (n.bit_length() - 1).bit_length() - 1
    leftover = _merging(n, _POINTS[2] / 2**levels, math.isqrt(n) / 2**levels)
    packing = Bill(packed_cell=digits, strip_cell=n * (6 + 4 * levels))
    return {
        "multiplying": multiplying,
        "merging": leftover,
        "squarefree pass": _squarefree_pass(n, 5),
        REST: packing + overhead(n, "poly"),
    }


def by_products_mod_2(n: int) -> Bills:
    length = n // 24 + 1
    e, psi, s, o = (8 / 3) ** 0.5, 2**0.5, 1, (4 / 3) ** 0.5  # terms up to k, as a share of √k
    classes = (s, 2), (e, 4), (e, 4), (psi, 3), (psi, 4), (o, 2), (psi, 6)
    multiplying = Bill()
    for terms, power in classes:
        short = length // power
        multiplying += products.f2_multiply(short, short, terms * math.isqrt(short)) * power
    levels = max(length.bit_length().bit_length() - LEVELS_SPARED - 1, 0)
    for level in range(1, levels + 1):
        side = 0.5**level
        for corner in (side * odd for odd in range(1, 2**level, 2)):
            ones = e * math.isqrt(length // 2) * (corner**0.5 - (corner - side) ** 0.5)
            xs, ys = _cut(length, min(side, (1 - corner) / 2)), _cut(length, side / 2)
            multiplying += products.f2_multiply(xs, ys, ones) * 2
    lg = length.bit_length()
    return {
        "multiplying": multiplying,
        "merging": Bill(n, sorted_point_cell=lg * lg / 2**levels),
        "squarefree pass": _squarefree_pass(n, 5),
        REST: overhead(n, "mod2"),
    }
