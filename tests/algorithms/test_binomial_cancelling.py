import math

from harness import answer_from
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim


def test_every_k_for_every_residue_of_n_mod_24():
    machine = tapesim.build("binomial-cancelling")
    for n in range(26):
        for k in range(n + 2):
            assert answer_from(machine, n, k) == [math.comb(n, k)]


@settings(max_examples=15)
@given(st.integers(26, 2000), st.floats(0, 1))
def test_larger_n(n, share):
    assert tapesim.run("binomial-cancelling", n, int(share * n)).verified


def test_a_small_k_takes_no_long_product():
    result = tapesim.run("binomial-cancelling", 10**9, 3)
    assert result.verified and result.steps < 10**6


def test_cancelling_beats_the_quotient_and_needs_no_prime_table():
    cancelling, quotient = (
        tapesim.run(f"binomial-{name}", size=1024) for name in ("cancelling", "quotient")
    )
    assert cancelling.steps < quotient.steps / 2
    assert "prime table" not in cancelling.phases
