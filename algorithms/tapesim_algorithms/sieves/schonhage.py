"""Schönhage's sieve: list the multiples of each prime up to √n, and merge the lists pairwise.

Source: Farach-Colton and Tsai, §2 and footnote 3. The lists hold O(n log log n) numbers of
O(log n) digits, each merged O(log n) times. With `--option duplicates=keep` that makes their
O(n log²n log log n) steps. By default a merge keeps one of two equal numbers, and then a level
holds O(n) numbers on average: Θ(n log²n) steps. docs/algorithms.md has the argument.

A list starts at p². With `--option wheel=2`, 6 or 30, it holds only the multiples coprime to that.
The merges use all four tapes, two in and two out.
"""

from tapesim import algorithm, problems
from tapesim.lang import HASH, SPARE, Block, Option, Word, phase, procedure
from tapesim.lib import Ties, isqrt, push
from tapesim_algorithms.sieves.lists.complement import complement
from tapesim_algorithms.sieves.lists.merging import (
    append_label,
    append_merged,
    in_tape_order,
    merge_halves,
)
from tapesim_algorithms.sieves.lists.multiples import append_multiples
from tapesim_algorithms.sieves.wheels.wheel import (
    WHEEL,
    Wheel,
    sieving_primes,
    spoke_of,
)
from tapesim_algorithms.sources import FCT

DUPLICATES = Option("duplicates", default="drop", choices=("drop", "keep"))
TIES = {"drop": Ties.KEEP_ONE, "keep": Ties.KEEP_BOTH}


@algorithm(
    "schonhage",
    problem=problems.PRIMES,
    source=f"{FCT}, §2",
    bound="n * lg(n)^2",
    bound_with={"duplicates=keep": "n * lg(n)^2 * lg(lg(n))"},
    memory=lambda n, wheel="1": n * n.bit_length() * (8 if wheel == "1" else 1) // 2,
)
@procedure
def schonhage(n: Word) -> list[Word]:
    return sieve(n, Wheel(WHEEL.value), TIES[DUPLICATES.value])


@procedure
def sieve(n: Word, wheel: Wheel, ties: Ties) -> list[Word]:
    if n < 11:
        first = [2, 3, 5, 7]
        while first and first[-1] > n:
            first.pop()
        return first
    with phase("small primes"):
        small_primes = sieving_primes(sieve(isqrt(n), wheel, ties), wheel)
    with phase("listing multiples"):
        last = n
        while spoke_of(last, wheel) == wheel.turn:
            last -= 1
        last_item = last - 1 >> wheel.odd
        offset = (2 << (last_item | 1).bit_length()) - 1 - last_item
        half = 1 << max(len(small_primes).bit_length(), 2) - 2
        pairs = in_tape_order(pair_up(small_primes, 2 * half, offset.bit_length()))
        left, right = Block(), Block()
        append_runs(left, pairs, half, offset, wheel, ties)
        append_runs(right, pairs, half, offset, wheel, ties)
    with phase("merging"):
        third = Block()
        holder = merge_halves(left, right, third, SPARE, ties)
    with phase("complement"):
        if holder == 0:
            return complement(left, n, last, offset, wheel)
        if holder == 1:
            return complement(right, n, last, offset, wheel)
        return complement(third, n, last, offset, wheel)


@procedure
def pair_up(primes: list[Word], runs: Word, width: Word) -> list[Word]:
    """Share the primes out among so many runs, as numbers q · 2^width + p. A missing prime is 0.

    Only the largest primes go two to a run, so the longest lists are spared a level of merging.
    """
    surplus = max(len(primes), runs) - runs
    pairs: list[Word] = []
    while runs:
        runs -= 1
        pair = primes.pop() if primes else 0
        if runs < surplus:
            pair += primes.pop() << width
        pairs.append(pair)
    return pairs[::-1]


@procedure
def append_runs(
    runs: Block, pairs: list[Word], count: Word, offset: Word, wheel: Wheel, ties: Ties
) -> None:
    """Pop so many pairs of primes, and add a labelled run of multiples for each."""
    width = offset.bit_length()
    label = count
    while count:
        count -= 1
        append_label(runs, label)
        label += 1
        q, p = divmod(pairs.pop(), 1 << width)
        if q:
            append_pair(runs, p, q, offset, wheel, ties)
        elif p:
            append_multiples(runs, p, offset, wheel)
        else:
            push(runs, HASH)


@procedure
def append_pair(runs: Block, p: Word, q: Word, offset: Word, wheel: Wheel, ties: Ties) -> None:
    of_p, of_q = Block(), Block()
    append_multiples(of_p, p, offset, wheel)
    append_multiples(of_q, q, offset, wheel)
    append_merged(runs, of_p, of_q, ties)
