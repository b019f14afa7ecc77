"""Farach-Colton and Tsai, §4."""

import itertools
import math
from collections.abc import Sequence

from tapesim.analysis.claims import (
    Claim,
    Counts,
    Evidence,
    Judgement,
    at_least,
    at_most,
    exactly,
    given_primes,
    steps,
)

_PAIR_BITS = 32


def packed_squares(value: int, indices: Sequence[int], slot: int, bits: int) -> list[int]:
    """Lemma 4.2: value × value for each index, as read from one long product."""
    packed = sum(value << slot * index for index in indices)
    return [(packed * packed >> 2 * slot * index) % 2 ** (2 * bits) for index in indices]


def _reads_right(value: int, indices: Sequence[int], bits: int) -> Judgement:
    worst = max(packed_squares(value, indices, bits, bits), key=lambda got: abs(got - value**2))
    places = ", ".join(map(str, indices))
    measurement = f"{bits}-bit operands at indices {places} read {value} × {value} as {worst}"
    return exactly(worst == value**2, measurement)


def _free_sets_are_thin(_: Evidence) -> Judgement:
    members = {1 + int(f"{number:b}", 3) for number in range(32)}
    is_free = not any(
        2 * high - low in members for low, high in itertools.combinations(sorted(members), 2)
    )
    size, k = len(members), max(members)
    return exactly(
        not is_free or size <= math.sqrt(k),
        f"with e = 1/2: {size} numbers up to k = {k} have no progression, and √k is {k**0.5:.0f}",
    )


def _long_over_batch(evidence: Evidence) -> Counts:
    return {
        pairs: cost / batch
        for pairs, batch in evidence.steps("batch-multiply").items()
        if (cost := evidence.multiplication_cost(_PAIR_BITS * math.sqrt(pairs)))
    }


CLAIMS = (
    at_least("Lemma 4.1", "Multiplying takes {} steps", "n", steps("multiply")),
    Claim(
        "Lemma 4.2",
        "Indices of one parity stop the carries between slots",
        lambda _: _reads_right(15, (0, 2), 4),
    ),
    Claim(
        "Lemma 4.2",
        "Distinct indices with j + j unequal to 2h keep the products apart (i + j is meant)",
        lambda _: _reads_right(1, (0, 2, 4), 8),
    ),
    Claim(
        "Lemma 4.2",
        "A progression-free set up to k has at most k^(1 − e) members, for any e > 0",
        _free_sets_are_thin,
    ),
    at_most(
        "Lemma 4.2",
        f"n products of {_PAIR_BITS} bits, on indices in base 3, take {{}} steps",
        f"M({_PAIR_BITS} * n^lg(3))",
        steps("batch-multiply"),
    ),
    at_most(
        "Lemma 4.3",
        f"One product of {_PAIR_BITS}√n bits costs {{}} times n products of {_PAIR_BITS} bits",
        "1",
        _long_over_batch,
    ),
    at_least(
        "§1, Theorem 4.5",
        "n! by multiplications takes {} steps (tried on nested squares)",
        "M(n * lg(n)^(4/7))",
        given_primes("factorial-schonhage"),
    ),
)
