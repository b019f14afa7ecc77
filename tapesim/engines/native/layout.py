"""The shape of a region's code: its loops, branches, fuel checks and turns."""

from collections.abc import Sequence
from typing import NamedTuple

from tapesim.engines.native.graphs import postorder
from tapesim.engines.native.ir import WIDTH
from tapesim.engines.native.loops import VectorLoop, find_loops
from tapesim.engines.native.rules import Edge, RuleGraph, total
from tapesim.engines.native.turns import choose_facings

MAX_UNCHECKED = 200
"""About the most steps between two looks at the fuel."""


class RuleBranch(NamedTuple):
    """Rules of one state that share their code: they start one loop, or move and go on alike."""

    edges: list[Edge]
    weight: int
    loop: int | None


class RegionLayout:
    """Nodes are the states, and the loops, which are numbered after the machine's last state."""

    def __init__(self, rules: RuleGraph, states: Sequence[int]) -> None:
        self.states = states
        self.edges = edges = rules.edges(states)
        self.loops: dict[int, VectorLoop] = dict(
            enumerate(find_loops(rules, edges), len(rules.states))
        )
        self.opens_with = {
            state: node for node, loop in self.loops.items() if loop.eager for state in loop.states
        }
        """The loop that each of these states starts before it has looked at a symbol."""
        self.branches = self._branches(edges)
        """For each state, the heaviest first. Rules that are in none go to the interpreter."""
        single = [b for own in self.branches.values() for b in own if b.loop is None]
        single.sort(key=lambda branch: -branch.weight)
        self.single = [branch.edges[0] for branch in single]
        """A rule of each branch that takes one step, the heaviest first."""

        links = [(s, node, loop.action) for node, loop in self.loops.items() for s in loop.states]
        links += [(edge.state, edge.next, edge.action) for edge in self.single]
        self.facing = choose_facings([*states, *self.loops], links)
        self.tapes = 0
        """A bit for each tape that the states use."""
        for edge in edges:
            self.tapes |= edge.action.used

        self.checked: set[int] = set()
        """States that look at the fuel. There is one on every cycle."""
        longest = self._place_checks()
        self.slack = max(longest.values())
        """The most steps that can pass between two looks."""
        self.order = self._chains()

    def _branches(self, edges: Sequence[Edge]) -> dict[int, list[RuleBranch]]:
        loop_of = {edge[:2]: node for node, loop in self.loops.items() for edge in loop.edges}
        alike: dict[tuple[object, ...], list[Edge]] = {}
        for edge in edges:
            loop = loop_of.get(edge[:2])
            if loop is None and not edge.action.has_events:
                alike.setdefault((edge.state, edge.next, edge.action.moves), []).append(edge)
            elif loop is not None and edge.state not in self.opens_with:
                alike.setdefault((edge.state, loop), []).append(edge)
        every = [RuleBranch(own, total(own), loop_of.get(own[0][:2])) for own in alike.values()]
        branches: dict[int, list[RuleBranch]] = {state: [] for state in self.states}
        for branch in sorted(every, key=lambda branch: -branch.weight):
            # A rule that leads back to its state may fire very often, once it fires at all.
            first = branch.edges[0]
            if branch.weight or first.next == first.state:
                branches[first.state].append(branch)
        return branches

    def _place_checks(self) -> dict[int, int]:
        """Return the most steps from each state to a check."""
        successors: dict[int, list[int]] = {state: [] for state in self.states}
        for edge in self.single:
            if edge.next in successors:
                opening = self.opens_with.get(edge.state)
                for source in [edge.state] if opening is None else self.loops[opening].states:
                    successors[source].append(edge.next)
        for loop in self.loops.values():
            if not loop.eager:
                self.checked.update(loop.states)
        looping = {state for loop in self.loops.values() for state in loop.states}
        longest: dict[int, int] = {}
        for tree in postorder(successors, [*(edge.state for edge in self.single), *self.states]):
            for state in tree:
                rest = 0
                for after in successors[state]:
                    if after not in longest:
                        self.checked.add(after)
                    elif after not in self.checked:
                        rest = max(rest, longest[after])
                longest[state] = 1 + WIDTH * (state in looping) + rest
                if longest[state] > MAX_UNCHECKED:
                    self.checked.add(state)
        return longest

    def _chains(self) -> list[int]:
        """The states in an order that lets each one's heaviest branch fall through, if it can."""
        order: dict[int, None] = {}
        for state in [*(edge.state for edge in self.single), *self.states]:
            while state in self.branches and state not in order:
                order[state] = None
                if self.branches[state]:
                    state = self.branches[state][0].edges[0].next
        return list(order)
