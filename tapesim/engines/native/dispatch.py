"""The code with which a state picks a branch and takes its step, as snippets.

A machine has many copies of each routine, so few of its states need snippets of their own.
"""

from functools import lru_cache
from typing import NamedTuple

from tapesim.engines.native import context
from tapesim.engines.native.cases import Point
from tapesim.engines.native.ir import Snippet
from tapesim.engines.native.rules import StateShape
from tapesim.engines.native.scalar import StepCode, head_variable

FUEL_VARIABLE = "%fuel"

Places = frozenset[int]
"""Some of a state's rules."""


class BranchTest(NamedTuple):
    snippet: Snippet | None
    """Whether to take the branch, or None if it is all that is left."""
    points: frozenset[Point]


@lru_cache(maxsize=4096)
def tests(shape: StateShape, branches: tuple[Places, ...]) -> list[BranchTest]:
    """A test for each branch in turn, given that those before it have failed."""
    found: list[BranchTest] = []
    undecided = set(shape.cases.points())
    for places in branches:
        points = frozenset(point for point, place in shape.matches.items() if place in places)
        if points == undecided:
            return [*found, BranchTest(None, points)]
        code = StepCode(shape.cases)
        code.result = code.holds({point: point in points for point in sorted(undecided)})
        found.append(BranchTest(code, points))
        undecided -= points
    return found


@lru_cache(maxsize=4096)
def step(shape: StateShape, points: frozenset[Point], first_rule: int | None) -> Snippet:
    """One step at any of `points`, which all move alike. With `first_rule`, it counts its rule."""
    code = StepCode(shape.cases)
    places = {point: shape.matches[point] for point in sorted(points)}
    if first_rule is not None:
        number = code.op("add", code.value(places), first_rule)
        code.add_to_word(number, 1, code.array(context.RULE_COUNTS))
    code.write(shape.cases.written({p: shape.actions[k].writes for p, k in places.items()}))
    for tape, move in shape.actions[min(places.values())].moves:
        code.do(f"store ptr {code.offset(code.head(tape), move)}, ptr {head_variable(tape)}")
    fuel = code.op("add", code.let(f"load i64, ptr {FUEL_VARIABLE}"), -1)
    code.do(f"store i64 {fuel}, ptr {FUEL_VARIABLE}")
    return code
