"""Helpers for tests of the player: what a page holds, and what CPython says that it should."""

import base64
import copy
import gzip
import json
import re
import sys
from collections import defaultdict
from itertools import groupby
from pathlib import Path

from examples.insertion_sort import insertion_sort
from tapesim.notation.values import abbreviate_value

EXAMPLES = Path(__file__).parent.parent / "examples"
PALINDROMES = EXAMPLES / "palindromes.yaml"


def data_of(player):
    packed = re.search(r'id="recording" type="text/plain">([^<]*)<', player.html)[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def python_stays(function, arguments):
    """For each line, its variables at the start and the end of each time that CPython runs it."""
    stays = defaultdict(list)

    def on_call(frame, event, argument):
        if frame.f_code.co_filename != function.__code__.co_filename:
            return None
        stay = []

        def on_line(frame, event, argument):
            nonlocal stay
            stay.append(variables := copy.deepcopy(dict(frame.f_locals)))
            if event == "line":
                stays[frame.f_lineno].append(stay := [variables])
            return on_line

        return on_line

    tracer = sys.gettrace()
    sys.settrace(on_call)
    try:
        function(*copy.deepcopy(arguments))
    finally:
        sys.settrace(tracer)
    return stays


def python_by_step(function, arguments, lines):
    """`lines` has the machine's line at each step.

    Where the machine comes to a line as often as Python does, their k-th times are the same one.
    That needs no values, so it is independent of how the player keeps its place.
    """
    spells = defaultdict(list)
    for line, steps in groupby(range(len(lines)), lines.__getitem__):
        spells[line].append(list(steps))
    return {
        step: stay
        for line, stays in python_stays(function, arguments).items()
        if len(spells[line]) == len(stays)
        for steps, stay in zip(spells[line], stays, strict=True)
        for step in steps
    }


def is_true(label, stay):
    """Whether a label such as `xs[2:] = [4, 1]` holds at either end of a stay on a line."""
    expression, value = label.split(" = ")
    return any(
        abbreviate_value(eval(expression, dict(variables)), 12) == value
        for variables in stay
        if re.match(r"(?:len\()?(\w+)", expression)[1] in variables
    )


def outlives_its_name(n: int) -> int:
    """One entry serves `a` and `b`, and is still called `a` when `a` has another value."""
    total = 0
    for k in range(n):
        a = 3 * k + 100
        total += a
        b = a
        a = total + 7
        total += a
        total += b
    return total


def lacks_a_row(n: int) -> list[list[int]]:
    table = [[1] * n, [2] * n, [3] * n]
    for i in range(1, 3):
        for j in range(1, n):
            above = table[i - 1][j]
            table[i][j] = above - 2 * table[i][j - 1]
    return table


def swap(xs, i, j):
    held = xs[i]
    xs[i] = xs[j]
    xs[j] = held


def inlines_a_call(xs: list[int]) -> tuple[int, int]:
    best = (0, 0)
    for i in range(len(xs) // 2):
        swap(xs, i, len(xs) - 1 - i)
        best = (best[1] + xs[i], i)
    return best


def factorial(n: int) -> int:
    if n < 2:
        return 1
    smaller = factorial(n - 1)
    return smaller * n


def has_containers(xs: list[int]) -> int:
    counts, seen, text = {}, set(), ""
    for x in xs:
        counts[x] = counts.get(x, 0) + 1
        seen.add(x % 3)
        text += str(x)
    return len(counts) + len(seen) + len(text)


PROGRAMS = {
    insertion_sort: ([5, -2, 7, 0, 4, 1],),
    outlives_its_name: (4,),
    lacks_a_row: (4,),
    inlines_a_call: ([3, 1, 4, 1, 5, 9],),
}
