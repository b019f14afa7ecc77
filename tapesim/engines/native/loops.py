"""Finds the loops that can take many steps at once.

Such a loop is a few states whose rules among themselves all move the heads the same way, so the
cells it will read are known before it reads them. With one state it scans, copies, fills, maps
or compares. With several it is a transducer, such as an adder. Its state must then split into
bits of which each depends only on the symbols, on itself and on the bits before it: one bit is
then a carry, and a machine addition finds it for all cells at once.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from tapesim.engines.native.cases import Cases, Point
from tapesim.engines.native.edges import Edge, total
from tapesim.engines.native.graphs import strong_components
from tapesim.engines.run import RuleIndex
from tapesim.machine.table import Machine, Rule

WIDTH = 32
"""Cells in a vector."""
MAX_STATES = 8
MAX_POINTS = 512
MIN_TRIP = 5.0
"""A loop that is left after fewer steps than this, on average, is quicker a step at a time."""
MIN_GAIN = 1.5
"""Several states are taken together if their trips are this much longer than each one's own."""
RARE = 0.002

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
    eager: bool
    """Whether its states start it untested: it is their only loop, and seldom takes no step."""

    @property
    def rules(self) -> set[RuleIndex]:
        return {(edge.state, edge.place) for edge in self.steps.values()}


def find_loops(machine: Machine, edges: Sequence[Edge]) -> list[Loop]:
    """Loops worth compiling, the heaviest first. No two share a rule. `edges` is whole states."""
    leaving: dict[int, list[Edge]] = defaultdict(list)
    arriving: dict[int, list[Edge]] = defaultdict(list)
    by_move: dict[tuple[int, ...], list[Edge]] = defaultdict(list)
    for edge in edges:
        leaving[edge.state].append(edge)
        arriving[edge.rule.next].append(edge)
        if _streams(edge):
            by_move[edge.rule.move].append(edge)
    chosen: list[Loop] = []
    for alike in by_move.values():
        taken: set[int] = set()
        for inner in sorted(_cycles(alike), key=total, reverse=True):
            free = taken.isdisjoint(edge.state for edge in inner)
            if free and (loop := _loop(machine, _without_rare_writes(inner), leaving, arriving)):
                chosen.append(loop)
                taken.update(loop.codes)
    chosen.sort(key=lambda loop: -loop.weight)
    shared = Counter(state for loop in chosen for state in loop.codes)
    return [
        loop._replace(eager=loop.eager and all(shared[state] == 1 for state in loop.codes))
        for loop in chosen
    ]


def _changed_tapes(rule: Rule) -> set[int]:
    actions = enumerate(zip(rule.read, rule.write, strict=True))
    return {tape for tape, (read, write) in actions if write not in (None, read)}


def _without_rare_writes(inner: Sequence[Edge]) -> list[Edge]:
    """A rule that hardly ever fires is not worth a store on every pass."""
    least = RARE * total(inner)
    usual = set().union(*(_changed_tapes(edge.rule) for edge in inner if edge.weight >= least))
    return [edge for edge in inner if _changed_tapes(edge.rule) <= usual]


def _streams(edge: Edge) -> bool:
    """Whether the rule moves a head, and changes no cell that it will read again."""
    rule = edge.rule
    return any(rule.move) and all(rule.move[k] for k in _changed_tapes(rule)) and not rule.events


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
    machine: Machine,
    inner: Sequence[Edge],
    leaving: Mapping[int, Sequence[Edge]],
    arriving: Mapping[int, Sequence[Edge]],
) -> Loop | None:
    states = sorted({edge.state for edge in inner})
    weight, move = total(inner), inner[0].rule.move
    others = sum(total(leaving[state]) for state in states) - weight
    straight_in = sum(e.weight for s in states for e in arriving[s] if e.rule.move == move) - weight
    starts = min(others, sum(edge.swerved for edge in inner) + max(straight_in, 0))
    eager = 2 * starts >= others
    trip = weight / max(others if eager else starts, 1)
    switches = total(edge for edge in inner if edge.state != edge.rule.next)
    if trip < MIN_TRIP or (len(states) > 1 and starts + switches < MIN_GAIN * starts):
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
    return Loop(move, codes, cases, steps, weight, trip, eager)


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
