"""The sieves of Eratosthenes and Schönhage, with each of their options."""

import itertools
import math

import pytest
from harness import answer_from, answer_of
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim
from tapesim_algorithms.sieves.lists.merging import in_tape_order

SIEVES = ["eratosthenes", "schonhage"]
WHEELS = ["1", "2", "6", "30"]
VARIANTS = [
    *((name, {"wheel": wheel}) for name in SIEVES for wheel in WHEELS),
    ("eratosthenes", {"wheel": "30+rulers"}),
    ("schonhage", {"duplicates": "keep"}),
    ("schonhage", {"duplicates": "keep", "wheel": "30"}),
]
for_each_variant = pytest.mark.parametrize(("name", "options"), VARIANTS, ids=str)
PRIMES = [k for k in range(2, 2001) if all(k % d for d in range(2, math.isqrt(k) + 1))]


def steps(name, n, **options):
    return tapesim.run(name, n, options=options).steps


@pytest.mark.parametrize("name", SIEVES)
def test_every_n_up_to_2000(name):
    machine = tapesim.build(name)
    for n in range(2001):
        assert answer_from(machine, n) == [p for p in PRIMES if p <= n]


@for_each_variant
def test_small_n_and_where_a_prime_joins_the_sieve(name, options):
    machine = tapesim.build(name, options=options)
    for n in (*range(130), *(p * p - less for p in PRIMES[5:22] for less in (0, 1))):
        assert answer_from(machine, n) == tapesim.problems.PRIMES.answer([n]), n


@for_each_variant
@settings(max_examples=6)
@given(n=st.integers(2001, 40_000))
def test_larger_n(name, options, n):
    assert tapesim.run(name, n, options=options).verified


@pytest.mark.parametrize("name", SIEVES)
def test_the_primes_up_to_a_million(name):
    assert len(tapesim.run(name, 10**6).output) == 78_498


@pytest.mark.parametrize("k", [10, 13, 16, 20])
def test_eratosthenes_takes_few_steps_a_cell_and_prime(k):
    small_primes = sum(p * p <= 2**k for p in PRIMES)
    assert steps("eratosthenes", 2**k) <= 2.5 * 2**k * small_primes


@pytest.mark.parametrize("name", SIEVES)
def test_each_larger_wheel_saves_steps(name):
    counts = [steps(name, 2**15, wheel=wheel) for wheel in WHEELS]
    assert counts[0] == steps(name, 2**15)
    assert all(later < earlier for earlier, later in itertools.pairwise(counts))
    assert counts[-1] < 0.4 * counts[0]


def test_on_the_rulers_of_gap_sieve_eratosthenes_takes_under_half_the_steps():
    assert (
        steps("eratosthenes", 2**20, wheel="30+rulers")
        < steps("eratosthenes", 2**20, wheel="30") / 2
    )


def test_the_wheel_is_no_option_of_the_sieves_that_borrow_small_primes():
    with pytest.raises(tapesim.InputError, match="no option"):
        tapesim.run("atkin-merge", 100, options={"wheel": "30"})


def test_schonhage_keeps_its_bound():
    assert all(1.1 < steps("schonhage", 2**k) / (2**k * k**2) < 1.5 for k in (12, 14, 16, 20))


def test_keeping_duplicates_costs_a_growing_factor_and_declares_it():
    ratios = [
        steps("schonhage", 2**k, duplicates="keep") / steps("schonhage", 2**k) for k in (10, 14, 18)
    ]
    assert 1 < ratios[0] < ratios[1] < ratios[2]
    assert tapesim.run("schonhage", 99).bound == "n * lg(n)^2"
    kept = tapesim.run("schonhage", 99, options={"duplicates": "keep"})
    assert kept.bound == "n * lg(n)^2 * lg(lg(n))"


def test_runs_lie_in_the_order_of_their_reversed_digits():
    assert answer_of(in_tape_order, *reversed(range(8)))[::-1] == [0, 4, 2, 6, 1, 5, 3, 7]
