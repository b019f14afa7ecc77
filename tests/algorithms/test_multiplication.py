import functools
import itertools
import math

import pytest
from harness import answer_of, execution_of
from hypothesis import given, settings
from operands import numbers, random_number, shapes

import tapesim
from tapesim.lang import Big, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.multiply import multiply
from tapesim_algorithms.multiplication.shapes import FIRST_RUNG

PURE = ["schoolbook", "karatsuba", "schonhage-strassen"]
for_each_multiplier = pytest.mark.parametrize("name", [*PURE, "multiply"])


@procedure
def product_or_square(a: Big, b: Big) -> Big:
    """One machine for both paths, since compiling takes longer than these runs."""
    if a == b:
        return a**2
    return a * b


@procedure
def product(a: Big, b: Big) -> Big:
    return a * b


def checked_steps(name, a, b):
    result = tapesim.run(product_or_square, a, b, multiplier=name)
    assert result.output == (a * b,)
    assert result.tallies == {"multiplications": 1}
    return result.steps


@functools.cache
def steps(name, length, other_length=None):
    return checked_steps(name, random_number(length), random_number(other_length or length, 1))


@for_each_multiplier
def test_all_small_operands(name):
    for a, b in itertools.product(range(12), range(24)):
        checked_steps(name, a, b)


def test_every_short_square():
    for a in range(600):
        checked_steps("schoolbook", a, a)


@for_each_multiplier
@settings(max_examples=25)
@given(a=numbers(1500), b=numbers(1500))
def test_products_and_squares(name, a, b):
    checked_steps(name, a, b)
    checked_steps(name, a, a)


@for_each_multiplier
@pytest.mark.parametrize("length", [0, 1, 2, 33, 800])
def test_very_unequal_lengths(name, length):
    for a, b in zip(shapes(4000), shapes(length), strict=True):
        checked_steps(name, a, b)
        checked_steps(name, b, a)


@for_each_multiplier
def test_the_bare_machine_tallies_one_multiplication(name):
    result = tapesim.run(name, random_number(800), random_number(400))
    assert result.verified
    assert result.tallies == {"multiplications": 1}


