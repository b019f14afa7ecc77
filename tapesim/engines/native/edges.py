"""Rules as the edges of a graph of states, weighted by how often they fire."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import attrs

from tapesim.engines.run import RuleIndex
from tapesim.machine.table import Machine, Rule


@attrs.frozen
class Traffic:
    fired: Counter[RuleIndex] = attrs.Factory(Counter)
    swerved: Counter[RuleIndex] = attrs.Factory(Counter)
    """How often the step before had moved the heads in another way. This tells a loop's length."""

    def plus(self, other: "Traffic", times: int = 1) -> "Traffic":
        fired, swerved = self.fired.copy(), self.swerved.copy()
        for mine, theirs in ((fired, other.fired), (swerved, other.swerved)):
            mine.update({index: times * count for index, count in theirs.items()})
        return Traffic(+fired, +swerved)


class Edge(NamedTuple):
    state: int
    place: int
    rule: Rule
    weight: int
    swerved: int


def edges_from(machine: Machine, states: Iterable[int], traffic: Traffic) -> list[Edge]:
    """All rules of `states`, the heaviest first."""
    fired, swerved = traffic.fired.get, traffic.swerved.get
    edges = [
        Edge(state, place, rule, fired((state, place), 0), swerved((state, place), 0))
        for state in states
        for place, rule in enumerate(machine.states[state].rules)
    ]
    return sorted(edges, key=lambda edge: -edge.weight)


def total(edges: Iterable[Edge]) -> int:
    return sum(edge.weight for edge in edges)
