"""The parities of Farach-Colton and Tsai's Lemma 3.2, by merging lists of values."""

from tapesim.lang import ZERO, Block, Word, phase, procedure
from tapesim.lib import Ties, filled, mark_positions, merge_runs
from tapesim_algorithms.sieves.atkin.points import CLASS_DIGITS, lattice_points, list_values
from tapesim_algorithms.sieves.atkin.wheel import strike_multiples

FLIP = (1, 0)


@procedure
def parities_by_merging(n: Word, filter_primes: list[Word]) -> Block:
    """The table of N and N′ for n ≥ 3, with ZERO on the multiples of the filter primes."""
    with phase("making the table"):
        table = filled(n + 1, ZERO)
    add_form(table, n, filter_primes, 1, 0, 4)
    add_form(table, n, filter_primes, 3, 0, 4)
    add_form(table, n, filter_primes, 3, 6, 2)
    return table


@procedure
def add_form(table: Block, n: Word, filter_primes: list[Word], a: Word, b: Word, c: Word) -> None:
    points, u = sifted_points(n, filter_primes, a, b, c)
    add_points(table, points, u, n, a, b, c)


@procedure
def sifted_points(
    n: Word, filter_primes: list[Word], a: Word, b: Word, c: Word
) -> tuple[Block, Word]:
    """`lattice_points`, less those outside the form's class and those that the filter removes."""
    with phase("enumerating"):
        points, u = lattice_points(n, a, b, c, n)
        if a == 3:  # of 3 mod 4, the class is what 3 does not divide
            strike_multiples(points, u, 3, a, b, c)
    with phase("filtering"):
        for p in reversed(filter_primes):
            if p > 2 and p != a:  # no multiple of these is left
                strike_multiples(points, u, p, a, b, c)
    return points, u


@procedure
def add_points(table: Block, points: Block, u: Word, n: Word, a: Word, b: Word, c: Word) -> None:
    """Empty `points`, and flip the cell of each value that an odd number of them have."""
    with phase("enumerating"):
        left, right = list_values(points, u, n, a, b, c)
    with phase("merging"):
        odd_values = merge_runs(left, right, Ties.CANCEL)
    with phase("marking"):
        mark_positions(table, odd_values, n - a, FLIP, CLASS_DIGITS)