@pytest.mark.parametrize(
    ("longer", "shorter"),
    [
        (cutoffs.KARATSUBA, cutoffs.KARATSUBA),
        (cutoffs.KARATSUBA_SQUARE, cutoffs.KARATSUBA_SQUARE),
        (2 * cutoffs.HALVING, 2 * cutoffs.HALVING),
        (2 * cutoffs.HALVING_SQUARE, 2 * cutoffs.HALVING_SQUARE),
        (2 * cutoffs.KARATSUBA - 1, cutoffs.KARATSUBA + 1),
        (3 * cutoffs.KARATSUBA_PIECES, cutoffs.KARATSUBA_PIECES),
        (cutoffs.FFT // 2, cutoffs.FFT // 2),
        (cutoffs.FFT, cutoffs.FFT_SHORTER),
        (cutoffs.FFT_SQUARE, cutoffs.FFT_SQUARE),
        (FIRST_RUNG // 2 + 1, FIRST_RUNG // 2 + 1),
        (2 * FIRST_RUNG + 1, 2000),
        (3 * FIRST_RUNG, cutoffs.RUNG_1),
    ],
)
def test_both_sides_of_every_cutoff(longer, shorter):
    for less in (0, 1, 2):
        for a, b in zip(shapes(longer - less // 2), shapes(shorter - less), strict=True):
            checked_steps("multiply", a, b)
            if a == b:
                checked_steps("multiply", a, b - 1)


def test_a_carry_that_lengthens_the_sum_of_the_pieces():
    b = random_number(cutoffs.KARATSUBA_PIECES)
    checked_steps("karatsuba", 2**4000 // b + 1, b)


@pytest.mark.parametrize("length", [2**6, 2**9, 2**12])
def test_the_schoolbook_takes_about_a_third_of_n_squared(length):
    assert steps("schoolbook", length) <= length**2 / 3 + 20 * length


def test_the_schoolbook_skips_zeros():
    sparse = sum(1 << k * k for k in range(64))
    assert checked_steps("schoolbook", sparse, sparse + 2) < 80 * sparse.bit_length()


def test_each_method_overtakes_the_one_before():
    assert steps("karatsuba", 2**9) < steps("schoolbook", 2**9)
    assert steps("karatsuba", 2**12) < 0.55 * steps("schoolbook", 2**12)
    assert steps("schonhage-strassen", 2**11) > steps("karatsuba", 2**11)
    assert steps("schonhage-strassen", 2**14) < 0.8 * steps("karatsuba", 2**14)


@pytest.mark.parametrize("length", [round(2 ** (k / 4)) for k in range(24, 55)])
def test_multiply_is_within_a_tenth_of_the_best(length):
    assert steps("multiply", length) <= 1.1 * min(steps(name, length) for name in PURE)


def test_karatsuba_keeps_to_its_bound():
    small, large = (steps("karatsuba", n) / n ** math.log2(3) for n in (2**9, 2**15))
    assert large < 6
    assert large < 1.25 * small


def test_a_product_that_recurses_keeps_to_the_bound():
    """At 2^18 digits the products mod 2^m + 1 are transforms themselves."""
    assert steps("multiply", 2**18) < 20 * 2**18 * 18 * math.log2(18)


@procedure
def in_equal_pieces(a: Big, b: Big, pieces: Word) -> Big:
    if pieces == 1:
        return a * b
    width = a.bit_length() // pieces
    high, low = divmod(a, 1 << width)
    return (in_equal_pieces(high, b, pieces - 1) << width) + low * b


def whole_over_pieces(longer, shorter, pieces):
    a, b = random_number(longer), random_number(shorter, 1)
    whole, cut = (tapesim.run(in_equal_pieces, a, b, count) for count in (1, pieces))
    assert whole.output == cut.output == (a * b,)
    return whole.steps / cut.steps


@pytest.mark.parametrize(
    "shape",
    [(7000, 1500, 2), (16_384, 8192, 2), (40_000, 3000, 3), (70_000, 12_000, 2), (60_000, 900, 4)],
)
def test_cutting_these_products_by_hand_saves_little(shape):
    assert whole_over_pieces(*shape) < 1.05


def test_a_long_unbalanced_product_costs_less_than_its_halves():
    assert whole_over_pieces(378_729, 32_760, 2) < 1


@pytest.mark.parametrize(
    ("name", "length"), [("schoolbook", 2**10), ("karatsuba", 2**12), ("multiply", 2**14)]
)
def test_squares_are_cheaper(name, length):
    a = random_number(length)
    assert checked_steps(name, a, a) < 0.65 * steps(name, length)


@pytest.mark.parametrize(
    ("name", "shorter"), [("karatsuba", 1024), ("multiply", 1024), ("multiply", 3072)]
)
def test_an_unbalanced_product_is_linear_in_the_longer_operand(name, shorter):
    assert steps(name, 64 * shorter, shorter) < 4.1 * steps(name, 16 * shorter, shorter)


def test_choosing_costs_nothing_for_the_longer_operand():
    def choosing(length):
        return steps("multiply", length, 40) - steps("schoolbook", length, 40)

    assert choosing(10_000) == choosing(100) < 150


def test_a_long_number_times_a_word_of_one_row_makes_two_passes():
    def cost(length):
        done = execution_of(product, random_number(length), 16, multiplier=multiply)
        return done.cost.steps - done.cost.phases["input"] - done.cost.phases["output"]

    # Two more passes bring the input to tape 0.
    assert cost(3000) - cost(2000) == (2 + 2) * 1000
    assert answer_of(product, 2**3000 - 1, 16, multiplier=multiply) == [2**3004 - 16]


def test_multiply_stays_small():
    assert len(tapesim.build(product_or_square).states) < 5000
