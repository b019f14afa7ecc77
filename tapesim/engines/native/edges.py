"""Rules as the edges of a graph of states, weighted by how often they fire."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tapesim.engines.run import RuleIndex
from tapesim.machine.table import Machine, Rule

Weights = Mapping[RuleIndex, int]


class Edge(NamedTuple):
    state: int
    place: int
    rule: Rule
    weight: int


def edges_from(machine: Machine, states: Iterable[int], weights: Weights) -> list[Edge]:
    """All rules of `states`, the heaviest first."""
    edges = [
        Edge(state, place, rule, weights.get((state, place), 0))
        for state in states
        for place, rule in enumerate(machine.states[state].rules)
    ]
    return sorted(edges, key=lambda edge: -edge.weight)


def total(edges: Iterable[Edge]) -> int:
    return sum(edge.weight for edge in edges)
