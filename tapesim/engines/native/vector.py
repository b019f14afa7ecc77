"""Code for a loop that takes a vector of steps at a time. Each lane is one step.

A pass reads the cells ahead of the heads, works out every lane as if the loop got that far, and
keeps the lanes before the first one that leaves the loop.
"""

from collections.abc import Mapping, Sequence
from functools import reduce

from tapesim.engines.native import llvm
from tapesim.engines.native.cases import KEEP, Partial, Point, constant
from tapesim.engines.native.heads import HeadsFunction
from tapesim.engines.native.ir import Value
from tapesim.engines.native.lanes import BYTES, FLAGS, MASK, Lanes, shuffle, splat
from tapesim.engines.native.loops import WIDTH, Loop

LONG_TRIP = 4 * WIDTH
"""A loop this long on average may be crossing more cells than the CPU's caches hold."""
PREFETCH_CELLS = 1024


class VectorLoop:
    lanes: Lanes

    def __init__(self, code: HeadsFunction, loop: Loop, first_rule: Sequence[int] | None) -> None:
        """With `first_rule`, the number of each state's first rule, the code counts rules."""
        self.code, self.loop, self.cases, self.first_rule = code, loop, loop.cases, first_rule
        self.bits = [code.variable() for _ in next(iter(loop.codes.values()))]
        self.top = code.label()
        # Lanes run the way that most of the heads read, unless a carry has to rise through them.
        drift = sum(loop.move[tape] for tape in self.cases.tapes)
        self.order = -1 if drift < 0 and not self.bits else 1
        self.symbols: dict[int, str] = {}

    def enter(self, state: int) -> None:
        for variable, bit in zip(self.bits, self.loop.codes[state], strict=True):
            self.code.set(variable, bit)
        self.code.jump(self.top)

    def emit(self, ends: Mapping[int, str]) -> None:
        """The loop, which goes to `ends[state]` before a rule not its own, or when out of fuel."""
        code, loop, cases = self.code, self.loop, self.cases
        code.begin(self.top)
        self.symbols = {tape: self._cells(tape) for tape in cases.tapes}
        self.lanes = Lanes(code, cases, list(self.symbols.values()), sliced=bool(self.bits))
        carries = [self._carry(bit) for bit in range(len(self.bits))]
        points = [point + bits for point in cases.points() for bits in loop.codes.values()]
        stops = self.lanes.mask({point: point not in loop.steps for point in points})
        rules = {point: edge.rule for point, edge in loop.steps.items()}
        written = {t: f for t in range(len(loop.move)) if (f := cases.written(rules, t))}
        values = {tape: self._orient(tape, self._value(tape, f)) for tape, f in written.items()}
        fired = self._rule_masks()

        whole, part, done = code.label(), code.label(), code.label()
        code.branch(code.test("eq", stops, 0), whole, part, (loop.trip, WIDTH))

        code.begin(whole)
        for tape, value in values.items():
            code.store(self._window(tape, loop.move[tape]), value, BYTES)
        if loop.trip > LONG_TRIP:
            self._prefetch({*cases.tapes, *values})
        self._advance(WIDTH, carries, fired)
        code.branch(code.out_of_fuel(), done, self.top, (0, 1))

        code.begin(part)
        narrow = f"{MASK} {code.let(f'trunc i64 {stops} to {MASK}')}"
        count = code.intrinsic(f"ct{'t' if self.order > 0 else 'l'}z.{MASK}", MASK, narrow, "i1 1")
        steps = code.let(f"zext {MASK} {count} to i64")
        # A load that overlaps a recent store has to wait for it. So fill a tape that the loop
        # reads from behind the head's new place, clear of the cells to be read next.
        behind = [t for t in values if t in cases.tapes and constant(written[t]) is not None]
        for tape, value in values.items():
            if tape not in behind:
                self._blend(self._window(tape, loop.move[tape]), value, steps, loop.move[tape])
        self._advance(steps, carries, fired)
        for tape in behind:
            back = -loop.move[tape]
            self._blend(code.offset(self._window(tape, back), back), values[tape], steps, back)

        code.enter(done)
        self._go_to_state(ends)

    def _advance(self, steps: Value, carries: Sequence[str], fired: Mapping[int, str]) -> None:
        code = self.code
        code.take_steps(self.loop.move, steps)
        for variable, carry in zip(self.bits, carries, strict=True):
            code.set(variable, code.op("and", code.op("lshr", carry, steps), 1))
        for number, mask in fired.items():
            if self.order > 0:
                taken = code.op("and", mask, code.op("sub", code.op("shl", 1, steps), 1))
            else:
                taken = code.op("lshr", mask, code.op("sub", WIDTH, steps))
            code.count_rule(number, code.intrinsic("ctpop.i64", "i64", f"i64 {taken}"))

    def _prefetch(self, tapes: set[int]) -> None:
        code = self.code
        for tape in sorted(tapes):
            if direction := self.loop.move[tape]:
                ahead = code.offset(code.get(code.heads[tape]), direction * PREFETCH_CELLS)
                hints = "i32 0", "i32 3", "i32 1"  # to be read, soon, as data
                code.do(code.declared_call("prefetch.p0", "void", f"ptr {ahead}", *hints))

    def _go_to_state(self, ends: Mapping[int, str]) -> None:
        code = self.code
        number: Value = 0
        for variable in self.bits:
            number = code.op("add", code.op("shl", number, 1), code.get(variable))
        targets = {
            reduce(lambda high, low: 2 * high + low, bits, 0): ends[state]
            for state, bits in self.loop.codes.items()
        }
        default = targets.popitem()[1]
        code.switch(number, targets, default)

    def _rule_masks(self) -> dict[int, str]:
        if self.first_rule is None:
            return {}
        numbers = {p: self.first_rule[e.state] + e.place for p, e in self.loop.steps.items()}
        return {
            number: self.lanes.mask({point: n == number for point, n in numbers.items()})
            for number in sorted(set(numbers.values()))
        }

    def _carry(self, bit: int) -> str:
        """Bit k of the result is this bit of the state before lane k. It becomes an axis."""
        code, axes = self.code, len(self.symbols) + bit
        results: tuple[dict[Point, int], ...] = ({}, {})
        for point, edge in self.loop.steps.items():
            results[point[axes]][point[:axes]] = self.loop.codes[edge.rule.next][bit]
        from_0, from_1 = results[1] | results[0], results[0] | results[1]
        generate, sustain = self.lanes.mask(from_0), self.lanes.mask(from_1)
        first, depends = code.get(self.bits[bit]), code.op("xor", generate, sustain)
        if all(from_0[point] <= from_1[point] for point in from_0):
            total = code.op("add", code.op("add", generate, sustain), first)
            carry = code.op("xor", total, depends)
        else:  # Some symbols flip the bit, which no carry does: compose the lanes by doubling.
            carry = code.op("or", code.op("shl", generate, 1), first)
            depends = code.op("shl", depends, 1)
            for power in range(WIDTH.bit_length()):
                earlier = code.op("and", depends, code.op("shl", carry, 1 << power))
                carry = code.op("xor", carry, earlier)
                depends = code.op("and", depends, code.op("shl", depends, 1 << power))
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

    def _window(self, tape: int, direction: int) -> str:
        """The address of a vector of cells that starts at the head and runs in `direction`."""
        head = self.code.get(self.code.heads[tape])
        return head if direction > 0 else self.code.offset(head, 1 - WIDTH)

    def _cells(self, tape: int) -> str:
        code, direction = self.code, self.loop.move[tape]
        if direction:
            return self._orient(tape, code.load(self._window(tape, direction), BYTES))
        symbol = code.load(code.get(code.heads[tape]), "i8")
        return shuffle(
            code, code.let(f"insertelement {BYTES} poison, i8 {symbol}, i32 0"), [0] * WIDTH
        )

    def _orient(self, tape: int, vector: str) -> str:
        """From the order of a tape's memory to the order of the lanes, or back."""
        if self.loop.move[tape] == self.order:
            return vector
        return shuffle(self.code, vector, range(WIDTH - 1, -1, -1))

    def _blend(self, window: str, value: str, cells: str, direction: int) -> None:
        """Store the first `cells` of `value`, counted in `direction`."""
        code = self.code
        if llvm.has_masked_stores():
            return self._store_masked(window, value, cells, direction)
        ramp = code.table(bytes(WIDTH) + b"\xff" * WIDTH + bytes(WIDTH))
        start = code.op("sub", 2 * WIDTH, cells) if direction > 0 else cells
        mask, old = code.load(code.offset(ramp, start), BYTES), code.load(window, BYTES)
        change = code.op("and", code.op("xor", old, value, BYTES), mask, BYTES)
        code.store(window, code.op("xor", old, change, BYTES), BYTES)

    def _store_masked(self, window: str, value: str, cells: str, direction: int) -> None:
        """The same with no load, which would wait for the last store to this tape."""
        code = self.code
        others = code.op("shl" if direction > 0 else "lshr", (1 << WIDTH) - 1, cells)
        bits = code.let(f"trunc i64 {code.op('xor', others, -1)} to {MASK}")
        flags = code.let(f"bitcast {MASK} {bits} to {FLAGS}")
        named = code.let(f"bitcast {BYTES} {value} to {BYTES}")  # An argument is two words.
        arguments = f"{BYTES} {named}", f"ptr {window}", "i32 1", f"{FLAGS} {flags}"
        code.do(code.declared_call(f"masked.store.v{WIDTH}i8.p0", "void", *arguments))
