"""A sieve in O(n log n) steps, which merges lists of multiples in the form of gaps.

It keeps a bit table of survivors, and takes the primes up to √n in blocks [2^k, 2^(k+1)). For
each p of a block it lists p·m for the survivors m with p ≤ m ≤ n/p, merges these lists pairwise,
and strikes the result from the table. A block has O(n/k²) entries, O(k) levels of merging and, as
gaps, O(k) cells an entry: it takes O(n) steps. The merges use all four tapes.

The table leaves out the multiples of 2, 3 and 5, and the next few primes go faster with rulers.
The package `wheels` has those parts, and `gaps` has the merging of the larger primes.
"""

from tapesim import algorithm, problems
from tapesim.lang import ZERO, Word, phase, procedure
from tapesim.lib import filled, isqrt
from tapesim_algorithms.sieves.gaps.blocks import block_width, strike_blocks
from tapesim_algorithms.sieves.wheels.listing import append_survivors
from tapesim_algorithms.sieves.wheels.sweeping import append_sieved, sweep_with_rulers
from tapesim_algorithms.sieves.wheels.table import append_turns
from tapesim_algorithms.sieves.wheels.wheel import Wheel

RULER_LIMIT = 128
"""Rulers take the primes below this, and a few more if they have room."""

BLOCKS_FROM = 150
"""If all the primes are below this, rulers take them all."""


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
        primes = gap_sieve(isqrt(n)) if n >= 49 else [2, 3, 5]
        unused = primes[::-1]
        unused.pop()  # 2, 3 and 5 are the wheel's own
        unused.pop()
        unused.pop()
    with phase("making the table"):
        needed = n // 30 + 1
        spare_digits = 0
        if primes[-1] >= BLOCKS_FROM:
            spare_digits = block_width(primes[-1]) - 3
        turns = (needed - 1 >> spare_digits) + 1 << spare_digits  # whole pages for every block
        table = filled(turns - needed << 3, ZERO)
        if needed >> 10:  # in a shorter table, setting up the rulers takes longer than a sweep
            append_sieved(table, unused, needed, Wheel.OF_30)
        else:
            append_turns(table, needed, Wheel.OF_30)
    with phase("rulers"):
        pair_limit = 3 * primes[-1] >> 5  # beyond it, two primes' ruler costs more than it saves
        while unused and (not spare_digits or unused[-1] < RULER_LIMIT):
            sweep_with_rulers(table, unused, turns, pair_limit, Wheel.OF_30, 3)
    if unused:
        strike_blocks(table, unused[::-1], turns)
    with phase("listing"):
        append_survivors(primes, table, n, Wheel.OF_30)  # the small primes struck themselves out
    return primes
