import math

import pytest
from harness import answer_of
from hypothesis import given
from hypothesis import strategies as st

from tapesim.lang import Big, Block, Word, procedure
from tapesim.lib import Ties, append_progression, isqrt, merge_runs, power

progressions = st.lists(st.tuples(st.integers(0, 300), st.integers(1, 300)), max_size=9)


@given(st.integers(0, 70) | st.integers(0, 2**40))
def test_isqrt(n):
    assert answer_of(isqrt, n) == [math.isqrt(n)]


@procedure
def raised(base: Big, exponent: Word) -> Big:
    return power(base, exponent)


@given(st.integers(0, 20), st.integers(0, 40))
def test_power(base, exponent):
    assert answer_of(raised, base, exponent) == [base**exponent]


def merging(ties):
    @procedure
    def merged(limit: Word, pairs: list[Word]) -> list[Word]:
        left, right = Block(), Block()
        while pairs:
            stride = pairs.pop()
            first = pairs.pop()
            if first % 2:
                append_progression(left, first, stride, limit)
            else:
                append_progression(right, first, stride, limit)
        return merge_runs(left, right, ties)

    return merged


MERGING = {ties: merging(ties) for ties in Ties}


@pytest.mark.parametrize("ties", Ties)
@given(limit=st.integers(1, 260), runs=progressions)
def test_progressions_merge(ties, limit, runs):
    terms = sorted(term for first, stride in runs for term in range(first, limit + 1, stride))
    expected = {
        Ties.KEEP_BOTH: terms,
        Ties.KEEP_ONE: sorted(set(terms)),
        Ties.CANCEL: sorted(term for term in set(terms) if terms.count(term) % 2),
    }
    numbers = [number for run in runs for number in run]
    assert answer_of(MERGING[ties], limit, *numbers) == expected[ties]
