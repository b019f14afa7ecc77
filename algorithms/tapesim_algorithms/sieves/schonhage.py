"""Schönhage's sieve: list the multiples of each prime up to √n, and merge the lists pairwise.

Source: Farach-Colton and Tsai, §2 and footnote 3. The lists hold O(n log log n) numbers of
O(log n) digits, each merged O(log n) times: O(n log²n log log n) steps. A list starts at p², and
a merge keeps one of two equal numbers. The merges use all four tapes, two in and two out.
"""

from tapesim import algorithm, problems
from tapesim.lang import (
    COMMA,
    DIGITS,
    ONE,
    SEMICOLON,
    ZERO,
    Block,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
)
from tapesim.lib import Ties, append_progression, drop, isqrt, merge_runs
from tapesim_algorithms.sources import FCT


@algorithm(
    "schonhage", problem=problems.PRIMES, source=f"{FCT}, §2", bound="n * lg(n)^2 * lg(lg(n))"
)
@procedure
def schonhage(n: Word) -> list[Word]:
    if n < 2:
        return []
    with phase("small primes"):
        small_primes = schonhage(isqrt(n))
    with phase("listing multiples"):
        left, right = Block(), Block()
        goes_left = True
        for p in reversed(small_primes):
            if goes_left:
                append_progression(left, p * p, p, n)
            else:
                append_progression(right, p * p, p, n)
            goes_left = not goes_left
    with phase("merging"):
        composites = merge_runs(left, right, Ties.KEEP_ONE)
    with phase("complement"):
        primes: list[Word] = []
        list_gaps(composites, primes, n)
        if n > 2:
            primes.append(3)
        primes.append(2)
        return primes[::-1]


@routine
def list_gaps(composites: Tape, primes: Tape, n: Tape) -> None:
    """Empty `composites`, and list the numbers from n down to 5 that are not among them.

    Every even number from 4 on is there, so a prime shows as two even items in a row.
    """
    even_above = n.symbol == ONE
    while composites.symbol != SEMICOLON:
        is_even = composites.symbol == ZERO
        if is_even and even_above:
            append_successor(composites, primes)
        even_above = is_even
        drop(composites)


@routine
def append_successor(even: Tape, primes: Tape) -> None:
    """Append the top item plus one. That item's head ends on its last digit again."""
    while even.symbol != COMMA:
        step(even.left())
    step(primes.right())
    step(even.right(), primes.write(COMMA).right())
    while even.symbol in DIGITS:
        step(even.right(), primes.write(even.symbol).right())
    step(even.left(), primes.left())
    step(primes.write(ONE))
