import functools
import itertools
import math

import pytest
from harness import answer_of
from hypothesis import given, settings
from hypothesis import strategies as st
from operands import numbers, random_number, shapes

import tapesim
from tapesim import problems
from tapesim.lang import Big, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.f2.residues import over_f2, over_f4
from tapesim_algorithms.multiplication.f2.schonhage import by_convolution, product_in_ring

PURE = ["f2-schoolbook", "f2-karatsuba", "f2-schonhage"]
for_each_multiplier = pytest.mark.parametrize("name", [*PURE, "f2-multiply"])


def carryless(a, b):
    product = 0
    for place in range(b.bit_length()):
        product ^= a << place if b >> place & 1 else 0
    return product


@given(numbers(300), numbers(300))
def test_the_oracle_adds_shifted_rows(a, b):
    assert problems.F2_MULTIPLY.answer([a, b]) == [carryless(a, b)]


def test_the_oracle_stays_exact_where_the_sums_are_largest():
    ones = 2**2**16 - 1
    assert problems.F2_MULTIPLY.answer([ones, ones]) == [(4**2**16 - 1) // 3]


def checked_steps(name, a, b):
    result = tapesim.run(name, a, b)
    assert result.verified
    assert result.tallies == {"multiplications": 1}
    return result.steps


@functools.cache
def steps(name, length, other_length=None):
    return checked_steps(name, random_number(length), random_number(other_length or length, 1))


@pytest.mark.parametrize("name", ["f2-schoolbook", "f2-schonhage"])
def test_all_small_operands(name):
    for a, b in itertools.product(range(8), range(36)):
        checked_steps(name, a, b)


@for_each_multiplier
@settings(max_examples=25)
@given(a=numbers(2500), b=numbers(2500))
def test_products(name, a, b):
    checked_steps(name, a, b)


@for_each_multiplier
@pytest.mark.parametrize("length", [0, 1, 33, cutoffs.F2_KARATSUBA_PIECES])
def test_very_unequal_lengths(name, length):
    for a, b in zip(shapes(3000), shapes(length), strict=True):
        checked_steps(name, a, b)
        checked_steps(name, b, a)


@pytest.mark.parametrize(
    ("longer", "shorter"),
    [
        (cutoffs.F2_KARATSUBA, cutoffs.F2_KARATSUBA),
        (2 * cutoffs.F2_HALVING, 2 * cutoffs.F2_HALVING),
        (cutoffs.F2_FFT // 2, cutoffs.F2_FFT // 2),
        (cutoffs.F2_FFT, cutoffs.F2_FFT_SHORTER),
    ],
)
def test_both_sides_of_every_cutoff(longer, shorter):
    for less in (0, 1):
        for a, b in zip(shapes(longer), shapes(shorter - less), strict=True):
            checked_steps("f2-multiply", a, b)


@procedure
def in_ring(a: Big, b: Big, size: Word, m: Word, piece: Word) -> Big:
    """Mod x^2L + x^L + 1, for L = size · piece. Without a size, L is m, and the cutoffs decide."""
    if not size:
        return over_f2(product_in_ring(over_f4(a, m), over_f4(b, m), m), m)
    length = size * piece
    product = by_convolution(over_f4(a, length), over_f4(b, length), size, m, piece)
    return over_f2(product, length)


def reduced(a, length):
    while high := a >> 2 * length:
        a ^= high << 2 * length ^ high << length ^ high
    return a


@settings(max_examples=30)
@given(
    st.sampled_from([(3, 3, 2), (9, 9, 5), (27, 27, 14), (9, 18, 3)]), numbers(756), numbers(756)
)
def test_products_that_wrap_round(shape, a, b):
    length = shape[0] * shape[2]
    a, b = a % 4**length, b % 4**length
    assert answer_of(in_ring, a, b, *shape) == [reduced(carryless(a, b), length)]


@pytest.mark.parametrize("m", [cutoffs.F2_RECURSION - 81, cutoffs.F2_RECURSION])
def test_both_sides_of_the_recursion(m):
    for a, b in itertools.product(shapes(2 * m), [0, random_number(2 * m, 1)]):
        assert answer_of(in_ring, a, b, 0, m, 0) == [reduced(carryless(a, b), m)]


def test_the_schoolbook_takes_a_fifth_of_n_squared_and_skips_zeros():
    assert steps("f2-schoolbook", 2**11) < 2**22 / 5 + 30 * 2**11
    sparse = sum(1 << k * k for k in range(64))
    assert checked_steps("f2-schoolbook", sparse, sparse) < 80 * sparse.bit_length()


def test_each_method_overtakes_the_one_before():
    assert steps("f2-karatsuba", 2**12) < 0.6 * steps("f2-schoolbook", 2**12)
    assert steps("f2-schonhage", 2**12) > steps("f2-karatsuba", 2**12)
    assert steps("f2-schonhage", 2**14) < 0.8 * steps("f2-karatsuba", 2**14)


@pytest.mark.parametrize("length", [round(2 ** (k / 2)) for k in range(12, 28)])
def test_f2_multiply_is_within_a_tenth_of_the_best(length):
    assert steps("f2-multiply", length) <= 1.1 * min(steps(name, length) for name in PURE)


def test_a_product_that_recurses_keeps_to_the_bound():
    assert steps("f2-multiply", 2**16) < 22 * 2**16 * 16 * math.log2(16)


def test_an_unbalanced_product_is_linear_in_the_longer_operand():
    assert steps("f2-karatsuba", 64 * 1300, 1300) < 4.1 * steps("f2-karatsuba", 16 * 1300, 1300)
