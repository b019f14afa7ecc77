"""Code that computes a function of the symbols under the heads, without a branch."""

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
from tapesim.engines.native.heads import HeadsFunction
from tapesim.engines.native.ir import Value

MAX_DIRECT_TABLE = 1024
"""Above this size, a table is indexed by classes of symbols, which takes another load."""


class Reading:
    """The symbols at the start of one step."""

    def __init__(self, code: HeadsFunction, cases: Cases) -> None:
        self.code, self.cases = code, cases
        self.symbols = {tape: code.byte(code.get(code.heads[tape])) for tape in cases.tapes}

    def holds(self, predicate: Partial) -> str:
        code, cases = self.code, self.cases
        axes, smaller = essential(predicate)
        if len(axes) == 1:
            symbol, classes = self.symbols[cases.tapes[axes[0]]], cases.classes[axes[0]]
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
                        return code.test(equal, symbol, low)
                    case [(low, high)]:
                        return code.test(within, code.op("sub", symbol, low), high - low)
        for side, relation in ((1, "ne"), (0, "eq")) if cases.symbols <= 64 else ():
            if sets := as_product(smaller, side):
                bit: Value = 1
                for axis, names in zip(axes, sets, strict=True):
                    mask = sum(1 << s for name in names for s in cases.classes[axis][name])
                    bit = code.op(
                        "and", code.op("lshr", mask, self.symbols[cases.tapes[axis]]), bit
                    )
                return code.test(relation, bit, 0)
        return code.test("ne", self.value(predicate), 0)

    def value(self, function: Partial) -> Value:
        if (only := constant(function)) is not None:
            return only
        if (tape := self.cases.copied_tape(function)) is not None:
            return self.symbols[tape]
        return self._look_up(*essential(function))

    def write(self, tape: int, written: Partial) -> None:
        code = self.code
        cell = code.get(code.heads[tape])
        value = self.value({point: symbol for point, symbol in written.items() if symbol != KEEP})
        if KEEP in written.values():
            keep = self.holds({point: symbol == KEEP for point, symbol in written.items()})
            value = code.select(keep, code.byte(cell), value)
        code.store(cell, code.let(f"trunc i64 {value} to i8"), "i8")

    def _look_up(self, axes: list[int], function: Partial) -> str:
        code, cases = self.code, self.cases
        direct = cases.symbols ** len(axes) <= MAX_DIRECT_TABLE
        index: Value = 0
        rows = []
        for axis in axes:
            classes, digit = cases.classes[axis], self.symbols[cases.tapes[axis]]
            name_of = {symbol: name for name, members in classes.items() for symbol in members}
            row = [name_of[symbol] for symbol in range(cases.symbols)]
            if not direct:
                digits, row = bytes(map(list(classes).index, row)), list(classes)
                digit = code.byte(code.offset(code.table(digits), digit))
            index = code.op("add", code.op("mul", index, len(row)), digit) if index else digit
            rows.append(row)
        values = [function.get(point, 0) for point in product(*rows)]
        return code.look_up(values, index)
