"""Uses each name that release 0.1.0 documents in `tapesim.lang` and `tapesim.lib`."""

import pytest

import tapesim
from tapesim.lang import (
    BAR,
    BLANK,
    COMMA,
    DIGITS,
    HASH,
    MARKED_ONE,
    MARKED_ZERO,
    ONE,
    SEMICOLON,
    SPARE,
    ZERO,
    Action,
    Big,
    Block,
    Option,
    Symbol,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
    tally,
)
from tapesim.lib import (
    Ties,
    append_cells,
    append_positions,
    append_progression,
    count_down,
    drop,
    filled,
    increment,
    isqrt,
    mark_positions,
    merge_runs,
    open_scratch,
    pad,
    power,
    prime_table,
    push,
    repeat,
    return_heads,
    rewind,
    settle,
)

SHAPE = Option("shape", default="plain", choices=("plain", "doubled"))


def answer(program, *inputs, **options):
    return tapesim.run(program, *inputs, engine="reference", **options).output


def flipped(tape: Tape) -> Action:
    return tape.write(1 - tape.bit).move(1)


@routine
def complement(tape: Tape, other: Tape) -> None:
    with phase("flipping"):
        while tape.symbol in DIGITS:
            with tally("digits"):
                step(flipped(tape), None)
    push(other, BAR, HASH, MARKED_ONE, MARKED_ZERO, SEMICOLON, Symbol.ZERO)
    step(tape.left(), other.erase())
    while not tape.reads(BLANK, COMMA):
        step(tape.left())
    step(tape.right())


def test_a_routine_as_a_whole_machine():
    result = tapesim.run(complement, 0b1010, engine="reference")
    assert (result.output, result.tallies, result.phases["flipping"]) == ((5,), {"digits": 4}, 4)


@procedure(tally="sums")
def added(a: Big, b: Big) -> Big:
    return a + b


@procedure
def arithmetic(n: Word) -> tuple[Word, Big, list[Word]]:
    if SHAPE.value == "doubled":
        n = n + n
    return isqrt(n), added(power(Big(n), 3), Big(1)), prime_table(n)


def test_procedures_and_their_options():
    chosen = {"sieve": "eratosthenes", "multiplier": "schoolbook", "options": {"shape": "doubled"}}
    assert answer(arithmetic, 5, **chosen) == (3, 1001, 2, 3, 5, 7)


@pytest.mark.parametrize(
    ("ties", "merged"),
    [(Ties.KEEP_BOTH, (2, 3, 4, 6, 6)), (Ties.KEEP_ONE, (2, 3, 4, 6)), (Ties.CANCEL, (2, 3, 4))],
)
def test_sorted_runs(ties, merged):
    @procedure
    def multiples(limit: Word) -> list[Word]:
        left, right = Block(), Block()
        append_progression(left, 2, 2, limit)
        append_progression(right, 3, 3, limit)
        return merge_runs(left, right, ties)

    assert answer(multiples, 6) == merged


@procedure
def marked(numbers: list[Word]) -> list[Word]:
    table = filled(6, ZERO)
    append_cells(table, 2, ONE)
    mark_positions(table, numbers, 7, (1, 0), shift=0)
    found: list[Word] = []
    append_positions(found, table, symbol=ONE)
    return found


def test_bit_tables():
    assert answer(marked, 1, 5) == (0, 5)


@routine
def count_twice(total: Tape, counter: Tape, other: Tape) -> None:
    while count_down(counter):
        increment(total)
    push(other, COMMA, 1, 1)
    repeat(other, increment, total)


@routine
def append_six(items: Tape, model: Tape, scratch: Tape) -> None:
    open_scratch(scratch)
    for digit in (0, 1, 1):
        step(scratch.write(digit).right())
    settle(scratch, items)
    pad(items, model, scratch)
    push(items, COMMA, 1)
    drop(items, delimiter=COMMA)
    return_heads(SEMICOLON, (items,), ())
    rewind(items)


@procedure
def with_routines(n: Word) -> tuple[Big, list[Big]]:
    total = Big(0)
    count_twice(total, n, SPARE)
    items: list[Big] = []
    append_six(items, n, SPARE)
    return total, items


def test_the_routines_of_the_library():
    assert answer(with_routines, 20) == (23, 6)
