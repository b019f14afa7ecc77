"""A machine's rules as the compiler sees them: the weighted edges of a graph of states."""

from array import array
from collections.abc import Iterable
from functools import cache, cached_property
from typing import NamedTuple

from tapesim.engines.native.cases import ByTape, Cases, Point
from tapesim.engines.native.traffic import Traffic
from tapesim.machine.table import Machine

MAX_POINTS = 4096
"""A state that tells more cases apart than this is left to the interpreter."""

_Row = tuple[int | None, ...]


class RuleAction:
    """What a rule reads and does. Rules that are alike share one, so it is quick to hash."""

    def __init__(self, read: _Row, write: _Row, move: tuple[int, ...], has_events: bool) -> None:
        self.reads = _by_tape(read)
        self.writes = tuple(pair for pair in _by_tape(write) if pair not in self.reads)
        """Only those that may change a cell."""
        self.moves = tuple(pair for pair in enumerate(move) if pair[1])
        self.has_events = has_events
        # Sets of tapes, with a bit for each.
        self.written, self.moved = _tapes(self.writes), _tapes(self.moves)
        self.leftward = _tapes(pair for pair in self.moves if pair[1] < 0)
        self.used = _tapes(self.reads) | self.written | self.moved
        self.streams = bool(self.moved) and not self.written & ~self.moved and not has_events
        """Whether it moves a head, and changes no cell that it would read if repeated."""

    @cached_property
    def text(self) -> str:
        """The same in every machine, however many tapes that has."""
        return repr((self.reads, self.writes, self.moves, self.has_events))


class StateShape:
    """A state's rules without their next states. Copies of a routine have the same shapes."""

    def __init__(self, symbols: int, actions: tuple[RuleAction, ...]) -> None:
        self.actions = actions
        self.cases = Cases(symbols, (action.reads for action in actions))

    @cached_property
    def matches(self) -> dict[Point, int]:
        return self.cases.matches(action.reads for action in self.actions)


class Edge(NamedTuple):
    state: int
    place: int
    next: int
    action: RuleAction
    weight: int
    move_changes: int


class RuleGraph:
    """Looks at a state only when asked, as most of a large machine is never compiled."""

    def __init__(self, machine: Machine, first_rule: "array[int]", traffic: Traffic) -> None:
        self.states, self.symbols = machine.states, len(machine.alphabet)
        self.first_rule, self.traffic = first_rule, traffic
        self._action, self._shape = cache(RuleAction), cache(StateShape)
        self._actions: dict[int, tuple[RuleAction, ...]] = {}

    def actions(self, state: int) -> tuple[RuleAction, ...]:
        if state not in self._actions:
            rules = self.states[state].rules
            actions = [self._action(r.read, r.write, r.move, bool(r.events)) for r in rules]
            self._actions[state] = tuple(actions)
        return self._actions[state]

    def shape(self, state: int) -> StateShape:
        return self._shape(self.symbols, self.actions(state))

    def can_compile(self, state: int) -> bool:
        return self.shape(state).cases.size <= MAX_POINTS

    @cached_property
    def sources(self) -> list[list[int]]:
        """For each state, the state of each rule that leads to it."""
        sources: list[list[int]] = [[] for _ in self.states]
        for source, state in enumerate(self.states):
            for rule in state.rules:
                sources[rule.next].append(source)
        return sources

    def edges(self, states: Iterable[int]) -> list[Edge]:
        """All rules of `states`, the heaviest first."""
        fired, changes = self.traffic.fired, self.traffic.move_changes
        edges = []
        for state in states:
            first, actions = self.first_rule[state], self.actions(state)
            for k, rule in enumerate(self.states[state].rules):
                weights = fired[first + k], changes[first + k]
                edges.append(Edge(state, k, rule.next, actions[k], *weights))
        edges.sort(key=lambda edge: -edge.weight)
        return edges


def total(edges: Iterable[Edge]) -> int:
    return sum([edge.weight for edge in edges])


def _by_tape(row: _Row) -> ByTape:
    return tuple((tape, symbol) for tape, symbol in enumerate(row) if symbol is not None)


def _tapes(pairs: Iterable[tuple[int, int]]) -> int:
    return sum(1 << tape for tape, _ in pairs)
