"""Finds the multipliers' cutoffs from measured steps: python benchmarks/cutoffs.py [NAME...]

Each cutoff chooses between two methods. Both run on the same random operands over a range of
lengths, and the best cutoff is the one whose wrong choices cost the least in all. The methods use
the present cutoffs further down, so after changing cutoffs.py, run this again until nothing moves.
"""

import argparse
import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

from tabulate import tabulate

import tapesim
from tapesim.lang import Big, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.karatsuba import (
    by_halves,
    product_of_length,
    square_by_halves,
    square_of_length,
)
from tapesim_algorithms.multiplication.multiply import multiply
from tapesim_algorithms.multiplication.schonhage_strassen import (
    PIECE_RATIO,
    by_transform,
    square_by_transform,
)
from tapesim_algorithms.multiplication.schoolbook import schoolbook, schoolbook_square
from tapesim_algorithms.multiplication.unbalanced import by_pieces

SAMPLES = 4

SCHOOLBOOK, HALVES, PIECES, TRANSFORM, LONG_PIECES, PLAIN_RING, WRAPPED = range(7)


@procedure
def by_method(method: Word, a: Big, b: Big) -> Big:
    """One machine for all methods, so that it is compiled once. A b of 0 asks for a square.

    Only the schoolbook can do without the lengths, so the others pay for measuring them.
    """
    if method == SCHOOLBOOK:
        if b:
            return schoolbook(a, b)
        return schoolbook_square(a)
    longer, shorter = a.bit_length(), b.bit_length()
    if not b:
        return square_by_method(method, a, longer)
    if method == HALVES:
        return by_halves(a, b, longer)
    if method == PIECES:
        return by_pieces(a, b, shorter, multiply)
    if method == TRANSFORM:
        return by_transform(a, b, longer + shorter, False)
    if method == LONG_PIECES:
        return by_pieces(a, b, PIECE_RATIO * shorter, multiply)
    if method == PLAIN_RING:
        return product_of_length(a, b, longer)
    return by_transform(a, b, longer, True)


@procedure
def square_by_method(method: Word, a: Big, length: Word) -> Big:
    if method == HALVES:
        return square_by_halves(a, length)
    if method == TRANSFORM:
        return square_by_transform(a, 2 * length, False)
    if method == PLAIN_RING:
        return square_of_length(a, length)
    return square_by_transform(a, length, True)


class Choice(NamedTuple):
    below: int
    above: int
    candidates: Sequence[int]
    lengths: Callable[[int], tuple[int, int]]
    """The two operands' lengths at a candidate."""


CHOICES = {
    "KARATSUBA": Choice(SCHOOLBOOK, HALVES, range(128, 641, 32), lambda n: (n, n)),
    "KARATSUBA_SQUARE": Choice(SCHOOLBOOK, HALVES, range(128, 897, 32), lambda n: (n, 0)),
    "KARATSUBA_PIECES": Choice(SCHOOLBOOK, PIECES, range(320, 1281, 64), lambda n: (16 * n, n)),
    "RECURSION": Choice(PLAIN_RING, WRAPPED, range(256, 2049, 64), lambda n: (n, n)),
    "RECURSION_SQUARE": Choice(PLAIN_RING, WRAPPED, range(256, 2049, 64), lambda n: (n, 0)),
    "FFT": Choice(HALVES, TRANSFORM, range(2048, 10241, 256), lambda n: (n, n)),
    "FFT_SQUARE": Choice(HALVES, TRANSFORM, range(2048, 10241, 256), lambda n: (n, 0)),
    "FFT_PIECES": Choice(TRANSFORM, LONG_PIECES, (16, 32, 64), lambda r: (r * 7000, 7000)),
}


def steps_of(method: int, lengths: tuple[int, int]) -> int:
    """The steps of SAMPLES products, on operands that depend on the lengths alone."""
    rng = random.Random(repr(lengths))
    total = 0
    for _ in range(SAMPLES):
        a, b = (rng.getrandbits(length) | (1 << length) >> 1 for length in lengths)
        result = tapesim.run(by_method, method, a, b)
        error = result.output[0] - a * (b or a)
        if error % (2 ** lengths[0] + 1) if method == WRAPPED else error:
            raise SystemExit(f"method {method} gave a wrong product at lengths {lengths}")
        total += result.steps - result.phases["input"] - result.phases["output"]
    return total


def losses(choice: Choice) -> dict[int, list[float]]:
    """For each candidate as the cutoff, the share of steps that it wastes at each candidate."""
    steps = {
        n: [steps_of(method, choice.lengths(n)) for method in (choice.below, choice.above)]
        for n in choice.candidates
    }
    return {
        cutoff: [both[n >= cutoff] / min(both) - 1 for n, both in steps.items()] for cutoff in steps
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(CHOICES)}")
    names = parser.parse_args().names or list(CHOICES)
    if unknown := [name for name in names if name not in CHOICES]:
        parser.error(f"there is no cutoff {unknown[0]}")
    rows = []
    for name in names:
        wasted = losses(CHOICES[name])
        best = min(wasted, key=lambda cutoff: sum(wasted[cutoff]))
        rows.append((name, getattr(cutoffs, name), best, f"{max(wasted[best]):.1%}"))
    print(tabulate(rows, headers=("cutoff", "in use", "measured", "worst loss")))


if __name__ == "__main__":
    main()
