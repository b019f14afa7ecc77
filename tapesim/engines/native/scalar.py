"""Code that computes a function of the symbols under the heads, without a branch."""

from collections.abc import Mapping
from itertools import product

from tapesim.engines.native.cases import (
    KEEP,
    Cases,
    Partial,
    as_product,
    constant,
    essential,
    intervals,
)
from tapesim.engines.native.ir import LlvmValue, Snippet

MAX_DIRECT_TABLE = 1024
"""Above this size, a table is indexed by classes of symbols, which takes another load."""


def head_variable(tape: int) -> str:
    return f"%head{tape}"


class StepCode(Snippet):
    """Part of one step. It loads each head and symbol when it first needs it."""

    def __init__(self, cases: Cases) -> None:
        super().__init__()
        self.cases = cases
        self._heads: dict[int, str] = {}
        self._symbols: dict[int, str] = {}

    def head(self, tape: int) -> str:
        if tape not in self._heads:
            self._heads[tape] = self.let(f"load ptr, ptr {head_variable(tape)}")
        return self._heads[tape]

    def symbol(self, tape: int) -> str:
        if tape not in self._symbols:
            self._symbols[tape] = self.byte(self.head(tape))
        return self._symbols[tape]

    def holds(self, predicate: Partial) -> str:
        cases = self.cases
        axes, smaller = essential(predicate)
        if not axes:
            return "true" if constant(predicate) else "false"
        if len(axes) == 1:
            symbol, classes = self.symbol(cases.tapes[axes[0]]), cases.classes[axes[0]]
            no, yes = (
                [s for (name,), value in smaller.items() if value == side for s in classes[name]]
                for side in (0, 1)
            )
            for members, strangers, equal, within in (
                (yes, no, "eq", "ule"),
                (no, yes, "ne", "ugt"),
            ):
                match intervals(members, strangers):
                    case [(low, high)] if low == high:
                        return self.test(equal, symbol, low)
                    case [(low, high)]:
                        return self.test(within, self.op("sub", symbol, low), high - low)
        for side, relation in ((1, "ne"), (0, "eq")) if cases.symbols <= 64 else ():
            if sets := as_product(smaller, side):
                bit: LlvmValue = 1
                for axis, names in zip(axes, sets, strict=True):
                    mask = sum(1 << s for name in names for s in cases.classes[axis][name])
                    bit = self.op("and", self.op("lshr", mask, self.symbol(cases.tapes[axis])), bit)
                return self.test(relation, bit, 0)
        return self.test("ne", self.value(predicate), 0)

    def value(self, function: Partial) -> LlvmValue:
        if (only := constant(function)) is not None:
            return only
        if (tape := self.cases.copied_tape(function)) is not None:
            return self.symbol(tape)
        return self._look_up(*essential(function))

    def write(self, written: Mapping[int, Partial]) -> None:
        """Store a function's value under each of some heads. All see the symbols as they were."""
        values = {tape: self._new_symbol(tape, function) for tape, function in written.items()}
        for tape, value in values.items():
            byte = value if isinstance(value, int) else self.let(f"trunc i64 {value} to i8")
            self.store(self.head(tape), byte, "i8")

    def _new_symbol(self, tape: int, written: Partial) -> LlvmValue:
        value = self.value({point: symbol for point, symbol in written.items() if symbol != KEEP})
        if KEEP not in written.values():
            return value
        old = self.symbol(tape)
        keep = self.holds({point: symbol == KEEP for point, symbol in written.items()})
        return self.select(keep, old, value)

    def _look_up(self, axes: list[int], function: Partial) -> str:
        cases = self.cases
        direct = cases.symbols ** len(axes) <= MAX_DIRECT_TABLE
        index: LlvmValue = 0
        rows = []
        for axis in axes:
            classes, digit = cases.classes[axis], self.symbol(cases.tapes[axis])
            name_of = {symbol: name for name, members in classes.items() for symbol in members}
            row = [name_of[symbol] for symbol in range(cases.symbols)]
            if not direct:
                digits, row = bytes(map(list(classes).index, row)), list(classes)
                digit = self.byte(self.offset(self.table(digits), digit))
            index = self.op("add", self.op("mul", index, len(row)), digit) if index else digit
            rows.append(row)
        values = [function.get(point, 0) for point in product(*rows)]
        return self.look_up(values, index)
