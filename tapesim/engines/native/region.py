"""Writes some of a machine's states as one function, in which a state is a block of code.

    i64 f(ptr context, i64 entry, ptr kernels)

It starts at the entry of that number, calls its kernels through the array, and returns the
number of an exit. It names no state of the machine, so it serves wherever the same rules are.

It checks no bounds, as the heads have room for all the fuel. Nor does it check the fuel at each
step: its caller sets aside as much as the longest path between two checks can use.

Its variables are all that lives longer than a block. LLVM's quick mode needs that for fair code.
"""

from array import array
from collections.abc import Sequence

from tapesim.engines.native import context, dispatch
from tapesim.engines.native.dispatch import FUEL_VARIABLE
from tapesim.engines.native.ir import LlvmFunction
from tapesim.engines.native.kernels import Kernel
from tapesim.engines.native.layout import RegionLayout, RuleBranch
from tapesim.engines.native.linking import (
    KERNEL_HEADS,
    STATE_BITS,
    STUCK,
    RegionExit,
    kernel_arguments,
)
from tapesim.engines.native.loops import VectorLoop
from tapesim.engines.native.rules import RuleGraph
from tapesim.engines.native.scalar import head_variable
from tapesim.engines.native.turns import facing_after, turning
from tapesim.engines.native.window_code import WindowCode
from tapesim.engines.native.windows import WindowUses


