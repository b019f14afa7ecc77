"""Farach-Colton and Tsai's §3 in plain arithmetic: as printed, and what its lists hold."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence

import attrs

from tapesim.analysis.claims import Counts, Evidence, Judgement, exactly, search
from tapesim.problems import NONSQUAREFREE, prime_flags
from tapesim_algorithms.papers.ram.forms import (
    FORMS,
    HYPERBOLA,
    Form,
    filter_primes,
    halvings,
    primes_up_to,
)

PRINTED_FORMS = FORMS[0], attrs.evolve(FORMS[1], residue=1, modulus=6), HYPERBOLA
LEVEL_SIZES = tuple(2**lg for lg in (8, 16, 32, 64, 128))
"""Where the number of levels in Lemma 3.8, ⌊lg lg n⌋, goes up."""
_EXAMPLE = 2**16


@functools.lru_cache(maxsize=3)
def representations(form: Form, n: int) -> Counter[int]:
    return Counter(itertools.chain.from_iterable(form.rows(n)))


def lattice_points(n: int) -> int:
    return sum(len(ys) for form in FORMS for _, ys in form.points(n))


def values_in_classes(
    n: int, sifted: Sequence[int] = (), forms: Iterable[Form] = FORMS
) -> list[int]:
    """Each value up to n in its form's class, with repeats, less the multiples of `sifted`."""
    wheel = math.prod(sifted)
    return [
        k
        for form in forms
        for row in form.rows(n)
        for k in row
        if form.in_class(k) and math.gcd(k, wheel) == 1
    ]


def filtered_values(n: int) -> int:
    return len(values_in_classes(n, filter_primes(n)))


def leftover_points(n: int) -> int:
    """The pairs y < x in the triangles that Lemma 3.8's recursion leaves, those past n too."""
    leaf, side = halvings(n)[1], math.isqrt(n // 2) + 1
    whole, rest = divmod(side, leaf)
    return whole * math.comb(leaf, 2) + math.comb(rest, 2)


def large_square_multiples(n: int) -> int:
    return sum(n // p**2 for p in primes_up_to(math.isqrt(n)) if p >= math.log2(n))


def parity_decides(evidence: Evidence) -> Judgement:
    n = evidence.sizes[-1]
    is_prime, has_square = prime_flags(n), set(NONSQUAREFREE.answer([n]) or ())

    def counterexample(form: Form) -> str | None:
        counts = representations(form, n)
        for k in range(form.residue, n + 1, form.modulus):
            if k not in has_square and counts[k] % 2 != is_prime[k]:
                return f"{k:,} has {counts[k]} representations"
        return None

    return search(PRINTED_FORMS, counterexample, f"all three forms and k ≤ {n:,}")


def _table(n: int, sifted: Sequence[int] = ()) -> set[int]:
    """The union of each printed form's values with an odd count, less the non-squarefree."""
    counts = (Counter(values_in_classes(n, sifted, [form])) for form in PRINTED_FORMS)
    odd = {k for each in counts for k, count in each.items() if count % 2}
    return odd - set(NONSQUAREFREE.answer([n]) or ())


def _equals(n: int, wanted: Iterable[int], table: set[int]) -> Judgement:
    wrong = ", ".join(map(str, sorted(table.symmetric_difference(wanted))[:5]))
    return exactly(
        not wrong, f"at n = {n:,} the table is {f'wrong at {wrong}' if wrong else 'right'}"
    )


def merging_gives_primes(_: Evidence) -> Judgement:
    return _equals(_EXAMPLE, primes_up_to(_EXAMPLE)[2:], _table(_EXAMPLE))


def filter_keeps_primes(_: Evidence) -> Judgement:
    return _equals(_EXAMPLE, primes_up_to(_EXAMPLE), _table(_EXAMPLE, filter_primes(_EXAMPLE)))


def divisors_bound_counts(evidence: Evidence) -> Judgement:
    n = evidence.sizes[-1] // 4
    divisors = [0] * (n + 1)
    for d in range(1, n + 1, 2):
        for multiple in range(d, n + 1, 2 * d):
            divisors[multiple] += 1

    def counterexample(form: Form) -> str | None:
        for k, count in representations(form, n).items():
            if math.gcd(k, 6) == 1 and count > divisors[k]:
                return f"{k:,} has {count} representations and {divisors[k]} divisors"
        return None

    return search(FORMS, counterexample, f"all three forms and k ≤ {n:,}")


def count_bits(evidence: Evidence) -> Counts:
    """lg of the most representations that any k ≤ n coprime to 6 has."""
    largest = evidence.sizes[-1]
    first_with: dict[int, int] = {}
    for form in FORMS:
        for k, count in representations(form, largest).items():
            if math.gcd(k, 6) == 1:
                first_with[count] = min(k, first_with.get(count, k))
    return {
        n: math.log2(max(count for count, k in first_with.items() if k <= n))
        for n in evidence.sizes
    }


def richest_coefficients(_: Evidence) -> Counts:
    """The solutions of x² + 4y² = n, where n is a product of the first primes that are 1 mod 4."""
    factors = [p for p in primes_up_to(61) if p % 4 == 1]
    return {
        n: sum(
            math.isqrt(rest := n - 4 * y * y) ** 2 == rest for y in range(1, math.isqrt(n // 4) + 1)
        )
        for n in itertools.accumulate(factors, lambda product, p: product * p)
    }


def last_level_terms(n: int, *, offsets: bool) -> int:
    """The terms in the polynomials of Lemma 3.8's last level.

    Lemma 3.6 gives a x² the exponent a x². An offset takes a block's least exponent off.
    """
    squares, leaf = halvings(n)
    return sum(
        3 * (xs[-1] ** 2 - offsets * xs[0] ** 2) + ys[-1] ** 2 - offsets * ys[0] ** 2
        for xs, ys in squares
        if len(xs) == leaf and ys
    )


def terms_without_offsets(_: Evidence) -> Counts:
    return {n: last_level_terms(n, offsets=False) for n in LEVEL_SIZES}


def product_counts_points(evidence: Evidence) -> Judgement:
    n = evidence.every
    width = n.bit_length()

    def counterexample(form: Form) -> str | None:
        alpha, beta = (
            sum(1 << a * x * x * width for x in range(1, math.isqrt(n // a) + 1))
            for a in (form.a, form.b)
        )
        product, counts = alpha * beta, representations(form, n)
        wrong = (k for k in range(n + 1) if (product >> k * width) % 2**width != counts[k])
        return next((f"digit {k:,} is wrong" for k in wrong), None)

    return search(FORMS[:2], counterexample, f"both ellipses and k ≤ {n:,}, in {width}-bit digits")
