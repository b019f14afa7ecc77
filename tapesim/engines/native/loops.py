"""Finds the loops that can take many steps at once.

Such a loop is a few states whose rules among themselves all move the heads the same way, so the
cells it will read are known before it reads them. With one state it scans, copies, fills, maps
or compares. With several it is a transducer, such as an adder. Its state must then split into
bits of which each depends only on the symbols, on itself and on the bits before it: one bit is
then a carry, and a machine addition finds it for all cells at once.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from tapesim.engines.native.cases import Cases, Point
from tapesim.engines.native.edges import Edge, total
from tapesim.engines.native.graphs import strong_components
from tapesim.machine.table import Machine

MAX_STATES = 8
MAX_POINTS = 512
MIN_TRIP = 3.0
"""A loop that is left after fewer steps than this, on average, is quicker a step at a time."""
MIN_GAIN = 1.5
"""Several states are taken together if their trips are this much longer than each one's own."""

Bits = tuple[int, ...]


class Loop(NamedTuple):
    move: tuple[int, ...]
    codes: Mapping[int, Bits]
    """Each state's bits."""
    cases: Cases
    steps: Mapping[Point, Edge]
    """What keeps the loop going. A point is the symbols read and then the state's bits."""
    weight: int
    trip: float


def find_loops(machine: Machine, edges: Sequence[Edge]) -> list[Loop]:
    """Loops worth compiling, no two of which share a state. `edges` holds whole states."""
    by_state: dict[int, list[Edge]] = defaultdict(list)
    by_move: dict[tuple[int, ...], list[Edge]] = defaultdict(list)
    for edge in edges:
        by_state[edge.state].append(edge)
        if _streams(edge):
            by_move[edge.rule.move].append(edge)
    candidates = [
        loop
        for alike in by_move.values()
        for inner in _cycles(alike)
        if (loop := _loop(machine, inner, by_state))
    ]
    chosen: list[Loop] = []
    taken: set[int] = set()
    for loop in sorted(candidates, key=lambda loop: (-loop.weight, len(loop.codes))):
        if taken.isdisjoint(loop.codes):
            chosen.append(loop)
            taken.update(loop.codes)
    return chosen


def _streams(edge: Edge) -> bool:
    """Whether the rule moves a head, and changes no cell that it will read again."""
    rule = edge.rule
    actions = zip(rule.read, rule.write, rule.move, strict=True)
    unchanged = all(move or write in (None, read) for read, write, move in actions)
    return unchanged and any(rule.move) and not rule.events


def _cycles(edges: Sequence[Edge]) -> Iterator[list[Edge]]:
    """Strongly connected sets of rules, from all that fire down to those of single states."""
    traffic: dict[int, int] = defaultdict(int)
    for edge in edges:
        traffic[edge.state] += edge.weight
    offered: set[tuple[Edge, ...]] = set()
    for rare in (0, 0.01, 0.1, 1):
        usual = [
            edge
            for edge in edges
            if edge.state == edge.rule.next or edge.weight > rare * traffic[edge.state]
        ]
        for states in strong_components((edge.state, edge.rule.next) for edge in usual):
            if len(states) <= MAX_STATES:
                for pool in (edges, usual):
                    inner = tuple(e for e in pool if e.state in states and e.rule.next in states)
                    if total(inner) and inner not in offered:
                        offered.add(inner)
                        yield list(inner)


def _loop(
    machine: Machine, inner: Sequence[Edge], by_state: Mapping[int, Sequence[Edge]]
) -> Loop | None:
    states = sorted({edge.state for edge in inner})
    weight = total(inner)
    exits = sum(total(by_state[state]) for state in states) - weight
    switches = total(edge for edge in inner if edge.state != edge.rule.next)
    trip = weight / max(exits, 1)
    if trip < MIN_TRIP or (len(states) > 1 and exits + switches < MIN_GAIN * exits):
        return None
    cases = Cases(machine, states)
    if cases.too_many or len(list(cases.points())) > MAX_POINTS:
        return None
    allowed = {(edge.state, edge.place): edge for edge in inner}
    fired = {
        (point, state): allowed[state, place]
        for state in states
        for point, place in cases.matches(state).items()
        if (state, place) in allowed
    }
    codes = _encode(states, {case: edge.rule.next for case, edge in fired.items()})
    if codes is None or not fired:
        return None
    steps = {point + codes[state]: edge for (point, state), edge in fired.items()}
    return Loop(inner[0].rule.move, codes, cases, steps, weight, trip)


def _encode(
    states: Sequence[int], after: Mapping[tuple[Point, int], int]
) -> dict[int, Bits] | None:
    """Give the states bits, one at a time, until they all differ."""
    by_point: dict[Point, list[tuple[int, int]]] = defaultdict(list)
    for (point, state), target in after.items():
        by_point[point].append((state, target))
    maps = {tuple(pairs) for pairs in by_point.values()}

    def merit(codes: Mapping[int, Bits]) -> tuple[int, int]:
        """How many states these codes tell apart, and then how seldom the last bit flips."""
        flips = 0
        for pairs in maps:
            step: dict[Bits, Bits] = {}
            for state, target in pairs:
                if step.setdefault(codes[state], codes[target]) != codes[target]:
                    return 0, 0
            flips += sum(
                to[-1] > step.get((*code[:-1], 1), to)[-1]
                for code, to in step.items()
                if not code[-1]
            )
        return len(set(codes.values())), -flips

    codes: dict[int, Bits] = dict.fromkeys(states, ())
    while (distinct := len(set(codes.values()))) < len(states):
        longer = (
            {state: (*codes[state], bit) for state, bit in zip(states, (0, *bits), strict=True)}
            for bits in product((0, 1), repeat=len(states) - 1)
        )
        codes = max(longer, key=merit)
        if merit(codes)[0] <= distinct:
            return None
    return codes
