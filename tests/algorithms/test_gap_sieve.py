"""The gap sieve: its answers, what lies on its tapes between phases, and its step counts."""

import functools
import re
from bisect import bisect_right
from math import gcd, isqrt

import pytest
from harness import output_of
from hypothesis import given, settings
from hypothesis import strategies as st

import tapesim
from tapesim.engines import execute, start
from tapesim.machine.symbols import encode_numbers


def primes_up_to(n):
    return tapesim.problems.PRIMES.answer([n])


@functools.cache
def machine():
    return tapesim.build("gap-sieve")


def execution(n):
    done = execute(machine(), [encode_numbers([n])], max_steps=100 * n + 10_000)
    assert done.stop == "halted"
    return done


def check(n):
    assert output_of(execution(n)) == primes_up_to(n), n


def test_every_n_up_to_2000():
    for n in range(2001):
        check(n)


@settings(max_examples=20)
@given(st.integers(2001, 300_000))
def test_larger_n(n):
    check(n)


@pytest.mark.parametrize("p", [47, 127, 131, 137, 139, 149, 151, 251, 257, 499, 503, 521, 1031])
def test_where_a_prime_joins_the_rulers_or_opens_a_block(p):
    check(p * p - 1)
    check(p * p)


@pytest.mark.parametrize(
    "n",
    [2**15 - 1, 2**15, 30 * 1023 - 1, 30 * 1023, 30 * 1024 - 1, 30 * 1024, 30 * 1024 + 1, 31_469],
)
def test_at_the_end_of_a_page_and_after_a_long_gap(n):
    check(n)


def test_the_primes_up_to_a_million():
    assert len(output_of(execution(10**6))) == 78_498


def test_it_takes_under_ten_steps_a_number_at_2_to_the_24():
    result = tapesim.run("gap-sieve", 2**24)
    assert result.verified and len(result.output) == 1_077_871
    assert result.steps < 10 * 2**24


def test_a_fifth_block_starts_a_second_trip():
    assert tapesim.run("gap-sieve", 4099**2).verified


# Two blocks: one that is merged where it is to stay, and one that is moved.
WATCHED = 300_000
NUMBERS = [v for v in range(2 * WATCHED) if gcd(v, 30) == 1]
CELL_OF = {v: cell for cell, v in enumerate(NUMBERS)}
LAST_RULER = 127
BLOCKS = {
    9: [p for p in primes_up_to(499) if p > LAST_RULER],
    10: [p for p in primes_up_to(isqrt(WATCHED)) if p > 499],
}


@functools.cache
def tapes_after():
    """For each phase, the text of the tapes each time that it ended."""
    run, texts = start(machine(), [encode_numbers([WATCHED])], engine="native"), {}
    spelling = bytes.maketrans(bytes(range(9)), "".join(machine().alphabet).encode())
    while run.phase != "listing":
        phase = run.phase
        assert run.advance(within_phase=True) == "phase-change"
        cells = [tape.read(tape.span.start, tape.span.stop) for tape in run.tapes]
        texts.setdefault(phase, []).append(b"_".join(cells).translate(spelling).decode())
    return texts


def table_in(text):
    (cells,) = re.findall(r";([01]{1000,})", text)
    return cells[::-1]


def survivors_in(text):
    return [v for v, cell in zip(NUMBERS, table_in(text), strict=False) if cell == "1"]


def runs_in(text):
    """Each as it is read, from its top."""
    return [run[::-1] for run in re.findall(r"#([|,oi01]*\|[|,oi01]*)", text)]


def decode(run, width, falling):
    """The cells that a run lists, counted from the table's end, and how many its pages cover."""
    page, cells = 0, []
    for token in re.findall(r"\||[oi][01]*", run.replace(",", "||")):
        if token == "|":
            page += 1
        else:
            assert len(token) == width
            digits = token if falling else token[:2] + token[:1:-1]
            cells.append((page << width) + int(digits.replace("o", "0").replace("i", "1"), 2))
    return cells, page + 1 << width


def from_the_end(cells, size):
    return sorted(size - 1 - cell for cell in cells)


def multiples(p, text):
    """The cells of p times the survivors, when p's turn comes."""
    size = len(table_in(text))
    factors = [m for m in survivors_in(text) if m == 1 or m >= p]
    return [CELL_OF[p * m] for m in factors[: bisect_right(factors, NUMBERS[size - 1] // p)]]


def without_factors(primes):
    struck = {multiple for p in primes for multiple in range(p, NUMBERS[-1], p)}
    return [v for v in NUMBERS if v <= WATCHED and v not in struck]


def test_the_rulers_leave_the_numbers_without_small_factors():
    (text,) = tapes_after()["rulers"]
    assert [v for v in survivors_in(text) if v <= WATCHED] == without_factors(
        primes_up_to(LAST_RULER)[3:]
    )


@pytest.mark.parametrize("width", BLOCKS)
def test_a_run_lists_p_times_the_survivors_from_p_on(width):
    (before,) = tapes_after()["rulers"]
    size = len(table_in(before))
    runs = runs_in(tapes_after()["listing multiples"][width - 8])  # after the plan
    listed = [decode(run, width, falling=False) for run in runs if len(run) < size / 10]
    assert sorted(listed) == sorted(
        (from_the_end(multiples(p, before), size), size) for p in BLOCKS[width]
    )


def test_merging_leaves_one_ascending_run_with_pages_of_a_turn():
    (before,) = tapes_after()["rulers"]
    size = len(table_in(before))
    (run,) = runs_in(tapes_after()["merging"][0])
    cells = [cell for p in BLOCKS[9] for cell in multiples(p, before)]
    assert decode(run, 3, falling=True) == (from_the_end(cells, size), size)


def test_a_multiple_that_two_runs_share_is_struck_twice():
    check(173 * 179 * 181)


def test_a_trip_strikes_out_the_multiples_of_its_blocks():
    (text,) = tapes_after()["striking"]
    survivors = [v for v in survivors_in(text) if v <= WATCHED]
    assert survivors == without_factors(primes_up_to(isqrt(WATCHED))[3:])


def test_steps_over_n_lg_n_do_not_climb():
    ratios = {k: execution(2**k).cost.steps / (k << k) for k in range(14, 23, 2)}
    assert ratios[14] < 0.73
    assert all(ratios[k] <= ratios[16] < 0.56 for k in (18, 20, 22))


@pytest.mark.parametrize("k", [10, 14])
@pytest.mark.parametrize("rival", ["eratosthenes", "schonhage"])
def test_it_wins_at_the_sizes_that_factorials_use(rival, k):
    assert execution(2**k).cost.steps < tapesim.run(rival, 2**k).steps
