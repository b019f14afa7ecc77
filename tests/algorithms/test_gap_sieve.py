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


@pytest.mark.parametrize("p", [47, 127, 131, 137, 139, 149, 151, 251, 257, 509, 521])
def test_where_a_prime_joins_the_rulers_or_opens_a_block(p):
    check(p * p - 1)
    check(p * p)


@pytest.mark.parametrize("n", [2**15 - 1, 2**15, 30 * 1024 - 1, 30 * 1024, 30 * 1024 + 1, 31_469])
def test_at_the_end_of_a_page_and_after_a_long_gap(n):
    check(n)


@pytest.mark.parametrize(("n", "count"), [(10**6, 78_498), (2**24, 1_077_871)])
def test_published_prime_counts(n, count):
    primes = output_of(execution(n))
    assert len(primes) == count
    assert primes == primes_up_to(n)


# Three blocks: two that share a trip along the table, and one alone.
WATCHED = 300_000
NUMBERS = [v for v in range(2 * WATCHED) if gcd(v, 30) == 1]
CELL_OF = {v: cell for cell, v in enumerate(NUMBERS)}
LAST_RULER = 137
BLOCKS = [
    [p for p in primes_up_to(isqrt(WATCHED)) if p > LAST_RULER and p.bit_length() == width]
    for width in (8, 9, 10)
]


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


def top_runs_in(text):
    (block,) = re.findall(r";,[,01oi|#]*#[01oi|]*", text)
    return block.rpartition(",")[2]


def decode(run, width):
    """The cells that a run lists, and how many cells its pages cover."""
    page, cells = 0, []
    for token in re.findall(r"\||[oi][01]*", run):
        if token == "|":
            page += 1
        else:
            assert len(token) == width
            cells.append((page << width) + int(token.replace("o", "0").replace("i", "1"), 2))
    return cells, page << width


def without_factors(primes):
    struck = {multiple for p in primes for multiple in range(p, NUMBERS[-1], p)}
    return [v for v in NUMBERS if v <= WATCHED and v not in struck]


def test_the_rulers_leave_the_numbers_without_small_factors():
    (text,) = tapes_after()["rulers"]
    assert [v for v in survivors_in(text) if v <= WATCHED] == without_factors(
        primes_up_to(LAST_RULER)[3:]
    )


def test_a_run_lists_p_times_the_survivors_from_p_on():
    after = tapes_after()
    before = [after["rulers"][0], after["merging"][0], after["striking"][0]]
    for block, old, text in zip(BLOCKS, before, after["listing multiples"], strict=True):
        size, survivors = len(table_in(old)), survivors_in(old)
        runs = top_runs_in(text).removesuffix("#").split("#")
        for p, run in zip(block, runs, strict=True):
            factors = survivors[: bisect_right(survivors, NUMBERS[size - 1] // p)]
            expected = [CELL_OF[p * m] for m in factors if m == 1 or m >= p]
            assert decode(run, p.bit_length()) == (expected, size)


def test_merging_leaves_one_ascending_run_with_pages_of_a_turn():
    after = tapes_after()
    for block, listed, merged in zip(
        BLOCKS, after["listing multiples"], after["merging"], strict=True
    ):
        width = block[0].bit_length()
        entries = [cell for run in top_runs_in(listed).split("#") for cell in decode(run, width)[0]]
        run = top_runs_in(merged)[:: -1 if width % 2 else 1]
        assert run.index("#") == len(run) - 1
        assert decode(run, 3) == (sorted(set(entries)), len(table_in(merged)))


def test_merging_drops_a_multiple_that_two_runs_share():
    check(173 * 179 * 181)


def test_each_trip_strikes_out_the_multiples_of_its_blocks():
    lasts = BLOCKS[1][-1], BLOCKS[2][-1]
    for last, text in zip(lasts, tapes_after()["striking"], strict=True):
        survivors = [v for v in survivors_in(text) if v <= WATCHED]
        assert survivors == without_factors(primes_up_to(last)[3:])


def test_steps_over_n_lg_n_do_not_climb():
    ratios = {k: execution(2**k).cost.steps / (k << k) for k in range(14, 23, 2)}
    assert ratios[14] < 0.71
    assert all(ratios[k] <= ratios[16] < 0.58 for k in (18, 20, 22))


@pytest.mark.parametrize("k", [10, 14])
@pytest.mark.parametrize("rival", ["eratosthenes", "schonhage"])
def test_it_wins_at_the_sizes_that_factorials_use(rival, k):
    assert execution(2**k).cost.steps < tapesim.run(rival, 2**k).steps
