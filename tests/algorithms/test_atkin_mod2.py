import math

import pytest
from harness import answer_of
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim
from tapesim_algorithms.sieves.mod2 import series
from tapesim_algorithms.sieves.mod2.triangle import leaf_points

DEFINITIONS = {
    series.S: [c * c for c in range(1, 40)],
    series.E: [(a * a - 1) // 24 for a in range(1, 200) if math.gcd(a, 6) == 1],
    series.PSI: [j * (j + 1) // 2 for j in range(60)],
    series.O: [(c * c - 1) // 3 for c in range(1, 70) if c % 3],
}


@given(st.sampled_from(list(DEFINITIONS)), st.integers(1, 6), st.integers(0, 1000))
def test_the_series_are_as_defined(name, power, end):
    wanted = [power * e for e in DEFINITIONS[name] if power * e < end]
    assert answer_of(series.exponents, name, power, end) == wanted


def test_one_leaf_lists_every_point_of_the_form():
    units = [a for a in range(1, 200) if math.gcd(a, 6) == 1]
    values = [a * a - 2 * b * b for a in units for b in units if a > 2 * b]
    assert sorted(leaf_points(300, 300)) == sorted(k // 24 for k in values if k < 24 * 300)


def test_every_small_n():
    for n in range(150):
        assert tapesim.run("atkin-mod2", n).verified


@settings(max_examples=30)
@given(st.integers(150, 40_000))
def test_it_agrees_with_its_oracle(n):
    assert tapesim.run("atkin-mod2", n).verified


def test_two_levels_of_squares_and_another_multiplier():
    result = tapesim.run("atkin-mod2", 800_000, options={"f2-multiplier": "f2-schoolbook"})
    assert result.verified
    assert result.tallies["multiplications"] == 25 + 2 * (1 + 2)


def test_its_products_are_tallied_with_operands_of_n_over_24_digits_at_most():
    n = 2**14
    result = tapesim.run("atkin-mod2", n, list_operands=True)
    assert len(result.operands) == result.tallies["multiplications"] == 25 + 2
    assert all(max(lengths) <= n // 48 + 1 for _, lengths in result.operands)


def test_an_integer_multiplier_is_refused():
    with pytest.raises(tapesim.InputError, match="choose from f2-"):
        tapesim.run("atkin-mod2", 100, options={"f2-multiplier": "karatsuba"})
