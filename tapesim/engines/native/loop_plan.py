"""Chooses the loops for which the interpreter calls a kernel. plan.py has the units."""

from array import array
from collections import Counter
from collections.abc import Callable, Sequence

from tapesim.engines.native.kernels import Kernel
from tapesim.engines.native.linking import KERNEL_HEADS, Region
from tapesim.engines.native.loops import VectorLoop, find_loops
from tapesim.engines.native.plan import INTERPRETED_STEP, QUICK_PRICE
from tapesim.engines.native.rules import RuleGraph

KERNEL_PRICE = 8 * QUICK_PRICE
FIRST_LOOK = 1 << 11
"""The heat at which a state's loops are looked for. They are again each time it has quadrupled."""


class LoopPlanner:
    def __init__(self, rules: RuleGraph, is_compiled: Callable[[Kernel], object]) -> None:
        self._rules, self._is_compiled = rules, is_compiled
        self._next_look = array("q", [FIRST_LOOK]) * len(rules.states)
        self._waiting: dict[tuple[int, int], VectorLoop] = {}
        """Loops whose kernels have not yet earned their price, by their first rules."""

    def loops(
        self, regions: Sequence[Region], linked: Sequence[int], discount: float
    ) -> list[VectorLoop]:
        """Those that are worth it now. `linked` is not 0 for a rule that has its kernel."""
        rules, compiled = self._rules, {state for region in regions for state in region.states}
        for loop in self._find(compiled):
            self._waiting[min(edge[:2] for edge in loop.edges)] = loop
        earned: Counter[Kernel] = Counter()
        for key, loop in list(self._waiting.items()):
            numbers = [rules.first_rule[edge.state] + edge.place for edge in loop.edges]
            if key[0] in compiled or all(map(linked.__getitem__, numbers)):
                del self._waiting[key]
            else:
                earned[loop.kernel] += sum(rules.traffic.fired[k] for k in numbers if not linked[k])
        least = discount * KERNEL_PRICE / INTERPRETED_STEP
        paying = {k for k, steps in earned.items() if steps >= least or self._is_compiled(k)}
        return [loop for loop in self._waiting.values() if loop.kernel in paying]

    def _find(self, compiled: set[int]) -> list[VectorLoop]:
        rules, heat = self._rules, self._rules.traffic.heat
        due = [state for state, least in enumerate(self._next_look) if heat[state] >= least]
        for state in due:
            self._next_look[state] = 4 * heat[state]
        starts = {s for s in due if s not in compiled and self._keeps_moving(s)}
        # Their neighbours may be part of a loop, and show how often it begins.
        near = starts.union(*(rules.sources[state] for state in starts))
        near.update(rule.next for state in starts for rule in rules.states[state].rules)
        edges = rules.edges(state for state in sorted(near) if self._has_fired(state))
        return [
            loop
            for loop in find_loops(rules, edges)
            if not starts.isdisjoint(loop.states) and len(loop.tapes) <= KERNEL_HEADS
        ]

    def _keeps_moving(self, state: int) -> bool:
        """Whether most of its steps move the heads as the step before did."""
        traffic, (first, last) = self._rules.traffic, self._rules.first_rule[state : state + 2]
        return sum(traffic.fired[first:last]) > 2 * sum(traffic.move_changes[first:last])

    def _has_fired(self, state: int) -> bool:
        first, last = self._rules.first_rule[state : state + 2]
        return any(self._rules.traffic.fired[first:last])
