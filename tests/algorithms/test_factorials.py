import math

import pytest
from harness import answer_from
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim

FACTORIALS = [each.name for each in tapesim.catalogue() if each.name.startswith("factorial-")]
BY_PRIMES = ["factorial-borwein", "factorial-schonhage", "factorial-vardi", "factorial-swing"]
BINOMIALS = ["binomial-quotient", "binomial-kummer"]


def multiplications(name, *inputs):
    return tapesim.run(name, *inputs).tallies.get("multiplications", 0)


def test_there_are_nine_factorials():
    assert len(FACTORIALS) == 9


@pytest.mark.parametrize("name", FACTORIALS)
def test_every_factorial_up_to_200(name):
    machine = tapesim.build(name)
    for n in range(201):
        assert answer_from(machine, n) == [math.factorial(n)]


@pytest.mark.parametrize("name", FACTORIALS)
@settings(max_examples=4)
@given(n=st.integers(201, 1500))
def test_larger_factorials(name, n):
    assert tapesim.run(name, n).output == (math.factorial(n),)


@pytest.mark.parametrize("name", BINOMIALS)
def test_binomials_of_every_n_up_to_200(name):
    machine = tapesim.build(name)
    for n in range(201):
        for k in range(n + 3) if n < 12 else (0, n * 37 % (n + 1), n // 2, n, n + 1):
            assert answer_from(machine, n, k) == [math.comb(n, k)]


@pytest.mark.parametrize("name", BINOMIALS)
@settings(max_examples=8)
@given(n=st.integers(201, 1500), k=st.integers(0, 1600))
def test_larger_binomials(name, n, k):
    assert tapesim.run(name, n, k).output == (math.comb(n, k),)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 7, 31, 32, 85, 86, 200, 503])
def test_the_tallies_match_their_formulas(n):
    p = math.floor((n / 2) ** (1 / 3) + 0.5)
    assert multiplications("factorial-naive", n) == n - 1
    assert multiplications("factorial-split", n) == n - 1
    assert multiplications("factorial-boiten", n) == (n - 1) // 2 + n.bit_length()
    assert multiplications("factorial-difference", n) == n // 4 + n % 4
    assert multiplications("factorial-partition", n) == p * (p + 1) + n // p - 1 + n % p


@given(n=st.integers(0, 60), p=st.integers(1, 12))
def test_partitioning_takes_any_partition_size(n, p):
    result = tapesim.run("factorial-partition", n, p)
    assert result.output == (math.factorial(n),)
    if p <= n:
        assert result.tallies["multiplications"] == p * (p + 1) + n // p - 1 + n % p


def test_a_run_lists_its_multiplications():
    result = tapesim.run("factorial-naive", 5, list_operands=True)
    lengths = [(1, 2), (2, 2), (3, 3), (5, 3)]  # 1 × 2, 2 × 3, 6 × 4 and 24 × 5
    assert list(result.operands) == [("multiplications", pair) for pair in lengths]


@pytest.mark.parametrize("name", BY_PRIMES)
def test_phases_set_the_prime_table_apart_from_the_arithmetic(name):
    result = tapesim.run(name, 500)
    assert {"prime table", "exponents", "products", "squarings"} <= set(result.phases)
    assert result.phases["other"] < result.steps / 50


def test_the_sieve_and_the_multiplier_change_only_their_own_phases():
    usual = tapesim.run("factorial-swing", 300, multiplier="schoolbook", sieve="eratosthenes")
    other_sieve = tapesim.run("factorial-swing", 300, multiplier="schoolbook", sieve="schonhage")
    assert other_sieve.phases["prime table"] > usual.phases["prime table"]
    assert other_sieve.phases["squarings"] == usual.phases["squarings"]
    other_product = tapesim.run("factorial-swing", 300, multiplier="karatsuba", sieve="schonhage")
    assert other_product.phases["prime table"] == other_sieve.phases["prime table"]
    assert other_product.phases["squarings"] != other_sieve.phases["squarings"]


def test_primes_beat_splitting_which_beats_the_naive_product():
    names = ("factorial-schonhage", "factorial-split", "factorial-naive")
    by_primes, split, naive = (tapesim.run(name, 2**12).steps for name in names)
    assert by_primes < split < naive


def test_kummer_beats_the_quotient():
    quotient, kummer = (tapesim.run(name, 2**12, 2**11).steps for name in BINOMIALS)
    assert kummer < quotient
