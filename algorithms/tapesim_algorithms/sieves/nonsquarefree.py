"""The numbers up to n that a square above 1 divides.

Source: Farach-Colton and Tsai, Lemma 3.3. Each prime p below lg n gets one sweep of a bit table,
with a counter that runs through p². The larger primes have only O(n / log n) multiples of their
squares, which are listed and merged on all four tapes. Either half takes O(n log n) steps. The
counter is unary, a ruler, so a sweep takes one step a cell.
"""

from tapesim import algorithm, problems
from tapesim.lang import BAR, ONE, ZERO, Block, Tape, Word, phase, procedure, routine, step
from tapesim.lib import (
    Ties,
    append_positions,
    append_progression,
    filled,
    isqrt,
    mark_positions,
    merge_runs,
)
from tapesim_algorithms.sieves.eratosthenes import plain_eratosthenes, sweep_there_and_back
from tapesim_algorithms.sources import FCT

STRIKE = (0, 0)


@algorithm(
    "nonsquarefree",
    problem=problems.NONSQUAREFREE,
    source=f"{FCT}, Lemma 3.3",
    bound="n * lg(n)",
    memory=lambda n: 3 * n * n.bit_length() // 4,
)
@procedure
def nonsquarefree(n: Word) -> list[Word]:
    with phase("making the table"):
        squarefree = filled(n + 1, ONE)
    strike_square_multiples(squarefree, n, 2)
    with phase("listing"):
        spare_zero(squarefree)
        numbers: list[Word] = []
        append_positions(numbers, squarefree, ZERO)
    return numbers


@procedure
def strike_square_multiples(table: Block, n: Word, least: Word) -> None:
    """Write ZERO on the multiples of p², for all primes p from `least` on, in a table of 0 to n."""
    with phase("small primes"):
        primes = plain_eratosthenes(isqrt(n))
    with phase("listing multiples"):
        left, right = Block(), Block()
        goes_left = True
        lg_n = n.bit_length()
        while primes and primes[-1] >= lg_n:  # last come the long lists, which then skip levels
            square = primes.pop() ** 2
            if goes_left:
                append_progression(left, square, square, n)
            else:
                append_progression(right, square, square, n)
            goes_left = not goes_left
    with phase("merging"):
        mark_positions(table, merge_runs(left, right, Ties.KEEP_ONE), n, STRIKE)
    with phase("sweeping"):
        while primes and primes[-1] >= least:
            square = primes.pop() ** 2
            other = primes.pop() ** 2 if primes else square
            sweep_there_and_back(table, filled(square - 1, BAR), filled(other - 1, BAR), n % other)


@routine
def spare_zero(table: Tape) -> None:
    """Every square divides 0, but the list starts at 1."""
    step(table.write(ONE))
