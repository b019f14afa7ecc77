"""A routine means what it means in Python."""

import textwrap

import pytest
from random_routines import try_seed
from routine_oracle import in_python, on_machine, table_of

from tapesim.lang import Tape
from tapesim.lang.host.streams import silenced
from tapesim.lang.routines.explorer import bind, compile_routine

HELPERS = """
import enum, math
from typing import NamedTuple

x = 1
ORDER = [1, 0, 1]

class Cell(NamedTuple):
    symbol: object

@routine
def flip(t):
    step(t.write(1 - t.bit))
    return False

@routine
def take(t):
    symbol = t.symbol
    step(t.right())
    return symbol

@routine
def put(t, *values):
    for value in values:
        step(t.write(value).right())

@routine
def put_whether_true(t, value):
    put(t, value is True)

def two_right(t):
    try:
        step(t.right())
        step(t.right())
    except Exception:
        pass
    return t.bit
"""


def main_of(define, body):
    return define(f"{HELPERS}@routine\ndef main(t, u):\n{textwrap.indent(body, '    ')}")["main"]


@pytest.mark.parametrize(
    ("body", "given", "steps", "tapes"),
    [
        # Short circuits, and calls inside expressions
        ("ok = flip(t) or flip(t)", "1", 2, "[1] [_]"),
        ("ok = flip(t) and flip(t)", "1", 1, "[0] [_]"),
        ("put(u, 1 if flip(t) else 0)", "1", 2, "[0] 0[_]"),
        ("put(u, flip(t) is None, not flip(t))", "1", 4, "[1] 01[_]"),
        ("t.bit and step(t.right())", "10", 1, "1[0] [_]"),
        ("put(u, step(t.right()) is None)", "10", 2, "1[0] 1[_]"),
        ("[step(t.right()) for _ in range(3)]", "1011", 3, "101[1] [_]"),
        ("put(u, t.bit, two_right(t))", "011", 4, "01[1] 01[_]"),
        # The order of evaluation
        ("put(u, t.symbol, take(t), t.symbol)", "10", 4, "1[0] 110[_]"),
        ("put(u, t.symbol == take(t))", "10", 2, "1[0] 1[_]"),
        ("put(u, t.symbol in (take(t), COMMA))", "10", 2, "1[0] 1[_]"),
        ("step(u.write(t.bit), flip(t) or None)", "1", 2, "[0] [1]"),
        ("a = a, b = 0, 1\nput(u, a, b)", "", 2, "[_] 01[_]"),
        ("(a, b), c = (1, 0), 0\nput(u, a, b, c)", "", 3, "[_] 100[_]"),
        # Equal values of different types
        ("put_whether_true(u, 1)\nput_whether_true(u, True)", "", 2, "[_] 01[_]"),
        ("k = 1 if t.bit else True\nstep()\nput(u, k is True)", "0", 2, "[0] 1[_]"),
        ("k = (1,) if t.bit else (1.0,)\nstep()\nput(u, type(k[0]) is int)", "0", 2, "[0] 0[_]"),
        # Scopes
        ("put(u, *[x for x in (0, 0)], x)", "", 3, "[_] 001[_]"),
        ("step(*[k.right() for k in (t, u)])\nk = 0\nput(u, k)", "1", 2, "1[_] 0[_]"),
        ("k = 0\nf = lambda k=k: k\nk = 1\nput(u, f(), k)", "", 2, "[_] 01[_]"),
        ("f = lambda: t.bit\nput(u, f())\ntake(t)\nput(u, f())", "10", 3, "1[0] 10[_]"),
        ("for k in (0, 1):\n    put(u, max((0, 1), key=lambda b: b == k))", "", 2, "[_] 01[_]"),
        ("put(u, Cell(ONE).symbol == ONE, t.symbol == None)", "", 2, "[_] 10[_]"),
        # Loops
        ("for k in ORDER:\n    put(u, k)\nelse:\n    put(u, COMMA)", "", 4, "[_] 101,[_]"),
        ("for k in ORDER:\n    break\nelse:\n    step()\nput(u, k)", "", 1, "[_] 1[_]"),
        ("while t.bit:\n    take(t)\nelse:\n    put(u, 1)", "10", 2, "1[0] 1[_]"),
        ("for k, bit in enumerate(ORDER):\n    put(u, k % 2 ^ bit)", "", 3, "[_] 111[_]"),
        # Pure calls
        ("put(u, math.isqrt(3), ORDER[t.bit])", "1", 2, "[1] 10[_]"),
    ],
)
def test_the_table_and_python_agree(define, body, given, steps, tapes):
    main = main_of(define, body)
    expected = steps, tapes.split(), None
    assert in_python(main, given) == expected
    assert on_machine(table_of(main), given) == expected


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("raise ValueError('no digit')", "ValueError: no digit"),
        ("raise NotImplementedError", "NotImplementedError"),
        ("k = t.bit + 1\nraise KeyError(k)", "KeyError: 2"),
        ("x = 5\nassert not t.bit, f'x is {x}'", "x is 5"),
        ("assert not t.bit, 'two\\nlines'", "two lines"),
    ],
)
def test_a_fault_carries_its_message(define, body, fault):
    assert on_machine(table_of(main_of(define, body)), "1")[2] == fault


