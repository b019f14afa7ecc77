"""The filter as Farach-Colton and Tsai print it: divide every value by the filter's primes."""

from tapesim.lang import (
    HASH,
    ZERO,
    Block,
    Word,
    phase,
    procedure,
)
from tapesim.lib import Ties, filled, mark_positions, merge_runs, push
from tapesim_algorithms.sieves.atkin.lists import FLIP
from tapesim_algorithms.sieves.atkin.rows import CLASS_DIGITS, first_empty_row, first_value
from tapesim_algorithms.sieves.padding import append_padded


@procedure
def parities_by_dividing(n: Word, divisors: list[Word]) -> Block:
    """The table of N and N′ for n ≥ 3, with ZERO where one of `divisors` divides the number.

    From n = 39 on, 3 must be among them: it also keeps the last two forms to their classes.
    """
    with phase("making the table"):
        table = filled(n + 1, ZERO)
    add_form(table, divisors, n, 1, 0, 4)  # x² + 4y²
    add_form(table, divisors, n, 3, 0, 4)  # x² + 3y²
    add_form(table, divisors, n, 3, 6, 2)  # 3x² − y²
    return table


@procedure
def add_form(table: Block, divisors: list[Word], n: Word, a: Word, b: Word, c: Word) -> None:
    """The form is a u² + b u v + c v², for odd u and v ≥ 1, as in rows.py."""
    left, right = Block(), Block()
    with phase("enumerating"):
        u = first_empty_row(n, a, b, c)
    while u > 1:
        with phase("enumerating"):
            u -= 2
            value, stride = first_value(a, b, c, u), b * u + 3 * c
        if u & 2:
            append_row(left, divisors, n, 2 * c, stride, value)
        else:
            append_row(right, divisors, n, 2 * c, stride, value)
    with phase("merging"):
        odd_values = merge_runs(left, right, Ties.CANCEL)
    with phase("marking"):
        mark_positions(table, odd_values, n - a, FLIP, CLASS_DIGITS)


@procedure
def append_row(
    runs: Block, divisors: list[Word], n: Word, growth: Word, stride: Word, value: Word
) -> None:
    width_mark = 1 << (n - 1 >> CLASS_DIGITS | 1).bit_length()
    while True:
        with phase("enumerating"):
            if value > n:
                break
        with phase("filtering"):
            passes = is_coprime(divisors, value)
        with phase("enumerating"):
            if passes:
                append_padded(runs, width_mark + (value >> CLASS_DIGITS))
            value += stride
            stride += growth
    push(runs, HASH)


@procedure
def is_coprime(divisors: list[Word], value: Word) -> bool:
    untried = divisors.copy()
    while untried:
        if value % untried.pop() == 0:
            return False
    return True
