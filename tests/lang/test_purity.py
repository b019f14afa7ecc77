"""What may be worked out while a machine is built, and what may not."""

import collections
import cProfile
import dataclasses
import enum
import fractions
import functools
import itertools
import logging
import math
import os
import pstats
import random
import re
import sys
import time
from typing import NamedTuple

import numpy
import pytest

from tapesim.lang import DIGITS, ONE
from tapesim.lang.host.keys import exact_key
from tapesim.lang.host.purity import ImpureError, evaluate, impurity
from tapesim.lib import Ties

LOG, MEMO, NESTED, QUEUE = [], {}, ([0],), collections.deque([1])
TABLE, ARRAY, CALLS = {"a": [1, 2]}, numpy.arange(4), 0
PATTERN, LOGGER = re.compile("a+"), logging.getLogger("mine")


class Colour(enum.IntEnum):
    RED = 1

    def twice(self):
        return 2 * self


class Pair(NamedTuple):
    low: object
    high: object


@dataclasses.dataclass(frozen=True)
class Frozen:
    size: object


@dataclasses.dataclass
class Box:
    size: int = 3
    made = 0

    def grow(self):
        self.size += 1

    @classmethod
    def count(cls):
        cls.made += 1


BOX = Box()


def squares(n):
    found = []
    for k in range(n):
        found.append(k * k)
    return found


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def chatty(n):
    print(n)
    print(n, file=sys.stdout)
    LOGGER.debug("%d", n)
    return n


def own_counter():
    total = 0

    def add():
        nonlocal total
        total += 1

    add()
    return total


def counting():
    global CALLS
    CALLS += 1


def make_ticker():
    ticks = 0

    def tick():
        nonlocal ticks
        ticks += 1
        return ticks // 1000

    return tick


def extend(items):
    items += [1]


def remember(key):
    MEMO[key] = len(MEMO)


def with_default(seen=[]):  # noqa: B006
    seen.append(1)


def with_attribute():
    with_attribute.calls = getattr(with_attribute, "calls", 0) + 1
    return with_attribute.calls // 1000


TICK = make_ticker()


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda: math.comb(5, 2) + int(math.pi), 13),
        (lambda: sum(squares(4)) + len(TABLE["a"]) + TABLE.get("b", 1), 17),
        (lambda: (Colour.RED.twice(), Ties.CANCEL.value, DIGITS.index(ONE)), (2, "neither", 1)),
        (lambda: Pair(1, 2).high + Frozen(2).size + BOX.size + Box(4).size, 11),
        (lambda: fibonacci(30), 832040),
        (lambda: next(itertools.count(4)) + own_counter(), 5),
        (lambda: int(ARRAY.sum() + numpy.sqrt(4)) + QUEUE[0], 9),
        (lambda: fractions.Fraction(6, 4).numerator + PATTERN.match("aab").end(), 5),
        (lambda: random.Random(5).randrange(100), random.Random(5).randrange(100)),
        (lambda: sys.maxsize & chatty(7), 7),
        (functools.partial(max, 3, 4), 4),
    ],
)
def test_pure_calls(function, expected, capsys):
    assert impurity(function) is None
    assert evaluate(function) == expected
    assert capsys.readouterr().out == ""


def test_a_function_that_cannot_be_compiled_is_named_for_what_it_does():
    assert impurity(random.randrange) == "`randrange` depends on chance"
    assert impurity(time.time) == "`time` depends on the clock"


@pytest.mark.parametrize(
    ("function", "name"),
    [
        (lambda: extend(LOG), "LOG"),
        (lambda: LOG.append(1), "LOG"),
        (lambda: remember(len(MEMO)), "MEMO"),
        (lambda: NESTED[0].append(1), "NESTED"),
        (lambda: QUEUE.append(QUEUE.popleft() + 1), "QUEUE"),
        (lambda: Box.grow(BOX) or BOX.size // 1000, "size"),
        (lambda: Box.count() or Box.made // 1000, "made"),
        (lambda: counting() or CALLS // 1000, "CALLS"),
        (lambda: TICK(), "ticks"),
        (lambda: ARRAY.fill(ARRAY[0] + 1), "ARRAY"),
        (with_default, "a default of with_default"),
        (with_attribute, "calls"),
    ],
)
def test_a_change_by_any_path_is_caught_and_taken_back(function, name):
    with pytest.raises(ImpureError, match=f"^this changes `{name}`$"):
        evaluate(function)
    left = LOG, MEMO, NESTED, list(QUEUE), list(ARRAY), BOX.size, Box.made, CALLS
    assert left == ([], {}, ([0],), [1], [0, 1, 2, 3], 3, 0, 0)


def test_a_profiler_goes_on_working():
    with cProfile.Profile() as profile:
        evaluate(lambda: os.sep)
        squares(2)
    assert "squares" in pstats.Stats(profile).get_stats_profile().func_profiles


def test_a_changed_argument_is_caught():
    with pytest.raises(ImpureError, match="this changes `an argument`"):
        evaluate(extend, [])


def test_keys_tell_equal_values_of_different_types_apart():
    def values():
        ones = [1, True, 1.0, 1 + 0j, fractions.Fraction(1), Colour.RED]
        wraps = [lambda x: x, lambda x: (x, 2), lambda x: Pair(x, 2), lambda x: frozenset({x})]
        wrapped = [wrap(one) for one in ones for wrap in (*wraps, Frozen)]
        return [*wrapped, 0.0, -0.0, range(0), range(1, 1), None, ONE, Box]

    keys = list(map(exact_key, values()))
    assert len(set(keys)) == len(keys)
    assert keys == list(map(exact_key, values()))
    with pytest.raises(TypeError):
        exact_key((1, []))


def test_an_object_that_holds_itself_has_a_key():
    @dataclasses.dataclass(unsafe_hash=True)
    class Ring:
        label: object
        links: list = dataclasses.field(default_factory=list, compare=False)

    def ring(label):
        made = Ring(label)
        made.links += [made, made]
        return made

    assert exact_key(ring(1)) == exact_key(ring(1))
    assert exact_key(ring(1)) != exact_key(ring(True))
