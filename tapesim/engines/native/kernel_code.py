"""Writes a kernel as a function that makes pass after pass. kernels.py says how it is called."""

from collections.abc import Mapping, Sequence

from tapesim.engines.native.cases import Point
from tapesim.engines.native.ir import WIDTH, LlvmFunction, LlvmValue
from tapesim.engines.native.kernels import Kernel, tabulate
from tapesim.engines.native.lanes import Lanes
from tapesim.engines.native.linking import KERNEL_HEADS, STATE_BITS, kernel_arguments
from tapesim.engines.native.vector import VectorPass

PREFETCH_CELLS = 1024

_RuleMasks = Mapping[tuple[int, int], str]


class KernelFunction(LlvmFunction):
    lanes: Lanes
    order: int

    def __init__(self, kernel: Kernel, counting: bool) -> None:
        table = tabulate(kernel)
        assert table
        self.moves, self.loop = kernel.moves, table
        self.counting = counting
        heads = [f"%head{tape}" for tape in range(max(len(self.moves), KERNEL_HEADS))]
        super().__init__(kernel_arguments("%fuel", heads, "%state", "%counts", "%firsts"))
        self.steps = self.variable(0)
        # Each bit of the state, as a mask with a place for each state.
        masks = (sum(b << k for k, b in enumerate(bits)) for bits in zip(*table.codes, strict=True))
        self.bits = [self.variable(self.op("and", self.op("lshr", m, "%state"), 1)) for m in masks]
        self._loop(kernel)
        self._return()

    def _loop(self, kernel: Kernel) -> None:
        """Go on until the next rule is not the loop's own, or the steps are more than the fuel."""
        top = self.label()
        self.enter(top)
        heads = [self._head(tape) for tape in range(len(self.moves))]
        one_pass = VectorPass(self, kernel, heads)
        self.lanes, self.order = one_pass.lanes, one_pass.order
        carries = [self._carry(bit) for bit in range(len(self.bits))]
        stops, values = one_pass.stops(self.lanes), one_pass.values()
        fired = self._rule_masks()

        whole, part, done = self.label(), self.label(), self.label()
        self.branch(self.test("eq", stops, 0), whole, part)

        self.begin(whole)
        one_pass.write_all(values)
        self._prefetch(heads)
        self._advance(WIDTH, carries, fired)
        self.branch(self.test("sgt", self.get(self.steps), "%fuel"), done, top, (0, 1))

        self.begin(part)
        taken = one_pass.steps_before(stops)
        one_pass.write_some(values, taken)
        self._advance(taken, carries, fired)
        self.enter(done)

    def _advance(self, steps: LlvmValue, carries: Sequence[str], fired: _RuleMasks) -> None:
        self.add(self.steps, steps)
        for variable, carry in zip(self.bits, carries, strict=True):
            self.set(variable, self.op("and", self.op("lshr", carry, steps), 1))
        for (state, place), mask in fired.items():
            if self.order > 0:
                taken = self.op("and", mask, self.op("sub", self.op("shl", 1, steps), 1))
            else:
                taken = self.op("lshr", mask, self.op("sub", WIDTH, steps))
            times = self.intrinsic("ctpop.i64", "i64", f"i64 {taken}")
            number = self.op("add", self.load(self.offset("%firsts", state, "i64"), "i64"), place)
            self.add_to_word(number, times, "%counts")

    def _prefetch(self, heads: Sequence[str]) -> None:
        for tape, direction in enumerate(self.moves):
            if direction:
                ahead = self.offset(heads[tape], direction * PREFETCH_CELLS)
                hints = "i32 0", "i32 3", "i32 1"  # to be read, soon, as data
                self.do(self.declared_call("prefetch.p0", "void", f"ptr {ahead}", *hints))

    def _return(self) -> None:
        result = self.get(self.steps)
        if self.bits:
            place: LlvmValue = 0
            for power, variable in enumerate(self.bits):
                place = self.op("add", place, self.op("shl", self.get(variable), power))
            places = [sum(b << power for power, b in enumerate(bits)) for bits in self.loop.codes]
            states = [places.index(k) if k in places else 0 for k in range(1 << len(self.bits))]
            result = self.op("or", self.op("shl", result, STATE_BITS), self.look_up(states, place))
        self.do(f"ret i64 {result}")

    def _rule_masks(self) -> _RuleMasks:
        if not self.counting:
            return {}
        rules = self.loop.rules
        return {
            rule: self.lanes.mask({point: other == rule for point, other in rules.items()})
            for rule in sorted(set(rules.values()))
        }

    def _carry(self, bit: int) -> str:
        """Bit k of the result is this bit of the state before lane k. It becomes an axis."""
        axes = len(self.loop.cases.tapes) + bit
        results: tuple[dict[Point, int], ...] = ({}, {})
        for point, step in self.loop.steps.items():
            results[point[axes]][point[:axes]] = self.loop.codes[step.next][bit]
        from_0, from_1 = results[1] | results[0], results[0] | results[1]
        generate, sustain = self.lanes.mask(from_0), self.lanes.mask(from_1)
        first, depends = self.get(self.bits[bit]), self.op("xor", generate, sustain)
        if all(from_0[point] <= from_1[point] for point in from_0):
            total = self.op("add", self.op("add", generate, sustain), first)
            carry = self.op("xor", total, depends)
        else:  # Some symbols flip the bit, which no carry does: compose the lanes by doubling.
            carry = self.op("or", self.op("shl", generate, 1), first)
            depends = self.op("shl", depends, 1)
            for power in range(WIDTH.bit_length()):
                earlier = self.op("and", depends, self.op("shl", carry, 1 << power))
                carry = self.op("xor", carry, earlier)
                depends = self.op("and", depends, self.op("shl", depends, 1 << power))
        self.lanes.add_axis(carry)
        return carry

    def _head(self, tape: int) -> str:
        distance = self.op("mul", self.get(self.steps), self.moves[tape])
        return self.offset(f"%head{tape}", distance)
