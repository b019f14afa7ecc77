"""Farach-Colton and Tsai, §4."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

from tapesim.analysis.claims import (
    Claim,
    Evidence,
    Judgement,
    at_least,
    at_most,
    exactly,
    search,
    steps,
)

_PAIR_BITS = 32
_CHUNKED = "chunked-multiply"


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


def _short_products(evidence: Evidence) -> Judgement:
    """The machine cuts 4 chunks a side, so k = 16. A chunk may be a digit longer for rounding."""
    made, longest = evidence.multiplications(_CHUNKED), evidence.longest_operand(_CHUNKED)

    def counterexample(n: int) -> str | None:
        right = made[n] <= 16 and longest[n] <= n // 4 + 1
        return None if right else f"at n = {n:,} it makes {made[n]} of up to {longest[n]:,} bits"

    return search(longest, counterexample, f"k = 16 and the {len(longest)} sizes run")


def _balance(_: Evidence) -> Judgement:
    """Equation 7's two lengths are n lg n / t^(3/4) and n t. With t = (lg n)^s, the larger is
    n (lg n)^max(1 − 3s/4, s)."""
    least = min(max(1 - 3 * s / 4, s) for s in (Fraction(k, 840) for k in range(841)))
    return exactly(least == Fraction(4, 7), f"the least power over all t is {least}")


CLAIMS = (
    at_least("Lemma 4.1", "Multiplying takes {} steps", "n", steps("multiply")),
    Claim(
        "Lemma 4.2",
        "Indices of one parity stop the carries between slots",
        lambda _: _reads_right(15, (0, 2), 4),
    ).fails_as("slip", "For k pairs of a bits, use slots of 2a + lg k bits, rounded up."),
    Claim(
        "Lemma 4.2",
        "Distinct indices with j + j unequal to 2h keep the products apart",
        lambda _: _reads_right(1, (0, 2, 4), 8),
    ).fails_as("slip", "i + j is meant."),
    Claim(
        "Lemma 4.2",
        "A progression-free set up to k has at most k^(1 − e) members, for any e > 0",
        _free_sets_are_thin,
    ).fails_as("slip", "The lemma needs, and Behrend gives, sets of at least that size."),
    at_most(
        "Lemma 4.2",
        f"n products of {_PAIR_BITS} bits, on indices in base 3, take {{}} steps",
        f"M({_PAIR_BITS} * n^lg(3))",
        steps("batch-multiply"),
    ).with_remark(
        "batch-multiply lacks Behrend's set, so it reaches n^1.585 slots "
        "and not the lemma's n^(1 + e)."
    ),
    Claim(
        "Lemma 4.3",
        "A product of n bits takes k products of n/√k bits",
        _short_products,
    ),
    at_most(
        "Lemma 4.3",
        "Cutting the chunks and summing their products takes {} steps, for a fixed k",
        "n",
        steps(_CHUNKED, "cutting", "summing"),
    ),
    Claim(
        "Theorem 4.5",
        "Equation 7 is least at t = lg(n)^(4/7), where it is M(n * lg(n)^(4/7))",
        _balance,
    ).with_remark("The theorem's statement omits the M, which the abstract has."),
)
