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
    choose_shape,
    product_in_ring,
    square_by_transform,
    square_in_ring,
)
from tapesim_algorithms.multiplication.transform import spectrum


@procedure
def in_ring(x: Big, y: Big, m: Word) -> Big:
    """Takes a transform even where the cutoffs would not."""
    if m < cutoffs.RECURSION - 128:
        if x == y:
            return square_by_transform(x, m, True)
        return by_transform(x, y, m, True)
    if x == y:
        return square_in_ring(x, m)
    return product_in_ring(x, y, m)


def check_in_ring(x, y, m):
    (answer,) = answer_of(in_ring, x, y, m)
    assert (answer - x * y) % (2**m + 1) == 0
    return answer


def exponents(root, size, m):
    """Of the roots of X^size − 2^root, in the transform's order."""
    if size == 1:
        return [root]
    return exponents(root // 2, size // 2, m) + exponents(root // 2 + m, size // 2, m)


@pytest.mark.parametrize("root", [0, 4], ids=["cyclic", "negacyclic"])
def test_the_values_of_polynomials_in_a_small_ring(root):
    seen = set()
    for a in range(0, 2**12, 7):
        pieces = [a >> 3 * k & 7 for k in range(4)]
        values = [
            sum(piece << k * exponent for k, piece in enumerate(pieces)) % 17
            for exponent in exponents(root, 4, 4)
        ]
        assert answer_of(spectrum, a, root, 2, 4, 3) == values
        seen.update(values)
    assert seen == set(range(17))  # 0 and 2^m among them


def test_every_product_mod_17():
    for x, y in itertools.product(range(17), repeat=2):
        check_in_ring(x, y, 4)


@settings(max_examples=60)
@given(m=st.sampled_from([6, 16, 24, 64, 96, 128]), x=numbers(128), y=numbers(128))
def test_products_that_wrap_round(m, x, y):
    check_in_ring(x % (2**m + 1), y % (2**m + 1), m)


@pytest.mark.parametrize("m", [64, 256])
def test_the_most_negative_and_the_most_positive_coefficients(m):
    ones = 2**m - 1
    for x, y in itertools.product([ones, ones - 1, ones >> m // 2 << m // 2], repeat=2):
        check_in_ring(x, y, m)


@pytest.mark.parametrize("cutoff", [cutoffs.RECURSION, cutoffs.RECURSION_SQUARE])
@pytest.mark.parametrize("less", [0, 128])
def test_the_residue_2_to_the_m_on_both_sides_of_the_recursion(cutoff, less):
    m = cutoff - less
    other = random_number(m)
    for x, y in [(2**m, 2**m), (2**m, other), (other, 2**m), (0, 2**m), (other, other)]:
        assert check_in_ring(x, y, m) <= 4**m  # or the next level up could not reduce it


def shape(length, wraps):
    levels, m, piece = answer_of(choose_shape, length, int(wraps))
    size = 2**levels
    assert m > 2 * piece + levels
    assert (m if wraps else 2 * m) % size == 0
    assert size * piece == length if wraps else size * piece >= length
    return size, m


@given(st.integers(10, 100).flatmap(lambda k: st.integers(2**k, 2 ** (k + 1))))
def test_there_is_no_largest_size(length):
    """At every level m is near √length, and the residues are under three times the length."""
    wraps = False
    while length >= cutoffs.RECURSION:
        size, m = shape(length, wraps)
        assert size * m < 3 * length
        assert m * m < 200 * length
        length, wraps = m, True


def test_the_longest_product_in_the_tests_has_a_second_level():
    _, m = shape(2 * 2**17, False)
    assert m >= cutoffs.RECURSION
