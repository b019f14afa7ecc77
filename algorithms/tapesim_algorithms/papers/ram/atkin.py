"""Atkin's sieve in Farach-Colton and Tsai's three forms."""

import itertools
import math
from collections.abc import Iterable, Sequence

from tapesim_algorithms.papers.ram.classic import eratosthenes
from tapesim_algorithms.papers.ram.forms import FORMS, HYPERBOLA, Form, filter_primes, halvings
from tapesim_algorithms.papers.ram.transform import LIMB_BITS, multiply
from tapesim_algorithms.papers.ram.words import Ram

_MODULUS = 24
# As on the machine, x² + 3y² takes the class 1 mod 12, for which it needs fewer products.
_PRODUCT_FORMS = Form(1, 4, 5, 12), Form(1, 3, 1, 6), HYPERBOLA


def atkin_merge(ram: Ram, n: int, sifted: Sequence[int] = ()) -> list[int]:
    parities = ram.table(n, 0)
    for form in FORMS:
        _add_rows(ram, parities, form, form.rows(n), [p for p in sifted if p > 2])
    return _primes(ram, parities, n, sorted({2, 3, *sifted}))


def atkin_filtered(ram: Ram, n: int) -> list[int]:
    return atkin_merge(ram, n, filter_primes(n))


def atkin_poly(ram: Ram, n: int) -> list[int]:
    parities = ram.table(n, 0)
    squares, leaf = halvings(n)
    everything = range(1, math.isqrt(n) + 1)
    for form in _PRODUCT_FORMS:
        for xs, ys in squares if form is HYPERBOLA else [(everything, everything)]:
            pairs = itertools.product(_terms(ram, form.a, xs), _terms(ram, form.b, ys))
            for first, second in pairs:
                least = first[0] + second[0]
                if least <= n and form.in_class(least):
                    _add_sums(ram, parities, first, second, n)
    _add_rows(ram, parities, HYPERBOLA, HYPERBOLA.rows(n, leaf), [])
    return _primes(ram, parities, n, [2, 3])


def _add_rows(
    ram: Ram, parities: bytearray, form: Form, rows: Iterable[list[int]], sifted: Sequence[int]
) -> None:
    lists = []
    for row in rows:
        # Two additions and a comparison make a value. Each test is a remainder and a comparison.
        row = [k for k in ram.each(row, 3 + 2) if form.in_class(k)]
        for p in sifted:
            row = [k for k in ram.each(row, 2) if k % p]
        lists.append(ram.each(row))
    ram.flip(parities, ram.each(ram.merge(filter(None, lists), cancel=True)))


def _terms(ram: Ram, a: int, xs: range) -> list[list[int]]:
    """The numbers a x², ascending, by residue mod 24: two products, a remainder and a store."""
    groups: dict[int, list[int]] = {}
    for x in ram.each(xs if a > 0 else xs[::-1], 4):
        groups.setdefault(a * x * x % _MODULUS, []).append(a * x * x)
    return list(groups.values())


def _add_sums(ram: Ram, parities: bytearray, first: list[int], second: list[int], n: int) -> None:
    """Lemma 3.6: the digits of one product count the sums, a digit to 24 numbers."""
    least = first[0] + second[0]
    width, room = _digit_width(n), (n - least) // _MODULUS
    product = multiply(ram, _pack(ram, first, room, width), _pack(ram, second, room, width))
    # For each digit: find its limb and place, load, shift, mask and compare.
    bits = ram.each(range(0, min(room * width + 1, len(product) * LIMB_BITS), width), 6)
    odd = [bit for bit in bits if product[bit // LIMB_BITS] >> bit % LIMB_BITS & 1]
    ram.flip(parities, ram.each([least + _MODULUS * (bit // width) for bit in odd]))


def _pack(ram: Ram, terms: list[int], room: int, width: int) -> list[int]:
    bits = [
        (term - terms[0]) // _MODULUS * width
        for term in terms
        if term - terms[0] <= _MODULUS * room
    ]
    limbs = ram.each([0] * (bits[-1] // LIMB_BITS + 1))
    # Five operations for a term's bit, two for its limb and place, and four to set it.
    for bit in ram.each(bits, 11):
        limbs[bit // LIMB_BITS] |= 1 << bit % LIMB_BITS
    return limbs


def _digit_width(n: int) -> int:
    """Corollary 3.7: the largest m ≥ 1 with 4 · 5 ⋯ (m + 3) ≤ n."""
    return next(m for m in itertools.count(1) if math.prod(range(4, m + 5)) > n)


def _primes(ram: Ram, parities: bytearray, n: int, known: Sequence[int]) -> list[int]:
    for p in ram.each(eratosthenes(ram, math.isqrt(n))):
        ram.clear(parities, ram.progression(p * p, p * p, n))
    return [p for p in known if p <= n] + ram.ones(parities, 2, n)
