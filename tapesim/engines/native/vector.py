"""Writes a kernel as a function that takes a vector of steps at a time. Each lane is one step.

A pass reads the cells ahead of the heads, works out every lane as if the loop got that far, and
keeps the lanes before the first one that leaves the loop. kernels.py says how it is called.
"""

from collections.abc import Mapping, Sequence

from tapesim.engines.native import llvm
from tapesim.engines.native.cases import KEEP, Partial, Point, constant
from tapesim.engines.native.ir import BYTES, FLAGS, MASK, WIDTH, LlvmFunction, LlvmValue
from tapesim.engines.native.kernels import STATE_BITS, Kernel, tabulate
from tapesim.engines.native.lanes import Lanes, splat

PREFETCH_CELLS = 1024


class KernelFunction(LlvmFunction):
    lanes: Lanes

    def __init__(self, kernel: Kernel, counting: bool) -> None:
        table = tabulate(kernel)
        assert table
        self.moves, self.loop, self.cases = kernel.moves, table, table.cases
        self.counting = counting
        parameters = ["i64 %fuel", *(f"ptr %head{tape}" for tape in range(len(self.moves)))]
        parameters += ["i64 %state"] * (len(kernel.states) > 1)
        parameters += ["ptr %counts", "ptr %numbers"] * counting
        super().__init__(", ".join(parameters))
        self.steps = self.variable(0)
        # Each bit of the state, as a mask with a place for each state.
        masks = (sum(b << k for k, b in enumerate(bits)) for bits in zip(*table.codes, strict=True))
        self.bits = [self.variable(self.op("and", self.op("lshr", m, "%state"), 1)) for m in masks]
        # Lanes run the way that most of the heads read, unless a carry has to rise through them.
        drift = sum(self.moves[tape] for tape in self.cases.tapes)
        self.order = -1 if drift < 0 and not self.bits else 1
        self.symbols: dict[int, str] = {}
        self._loop()
        self._return()

    def _loop(self) -> None:
        """Go on until the next rule is not the loop's own, or the steps are more than the fuel."""
        cases, steps, top = self.cases, self.loop.steps, self.label()
        self.enter(top)
        self.symbols = {tape: self._cells(tape) for tape in cases.tapes}
        self.lanes = Lanes(self, cases, list(self.symbols.values()), sliced=bool(self.bits))
        carries = [self._carry(bit) for bit in range(len(self.bits))]
        points = [point + bits for point in cases.points() for bits in self.loop.codes]
        stops = self.lanes.mask({point: point not in steps for point in points})
        written = cases.written({point: step.writes for point, step in steps.items()})
        values = {tape: self._orient(tape, self._value(tape, f)) for tape, f in written.items()}
        fired = self._rule_masks()

        whole, part, done = self.label(), self.label(), self.label()
        self.branch(self.test("eq", stops, 0), whole, part)

        self.begin(whole)
        for tape, value in values.items():
            self.store(self._window(tape, self.moves[tape]), value, BYTES)
        self._prefetch()
        self._advance(WIDTH, carries, fired)
        self.branch(self.test("sgt", self.get(self.steps), "%fuel"), done, top, (0, 1))

        self.begin(part)
        narrow = f"{MASK} {self.let(f'trunc i64 {stops} to {MASK}')}"
        count = self.intrinsic(f"ct{'t' if self.order > 0 else 'l'}z.{MASK}", MASK, narrow, "i1 1")
        taken = self.let(f"zext {MASK} {count} to i64")
        # A load that overlaps a recent store has to wait for it. So fill a tape that the loop
        # reads from behind the head's new place, clear of the cells to be read next.
        behind = [t for t in values if t in cases.tapes and constant(written[t]) is not None]
        for tape, value in values.items():
            if tape not in behind:
                self._blend(self._window(tape, self.moves[tape]), value, taken, self.moves[tape])
        self._advance(taken, carries, fired)
        for tape in behind:
            back = -self.moves[tape]
            self._blend(self.offset(self._window(tape, back), back), values[tape], taken, back)

        self.enter(done)

    def _advance(self, steps: LlvmValue, carries: Sequence[str], fired: Mapping[int, str]) -> None:
        self.add(self.steps, steps)
        for variable, carry in zip(self.bits, carries, strict=True):
            self.set(variable, self.op("and", self.op("lshr", carry, steps), 1))
        for rule, mask in fired.items():
            if self.order > 0:
                taken = self.op("and", mask, self.op("sub", self.op("shl", 1, steps), 1))
            else:
                taken = self.op("lshr", mask, self.op("sub", WIDTH, steps))
            times = self.intrinsic("ctpop.i64", "i64", f"i64 {taken}")
            number = self.load(self.offset("%numbers", rule, "i64"), "i64")
            self.add_to_word(number, times, "%counts")

    def _prefetch(self) -> None:
        for tape, direction in enumerate(self.moves):
            if direction:
                ahead = self.offset(self._head(tape), direction * PREFETCH_CELLS)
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

    def _rule_masks(self) -> dict[int, str]:
        if not self.counting:
            return {}
        rules = self.loop.rules
        return {
            rule: self.lanes.mask({point: other == rule for point, other in rules.items()})
            for rule in sorted(set(rules.values()))
        }

    def _carry(self, bit: int) -> str:
        """Bit k of the result is this bit of the state before lane k. It becomes an axis."""
        axes = len(self.symbols) + bit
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

    def _value(self, tape: int, function: Partial) -> str:
        if constant(function) is None and (source := self.cases.copied_tape(function)) is not None:
            return self.symbols[source]
        last = max(function.values())
        value = self._cells(tape) if last == KEEP else splat(last)
        if rest := {point: symbol for point, symbol in function.items() if symbol != last}:
            is_last = {point: symbol == last for point, symbol in function.items()}
            return self.lanes.choose(is_last, value, self._value(tape, rest))
        return value

    def _head(self, tape: int) -> str:
        distance = self.op("mul", self.get(self.steps), self.moves[tape])
        return self.offset(f"%head{tape}", distance)

    def _window(self, tape: int, direction: int) -> str:
        """The address of a vector of cells that starts at the head and runs in `direction`."""
        return self.offset(self._head(tape), 0 if direction > 0 else 1 - WIDTH)

    def _cells(self, tape: int) -> str:
        if direction := self.moves[tape]:
            return self._orient(tape, self.load(self._window(tape, direction), BYTES))
        return self.broadcast(self.load(f"%head{tape}", "i8"))

    def _orient(self, tape: int, vector: str) -> str:
        """From the order of a tape's memory to the order of the lanes, or back."""
        if self.moves[tape] == self.order:
            return vector
        return self.shuffle(vector, range(WIDTH - 1, -1, -1))

    def _blend(self, window: str, value: str, cells: str, direction: int) -> None:
        """Store the first `cells` of `value`, counted in `direction`."""
        if llvm.has_masked_stores():
            return self._store_masked(window, value, cells, direction)
        ramp = self.table(bytes(WIDTH) + b"\xff" * WIDTH + bytes(WIDTH))
        start = self.op("sub", 2 * WIDTH, cells) if direction > 0 else cells
        mask, old = self.load(self.offset(ramp, start), BYTES), self.load(window, BYTES)
        change = self.op("and", self.op("xor", old, value, BYTES), mask, BYTES)
        self.store(window, self.op("xor", old, change, BYTES), BYTES)

    def _store_masked(self, window: str, value: str, cells: str, direction: int) -> None:
        """The same with no load, which would wait for the last store to this tape."""
        others = self.op("shl" if direction > 0 else "lshr", (1 << WIDTH) - 1, cells)
        bits = self.let(f"trunc i64 {self.op('xor', others, -1)} to {MASK}")
        flags = self.let(f"bitcast {MASK} {bits} to {FLAGS}")
        named = self.let(f"bitcast {BYTES} {value} to {BYTES}")  # An argument is two words.
        arguments = f"{BYTES} {named}", f"ptr {window}", "i32 1", f"{FLAGS} {flags}"
        self.do(self.declared_call(f"masked.store.v{WIDTH}i8.p0", "void", *arguments))
