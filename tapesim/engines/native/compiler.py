"""From some states of a machine to their object code."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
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
        if go_on():
            self._compile_kernels(function.kernels)
        if not go_on():
            return None
        own = function.own_number
        return RegionCode(
            llvm.compile_functions([function], optimise=optimise)[0],
            [self._kernels[kernel] for kernel in function.kernels],
            [(own[state], layout.facing[state]) for state in entry_states],
            [(state, place, facing) for state, place, facing in function.exits],
            layout.tapes,
            layout.slack,
            optimise,
            [(own[e.state], e.place) for loop in layout.loops.values() for e in loop.edges],
        )

    def _compile_kernels(self, kernels: Iterable[Kernel]) -> None:
        """Only those that no machine has needed before."""
        keys = {k: repr((k, self._counting)) for k in kernels if k not in self._kernels}
        self._kernels |= {k: code for k, key in keys.items() if (code := cache.read_function(key))}
        if new := [kernel for kernel in keys if kernel not in self._kernels]:
            functions = [KernelFunction(kernel, self._counting) for kernel in new]
            codes = llvm.compile_functions(functions, optimise=True)
            for kernel, code in zip(new, codes, strict=True):
                self._kernels[kernel] = code
                cache.write_function(keys[kernel], code)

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
