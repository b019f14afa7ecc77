"""The shape of a region's code: its loops, entries, fuel checks and turns."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from tapesim.engines.native.edges import Edge, Traffic, edges_from, total
from tapesim.engines.native.graphs import postorder
from tapesim.engines.native.loops import WIDTH, Loop, find_loops
from tapesim.engines.native.turns import facings
from tapesim.machine.table import Machine

MAX_UNCHECKED = 200
"""About the most steps between two looks at the fuel."""


class Layout:
    """Nodes are the states, and the loops, which are numbered after the machine's last state."""

    def __init__(
        self, machine: Machine, states: Sequence[int], traffic: Traffic, doors: Collection[int]
    ) -> None:
        edges = edges_from(machine, states, traffic)
        self.edges: dict[int, list[Edge]] = {state: [] for state in states}
        for edge in edges:
            self.edges[edge.state].append(edge)
        self.loops: dict[int, Loop] = dict(
            enumerate(find_loops(machine, edges), len(machine.states))
        )
        self.loop_of = {rule: node for node, loop in self.loops.items() for rule in loop.rules}
        """The loop that takes over each of these rules."""
        self.opens_with = {
            state: node for node, loop in self.loops.items() if loop.eager for state in loop.codes
        }
        """The loop that each of these states starts before it has looked at a symbol."""

        hot = [edge for edge in edges if edge.weight and not edge.rule.events]
        single = [edge for edge in hot if (edge.state, edge.place) not in self.loop_of]
        links = [(s, node, loop.move) for node, loop in self.loops.items() for s in loop.codes]
        links += [(edge.state, edge.rule.next, edge.rule.move) for edge in single]
        self.facing = facings(machine.tapes, [*states, *self.loops], links)

        self.checked: set[int] = set()
        """States that look at the fuel. There is one on every cycle."""
        longest = self._place_checks(single)
        self.slack = max(longest.values())
        """The most steps that can pass between two looks."""
        self.order = list(reversed(longest))
        # Every cycle has an entry, so the interpreter soon finds its way back.
        starts = {*doors, *self.checked, *(state for state, _ in self.loop_of)}
        reached = {edge.rule.next for edge in single}
        self.entries = [state for state in self.order if state in starts or state not in reached]

    def _place_checks(self, single: Sequence[Edge]) -> dict[int, int]:
        """Return, in postorder, the most steps from each state to a check."""
        successors: dict[int, list[int]] = defaultdict(list)
        for edge in single:
            if edge.rule.next in self.edges:
                opening = self.opens_with.get(edge.state)
                for source in [edge.state] if opening is None else self.loops[opening].codes:
                    successors[source].append(edge.rule.next)
        for loop in self.loops.values():
            if not loop.eager:
                self.checked.update(loop.codes)
        looping = {state for loop in self.loops.values() for state in loop.codes}
        longest: dict[int, int] = {}
        for tree in postorder(successors, sorted(self.edges, key=lambda s: -total(self.edges[s]))):
            for state in tree:
                self.checked.update(after for after in successors[state] if after not in longest)
                rest = (longest[after] for after in successors[state] if after not in self.checked)
                longest[state] = 1 + WIDTH * (state in looping) + max(rest, default=0)
                if longest[state] > MAX_UNCHECKED:
                    self.checked.add(state)
        return longest
