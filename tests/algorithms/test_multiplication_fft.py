"""The transform's rare cases, which small rings make common."""

import itertools

import pytest
from harness import answer_of
from hypothesis import given, settings
from hypothesis import strategies as st
from operands import numbers, random_number

from tapesim.lang import Big, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.schonhage_strassen import (
    by_transform,
    product_in_ring,
)


@procedure
def in_ring(x: Big, y: Big, m: Word) -> Big:
    """Takes a transform even where the cutoffs would not."""
    if m < cutoffs.RECURSION - 128:
        if x == y:
            return by_transform(x, 0, m, True, 1)
        return by_transform(x, y, m, True)
    if x == y:
        return product_in_ring(x, 0, m, 1)
    return product_in_ring(x, y, m)


def check_in_ring(x, y, m):
    (answer,) = answer_of(in_ring, x, y, m)
    assert (answer - x * y) % (2**m + 1) == 0
    return answer


@pytest.mark.parametrize("m", [4, 6])
def test_every_product_in_a_small_ring(m):
    for x, y in itertools.product(range(2**m + 1), range(0, 2**m + 1, 1 if m == 4 else 4)):
        check_in_ring(x, y, m)


def test_powers_of_two_and_their_negatives():
    """Their values are ±2^k as well, so sums and differences often come to 0, 1 or −1."""
    m = 64
    for i, j in itertools.product(range(0, 2 * m, m // 8), range(0, 2 * m, m // 4 + 1)):
        check_in_ring(pow(2, i, 2**m + 1), pow(2, j, 2**m + 1), m)
        check_in_ring(pow(2, i, 2**m + 1), (2**i + 2**j) % (2**m + 1), m)


@settings(max_examples=60)
@given(m=st.sampled_from([6, 16, 24, 64, 96, 128]), x=numbers(128), y=numbers(128))
def test_products_that_wrap_round(m, x, y):
    check_in_ring(x % (2**m + 1), y % (2**m + 1), m)


@pytest.mark.parametrize("m", [64, 256])
def test_the_most_negative_and_the_most_positive_coefficients(m):
    ones = 2**m - 1
    for x, y in itertools.product([ones, ones - 1, ones >> m // 2 << m // 2], repeat=2):
        check_in_ring(x, y, m)


@pytest.mark.parametrize("less", [0, 128])
def test_the_residue_2_to_the_m_on_both_sides_of_the_recursion(less):
    m = cutoffs.RECURSION - less
    other = random_number(m)
    for x, y in [(2**m, 2**m), (2**m, other), (other, 2**m), (0, 2**m), (other, other)]:
        assert check_in_ring(x, y, m) <= 4**m  # or the next level up could not reduce it
