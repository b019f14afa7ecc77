"""The parities of Farach-Colton and Tsai's Lemma 3.2, by merging lists of values."""

from tapesim.lang import ZERO, Block, Word, phase, procedure
from tapesim.lib import Ties, filled, mark_positions, merge_runs
from tapesim_algorithms.sieves.atkin.rows import CLASS_DIGITS, first_empty_row, list_values
from tapesim_algorithms.sieves.atkin.wheel import full_wheel, strike_multiples

FLIP = (1, 0)


@procedure
def parities_by_merging(n: Word, filter_product: Word) -> Block:
    """The table of N and N′ for n ≥ 3, with ZERO where a filter prime divides the number."""
    with phase("making the table"):
        table = filled(n + 1, ZERO)
    add_form(table, n, filter_product, 1, 0, 4)  # x² + 4y²
    add_form(table, n, filter_product, 3, 0, 4)  # x² + 3y²
    add_form(table, n, filter_product, 3, 6, 2)  # 3x² − y²
    return table


@procedure
def add_form(table: Block, n: Word, filter_product: Word, a: Word, b: Word, c: Word) -> None:
    with phase("enumerating"):
        end = first_empty_row(n, a, b, c)
    add_values(table, wheel_for(end, filter_product, a, b, c), end, n, a, b, c)


@procedure
def wheel_for(end: Word, filter_product: Word, a: Word, b: Word, c: Word) -> Block:
    """The wheel of the points in the form's class that pass the filter."""
    with phase("enumerating"):
        if filter_product % 2 == 0:  # every value is odd
            filter_product >>= 1
        wheel = full_wheel(end, filter_product if filter_product % 3 == 0 else 3 * filter_product)
        if a == 3:  # of the numbers 3 mod 4, these classes hold those that 3 does not divide
            strike_multiples(wheel, end, 3, a, b, c)
    p = 3
    while filter_product > 1:
        with phase("filtering"):
            if filter_product % p == 0:
                filter_product //= p
                if p != a:
                    strike_multiples(wheel, end, p, a, b, c)
            p += 2
    return wheel


@procedure
def add_values(table: Block, wheel: Block, end: Word, n: Word, a: Word, b: Word, c: Word) -> None:
    """Flip the cell of each value that an odd number of the wheel's points have."""
    with phase("enumerating"):
        left, right, last = list_values(wheel, end, n, a, b, c)
    with phase("merging"):
        odd_values = merge_runs(left, right, Ties.CANCEL)
    with phase("marking"):
        mark_positions(table, odd_values, last, FLIP, CLASS_DIGITS)
