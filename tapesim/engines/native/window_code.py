"""Writes a short loop's one pass into a region, with its end found in windows (see windows.py).

A tape's window is two variables: its cells, and the address of the first. That is set to 0 whenever
the tape may have changed, which puts every head out of the window's reach.
"""

from collections.abc import Mapping

from tapesim.engines.native.ir import MASK, WIDTH, LlvmFunction
from tapesim.engines.native.lanes import Lanes
from tapesim.engines.native.loops import VectorLoop
from tapesim.engines.native.scalar import head_variable
from tapesim.engines.native.vector import VectorPass
from tapesim.engines.native.windows import BEHIND, WINDOW, WindowUses

_CELLS = f"<{WINDOW} x i8>"


class WindowCode:
    def __init__(self, code: LlvmFunction, uses: WindowUses) -> None:
        self._code = code
        self._windows = {
            tape: (code.variable(), code.variable(kind=_CELLS))
            for tape in sorted({tape for own in uses.values() for tape in own})
        }
        self.forget()

    def forget(self, tapes: int = -1) -> None:
        """The windows of a set of tapes, which has a bit for each."""
        for tape, (first, cells) in self._windows.items():
            if tapes >> tape & 1:
                self._code.set(first, 0)
                self._code.set(cells, "zeroinitializer")

    def one_pass(self, loop: VectorLoop, reuses: Mapping[int, bool], too_far: str) -> str:
        """Returns the steps of the whole loop, or goes to `too_far` having changed no cell."""
        code, heads = self._code, [self._code.get(head_variable(tape)) for tape in loop.tapes]
        one_pass = VectorPass(code, loop.kernel, heads)
        lanes = _WindowLanes(code, one_pass)
        for axis, own in enumerate(one_pass.table.cases.tapes):
            tape, head, move = loop.tapes[own], heads[own], loop.kernel.moves[own]
            if tape in reuses:
                if not reuses[tape]:
                    self._load(tape, head, move)
                lanes.windows[axis] = self._view(tape, head, move, one_pass.order)

        steps = one_pass.steps_before(one_pass.stops(lanes))
        # All of these must be less than WINDOW, which is a power of two.
        reach = code.op("mul", steps, WINDOW // WIDTH)
        for _, start in lanes.windows.values():
            reach = code.op("or", reach, code.op("or", start, code.op("add", start, steps)))
        code.leave_if(code.test("uge", reach, WINDOW), too_far)
        one_pass.write_some(one_pass.values(), steps)
        for edge in loop.edges:
            self.forget(edge.action.written)
        return steps

    def _load(self, tape: int, head: str, move: int) -> None:
        code, (first, cells) = self._code, self._windows[tape]
        start = code.offset(head, -BEHIND if move > 0 else BEHIND + 1 - WINDOW)
        code.set(first, code.address(start))
        code.set(cells, code.load(start, _CELLS))

    def _view(self, tape: int, head: str, move: int, order: int) -> tuple[str, str]:
        """The cells in the lanes' order, and how many of them lie behind the head."""
        code = self._code
        first, cells = map(code.get, self._windows[tape])
        behind = code.op("sub", code.address(head), first)
        if move != order:
            cells = code.shuffle(cells, range(WINDOW - 1, -1, -1))
        return cells, behind if move > 0 else code.op("sub", WINDOW - 1, behind)


class _WindowLanes(Lanes):
    """Tests a whole window, which need not wait for the head, and then shifts the result to it."""

    def __init__(self, code: LlvmFunction, one_pass: VectorPass) -> None:
        super().__init__(code, one_pass.table.cases, list(one_pass.symbols.values()), sliced=True)
        self._order = one_pass.order
        self.windows: dict[int, tuple[str, str]] = {}

    def _within(self, axis: int, low: int, high: int) -> str:
        if axis not in self.windows:
            return super()._within(axis, low, high)
        cells, behind = self.windows[axis]
        bits = self._let(
            f"bitcast <{WINDOW} x i1> {self._compare(cells, _CELLS, low, high)} to i64"
        )
        distance = self._let(f"and i64 {behind}, {WINDOW - 1}")
        if self._order < 0:
            bits, distance = self._let(f"shl i64 {bits}, {distance}"), str(WINDOW - WIDTH)
        return self._let(f"trunc i64 {self._let(f'lshr i64 {bits}, {distance}')} to {MASK}")
