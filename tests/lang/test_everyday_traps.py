"""Programs on which containers, generators, caches and floats could differ from CPython."""

import math
from random import Random
from textwrap import indent

import pytest

import tapesim
from tapesim.lang.prelude import floats
from tools.soak.cases import Case, loaded
from tools.soak.judge import judge
from tools.soak.oracle import Oracle
from tools.soak.runners import RUNNERS

HEAD = """
import collections, functools, math
from itertools import islice

@functools.cache
def fib(k):
    return k if k < 2 else fib(k - 1) + fib(k - 2)

@functools.cache
def is_even(k):
    return k == 0 or is_odd(k - 1)

@functools.lru_cache(maxsize=None)
def is_odd(k):
    return k != 0 and is_even(k - 1)

@functools.cache
def row(k):
    return [k]

def third(k):
    return int(10**k / 3) % 1000

def listed():
    return list({8, 1, 16})

def words(k, text):
    return k + len(text.upper().split("A"))

def check(holds, message):
    print(message)
    assert holds, message

def main(n, xs):
"""
ON_TAPES_TOO = [
    "s = set(xs)\nreturn s - s",
    "s = {n}\ns.update(x + xs[1] for x in xs)\nreturn s",
    "return fib(n + 40) - fib(n + 3)",
    "def evens():\n    for k in range(8, n, -1):\n        if k & 1:\n            continue\n"
    "        yield k\nreturn list(evens())",
]
RUNNING = [
    "return set(iter(xs)), bytes(iter(xs)), {n, 1}.intersection(iter(xs))",
    "@functools.lru_cache\ndef f(k):\n    return xs.count(k)\nreturn f(n), f(k=n)",
    "return ({1: 2} | collections.defaultdict(int, {n: 1}))[7]",
    "return third(30) + listed()[n]",
    "return " + " + ".join(f"words(n, '{'ab' * k}')" for k in range(7)),
    "check(n < 9, f'{6 // (n + 1)}')\nlabel = f'{n}'\nlabel += '!'\nreturn label",
    "return is_even(n), is_odd(k=n + 3), is_even(n + 4), row(n) + row(n + 1) + row(n)",
    "return {1, n} & {True, n > 5}, {True, n > 5} & {1, n, 7, 9}",
    "return list(islice((6 // k for k in (1, n)), 0, 2, 2))",
    "return list(islice((6 // k for k in (1, n)), 2, 2))",
    "return [list(islice(xs, a, b, 2)) for a in range(3) for b in range(n + 2)]",
    "return int('0B1' + str(n % 2), 2), int('0XF' + str(n), 16)",
    "return '%d' % 3 + str(n)",
]
REFUSED = {
    "for x in set(xs):\n    return x": "the order of a set",
    "for x in set(xs):\n    break\nreturn x": "the order of a set",
    "return max(x == 8 or 1 for x in set(xs))": "the order of a set",
    "return {x == 8 or 1 for x in set(xs)}": "the order of a set",
    "for x in set(xs):\n    n = max(n, x == 8 or 1)\nreturn n": "the order of a set",
    "@functools.lru_cache(maxsize=1)\ndef f(k):\n    xs.append(k)\nf(1), f(2), f(1)\n"
    "return xs": "may run `f` again",
    "@functools.cache\ndef f(k):\n    nonlocal n\n    n += k\nf(1), f(k=1)\n"
    "return n": "may run `f` again",
    "for x in set(xs):\n    if x == 1:\n        return 5\n    if x == 8:\n"
    "        raise ValueError\nreturn 0": "the order of a set",
    "def up(k):\n    yield k\n    yield from up(k + 1)\nreturn next(up(n))": "has no end",
    "def up(k):\n    while True:\n        yield k\n        if k:\n            yield from up(0)\n"
    "return next(up(n))": "has no end",
    "row(n).append(1)\nreturn row(n)": "same list",
    "return str(math.inf if n else 5)": "may be infinite",
    "return '%d' % n": "`%` cannot format",
    "return round(n / 3, 2)": "no floats",
}


def verdict_on(body, on):
    source = HEAD + indent(body, "    ") + "\n"
    runs = [Oracle(source).expect((n, [9, 8, 1, 3])) for n in (0, 1, 2)]
    return judge(Case(source, runs), RUNNERS[on])


@pytest.mark.parametrize(
    ("body", "on"),
    [(body, "ir") for body in ON_TAPES_TOO + RUNNING] + [(body, "tapes") for body in ON_TAPES_TOO],
)
def test_it_does_what_cpython_does(body, on):
    verdict = verdict_on(body, on)
    assert verdict.outcome == "agreed", verdict.details


@pytest.mark.parametrize(("body", "cause"), REFUSED.items())
def test_a_refusal_names_the_cause(body, cause):
    verdict = verdict_on(body, "ir")
    assert verdict.outcome == "refused"
    assert cause in verdict.kind


def test_a_row_that_is_yielded_and_changed_is_refused_at_the_users_line():
    body = "def rows():\n    while len(xs) < 9:\n        xs.append(n)\n        yield xs\n"
    verdict = verdict_on(f"{body}return list(rows())", "ir")
    assert "same list" in verdict.kind
    assert "return list(rows())" in verdict.details


def test_no_guess_at_an_empty_set_is_a_crash():
    source = "def main(n, xs, s):\n    for x in s:\n        s.discard(x)\n    return n\n"
    assert not judge(Case(source, [Oracle(source).expect((1, [], set()))]), RUNNERS["ir"]).failed


def test_a_message_costs_nothing():
    def steps(message):
        body = f"check(n < 9, {message})\nlabel = {message}\nprint(label)\nreturn n"
        with loaded(HEAD + indent(body, "    ")) as main:
            return tapesim.run(main, 5, [1], engine="reference").steps

    assert steps("f'n is {n // 3}'") == steps("'n'")


def test_a_real_rounds_as_a_double_does_or_faults():
    rng, compared = Random(1), 0

    def number():
        return rng.choice([1, 1, -1]) * rng.getrandbits(rng.choice([2, 4, 10, 26, 50, 52, 54, 99]))

    def seen(x, near):
        rounded = int(x), math.floor(x), math.ceil(x), round(x)
        return *rounded, x.is_integer(), x < near, x == near, x > near

    for _ in range(5000):
        b, c, off = number() or 1, number() or 1, rng.randint(-2, 2)
        a, square = b * number() // 2 + off, abs(b * b // rng.choice([1, 4]) + off)
        then = rng.choice(["x", "x + c", "c - x", "x / c", "x // c", "x % c", "abs(x)"])
        for double, real, given in (
            (a / b, floats.quotient, (a, b)),
            (square**0.5, floats.square_root, (square,)),
        ):
            want = eval(then, {"x": double, "c": c})
            try:
                got = eval(then, {"x": real(*given), "c": c})
            except ArithmeticError:
                continue
            assert seen(got, round(want)) == seen(want, round(want)), (given, then, c)
            compared += 1
    assert compared > 2000
