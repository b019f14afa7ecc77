"""From some states of a machine to their object code."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

from tapesim.engines.native import cache, llvm
from tapesim.engines.native.kernels import Kernel
from tapesim.engines.native.layout import RegionLayout
from tapesim.engines.native.linking import RegionCode
from tapesim.engines.native.region import RegionFunction
from tapesim.engines.native.rules import RuleGraph
from tapesim.engines.native.vector import KernelFunction


class RegionCompiler:
    def __init__(self, rules: RuleGraph, counting: bool) -> None:
        self._rules, self._counting = rules, counting
        self._kernels: dict[Kernel, llvm.ObjectCode] = {}

    def compile(
        self, states: Sequence[int], optimise: bool, go_on: Callable[[], bool]
    ) -> RegionCode | None:
        """None if `go_on`, which is asked before each use of LLVM, says no."""
        layout = RegionLayout(self._rules, states)
        entry_states = self._entry_states(layout) if optimise else states
        function = RegionFunction(self._rules, layout, entry_states, self._counting)
        kernels = [self._kernel(kernel) for kernel in function.kernels if go_on()]
        if not go_on():
            return None
        own = function.own_number
        return RegionCode(
            llvm.compile_function(str(function), optimise=optimise),
            kernels,
            [(own[state], layout.facing[state]) for state in entry_states],
            [(state, place, facing) for state, place, facing in function.exits],
            layout.tapes,
            layout.slack,
            optimise,
            [(own[e.state], e.place) for loop in layout.loops.values() for e in loop.edges],
        )

    def _kernel(self, kernel: Kernel) -> llvm.ObjectCode:
        if kernel not in self._kernels:
            key = repr((kernel, self._counting))
            code = cache.function(key, lambda: KernelFunction(kernel, self._counting))
            self._kernels[kernel] = code
        return self._kernels[kernel]

    def _entry_states(self, layout: RegionLayout) -> list[int]:
        """Each entry hinders optimising, so only states that a run may arrive at have one."""
        inside = Counter(
            edge.next
            for branches in layout.branches.values()
            for branch in branches
            for edge in branch.edges
        )
        # Every cycle has an entry, so the interpreter soon finds its way back.
        wanted = layout.checked.union(*(loop.states for loop in layout.loops.values()))
        return [
            state
            for state in layout.states
            if state in wanted or not inside[state] or inside[state] < self._rules_into[state]
        ]

    @cached_property
    def _rules_into(self) -> Counter[int]:
        return Counter(rule.next for state in self._rules.states for rule in state.rules)
