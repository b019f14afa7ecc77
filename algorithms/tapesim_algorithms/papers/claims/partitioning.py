"""Ugur and Thompson."""

import math
from collections.abc import Callable

from tapesim.analysis.claims import (
    Bound,
    Claim,
    ClaimTest,
    Evidence,
    Judgement,
    at_most,
    cheaper,
    exactly,
    for_every_n,
    search,
    steps,
)
from tapesim_algorithms.papers.claims import products
from tapesim_algorithms.papers.claims.arithmetic import differs
from tapesim_algorithms.papers.claims.products import Product, best_partition, partition
from tapesim_algorithms.papers.costs import predicted

_NAME = "factorial-partition"
_RIVALS = "factorial-naive", "factorial-boiten", "factorial-difference"
_EXAMPLE = 32_000


def _gives_factorial(n: int, p: int) -> str | None:
    result = partition(n, p)
    return differs(f"{n}! (p = {p})", result.value, math.factorial(n))


def _for_partitions(counterexample: Callable[[int, int], str | None]) -> ClaimTest:
    def test(evidence: Evidence) -> Judgement:
        last = 2 * evidence.reach
        pairs = ((n, p) for n in range(1, last + 1) for p in range(1, n + 1))
        return search(pairs, lambda pair: counterexample(*pair), f"1 ≤ p ≤ n ≤ {last}")

    return test


def _partitioned(n: int) -> Product:
    return partition(n, best_partition(n))


def _equation_1(n: int, p: int) -> int:
    return n // p + p * p + n % p


def _equation_2(n: int, p: int) -> int:
    return n // p + p * p + p


def _equation_1_counts(n: int) -> str | None:
    p, made = best_partition(n), _partitioned(n).multiplications
    stated = _equation_1(n, p)
    return None if made == stated else f"at n = {n} and p = {p} they make {made}, not {stated}"


def _equation_2_bounds(n: int, p: int) -> str | None:
    return None if _equation_1(n, p) < _equation_2(n, p) else f"not at n = {n} and p = {p}"


def _near_best(n: int) -> str | None:
    p = best_partition(n)
    least = min(_equation_2(n, other) for other in range(1, n + 1))
    near = (_equation_2(n, other) for other in range(max(p - 1, 1), p + 2))
    return None if least in near else f"at n = {n}, p = {p} is further from the best"


def _cube_root_is_linear(evidence: Evidence) -> Judgement:
    """Equation 1 at p = ∛n, as a share of n. The claim is that this share stays."""
    small, large = (_equation_1(p**3, p) / p**3 for p in (2**4, 2**evidence.reach))
    return exactly(
        large > small / 2,
        f"equation 1 gives {small:.2g} n at n = 2^12, and {large:.2g} n at 2^{3 * evidence.reach}",
    )


def _equation_7(evidence: Evidence) -> Judgement:
    n = evidence.sizes[-1] ** 2
    ratio = _equation_2(n, best_partition(n)) / (1.89 * n ** (2 / 3) + 0.79 * n ** (1 / 3))
    return exactly(abs(ratio - 1) < 0.01, f"ratio {ratio:.3f} at n = 2^{2 * evidence.reach}")


def _example(method: str, compute: Callable[[int], Product], stated: int) -> Claim:
    def test(_: Evidence) -> Judgement:
        value, made = compute(_EXAMPLE)
        right = value == math.factorial(_EXAMPLE)
        return exactly(right and made == stated, f"it makes {made:,}" if right else "a wrong n!")

    return Claim("§4", f"For {_EXAMPLE:,}!, {method} makes {stated:,} multiplications", test)


def _partitioning_example(_: Evidence) -> Judgement:
    made, bound = _partitioned(_EXAMPLE).multiplications, _equation_2(_EXAMPLE, 25)
    return exactly(made <= bound == 1_930, f"it makes {made:,}, and equation 2 gives {bound:,}")


def _tally(method: str, label: str, formula: str, stated: Callable[[int], int]) -> Claim:
    def test(evidence: Evidence) -> Judgement:
        made = evidence.multiplications(label)
        return search(
            reversed(list(made)),
            lambda n: None if made[n] == stated(n) else f"at n = {n:,} it makes {made[n]:,}",
            f"the {len(made)} sizes run",
        )

    return Claim("§4", f"{method} makes {formula} multiplications", test)


CLAIMS = (
    Claim(
        "Figures 3 and 4", "Partitioning gives n! for 1 ≤ p ≤ n", _for_partitions(_gives_factorial)
    ),
    Claim(
        "equation 1",
        "The figures make n/p + p^2 + (n mod p) multiplications",
        for_every_n(_equation_1_counts, 1),
    ).fails_as("slip", "They make p − 1 more, which is of lower order."),
    Claim(
        "§3",
        "With p the cube root of n, they are as many as in the naive product, and more above it",
        _cube_root_is_linear,
    ).fails_as("slip", "The square root is meant: the cube root is nearly the best p."),
    Claim(
        "equation 2",
        "n/p + p^2 + p is an upper bound for equation 1",
        _for_partitions(_equation_2_bounds),
    ),
    Claim(
        "equation 6b",
        "The cube root of n/2, rounded, is within 1 of the best p for equation 2",
        for_every_n(_near_best, 1),
    ),
    Claim("equation 7", "Equation 2 is then about 1.89 n^(2/3) + 0.79 n^(1/3)", _equation_7),
    at_most(
        "§4",
        "Partitioning makes {} multiplications",
        "n^(2/3)",
        lambda evidence: evidence.multiplications(_NAME),
    ).but_on_tapes(
        Bound("n^(2/3)", steps(_NAME)),
        "The paper counts a product of any length as one; the steps are n^(5/3), up to logarithms.",
    ),
    _tally("The naive product", "factorial-naive", "n − 1", lambda n: n - 1),
    _tally("Linear difference", "factorial-difference", "n/4", lambda n: n // 4),
    _tally("Boiten's split", "factorial-boiten", "n/4", lambda n: n // 4).fails_as(
        "slip", "It is about n/2, as in the paper's own example."
    ),
    _example("the naive product", products.naive, 31_999),
    _example("Boiten's split", products.boiten, 16_014),
    _example("linear difference", products.linear_difference, 8_000),
    Claim("§4", "For partitioning, 1,930 are enough", _partitioning_example),
    Claim(
        "Table 2",
        "For large n, partitioning is faster than those three (here in steps)",
        cheaper(_NAME, *_RIVALS, model=predicted),
    ),
)
