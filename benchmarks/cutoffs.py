"""Finds the multipliers' cutoffs from measured steps: python benchmarks/cutoffs.py [NAME...]

Each cutoff chooses between two methods. Both run on the same random operands over a range of
lengths, and the best cutoff is the one whose wrong choices cost the least in all. The methods use
the present cutoffs further down, so after changing cutoffs.py, run this again until nothing moves.
"""

import argparse
import functools
import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cutoff_methods import F2Method, Method, checked_steps
from tabulate import tabulate

from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.shapes import FIRST_RUNG

DIGITS_SAMPLED = 8192
"""Short operands vary more in cost, so they get more samples: this many digits in all."""


class Choice(NamedTuple):
    below: Method | F2Method
    above: Method | F2Method
    candidates: Sequence[int]
    lengths: Callable[[int], tuple[int, int]] = lambda n: (n, n)
    """The two operands' lengths at a candidate."""

    def costs(self, n: int) -> list[float]:
        return [steps_of(method, self.lengths(n)) for method in (self.below, self.above)]


class RungChoice(NamedTuple):
    """Between a rung and the next, to which the pieces of a far longer operand could be cut."""

    rung: int
    candidates: Sequence[int]

    def costs(self, shorter: int) -> list[float]:
        """For each digit of a piece. A transform's cost hardly depends on how it is shared."""
        rungs = FIRST_RUNG << self.rung, 2 * FIRST_RUNG << self.rung
        return [steps_of(Method.TRANSFORM, halves(rung)) / (rung - shorter) for rung in rungs]


def alone(length: int) -> tuple[int, int]:
    return length, 0


def halves(length: int) -> tuple[int, int]:
    return length // 2, length // 2


def doubled(m: int) -> tuple[int, int]:
    """A residue over F₄ has two digits for each coefficient."""
    return 2 * m, 2 * m


CHOICES = {
    "KARATSUBA": Choice(Method.SCHOOLBOOK, Method.HALVES, range(128, 641, 32)),
    "KARATSUBA_SQUARE": Choice(Method.SCHOOLBOOK, Method.HALVES, range(256, 897, 32), alone),
    "HALVING": Choice(Method.MEASURED_SCHOOLBOOK, Method.HALVES, range(128, 513, 32)),
    "HALVING_SQUARE": Choice(Method.MEASURED_SCHOOLBOOK, Method.HALVES, range(256, 769, 32), alone),
    "KARATSUBA_PIECES": Choice(
        Method.SCHOOLBOOK, Method.PIECES, range(384, 1281, 64), lambda n: (4 * n, n)
    ),
    "FFT": Choice(Method.HALVES, Method.FOURIER, range(4096, 10241, 256), halves),
    "FFT_SQUARE": Choice(Method.HALVES, Method.FOURIER, range(2048, 6145, 128), alone),
    "FFT_SHORTER": Choice(
        Method.PIECES, Method.FOURIER, range(768, 2049, 128), lambda n: (24 * n, n)
    ),
    "RUNG_1": RungChoice(1, range(4096, 7169, 256)),
    "RUNG_3": RungChoice(3, range(20480, 30721, 1024)),
    "RUNG_5": RungChoice(5, range(32768, 65537, 4096)),
    "RUNG_9": RungChoice(9, range(1 << 19, 1 << 21, 1 << 17)),
    "RECURSION": Choice(Method.PLAIN_RING, Method.WRAPPED, range(512, 1537, 128)),
    "NEWTON": Choice(Method.LONG_DIVISION, Method.NEWTON, range(16, 129, 8), lambda n: (2 * n, n)),
    "NEWTON_QUOTIENT": Choice(
        Method.LONG_DIVISION, Method.NEWTON, range(4, 33, 2), lambda n: (1024 + n, 1024)
    ),
    "NEWTON_AREA": Choice(
        Method.LONG_DIVISION, Method.NEWTON, range(2048, 8193, 512), lambda n: (96 + n // 96, 96)
    ),
    "RECIPROCAL": Choice(
        Method.DIVIDED_RECIPROCAL, Method.NEWTON_RECIPROCAL, range(12, 65, 4), alone
    ),
    "F2_KARATSUBA": Choice(F2Method.SCHOOLBOOK, F2Method.HALVES, range(256, 1025, 32)),
    "F2_HALVING": Choice(F2Method.MEASURED_SCHOOLBOOK, F2Method.HALVES, range(256, 897, 32)),
    "F2_KARATSUBA_PIECES": Choice(
        F2Method.SCHOOLBOOK, F2Method.PIECES, range(512, 2049, 128), lambda n: (8 * n, n)
    ),
    "F2_FFT": Choice(F2Method.HALVES, F2Method.FOURIER, range(6144, 24577, 1024), halves),
    "F2_FFT_SHORTER": Choice(
        F2Method.PIECES, F2Method.FOURIER, range(1024, 6145, 512), lambda n: (8 * n, n)
    ),
    "F2_RECURSION": Choice(F2Method.PLAIN_RING, F2Method.WRAPPED, range(324, 1216, 81), doubled),
    "F2_FFT_PIECES": Choice(
        F2Method.TRANSFORM,
        F2Method.LONG_PIECES,
        (8, 16, 32, 64),
        lambda ratio: (5000 * ratio, 5000),
    ),
}


@functools.lru_cache(maxsize=None, typed=True)  # the two kinds of method share their numbers
def steps_of(method: Method | F2Method, lengths: tuple[int, int]) -> float:
    """The mean steps of a few runs, on operands fixed by the lengths."""
    rng = random.Random(repr(lengths))
    runs = min(DIGITS_SAMPLED // lengths[0] + 1, 32)
    total = 0
    for _ in range(runs):
        a, b = (rng.getrandbits(length) | (1 << length) >> 1 for length in lengths)
        total += checked_steps(method, a, b)
    return total / runs


def best_cutoff(choice: Choice | RungChoice) -> tuple[int, float]:
    """The cutoff, and the largest share of steps that it wastes at any candidate."""
    steps = {n: choice.costs(n) for n in choice.candidates}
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
