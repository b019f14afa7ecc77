"""Fermat's test and AKS, on one number and as a prime table."""

import math
import random

import pytest
from harness import answer_of
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim
from tapesim.problems import PRIMALITY, PRIMES
from tapesim_algorithms.multiplication.schoolbook import schoolbook
from tapesim_algorithms.primality.aks import binomial_power, is_perfect_power, totient


def last_phase(result):
    order = ("polynomials", "trial division", "finding r", "perfect powers", "Fermat test")
    return next(phase for phase in order if result.phases.get(phase))


def test_the_oracle_agrees_with_a_sieve_and_sees_through_strong_pseudoprimes():
    assert [n for n in range(5000) if PRIMALITY.answer([n]) == [1]] == PRIMES.answer([4999])
    assert PRIMALITY.answer([3_215_031_751]) == PRIMALITY.answer([3_825_123_056_546_413_051]) == [0]
    assert PRIMALITY.answer([2**89 - 1]) == [1]


@pytest.mark.parametrize("bits", [0, 1, 2, 3, 8, 40])
def test_a_size_is_a_prime_of_that_many_bits(bits):
    (n,) = PRIMALITY.sample(bits, random.Random(0))
    assert n.bit_length() == bits
    assert PRIMALITY.answer([n]) == [bits > 1]


@pytest.mark.parametrize(
    ("n", "answer", "phase"),
    [
        (2**61 + 1, 0, "Fermat test"),
        (1093**2, 0, "perfect powers"),  # this and the next three pass Fermat's test
        (561, 0, "trial division"),
        (161_038, 0, "trial division"),
        (577 * 1153, 0, "polynomials"),  # both factors are above its r
        (23, 1, "trial division"),
        (251, 1, "polynomials"),
    ],
)
def test_each_step_decides_some_number(n, answer, phase):
    result = tapesim.run("fermat-aks-test", n)
    assert (result.output, last_phase(result)) == ((answer,), phase)


@settings(max_examples=25)
@given(st.integers(0, 140))
def test_one_number(n):
    assert tapesim.run("fermat-aks-test", n).verified


def test_a_prime_is_tried_with_every_a():
    n, digits, r = 31, 5, 29
    assert all(pow(n, k, r) != 1 for k in range(1, digits**2 + 1))
    rounds = math.isqrt((r - 1) * digits**2)
    result = tapesim.run("fermat-aks-test", n, list_operands=True)
    squares = [bits for _, bits in result.operands if min(bits) > 2 * digits]
    assert len(squares) == rounds * (digits - 1)


@settings(max_examples=6)
@given(st.integers(0, 70))
def test_the_table(n):
    assert tapesim.run("fermat-aks", n).verified


@settings(max_examples=15)
@given(st.integers(1, 6), st.integers(1, 70), st.integers(13, 300), st.integers(7, 12))
def test_the_power_has_the_coefficients_of_the_binomial_theorem(a, exponent, n, r):
    width = 2 * (n.bit_length() + r.bit_length())
    coefficients = [0] * r
    for k in range(exponent + 1):
        coefficients[k % r] += math.comb(exponent, k) * a ** (exponent - k)
    packed = sum(c % n << k * width for k, c in enumerate(coefficients))
    assert answer_of(binomial_power, a, exponent, n, r, width, multiplier=schoolbook) == [packed]


@given(st.integers(2, 40), st.integers(1, 6), st.integers(0, 1))
def test_perfect_powers(root, exponent, more):
    n = root**exponent + more
    expected = any(round(n ** (1 / b)) ** b == n for b in range(2, n.bit_length()))
    assert answer_of(is_perfect_power, n, n.bit_length()) == [expected]


@settings(max_examples=10)
@given(st.integers(2, 100))
def test_totient(r):
    assert answer_of(totient, r) == [sum(math.gcd(k, r) == 1 for k in range(r))]