class RegionFunction(LlvmFunction):
    def __init__(
        self,
        rules: RuleGraph,
        layout: RegionLayout,
        entry_states: Sequence[int],
        uses: WindowUses,
        counting: bool,
    ) -> None:
        super().__init__("ptr noalias %context, i64 %entry, ptr %kernels")
        self.rules, self.layout, self.counting = rules, layout, counting
        self.facing = layout.facing
        self.own_number = {state: number for number, state in enumerate(layout.states)}
        self.blocks = {state: self.label() for state in layout.order}
        self.after_loop = self.blocks | {state: self.label() for state in layout.opens_with}
        self.exits: dict[RegionExit, str] = {}
        self.kernels: dict[Kernel, int] = {}
        self.rarer: list[str] = []  # Blocks that wait until after every state's heaviest branch.

        self.fuel = self.variable(self.word(context.FUEL), name=FUEL_VARIABLE)
        tapes = [k for k in range(layout.tapes.bit_length()) if layout.tapes >> k & 1]
        for tape in tapes:
            self.variable(self.array(context.tape_word(tape)), "ptr", head_variable(tape))
        self.uses = uses
        self.windows = WindowCode(self, self.uses)
        first, *others = (self.blocks[state] for state in entry_states)
        self.switch("%entry", dict(enumerate(others, 1)), first)
        for state in layout.order:
            self.state(state)
        self._body += self.rarer
        self.end(tapes)

    def state(self, state: int) -> None:
        self.begin(self.blocks[state])
        if state in self.layout.checked:
            self.leave_if(self.test("slt", self.get(self.fuel), 0), self.stuck(state))
        if state in self.layout.opens_with:
            self.loop(state, self.layout.opens_with[state])
            self.begin(self.after_loop[state])

        branches, shape = self.layout.branches[state], self.rules.shape(state)
        places = tuple([frozenset([edge.place for edge in branch.edges]) for branch in branches])
        tests = [
            (branch, test)
            for branch, test in zip(branches, dispatch.tests(shape, places), strict=False)
            if test.points
        ]
        if not tests:
            self.jump(self.stuck(state))
        body, remaining = self._body, sum([branch.weight for branch in branches])
        for branch, test in tests:
            remaining -= branch.weight
            last = branch is tests[-1][0]
            if test.snippet:
                chosen, otherwise = self.label(), self.stuck(state) if last else self.label()
                odds = branch.weight, remaining
                self.branch(self.paste(test.snippet), chosen, otherwise, odds)
                self.begin(chosen)
            self.take(state, branch, test)
            self._body = self.rarer
            if not last:
                self.begin(otherwise)
        self._body = body

    def take(self, state: int, branch: RuleBranch, test: dispatch.BranchTest) -> None:
        if branch.loop is not None:
            self.loop(state, branch.loop)
            return
        edge = branch.edges[0]
        facing = facing_after(self.facing[state], edge.action)
        self.turn(self.facing[state], facing)
        first_rule = self.rules.first_rule[state] if self.counting else None
        self.paste(dispatch.step(self.rules.shape(state), test.points, first_rule))
        for rule in branch.edges:
            self.windows.forget(rule.action.written)
        if edge.next in self.blocks:
            self.turn(facing, self.facing[edge.next])
            self.jump(self.blocks[edge.next])
        else:
            self.jump(self.exit(RegionExit(self.own_number[state], edge.place, facing)))

    def loop(self, state: int, node: int) -> None:
        loop = self.layout.loops[node]
        facing = facing_after(self.facing[node], loop.action)
        self.turn(self.facing[state], facing)
        result = steps = self.run_loop(state, node)
        if len(loop.states) > 1:
            steps = self.op("lshr", result, STATE_BITS)
        for tape, move in loop.action.moves:
            head = head_variable(tape)
            moved = self.op("add" if move > 0 else "sub", self.let(f"load i64, ptr {head}"), steps)
            self.do(f"store i64 {moved}, ptr {head}")
        self.set(self.fuel, self.op("sub", self.get(self.fuel), steps))

        # A chain of tests is quicker to compile than a switch, and there are mostly one or two.
        reached = self.op("and", result, (1 << STATE_BITS) - 1) if len(loop.states) > 1 else ""
        for own, end in enumerate(loop.states):
            last = end == loop.states[-1]
            if not last:
                chosen, otherwise = self.label(), self.label()
                self.branch(self.test("eq", reached, own), chosen, otherwise)
                self.begin(chosen)
            self.turn(facing, self.facing[end])
            self.jump(self.after_loop[end] if loop.eager else self.blocks[end])
            if not last:
                self.begin(otherwise)

    def run_loop(self, state: int, node: int) -> str:
        """Returns what its kernel does. A loop that uses windows tries one pass on those first."""
        loop = self.layout.loops[node]
        if node not in self.uses:
            return self.call(state, loop)
        result, too_far, done = self.variable(), self.label(), self.label()
        self.set(result, self.windows.one_pass(loop, self.uses[node], too_far))
        self.jump(done)
        self.begin(too_far)
        self.set(result, self.call(state, loop))
        self.enter(done)
        return self.get(result)

    def call(self, state: int, loop: VectorLoop) -> str:
        number = self.kernels.setdefault(loop.kernel, len(self.kernels))
        function = self.let(f"load ptr, ptr {self.offset('%kernels', number, 'ptr')}")
        result = self.let(f"call i64 {function}({self.arguments(state, loop)})")
        self.windows.forget()  # To keep them across a call would cost more than to load them.
        return result

    def arguments(self, state: int, loop: VectorLoop) -> str:
        heads = [self.get(head_variable(tape)) for tape in loop.tapes]
        heads += ["poison"] * (KERNEL_HEADS - len(heads))
        own: int | str = loop.states.index(state) if len(loop.states) > 1 else "poison"
        counts = firsts = "poison"
        if self.counting:
            counts = self.array(context.RULE_COUNTS)
            firsts = self.table(
                array("q", [self.rules.first_rule[s] for s in loop.states]).tobytes()
            )
        return kernel_arguments(self.get(self.fuel), heads, own, counts, firsts)

    def turn(self, before: int, after: int) -> None:
        if tapes := before ^ after:
            self.paste(turning(tapes, after & tapes))

    def exit(self, way_out: RegionExit) -> str:
        return self.exits.setdefault(way_out, self.label())

    def stuck(self, state: int) -> str:
        return self.exit(RegionExit(self.own_number[state], STUCK, self.facing[state]))

    def end(self, tapes: Sequence[int]) -> None:
        outcome, finish = self.variable(), self.label()
        for number, label in enumerate(self.exits.values()):
            self.do(f"{label}:\nstore i64 {number}, ptr {outcome}\nbr label %{finish}")
        self.begin(finish)
        for tape in tapes:
            self.set_word(context.tape_word(tape), self.address(self.get(head_variable(tape))))
        self.set_word(context.FUEL, self.get(self.fuel))
        self.do(f"ret i64 {self.get(outcome)}")
