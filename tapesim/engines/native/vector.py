"""Writes one pass of a loop, which takes a vector of steps at once. Each lane is one step.

A pass reads the cells ahead of the heads, works out every lane as if the loop got that far, and
keeps the lanes before the first one that leaves the loop.
"""

from collections.abc import Sequence

from tapesim.engines.native import llvm
from tapesim.engines.native.cases import KEEP, Partial, constant
from tapesim.engines.native.ir import BYTES, FLAGS, MASK, WIDTH, LlvmFunction
from tapesim.engines.native.kernels import Kernel, tabulate
from tapesim.engines.native.lanes import Lanes, splat


class VectorPass:
    def __init__(self, code: LlvmFunction, kernel: Kernel, heads: Sequence[str]) -> None:
        table = tabulate(kernel)
        assert table
        self._code, self._moves, self._heads = code, kernel.moves, heads
        self.table, self._cases = table, table.cases
        has_state = len(kernel.states) > 1
        drift = sum(kernel.moves[tape] for tape in table.cases.tapes)
        self.order = -1 if drift < 0 and not has_state else 1
        """Lanes run the way that most of the heads read, unless a carry has to rise in them."""
        self.symbols = {tape: self._cells(tape) for tape in table.cases.tapes}
        self.lanes = Lanes(code, table.cases, list(self.symbols.values()), sliced=has_state)
        self._written = table.cases.written({p: step.writes for p, step in table.steps.items()})

    def stops(self, lanes: Lanes) -> str:
        """A bit for each lane whose rule is not the loop's own."""
        points = [point + bits for point in self._cases.points() for bits in self.table.codes]
        return lanes.mask({point: point not in self.table.steps for point in points})

    def steps_before(self, stops: str) -> str:
        code = self._code
        narrow = f"{MASK} {code.let(f'trunc i64 {stops} to {MASK}')}"
        count = code.intrinsic(f"ct{'t' if self.order > 0 else 'l'}z.{MASK}", MASK, narrow, "i1 0")
        return code.let(f"zext {MASK} {count} to i64")

    def values(self) -> dict[int, str]:
        """What all the lanes would write on each tape."""
        return {tape: self._orient(tape, self._value(tape, f)) for tape, f in self._written.items()}

    def write_all(self, values: dict[int, str]) -> None:
        for tape, value in values.items():
            self._code.store(self._window(self._heads[tape], self._moves[tape]), value, BYTES)

    def write_some(self, values: dict[int, str], steps: str) -> None:
        code = self._code
        for tape, value in values.items():
            start, direction = self._heads[tape], self._moves[tape]
            if tape in self.symbols and constant(self._written[tape]) is not None:
                # A load that overlaps a recent store has to wait for it. So fill a tape that the
                # loop reads from behind the head's new place, clear of the cells to be read next.
                start = code.offset(start, code.op("mul", code.op("sub", steps, 1), direction))
                direction = -direction
            self._blend(self._window(start, direction), value, steps, direction)

    def _value(self, tape: int, function: Partial) -> str:
        if constant(function) is None and (source := self._cases.copied_tape(function)) is not None:
            return self.symbols[source]
        last = max(function.values())
        value = self._cells(tape) if last == KEEP else splat(last)
        if rest := {point: symbol for point, symbol in function.items() if symbol != last}:
            is_last = {point: symbol == last for point, symbol in function.items()}
            return self.lanes.choose(is_last, value, self._value(tape, rest))
        return value

    def _window(self, cell: str, direction: int) -> str:
        """The address of a vector of cells that starts at `cell` and runs in `direction`."""
        return self._code.offset(cell, 0 if direction > 0 else 1 - WIDTH)

    def _cells(self, tape: int) -> str:
        code, head = self._code, self._heads[tape]
        if direction := self._moves[tape]:
            return self._orient(tape, code.load(self._window(head, direction), BYTES))
        return code.broadcast(code.load(head, "i8"))

    def _orient(self, tape: int, vector: str) -> str:
        """From the order of a tape's memory to the order of the lanes, or back."""
        if self._moves[tape] == self.order:
            return vector
        return self._code.shuffle(vector, range(WIDTH - 1, -1, -1))

    def _blend(self, window: str, value: str, cells: str, direction: int) -> None:
        """Store the first `cells` of `value`, counted in `direction`."""
        if llvm.has_masked_stores():
            return self._store_masked(window, value, cells, direction)
        code = self._code
        ramp = code.table(bytes(WIDTH) + b"\xff" * WIDTH + bytes(WIDTH))
        start = code.op("sub", 2 * WIDTH, cells) if direction > 0 else cells
        mask, old = code.load(code.offset(ramp, start), BYTES), code.load(window, BYTES)
        change = code.op("and", code.op("xor", old, value, BYTES), mask, BYTES)
        code.store(window, code.op("xor", old, change, BYTES), BYTES)

    def _store_masked(self, window: str, value: str, cells: str, direction: int) -> None:
        """The same with no load, which would wait for the last store to this tape."""
        code = self._code
        others = code.op("shl" if direction > 0 else "lshr", (1 << WIDTH) - 1, cells)
        bits = code.let(f"trunc i64 {code.op('xor', others, -1)} to {MASK}")
        flags = code.let(f"bitcast {MASK} {bits} to {FLAGS}")
        named = code.let(f"bitcast {BYTES} {value} to {BYTES}")  # An argument is two words.
        arguments = f"{BYTES} {named}", f"ptr {window}", "i32 1", f"{FLAGS} {flags}"
        code.do(code.declared_call(f"masked.store.v{WIDTH}i8.p0", "void", *arguments))
