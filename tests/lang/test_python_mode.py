"""A procedure runs as plain Python when it is called, with its routines on Python's tapes."""

import sys
import traceback

import pytest

import tapesim
from tapesim import lib
from tapesim.lang import (
    BLANK,
    COMMA,
    HASH,
    ONE,
    SEMICOLON,
    SPARE,
    ZERO,
    Big,
    Block,
    Option,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
)
from tapesim.lang.python import (
    ContractError,
    TooMuchWork,
    choosing,
    run_bounded,
    run_on_input,
    run_routine,
)
from tapesim.lang.routines.explorer import bind
from tapesim.lib import append_cells, append_positions, increment, prime_table, push, repeat

STRIDE = Option("stride", default="one", choices=("one", "two"))


@routine
def count_items(items: Tape, count: Tape) -> None:
    while items.symbol != SEMICOLON:
        if items.symbol == COMMA:
            increment(count)
        step(items.erase().left())


@routine
def halve(number: Tape) -> int:
    bit = number.bit
    if number.symbol != COMMA:
        step(number.erase().left())
    return bit


@procedure
def length(items: list[Big]) -> tuple[Big, Word]:
    count = Big(0)
    with phase("counting"):
        count_items(count=count, items=items)
    return count, len(items)


@procedure
def widen(n: Word) -> Big:
    return n


@procedure
def which_change(n: Word, big: Big) -> list[Big]:
    declared: Big = n
    total, part, returned = big + n, big & n, widen(n)
    quotient, remainder = divmod(big, n)
    increment(n)
    increment(big)
    increment(big + 1)
    increment(declared)
    increment(total)
    increment(part)
    lib.increment(returned)
    increment(quotient)
    increment(remainder)
    return [n, big, declared, total, part, returned, quotient, remainder]


@procedure
def inside_expressions(x: Big) -> list[Big]:
    bits: list[Big] = [halve(x) for _ in range(2)]
    while halve(x) and x:
        bits.append(x)
    return bits


@procedure
def through_repeat(n: Word) -> tuple[Big, Word]:
    total, table = Big(0), Block()
    append_cells(table, n, ZERO)
    push(table, ONE, ZERO)
    positions: list[Word] = []
    append_positions(positions, table)
    add_to(total, n)
    return total, positions.pop()


@routine
def add_to(total: Tape, times: Tape) -> None:
    repeat(times, increment, total)
    push(times, COMMA)


def with_closure(action, times):
    @procedure
    def applied(x: Big) -> Big:
        for _ in range(times):
            action(x)
        return x

    return applied


def flat(value):
    return [x for part in value for x in flat(part)] if isinstance(value, list | tuple) else [value]


@pytest.mark.parametrize(
    ("program", "arguments", "expected"),
    [
        (length, ([7, 0, 12],), (3, 0)),
        (which_change, (6, 20), [6, 21, 7, 27, 4, 7, 4, 2]),
        (inside_expressions, (0b1011110,), [0, 1, 11, 5, 2]),
        (through_repeat, (19,), (19, 1)),
        (with_closure(increment, 3), (4,), 7),
    ],
)
def test_it_gives_what_its_machine_gives(program, arguments, expected):
    assert list(tapesim.run(program, *flat(arguments)).output) == flat(expected)
    assert program(*arguments) == expected


def test_a_list_is_changed_in_place():
    items = [1, 2]
    assert length(items) == (2, 0)
    assert items == []


@procedure
def primes_from(n: Word) -> list[Word]:
    return prime_table(n + 1 if STRIDE.value == "one" else n + 2)


def test_options_have_their_defaults_or_the_given_choices():
    assert primes_from(9) == [2, 3, 5, 7]
    with choosing(lambda option: "two" if option is STRIDE else lambda n: [n]):
        assert primes_from(9) == [11]


@routine
def insist(number: Tape) -> None:
    assert number.bit, "it is even"


@procedure
def chatty(x: Big) -> Big:
    increment(x)
    print("x is", x)
    insist(x)
    return x


def test_print_and_tracebacks_show_the_users_own_lines(capsys):
    with pytest.raises(AssertionError, match="it is even") as caught:
        chatty(1)
    assert capsys.readouterr().out == "x is 2\n"
    own = [frame for frame in traceback.extract_tb(caught.tb) if frame.filename == __file__]
    assert [(frame.name, frame.line) for frame in own[1:]] == [
        ("chatty", "insist(x)"),
        ("insist", 'assert number.bit, "it is even"'),
    ]


def test_a_debugger_sees_the_variables():
    seen = []

    def tracer(frame, event, _):
        if frame.f_code.co_name == "chatty" and event == "line":
            seen.append((frame.f_lineno - frame.f_code.co_firstlineno, frame.f_locals["x"]))
        return tracer

    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        chatty(2)
    finally:
        sys.settrace(before)
    assert seen == [(2, 2), (3, 3), (4, 3), (5, 3)]


@routine
def complement(t: Tape, unused: Tape) -> None:
    while t.symbol != BLANK:
        step(t.write(t.symbol if t.symbol == COMMA else 1 - t.bit).right())
    step(t.left())
    while t.symbol != BLANK:
        step(t.left())
    step(t.right())


def test_a_whole_machine():
    assert run_on_input(complement, [5, 8]) == complement(5, 8) == (2, 7)
    assert tapesim.run(complement, 5, 8).output == (2, 7)


def test_a_routine_by_itself():
    assert halve(5) == 1
    block = Block()
    push(block, ONE, HASH)
    assert (repr(block.copy()), bool(block), bool(Block())) == ("<Block ;1#>", True, False)
    variables = bind(count_items, Tape(1), Tape(0))
    assert run_routine(count_items, variables, [0, [1]]) == (None, [1, []], 4)
    with pytest.raises(TooMuchWork):
        run_routine(count_items, variables, [0, [1]], max_steps=3)


def test_leading_zeros_last_from_one_routine_to_the_next():
    items = []
    push(items, COMMA, ZERO, ZERO, ONE)
    assert items == [1]
    assert run_routine(count_items, bind(count_items, Tape(0), Tape(1)), [items, 0]).steps == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([3], HASH), r"push must leave a list with the head on its last cell, but left ;,11\[#\]"),
        ((SPARE, ONE), r"push must leave a SPARE tape as it was, but left \[1\]"),
        (([-1], ONE), "push: a routine's tape holds natural numbers, not -1"),
    ],
)
def test_a_broken_contract_is_named(arguments, message):
    with pytest.raises(ContractError, match=message):
        push(*arguments)


def spins():
    while True:
        try:  # noqa: SIM105
            print("round")
        except Exception:
            pass


@routine
def runs_away(t: Tape) -> None:
    while True:
        step(t.left())


def depth(n):
    return n and 1 + depth(n - 1)


def test_work_is_bounded_and_silent(capsys):
    before = sys.gettrace(), sys.getrecursionlimit()
    for function, *arguments in ([spins], [runs_away, 1], [prime_table, 10**6], [depth, 10**5]):
        with pytest.raises(TooMuchWork):
            run_bounded(function, *arguments, work=30_000)
    run_bounded(chatty, 2)  # A first call also reads the source.
    assert run_bounded(chatty, 2, work=100) == 3
    assert run_bounded(depth, 5000) == 5000
    assert capsys.readouterr().out == ""
    assert (sys.gettrace(), sys.getrecursionlimit()) == before
