"""Finds the multipliers' cutoffs from measured steps: python benchmarks/cutoffs.py [NAME...]

Each cutoff chooses between two methods. Both run on the same random operands over a range of
lengths, and the best cutoff is the one whose wrong choices cost the least in all. The methods use
the present cutoffs further down, so after changing cutoffs.py, run this again until nothing moves.
"""

import argparse
import random
from collections.abc import Callable, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from tabulate import tabulate

import tapesim
from tapesim.lang import Big, Word, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.divide import by_newton, newton_step
from tapesim_algorithms.multiplication.karatsuba import (
    by_halves,
    karatsuba,
    product_of_length,
    square_by_halves,
    square_of_length,
)
from tapesim_algorithms.multiplication.schonhage_strassen import (
    PIECE_RATIO,
    by_transform,
    schonhage_strassen,
    square_by_transform,
)
from tapesim_algorithms.multiplication.schoolbook import schoolbook, schoolbook_square
from tapesim_algorithms.multiplication.unbalanced import by_pieces

DIGITS_SAMPLED = 8192
"""Short operands vary more in cost, so they get more samples: this many digits in all."""


class Method(IntEnum):
    SCHOOLBOOK = auto()
    MEASURED_SCHOOLBOOK = auto()
    HALVES = auto()
    PIECES = auto()
    TRANSFORM = auto()
    LONG_PIECES = auto()
    PLAIN_RING = auto()
    WRAPPED = auto()
    LONG_DIVISION = auto()
    NEWTON = auto()
    DIVIDED_RECIPROCAL = auto()
    NEWTON_RECIPROCAL = auto()


@procedure
def by_method(method: Word, a: Big, b: Big) -> Big:
    """One machine for all methods, so that it is compiled once. A b of 0 means one operand.

    Only the schoolbook can do without the lengths, so all else pays for measuring them.
    """
    if method == Method.SCHOOLBOOK:
        if b:
            return schoolbook(a, b)
        return schoolbook_square(a)
    longer, shorter = a.bit_length(), b.bit_length()
    if not b:
        return of_one_operand(method, a, longer)
    if method == Method.MEASURED_SCHOOLBOOK:
        return schoolbook(a, b)
    if method == Method.HALVES:
        return by_halves(a, b, longer)
    if method == Method.PIECES:
        return by_pieces(a, b, shorter, karatsuba)
    if method == Method.TRANSFORM:
        return by_transform(a, b, longer + shorter, False)
    if method == Method.LONG_PIECES:
        return by_pieces(a, b, PIECE_RATIO * shorter, schonhage_strassen)
    if method == Method.PLAIN_RING:
        return product_of_length(a, b, longer)
    if method == Method.WRAPPED:
        return by_transform(a, b, longer, True)
    if method == Method.LONG_DIVISION:
        return a // b
    quotient, _ = by_newton(a, b, shorter)
    return quotient


@procedure
def of_one_operand(method: Word, a: Big, length: Word) -> Big:
    if method == Method.MEASURED_SCHOOLBOOK:
        return schoolbook_square(a)
    if method == Method.HALVES:
        return square_by_halves(a, length)
    if method == Method.PLAIN_RING:
        return square_of_length(a, length)
    if method == Method.WRAPPED:
        return square_by_transform(a, length, True)
    if method == Method.DIVIDED_RECIPROCAL:
        return (Big(1) << 2 * length) // a
    return newton_step(a, length)


def is_right(method: Method, a: int, b: int, answer: int) -> bool:
    if method in (Method.LONG_DIVISION, Method.NEWTON):
        return answer == a // b
    if method in (Method.DIVIDED_RECIPROCAL, Method.NEWTON_RECIPROCAL):
        return 0 <= (1 << 2 * a.bit_length()) // a - answer < 3
    if method is Method.WRAPPED:
        return (answer - a * (b or a)) % ((1 << a.bit_length()) + 1) == 0
    return answer == a * (b or a)


