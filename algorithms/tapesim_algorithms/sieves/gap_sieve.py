"""A sieve in O(n log n) steps, which merges lists of multiples in the form of gaps.

It keeps a bit table of survivors, and takes the primes up to √n in blocks [2^k, 2^(k+1)). For
each p of a block it lists p·m for the survivors m with p ≤ m ≤ n/p, merges these lists pairwise,
and strikes the result from the table. A block has O(n/k²) entries, O(k) levels of merging and, as
gaps, O(k) cells an entry: it takes O(n) steps. The merges use all four tapes.

The table leaves out the multiples of 2, 3 and 5, and the next few primes go faster with rulers.
docs/sieves.md has the details.
"""

from tapesim import algorithm, problems
from tapesim.lang import ZERO, Word, phase, procedure
from tapesim.lib import filled, isqrt
from tapesim_algorithms.sieves.gaps.blocks import block_width, strike_blocks
from tapesim_algorithms.sieves.wheels.listing import append_survivors
from tapesim_algorithms.sieves.wheels.sweeping import append_sieved, sweep_with_rulers
from tapesim_algorithms.sieves.wheels.wheel import Wheel

RULER_DIGITS = 7
"""Rulers take the primes of up to this many digits, and a few more if they have room."""


@algorithm(
    "gap-sieve",
    problem=problems.PRIMES,
    source="this project",
    bound="n * lg(n)",
    memory=lambda n: 3 * n // 2,
)
@procedure
def gap_sieve(n: Word) -> list[Word]:
    with phase("small primes"):
        primes = gap_sieve(isqrt(n)) if n >= 121 else [2, 3, 5, 7]
        unused = primes[::-1]
        for _ in range(3):  # the wheel's own
            unused.pop()
    with phase("making the table"):
        needed = n // 30 + 1
        spare_digits = 0
        if primes[-1] >> RULER_DIGITS:
            spare_digits = block_width(primes[-1]) - 3
        turns = (needed - 1 >> spare_digits) + 1 << spare_digits  # whole pages for every block
        table = filled(turns - needed << 3, ZERO)
        limit = needed >> 3  # a longer ruler costs more than its last prime saves
        append_sieved(table, unused, needed, limit, Wheel.OF_30)
    with phase("rulers"):
        while unused and unused[-1] < 1 << RULER_DIGITS:
            sweep_with_rulers(table, unused, turns, limit, Wheel.OF_30, 3)
    if unused:
        strike_blocks(table, unused[::-1], turns)
    with phase("listing"):
        append_survivors(primes, table, n, Wheel.OF_30)  # the small primes struck themselves out
    return primes
