"""From some states or loops of a machine to their object code."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from tapesim.engines.native import cache, llvm
from tapesim.engines.native.kernel_code import KernelFunction
from tapesim.engines.native.kernels import Kernel
from tapesim.engines.native.layout import RegionLayout
from tapesim.engines.native.linking import Loop, RegionCode, Rules
from tapesim.engines.native.loops import VectorLoop
from tapesim.engines.native.region import RegionFunction
from tapesim.engines.native.rules import Edge, RuleGraph
from tapesim.engines.native.windows import plan_windows


class Compiler:
    def __init__(self, rules: RuleGraph, counting: bool) -> None:
        self._rules, self._counting = rules, counting
        self._kernels: dict[Kernel, llvm.ObjectCode | None] = {}

    def region(
        self, states: Sequence[int], optimise: bool, go_on: Callable[[], bool]
    ) -> RegionCode | None:
        """None if `go_on`, which is asked before each use of LLVM, says no."""
        layout = RegionLayout(self._rules, states)
        entry_states = self._entry_states(layout) if optimise else states
        uses = plan_windows(layout) if optimise and not self._counting else {}
        function = RegionFunction(self._rules, layout, entry_states, uses, self._counting)
        kernels = self._compile_kernels(function.kernels) if go_on() else None
        if kernels is None or not go_on():
            return None
        own = function.own_number
        return RegionCode(
            llvm.compile_functions([function], optimise=optimise)[0],
            kernels,
            [(own[state], layout.facing[state]) for state in entry_states],
            [(state, place, facing) for state, place, facing in function.exits],
            layout.tapes,
            layout.slack,
            optimise,
            _rules(states, (edge for loop in layout.loops.values() for edge in loop.edges)),
            _rules(states, (edge for edge in layout.edges if edge.weight)),
        )

    def loops(self, loops: Sequence[VectorLoop]) -> list[Loop]:
        kernels = self._compile_kernels([loop.kernel for loop in loops])
        return [
            Loop(loop.states, kernel, loop.tapes, _rules(loop.states, loop.edges))
            for loop, kernel in zip(loops, kernels, strict=True)
        ]

    def code_of(self, kernel: Kernel) -> llvm.ObjectCode | None:
        """None unless some machine has needed it before."""
        if kernel not in self._kernels:
            self._kernels[kernel] = cache.read_function(self._key(kernel))
        return self._kernels[kernel]

    def _key(self, kernel: Kernel) -> str:
        return repr((kernel, self._counting))

    def _compile_kernels(self, kernels: Iterable[Kernel]) -> list[llvm.ObjectCode]:
        if new := [kernel for kernel in dict.fromkeys(kernels) if not self.code_of(kernel)]:
            functions = [KernelFunction(kernel, self._counting) for kernel in new]
            for kernel, code in zip(
                new, llvm.compile_functions(functions, optimise=True), strict=True
            ):
                self._kernels[kernel] = code
                cache.write_function(self._key(kernel), code)
        return list(filter(None, map(self.code_of, kernels)))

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
        sources = self._rules.sources
        return [
            state
            for state in layout.states
            if state in wanted or not inside[state] or inside[state] < len(sources[state])
        ]


def _rules(states: Sequence[int], edges: Iterable[Edge]) -> Rules:
    own = {state: number for number, state in enumerate(states)}
    return [(own[edge.state], edge.place) for edge in edges]