class Choice(NamedTuple):
    below: Method
    above: Method
    candidates: Sequence[int]
    lengths: Callable[[int], tuple[int, int]] = lambda n: (n, n)
    """The two operands' lengths at a candidate."""


def alone(length: int) -> tuple[int, int]:
    return length, 0


CHOICES = {
    "KARATSUBA": Choice(Method.SCHOOLBOOK, Method.HALVES, range(128, 641, 32)),
    "KARATSUBA_SQUARE": Choice(Method.SCHOOLBOOK, Method.HALVES, range(256, 897, 32), alone),
    "HALVING": Choice(Method.MEASURED_SCHOOLBOOK, Method.HALVES, range(128, 513, 32)),
    "HALVING_SQUARE": Choice(Method.MEASURED_SCHOOLBOOK, Method.HALVES, range(256, 769, 32), alone),
    "KARATSUBA_PIECES": Choice(
        Method.SCHOOLBOOK, Method.PIECES, range(384, 1281, 64), lambda n: (16 * n, n)
    ),
    "FFT": Choice(
        Method.HALVES, Method.TRANSFORM, range(6144, 16385, 256), lambda n: (n // 2, n // 2)
    ),
    "FFT_SHORTER": Choice(
        Method.PIECES, Method.LONG_PIECES, range(1536, 6145, 512), lambda n: (PIECE_RATIO * n, n)
    ),
    "FFT_PIECES": Choice(
        Method.TRANSFORM, Method.LONG_PIECES, (8, 16, 32), lambda ratio: (7000 * ratio, 7000)
    ),
    "RECURSION": Choice(Method.PLAIN_RING, Method.WRAPPED, range(512, 2561, 128)),
    "RECURSION_SQUARE": Choice(Method.PLAIN_RING, Method.WRAPPED, range(512, 2561, 128), alone),
    "NEWTON": Choice(Method.LONG_DIVISION, Method.NEWTON, range(16, 129, 8), lambda n: (2 * n, n)),
    "RECIPROCAL": Choice(
        Method.DIVIDED_RECIPROCAL, Method.NEWTON_RECIPROCAL, range(12, 65, 4), alone
    ),
}


def steps_of(method: Method, lengths: tuple[int, int]) -> int:
    """The steps of a few runs, without input and output, on operands fixed by the lengths."""
    rng = random.Random(repr(lengths))
    total = 0
    for _ in range(min(max(DIGITS_SAMPLED // lengths[0], 2), 32)):
        a, b = (rng.getrandbits(length) | (1 << length) >> 1 for length in lengths)
        result = tapesim.run(by_method, int(method), a, b)
        if not is_right(method, a, b, result.output[0]):
            raise SystemExit(f"{method.name} gave a wrong answer at lengths {lengths}")
        total += result.steps - result.phases["input"] - result.phases["output"]
    return total


def best_cutoff(choice: Choice) -> tuple[int, float]:
    """The cutoff, and the largest share of steps that it wastes at any candidate."""
    steps = {
        n: [steps_of(method, choice.lengths(n)) for method in (choice.below, choice.above)]
        for n in choice.candidates
    }
    wasted = {
        cutoff: [both[n >= cutoff] / min(both) - 1 for n, both in steps.items()] for cutoff in steps
    }
    best = min(wasted, key=lambda cutoff: sum(wasted[cutoff]))
    return best, max(wasted[best])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(CHOICES)}")
    names = parser.parse_args().names or list(CHOICES)
    if unknown := [name for name in names if name not in CHOICES]:
        parser.error(f"there is no cutoff {unknown[0]}")
    rows = []
    for name in names:
        best, loss = best_cutoff(CHOICES[name])
        rows.append((name, getattr(cutoffs, name), best, f"{loss:.1%}"))
    print(tabulate(rows, headers=("cutoff", "in use", "measured", "worst loss")))


if __name__ == "__main__":
    main()
