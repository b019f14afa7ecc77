"""Finds the loops of a machine that are worth running as kernels."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from tapesim.engines.native.cases import ByTape
from tapesim.engines.native.graphs import strong_components
from tapesim.engines.native.kernels import (
    LEAVES,
    MAX_STATES,
    Kernel,
    KernelRule,
    cut_loose,
    tabulate,
)
from tapesim.engines.native.rules import Edge, RuleAction, RuleGraph, total

MIN_TRIP = 4.0
"""A loop that is left after fewer steps than this, on average, is quicker a step at a time."""
MIN_GAIN = 1.5
"""Several states are taken together if their trips are this much longer than each one's own."""
RARE = 0.002


class VectorLoop(NamedTuple):
    states: list[int]
    edges: Sequence[Edge]
    kernel: Kernel
    tapes: list[int]
    """The machine's tape for each of the kernel's."""
    trip: float
    eager: bool
    """Whether its states start it untested: it is their only loop, and seldom takes no step."""

    @property
    def action(self) -> RuleAction:
        """That of one of its rules, which all move the heads alike."""
        return self.edges[0].action


def find_loops(rules: RuleGraph, edges: Sequence[Edge]) -> list[VectorLoop]:
    """No two of them share a rule. `edges` holds all the rules of some states."""
    leaving: Counter[int] = Counter()
    arriving: Counter[tuple[int, ByTape]] = Counter()
    by_move: dict[ByTape, list[Edge]] = defaultdict(list)
    for edge in edges:
        if edge.weight:
            leaving[edge.state] += edge.weight
            arriving[edge.next, edge.action.moves] += edge.weight
        if edge.action.streams:
            by_move[edge.action.moves].append(edge)
    chosen: list[VectorLoop] = []
    for alike in by_move.values():
        taken: set[int] = set()
        for inner in sorted(_cycles(alike), key=total, reverse=True):
            free = taken.isdisjoint(edge.state for edge in inner)
            if free and (loop := _loop(rules, _without_rare_writes(inner), leaving, arriving)):
                chosen.append(loop)
                taken.update(loop.states)
    shared = Counter(state for loop in chosen for state in loop.states)
    return [
        loop._replace(eager=False) if any(shared[state] > 1 for state in loop.states) else loop
        for loop in chosen
    ]


def _without_rare_writes(inner: Sequence[Edge]) -> list[Edge]:
    """A rule that hardly ever fires is not worth a store on every pass."""
    least, usual = RARE * total(inner), 0
    for edge in inner:
        if edge.weight >= least:
            usual |= edge.action.written
    return [edge for edge in inner if not edge.action.written & ~usual]


def _cycles(edges: Sequence[Edge]) -> list[Sequence[Edge]]:
    """Strongly connected sets of rules, from all that fire down to those of single states."""
    by_state: dict[int, list[Edge]] = defaultdict(list)
    for edge in edges:
        by_state[edge.state].append(edge)
    found = dict.fromkeys(_cycles_of_several(by_state))
    for state, own in by_state.items():
        found[tuple([edge for edge in own if edge.next == state])] = None
    return [inner for inner in found if total(inner)]


def _cycles_of_several(by_state: Mapping[int, Sequence[Edge]]) -> Iterator[tuple[Edge, ...]]:
    """Each set of states comes with all its rules, and with only those that are not rare."""
    links = [e for own in by_state.values() for e in own if e.state != e.next in by_state]
    for rare in (0, 0.01, 0.1):
        links = [edge for edge in links if edge.weight > rare * total(by_state[edge.state])]
        components = strong_components((edge.state, edge.next) for edge in links)
        cyclic: set[int] = set()
        for states in (states for states in components if len(states) > 1):
            cyclic.update(states)
            if len(states) <= MAX_STATES:
                inner = [e for state in sorted(states) for e in by_state[state] if e.next in states]
                yield tuple(inner)
                yield tuple(edge for edge in inner if edge.state == edge.next or edge in links)
        links = [edge for edge in links if edge.state in cyclic and edge.next in cyclic]


def _loop(
    rules: RuleGraph,
    inner: Sequence[Edge],
    leaving: Counter[int],
    arriving: Counter[tuple[int, ByTape]],
) -> VectorLoop | None:
    if not inner:
        return None
    states = sorted({state for edge in inner for state in (edge.state, edge.next)})
    weight, moves = total(inner), inner[0].action.moves
    others = sum(leaving[state] for state in states) - weight
    straight_in = sum(arriving[state, moves] for state in states) - weight
    starts = min(others, sum(edge.move_changes for edge in inner) + max(straight_in, 0))
    eager = 2 * starts >= others
    trip = weight / max(others if eager else starts, 1)
    switches = total(edge for edge in inner if edge.state != edge.next)
    if trip < MIN_TRIP or (len(states) > 1 and starts + switches < MIN_GAIN * starts):
        return None
    actions = tuple(map(rules.actions, states))
    own = frozenset((states.index(e.state), e.place, states.index(e.next)) for e in inner)
    cut = _kernel(rules.symbols, moves, actions, own)
    return VectorLoop(states, inner, *cut, trip, eager) if cut else None


@lru_cache(maxsize=1024)
def _kernel(
    symbols: int,
    moves: ByTape,
    actions: tuple[tuple[RuleAction, ...], ...],
    own: frozenset[tuple[int, int, int]],
) -> tuple[Kernel, list[int]] | None:
    """`own` has the state, the place and the next state of each rule that stays in the loop."""
    states = [[KernelRule(action.reads, (), LEAVES) for action in state] for state in actions]
    for state, place, after in own:
        action = actions[state][place]
        states[state][place] = KernelRule(action.reads, action.writes, after)
    for steps in states:
        while steps and steps[-1].next == LEAVES:
            steps.pop()
    kernel, tapes = cut_loose(symbols, moves, states)
    return (kernel, tapes) if tabulate(kernel) else None
