"""Textbook programs grow as they should on a tape: nothing hides a walk over a whole list."""

import math
import random
import runpy
from pathlib import Path

import pytest

import tapesim
from tapesim.lang import Big, procedure

EXAMPLES = Path(__file__).parents[2] / "examples"


def prefix_sums(xs):
    for i in range(1, len(xs)):
        xs[i] += xs[i - 1]
    return xs


def merge(xs, ys):
    merged, i, j = [], 0, 0
    while i < len(xs) and j < len(ys):
        if xs[i] <= ys[j]:
            merged.append(xs[i])
            i += 1
        else:
            merged.append(ys[j])
            j += 1
    return merged + xs[i:] + ys[j:]


def merge_sort(xs):
    if len(xs) <= 1:
        return xs
    return merge(merge_sort(xs[: len(xs) // 2]), merge_sort(xs[len(xs) // 2 :]))


def drain(xs):
    total = 0
    while len(xs) > 1:
        total ^= xs.pop(0)
    return total


def sum_from(xs, i=0):
    return 0 if i == len(xs) else xs[i] + sum_from(xs, i + 1)


def swapped(xs, i):
    xs[i], xs[i + 1] = xs[i + 1], xs[i]
    return xs


def one_bubble_pass(xs):
    for i in range(len(xs) - 1):
        if xs[i] > xs[i + 1]:
            xs = swapped(xs, i)
    return xs


def first_items(xs):
    total = 0
    for _ in range(len(xs)):
        for x in xs:
            total ^= x
            break
    return total


def common_by_rows(xs, ys):
    above, row = [0] * (len(ys) + 1), [0] * (len(ys) + 1)
    for x in xs:
        for j in range(1, len(ys) + 1):
            row[j] = above[j - 1] + 1 if x == ys[j - 1] else max(above[j], row[j - 1])
        above, row = row, above
    return above[-1]


def common_by_table(xs, ys):
    dp = [[0] * (len(ys) + 1) for _ in range(len(xs) + 1)]
    for i in range(1, len(xs) + 1):
        for j in range(1, len(ys) + 1):
            if xs[i - 1] == ys[j - 1]:
                dp[i][j] = dp[i - 1][j - 1] + 1
            else:
                dp[i][j] = max(dp[i - 1][j], dp[i][j - 1])
    return dp[-1][-1]


def trial_division(n):
    primes = [2]
    for k in range(3, n + 1):
        for p in primes:
            if p * p > k:
                primes.append(k)
                break
            if k % p == 0:
                break
    return primes


def items(n, seed=0):
    rng = random.Random(seed)
    return [rng.randrange(8) for _ in range(n)]


def exponent(function, arguments, n, factor=4, **settings):
    small, large = (tapesim.run(function, *arguments(size), **settings) for size in (n, factor * n))
    assert small.verified
    return math.log(large.steps / small.steps, factor)


@pytest.mark.parametrize(
    "function", [prefix_sums, merge_sort, drain, sum_from, one_bubble_pass, first_items]
)
def test_linear_up_to_logarithms(function):
    assert 1 <= exponent(function, lambda n: [items(n)], 128) < 1.25


def test_a_merge_with_two_indices_is_linear():
    assert 1 <= exponent(merge, lambda n: [sorted(items(n)), sorted(items(n, 1))], 128) < 1.2


@pytest.mark.parametrize("function", [common_by_rows, common_by_table])
def test_a_dynamic_programme_is_quadratic(function):
    assert 2 <= exponent(function, lambda n: [items(n), items(n, 1)], 24) < 2.25


def test_trial_division_is_about_n_to_the_1_5():
    assert 1.25 < exponent(trial_division, lambda n: [n], 2048) < 1.5


def test_the_textbook_sieve_pays_for_its_cursor():
    """The cursor crosses the table twice for each prime up to √n: n^1.5 / lg n steps."""
    sieve = runpy.run_path(str(EXAMPLES / "sieve.py"))["sieve"]
    ratios = []
    for n in (2**12, 2**16):
        routines = tapesim.profile(sieve, n).routines
        ratios.append(routines["_carry"] / (2 * n * len(sieve(math.isqrt(n)))))
    assert all(1.5 <= ratio < 2.5 for ratio in ratios)
    assert tapesim.build(sieve).tapes == 4


@pytest.mark.parametrize(
    ("file", "name", "bundled", "most"),
    [
        ("sieve.py", "sieve", "eratosthenes", 5.5),
        ("schonhage_sieve.py", "schonhage", "schonhage", 10),
        ("atkin_sieve.py", "atkin", "atkin-merge", 11),
    ],
)
def test_a_plain_sieve_is_near_the_bundled_one_on_four_tapes(file, name, bundled, most):
    run = tapesim.run(runpy.run_path(str(EXAMPLES / file))[name], 2**12)
    assert len(run.moves) == 4
    assert run.steps < most * tapesim.run(bundled, 2**12).steps


def built_in_sort(xs):
    return sorted(xs)


@pytest.mark.parametrize(("function", "most"), [(merge_sort, 7), (built_in_sort, 5)])
def test_a_plain_sort_is_near_the_bundled_one_on_four_tapes(function, most):
    xs = random.Random(0).sample(range(2048), 512)
    run = tapesim.run(function, xs)
    assert len(run.moves) == 4
    assert run.steps < most * tapesim.run("merge-sort", *xs).steps


@pytest.mark.parametrize("multiplier", ["schoolbook", "karatsuba"])
def test_newtons_root_follows_the_multiplier(multiplier):
    isqrt = runpy.run_path(str(EXAMPLES / "newton_sqrt.py"))["isqrt"]

    def number(bits):
        return random.Random(bits).getrandbits(bits)

    root = exponent(isqrt, lambda n: [number(n)], 2**14, 2, multiplier=multiplier)
    product = exponent(multiplier, lambda n: [number(n), number(n - 1)], 2**12, 2)
    assert root == pytest.approx(product, abs=0.15)


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


@procedure
def gcd_of_bigs(a: Big, b: Big) -> Big:
    while b:
        a, b = b, a % b
    return a


def test_signs_cost_euclid_little():
    rng = random.Random(1)
    pair = rng.getrandbits(128), rng.getrandbits(128)
    steps = tapesim.run(gcd, *pair).steps
    assert steps < 1.05 * tapesim.run(gcd_of_bigs, *pair).steps
    assert steps < 1.1 * 103_453  # what version 0.1.0 took on Bigs
