import math

from harness import answer_of, execution_of, machine_of
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim
from tapesim.lang import ONE, ZERO, Word, procedure
from tapesim.lib import append_positions, filled, mark_positions
from tapesim_algorithms.sieves.nonsquarefree import nonsquarefree


def has_square_divisor(k):
    return any(k % (root * root) == 0 for root in range(2, math.isqrt(k) + 1))


def test_607926_numbers_up_to_a_million_are_squarefree():
    assert len(answer_of(nonsquarefree, 10**6)) == 10**6 - 607_926


def test_every_n_up_to_2000():
    expected = []
    for n in range(2001):
        if has_square_divisor(n):
            expected.append(n)
        assert answer_of(nonsquarefree, n) == expected, n


@settings(max_examples=10)
@given(st.integers(2001, 100_000))
def test_larger_n(n):
    assert tapesim.run("nonsquarefree", n).verified


def test_steps_over_the_bound_do_not_climb():
    small, large = (execution_of(nonsquarefree, 1 << k).cost.steps / (k << k) for k in (14, 20))
    assert large <= small <= 3


@procedure
def flipped(last: Word, numbers: list[Word], shift: int = 2) -> list[Word]:
    table = filled(last + 1, ONE)
    mark_positions(table, numbers, last, (1, 0), shift)
    found: list[Word] = []
    append_positions(found, table, ZERO)
    return found


@given(st.lists(st.integers(0, 300)), st.integers(0, 40))
def test_marking_flips_a_cell_once_for_each_time_it_is_listed(numbers, beyond):
    last = 4 * max(numbers, default=0) + beyond
    odd = sorted(4 * k for k in set(numbers) if numbers.count(k) % 2)
    assert answer_of(flipped, last, *sorted(numbers)) == odd


def test_marking_stops_at_a_position_out_of_order_or_beyond_the_table():
    for last, *numbers in ((40, 5, 3), (40, 11), (40, 64), (0, 1)):
        done = execution_of(flipped, last, *numbers)
        assert "do not ascend" in machine_of(flipped).states[done.state].name
