from hypothesis import given
from hypothesis import strategies as st

import tapesim


@given(st.lists(st.integers(0, 9) | st.integers(0, 2**70), max_size=40))
def test_it_sorts_and_keeps_duplicates(numbers):
    assert list(tapesim.run("merge-sort", *numbers).output) == sorted(numbers)


def test_it_keeps_its_bound():
    small, large = (tapesim.run("merge-sort", size=2**k).steps / (2**k * k * k) for k in (7, 13))
    assert large < small < 5
