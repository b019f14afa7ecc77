import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim

SIEVES = ["eratosthenes", "schonhage"]
PRIMES = [k for k in range(2, 2001) if all(k % d for d in range(2, math.isqrt(k) + 1))]


@pytest.mark.parametrize("name", SIEVES)
def test_every_n_up_to_2000(name):
    for n in range(2001):
        assert list(tapesim.run(name, n).output) == [p for p in PRIMES if p <= n]


@pytest.mark.parametrize("name", SIEVES)
@settings(max_examples=8)
@given(n=st.integers(2001, 70_000))
def test_larger_n(name, n):
    assert tapesim.run(name, n).verified


@pytest.mark.parametrize("name", SIEVES)
def test_the_primes_up_to_a_million(name):
    assert len(tapesim.run(name, 10**6).output) == 78_498


@pytest.mark.parametrize("k", [10, 13, 16, 20])
def test_eratosthenes_takes_few_steps_a_cell_and_prime(k):
    small_primes = sum(p * p <= 2**k for p in PRIMES)
    assert tapesim.run("eratosthenes", 2**k).steps <= 2.5 * 2**k * small_primes


def test_schonhage_keeps_its_bound():
    ratios = [
        tapesim.run("schonhage", 2**k).steps / (2**k * k**2 * math.log2(k)) for k in (12, 16, 20)
    ]
    assert 0.6 >= ratios[0] >= ratios[1] >= ratios[2]
