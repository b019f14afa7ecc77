"""The Atkin sieves' intermediate results, against counts made straight from the definitions."""

import collections
import math

import pytest
from harness import answer_of
from hypothesis import given, settings
from hypothesis import strategies as st

from tapesim.lang import Word, procedure
from tapesim.lib import Ties, append_positions, merge_runs
from tapesim_algorithms.multiplication.schoolbook import schoolbook
from tapesim_algorithms.sieves.atkin.digits import digit_width
from tapesim_algorithms.sieves.atkin.lists import parities_by_merging, wheel_for
from tapesim_algorithms.sieves.atkin.rows import first_empty_row, list_values
from tapesim_algorithms.sieves.atkin_filtered import filter_primes
from tapesim_algorithms.sieves.atkin_poly import parities_by_multiplying

FORMS = {
    (1, 0, 4): lambda x, y: k if (k := x * x + 4 * y * y) % 4 == 1 else None,
    (3, 0, 4): lambda x, y: k if (k := x * x + 3 * y * y) % 12 == 7 else None,
    (3, 6, 2): lambda x, y: k if (k := 3 * x * x - y * y) % 12 == 11 and x > y else None,
}
FILTERS = st.integers(0, 5).map(lambda count: (2, 3, 5, 7, 11)[:count])


def values(form, n, primes=()):
    side = range(1, math.isqrt(n) + 1)
    every = (FORMS[form](x, y) for x in side for y in side)
    return sorted(k for k in every if k and k <= n and all(k % p for p in primes))


def counts(n, primes=()):
    return collections.Counter(k for form in FORMS for k in values(form, n, primes))


def counts_in_products(n):
    """For k coprime to 6, with x² + 3y² as the form of the class 1 mod 12."""
    found = collections.Counter({k: c for k, c in counts(n, (2, 3)).items() if k % 12 != 1})
    side = range(1, math.isqrt(n) + 1)
    found.update(k for x in side for y in side[1::2] if (k := x * x + 3 * y * y) % 12 == 1)
    return {k: count for k, count in found.items() if k <= n}


def odd(counted):
    return sorted(k for k, count in counted.items() if count % 2)


@procedure
def listed(n: Word, a: Word, b: Word, c: Word, product: Word) -> list[Word]:
    end = first_empty_row(n, a, b, c)
    left, right, last = list_values(wheel_for(end, product, a, b, c), end, n, a, b, c)
    items = merge_runs(left, right, Ties.KEEP_BOTH)
    items.append(last)
    return items


@procedure
def odd_by_merging(n: Word, product: Word) -> list[Word]:
    numbers: list[Word] = []
    append_positions(numbers, parities_by_merging(n, product))
    return numbers


@procedure
def odd_by_multiplying(n: Word) -> list[Word]:
    numbers: list[Word] = []
    append_positions(numbers, parities_by_multiplying(n))
    return numbers


@given(st.sampled_from(list(FORMS)), st.integers(3, 10_000), FILTERS)
def test_the_lists_hold_each_point_that_passes_the_filter(form, n, primes):
    *items, last = answer_of(listed, n, *form, math.prod(primes))
    assert [4 * item + n - last for item in items] == values(form, n, primes)


@settings(max_examples=12)
@given(st.integers(3, 10_000), FILTERS)
def test_parities_by_merging(n, primes):
    assert answer_of(odd_by_merging, n, math.prod(primes)) == odd(counts(n, primes))


@settings(max_examples=12)
@given(st.integers(3, 10_000))
def test_parities_by_multiplying(n):
    assert answer_of(odd_by_multiplying, n, multiplier=schoolbook) == odd(counts_in_products(n))


@pytest.mark.parametrize("count", range(1, 9))
def test_the_filter_takes_one_more_prime_whenever_lg_n_reaches_a_square(count):
    first = [2, 3, 5, 7, 11, 13, 17, 19][:count]
    assert answer_of(filter_primes, 2 ** (count**2)) == first
    assert answer_of(filter_primes, 2 ** ((count + 1) ** 2) - 1) == first


@pytest.mark.parametrize("width", range(2, 20))
def test_narrow_digits_grow_at_the_products_from_four(width):
    threshold = math.prod(range(4, width + 4))
    assert answer_of(digit_width, threshold - 1) == [width - 1]
    assert answer_of(digit_width, threshold) == [width]


def test_narrow_digits_hold_every_record_count():
    record, needed_from = 0, {}
    for k, count in sorted(counts_in_products(801_125).items()):
        if count > record:
            record = count
            needed_from.setdefault(count.bit_length(), k)
            assert count < 2 ** answer_of(digit_width, k)[0]
    assert needed_from[5] == 801_125
