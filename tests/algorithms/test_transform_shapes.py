"""The rules that shape the transforms, run as plain Python on lengths far beyond any machine."""

import math
import random

import pytest
from harness import answer_of

from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.f2 import schonhage
from tapesim_algorithms.multiplication.shapes import FIRST_RUNG, choose_shape, transform_length


def lengths(digits, count=20):
    rng = random.Random(digits)
    return [2**digits, 2**digits + 1, *(2**digits + rng.getrandbits(digits) for _ in range(count))]


def integer_shapes(length):
    """The levels, and the residues' digits over twice the length, of each nested transform."""
    wraps = False
    while not wraps or length >= cutoffs.RECURSION:
        levels, m, piece = choose_shape(length, wraps)
        size = 2**levels
        assert m > 2 * piece + levels
        assert (m if wraps else 2 * m) % size == 0
        assert size * piece == length if wraps else size * piece >= length
        yield levels, size * m / (2 * length)
        length, wraps = m, True


def f2_shapes(length):
    wraps = False
    while not wraps or length >= cutoffs.F2_RECURSION:
        size, m, piece = schonhage.choose_shape(length)
        assert m >= 2 * piece - 1
        assert size > 1 and m % size == 0
        assert size * piece == length if wraps else size * piece >= length
        yield math.log2(size), size * m / (2 * length)
        length, wraps = m, True


for_both = pytest.mark.parametrize("shapes", [integer_shapes, f2_shapes])


@for_both
def test_every_shape_is_sound(shapes):
    for length in [*range(1, 300), *(n for digits in range(9, 45) for n in lengths(digits, 40))]:
        assert list(shapes(length))


@for_both
@pytest.mark.parametrize("digits", [20, 40, 100, 1000, 4000])
def test_the_waste_shrinks_and_does_not_compound(shapes, digits):
    for length in lengths(digits, 4):
        growth = [growth for _, growth in shapes(length)]
        assert growth[0] < 1 + 12 / digits
        assert math.prod(growth) < 3


@for_both
@pytest.mark.parametrize("digits", [20, 40, 100, 1000, 4000])
def test_the_passes_add_up_to_n_lg_n_lg_lg_n(shapes, digits):
    for length in lengths(digits, 4):
        cells, passes = 1, 0
        for levels, growth in shapes(length):
            cells *= 2 * growth
            passes += cells * levels
        assert passes < 1.5 * digits * math.log2(digits)
        assert cells < digits


def test_the_machine_chooses_as_python_does():
    for length in (1, 100, FIRST_RUNG, 2**21, 3**40):
        assert answer_of(choose_shape, length, 0) == list(choose_shape(length, False))
        assert answer_of(schonhage.choose_shape, length) == list(schonhage.choose_shape(length))


def test_a_transform_that_is_too_short_is_filled_exactly_and_leaves_less_to_do():
    rng = random.Random(0)
    for _ in range(2000):
        shorter, longer = sorted(int(2 ** rng.uniform(0, 40)) for _ in range(2))
        length = transform_length(longer, shorter)
        assert shorter < length <= longer + shorter
        if length < longer + shorter:
            levels, _, piece = choose_shape(length, False)
            assert piece << levels == length


def test_a_product_of_2_to_the_18_digits_has_a_second_transform():
    assert len(list(integer_shapes(transform_length(2**18, 2**18)))) == 2
