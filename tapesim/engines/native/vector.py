"""Code for a loop that takes a vector of steps at a time. Each lane is one step.

A pass reads the cells ahead of the heads, works out every lane as if the loop got that far, and
keeps the lanes before the first one that leaves the loop.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce

from tapesim.engines.native.cases import KEEP, Partial, Point, constant, essential, intervals
from tapesim.engines.native.heads import HeadsFunction
from tapesim.engines.native.ir import Value
from tapesim.engines.native.loops import Loop

WIDTH = 32


class VectorLoop:
    def __init__(self, code: HeadsFunction, loop: Loop, first_rule: Sequence[int] | None) -> None:
        """With `first_rule`, the number of each state's first rule, the code counts rules."""
        self.code, self.loop, self.cases, self.first_rule = code, loop, loop.cases, first_rule
        self.width = WIDTH
        self.bytes, self.flags = f"<{self.width} x i8>", f"<{self.width} x i1>"
        self.bits = [code.variable() for _ in next(iter(loop.codes.values()))]
        self.top = code.label()
        # Lanes run the way that most of the heads read, unless a carry has to rise through them.
        drift = sum(loop.move[tape] for tape in self.cases.tapes)
        self.order = -1 if drift < 0 and not self.bits else 1
        self.axes: list[str] = []
        self._made: dict[str, str] = {}

    def enter(self, state: int) -> None:
        for variable, bit in zip(self.bits, self.loop.codes[state], strict=True):
            self.code.set(variable, bit)
        self.code.jump(self.top)

    def emit(self, exits: Mapping[int, str]) -> None:
        """The loop, which ends at `exits[state]`: before a rule not its own, or out of fuel."""
        code, loop, width = self.code, self.loop, self.width
        code.begin(self.top)
        self.axes = [self._cells(tape) for tape in self.cases.tapes]
        carries = [self._carry(bit) for bit in range(len(self.bits))]
        points = [point + bits for point in self.cases.points() for bits in loop.codes.values()]
        stops = self._mask(self._holds({point: point not in loop.steps for point in points}))
        rules = {point: edge.rule for point, edge in loop.steps.items()}
        written = {
            tape: function
            for tape in range(len(loop.move))
            if (function := self.cases.written(rules, tape)) is not None
        }
        values = {tape: self._orient(tape, self._value(tape, f)) for tape, f in written.items()}
        fired = self._rule_masks()

        whole, part, done = code.label(), code.label(), code.label()
        code.branch(code.test("eq", stops, 0), whole, part, (loop.trip, width))

        code.begin(whole)
        for tape, value in values.items():
            code.store(self._window(tape, loop.move[tape]), value, self.bytes)
        self._finish(width, carries, fired)
        code.branch(code.out_of_fuel(), done, self.top, (0, 1))

        code.begin(part)
        lanes = f"i{width}"
        narrow = code.let(f"trunc i64 {stops} to {lanes}")
        count = "cttz" if self.order > 0 else "ctlz"
        steps = code.intrinsic(f"{count}.{lanes}", lanes, f"{lanes} {narrow}", "i1 true")
        steps = code.let(f"zext {lanes} {steps} to i64")
        # A load that overlaps a recent store has to wait for it. So fill a tape that the loop
        # reads from behind the head's new place, clear of the cells to be read next.
        behind = [t for t in values if t in self.cases.tapes and constant(written[t]) is not None]
        for tape, value in values.items():
            if tape not in behind:
                self._blend(self._window(tape, loop.move[tape]), value, steps, loop.move[tape])
        self._finish(steps, carries, fired)
        for tape in behind:
            back = -loop.move[tape]
            self._blend(code.offset(self._window(tape, back), back), values[tape], steps, back)

        code.enter(done)
        number: Value = 0
        for variable in self.bits:
            number = code.op("add", code.op("shl", number, 1), code.get(variable))
        targets = {
            reduce(lambda high, low: 2 * high + low, bits, 0): exits[state]
            for state, bits in loop.codes.items()
        }
        default = targets.popitem()[1]
        if targets:
            code.switch(str(number), targets, default)
        else:
            code.jump(default)

    def _finish(self, steps: Value, carries: Sequence[str], fired: Mapping[int, str]) -> None:
        code = self.code
        code.take_steps(self.loop.move, steps)
        for variable, carry in zip(self.bits, carries, strict=True):
            code.set(variable, code.op("and", code.op("lshr", carry, steps), 1))
        for number, mask in fired.items():
            if self.order > 0:
                taken = code.op("and", mask, code.op("sub", code.op("shl", 1, steps), 1))
            else:
                taken = code.op("lshr", mask, code.op("sub", self.width, steps))
            code.count_rule(number, code.intrinsic("ctpop.i64", "i64", f"i64 {taken}"))

    def _rule_masks(self) -> dict[int, str]:
        if self.first_rule is None:
            return {}
        numbers = {p: self.first_rule[e.state] + e.place for p, e in self.loop.steps.items()}
        return {
            number: self._mask(self._holds({point: n == number for point, n in numbers.items()}))
            for number in sorted(set(numbers.values()))
        }

    def _carry(self, bit: int) -> str:
        """Bit k of the result is this bit of the state before lane k. It becomes an axis."""
        code, axes = self.code, len(self.axes)
        results: tuple[dict[Point, int], ...] = ({}, {})
        for point, edge in self.loop.steps.items():
            results[point[axes]][point[:axes]] = self.loop.codes[edge.rule.next][bit]
        from_0, from_1 = results[1] | results[0], results[0] | results[1]
        generate, sustain = self._mask(self._holds(from_0)), self._mask(self._holds(from_1))
        first = code.get(self.bits[bit])
        depends = code.op("xor", generate, sustain)
        if all(from_0[point] <= from_1[point] for point in from_0):
            carry = code.op(
                "xor", code.op("add", code.op("add", generate, sustain), first), depends
            )
        else:  # Some symbols flip the bit, which no carry does: compose the lanes by doubling.
            carry = code.op("or", code.op("shl", generate, 1), first)
            depends = code.op("shl", depends, 1)
            for power in range(self.width.bit_length()):
                earlier = code.op("and", depends, code.op("shl", carry, 1 << power))
                carry = code.op("xor", carry, earlier)
                depends = code.op("and", depends, code.op("shl", depends, 1 << power))
        narrow = code.let(f"trunc i64 {carry} to i{self.width}")
        self.axes.append(code.let(f"bitcast i{self.width} {narrow} to {self.flags}"))
        return carry

    # Memory

    def _window(self, tape: int, direction: int) -> str:
        """The address of a vector of cells that starts at the head and runs in `direction`."""
        head = self.code.get(self.code.heads[tape])
        return head if direction > 0 else self.code.offset(head, 1 - self.width)

    def _cells(self, tape: int) -> str:
        code, direction = self.code, self.loop.move[tape]
        if direction:
            return self._orient(tape, code.load(self._window(tape, direction), self.bytes))
        symbol = code.load(code.get(code.heads[tape]), "i8")
        one = code.let(f"insertelement {self.bytes} poison, i8 {symbol}, i32 0")
        return self._shuffle(one, [0] * self.width)

    def _orient(self, tape: int, vector: str) -> str:
        """From the order of a tape's memory to the order of the lanes, or back."""
        if self.loop.move[tape] == self.order:
            return vector
        return self._shuffle(vector, range(self.width - 1, -1, -1))

    def _shuffle(self, vector: str, lanes: Sequence[int]) -> str:
        order = f"<{self.width} x i32> <{', '.join(f'i32 {lane}' for lane in lanes)}>"
        return self.code.let(f"shufflevector {self.bytes} {vector}, {self.bytes} poison, {order}")

    def _blend(self, window: str, value: str, cells: str, direction: int) -> None:
        """Store the first `cells` of `value`, counted in `direction`."""
        code, width, kind = self.code, self.width, self.bytes
        ramp = code.table(bytes(WIDTH) + b"\xff" * WIDTH + bytes(WIDTH))
        if direction > 0:
            start = code.op("sub", 2 * WIDTH, cells)
        else:
            start = code.op("add", WIDTH - width, cells)
        mask = code.load(code.offset(ramp, start), kind)
        old = code.load(window, kind)
        change = code.op("and", code.op("xor", old, value, kind), mask, kind)
        code.store(window, code.op("xor", old, change, kind), kind)

    # Functions of the lanes

    def _let(self, instruction: str) -> str:
        if instruction not in self._made:
            self._made[instruction] = self.code.let(instruction)
        return self._made[instruction]

    def _mask(self, flags: str) -> str:
        bits = self._let(f"bitcast {self.flags} {flags} to i{self.width}")
        return self._let(f"zext i{self.width} {bits} to i64")

    def _value(self, tape: int, function: Partial) -> str:
        if constant(function) is None and (source := self.cases.copied_tape(function)) is not None:
            return self.axes[self.cases.tapes.index(source)]
        last = max(function.values())
        rest = {point: symbol for point, symbol in function.items() if symbol != last}
        value = self._cells(tape) if last == KEEP else _splat(last)
        if not rest:
            return value
        flags = self._holds({point: symbol == last for point, symbol in function.items()})
        other = self._value(tape, rest)
        return self._let(f"select {self.flags} {flags}, {self.bytes} {value}, {self.bytes} {other}")

    def _holds(self, predicate: Partial, axes: Sequence[int] | None = None) -> str:
        if (only := constant(predicate)) is not None:
            return _TRUE if only else _FALSE
        kept, predicate = essential(predicate)
        axis, *others = kept if axes is None else [axes[place] for place in kept]
        rows: dict[int, dict[Point, int]] = defaultdict(dict)
        for point, value in predicate.items():
            rows[point[0]][point[1:]] = value
        alike: dict[frozenset[tuple[Point, int]], list[int]] = defaultdict(list)
        for name, row in rows.items():
            alike[frozenset(row.items())].append(name)
        result = _FALSE
        for names in alike.values():
            if (rest := self._holds(rows[names[0]], others)) != _FALSE:
                member = self._among(axis, names, [name for name in rows if name not in names])
                result = self._logic("or", result, self._logic("and", rest, member))
        return result

    def _among(self, axis: int, names: Sequence[int], others: Sequence[int]) -> str:
        vector = self.axes[axis]
        if axis >= len(self.cases.tapes):
            return vector if names[0] else self._logic("xor", vector, _TRUE)
        classes = self.cases.classes[axis]
        yes, no = ([s for name in side for s in classes[name]] for side in (names, others))
        inside, outside = intervals(yes, no), intervals(no, yes)
        result = _FALSE
        for low, high in min(inside, outside, key=len):
            if low == high:
                within = self._let(f"icmp eq {self.bytes} {vector}, {_splat(low)}")
            else:
                shifted = self._let(f"sub {self.bytes} {vector}, {_splat(low)}")
                within = self._let(f"icmp ule {self.bytes} {shifted}, {_splat(high - low)}")
            result = self._logic("or", result, within)
        return result if len(inside) <= len(outside) else self._logic("xor", result, _TRUE)

    def _logic(self, name: str, a: str, b: str) -> str:
        if a == (_TRUE if name == "and" else _FALSE):
            return b
        return self._let(f"{name} {self.flags} {a}, {b}")


_TRUE, _FALSE = "splat (i1 true)", "zeroinitializer"


def _splat(symbol: int) -> str:
    return f"splat (i8 {symbol})"
