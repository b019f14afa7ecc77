"""A sieve in O(n log n) steps, which merges lists of multiples in the form of gaps.

It keeps a bit table of survivors, and takes the primes up to √n in blocks [2^k, 2^(k+1)). For
each p of a block it lists p·m for the survivors m with p ≤ m ≤ n/p, merges these lists pairwise,
and strikes the result from the table in one sweep. A block has O(n/k²) entries, O(k) levels of
merging and, as gaps, O(k) cells an entry: it takes O(n) steps. The merges use all four tapes.

The table leaves out the multiples of 2, 3 and 5, and the next few primes go faster with rulers.
docs/sieves.md has the details.
"""

from tapesim import algorithm, problems
from tapesim.lang import COMMA, SPARE, ZERO, Block, Word, phase, procedure
from tapesim.lib import filled, isqrt, push
from tapesim_algorithms.sieves.gaps.merging import merge_block
from tapesim_algorithms.sieves.gaps.multiples import append_multiples
from tapesim_algorithms.sieves.gaps.striking import strike_runs
from tapesim_algorithms.sieves.wheels.listing import append_survivors
from tapesim_algorithms.sieves.wheels.sweeping import sweep_with_rulers
from tapesim_algorithms.sieves.wheels.table import append_turns
from tapesim_algorithms.sieves.wheels.wheel import Wheel

RULER_DIGITS = 7
"""Rulers take the primes of up to this many digits, and a few more if they have room."""


@algorithm("gap-sieve", problem=problems.PRIMES, source="this project", bound="n * lg(n)")
@procedure
def gap_sieve(n: Word) -> list[Word]:
    with phase("small primes"):
        primes = gap_sieve(isqrt(n)) if n >= 49 else [2, 3, 5]
        unused = primes[::-1]
        for _ in range(3):  # the wheel's own
            unused.pop()
    with phase("making the table"):
        needed = n // 30 + 1
        spare_digits = primes[-1].bit_length() - 3
        turns = (needed - 1 >> spare_digits) + 1 << spare_digits  # whole pages for every block
        table = filled(turns - needed << 3, ZERO)
        append_turns(table, needed, Wheel.OF_30)
    with phase("rulers"):
        pair_limit = 3 * primes[-1] >> 5  # beyond it, two primes' ruler costs more than it saves
        while unused and unused[-1] < 1 << RULER_DIGITS:
            sweep_with_rulers(table, unused, turns, pair_limit, Wheel.OF_30, 3)
    strike_blocks(table, unused, turns)
    with phase("listing"):
        append_survivors(primes, table, n, Wheel.OF_30)  # the small primes struck themselves out
    return primes


@procedure
def strike_blocks(table: Block, primes: list[Word], turns: Word) -> None:
    """Pop all the primes, a block at a time, and strike out their multiples.

    A block is the primes of one width. That of an even width waits for the next, whose merged
    run lies reversed, and they are struck on the way up the table and on the way down.
    """
    runs = Block()
    width = RULER_DIGITS
    while primes:
        width += 1
        with phase("listing multiples"):
            push(runs, COMMA)
            last_page = (turns >> width - 3) - 1
            while primes and not primes[-1] >> width:
                append_multiples(runs, table, primes.pop() << 2, last_page)
        with phase("merging"):
            merge_block(runs, SPARE, SPARE, SPARE)
        if width % 2 or not primes:
            with phase("striking"):
                strike_runs(table, runs)