def test_print_does_nothing_and_costs_nothing(define, capsys):
    body = "k = t.bit\nstep(t.right())\n{}\nflip(t)"
    lines = ["pass", "print(k, t.symbol)", "print(len(ORDER))"]
    assert len({table_of(main_of(define, body.format(line))).fingerprint for line in lines}) == 1
    assert capsys.readouterr().out == ""
    calling = main_of(define, "print(flip(t))")
    with silenced():
        assert on_machine(table_of(calling), "1") == in_python(calling, "1")


def test_a_set_of_symbols_gives_the_same_table_in_every_process(define):
    body = "while t.symbol in {}:\n    step(t.right())"
    tests = ["{HASH, ONE, COMMA, ZERO}", "(ZERO, ONE, COMMA, HASH)"]
    assert len({table_of(main_of(define, body.format(test))).fingerprint for test in tests}) == 1


@pytest.mark.parametrize(
    "test", ["t.index == 1", "t is Tape(1)", "t == SECOND", "t.right().tape", "is_second(t)"]
)
def test_a_routine_that_tells_tapes_apart_gets_its_own(define, test):
    text = "SECOND = Tape(1)\nis_second = lambda t: t in (SECOND,)\n"
    which = define(f"{text}@routine\ndef which(t):\n    return bool({test})")["which"]
    results = [compile_routine(which.source, bind(which, Tape(k))).results for k in (0, 1)]
    assert results == [(False,), (True,)]


def test_random_routines_agree_with_python():
    refusals = [problem for problem in map(try_seed, range(60)) if problem]
    assert len(refusals) < 20
    assert all("lambda" in problem or "generator" in problem for problem in refusals)


@pytest.mark.parametrize(
    "items",
    [
        "(t.bit for _ in range(3))",
        "(k for k in range(4) if t.reads(ONE))",
        "map(lambda _: t.symbol, 'ab')",
        "twice(t)",
        "itertools.takewhile(lambda _: t.reads(ONE), (0, 1, 0))",
        "(k ^ t.reads(ONE) for k in skip(t))",
    ],
)
@pytest.mark.parametrize("act", ["", "t.right()", "t.write(0)", "t.write(1).right()"])
def test_a_generator_reads_its_tape_when_each_round_begins(define, items, act):
    text = f"""import itertools
def twice(t):
    yield t.bit
    yield t.reads(ONE)
@routine
def skip(t):
    step(t.right())
    return 0, t.reads(ZERO)
@routine
def main(t, u):
    for item in {items}:
        step(u.write(item in (1, ONE)).right(), {act})
    else:
        step(u.write(HASH))
"""
    main = define(text)["main"]
    machine = table_of(main)
    for cells in ("", "0", "1011", "1101", "0111"):
        assert on_machine(machine, cells) == in_python(main, cells)


def test_a_generator_may_read_a_resting_head_many_times(define):
    body = "for bit in (t.bit for _ in range(40)):\n        step(u.write(bit == 1).right())"
    main = define(f"@routine\ndef main(t, u):\n    {body}")["main"]
    assert on_machine(table_of(main), "1") == in_python(main, "1")
