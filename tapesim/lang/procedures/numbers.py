"""Emits the operations on numbers."""

import ast
import operator
from collections.abc import Callable
from typing import Any

from tapesim.lang.procedures.kinds import Kind
from tapesim.lang.procedures.operands import Operands
from tapesim.lang.procedures.path import Path, Slot, others, shapes
from tapesim.lang.runtime import arithmetic, counters, stacks
from tapesim.lang.tapes import Tape
from tapesim.machine.symbols import Symbol

ONE_PASS: dict[type[ast.operator], Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
}
SIGNS: dict[type[ast.cmpop], tuple[int, ...]] = {
    ast.Lt: (-1,),
    ast.LtE: (-1, 0),
    ast.Eq: (0,),
    ast.NotEq: (-1, 1),
    ast.GtE: (0, 1),
    ast.Gt: (1,),
}
LONGEST_UNROLLED_SHIFT = 24

InPlace = tuple[Any, ...]
"""A routine that changes a top number, and its arguments after the tape."""


def exponent_of(number: int | None) -> int | None:
    """k, if `number` is 2^k."""
    return number.bit_length() - 1 if number and number > 0 and number.bit_count() == 1 else None


def in_place_form(operation: ast.operator, constant: int | None) -> InPlace | None:
    """How `x operation constant` changes x where it lies, if it can."""
    if constant == 1 and isinstance(operation, ast.Add | ast.Sub):
        return (counters.increment if isinstance(operation, ast.Add) else counters.decrement,)
    if isinstance(operation, ast.Mult | ast.FloorDiv):
        constant = exponent_of(constant)
    if constant is not None and 0 <= constant <= LONGEST_UNROLLED_SHIFT:
        if isinstance(operation, ast.LShift | ast.Mult):
            return arithmetic.shift_left, constant
        if isinstance(operation, ast.RShift | ast.FloorDiv):
            return arithmetic.shift_right, constant
    return None


def wider(a: Slot, b: Slot) -> Kind:
    return Kind.BIG if Kind.BIG in (a.kind, b.kind) else Kind.WORD


def narrower(a: Slot, b: Slot) -> Kind:
    return Kind.WORD if Kind.WORD in (a.kind, b.kind) else Kind.BIG


class Numbers(Operands):
    def change(self, number: Slot, form: InPlace, hint: Tape | None) -> Slot:
        number = self.on_top(number, hint)
        self.path.run(form[0], self.path.tape_of(number), *form[1:])
        return number

    def combine(self, operation: ast.operator, a: Slot, b: Slot, hint: Tape | None) -> Slot:
        kind = narrower(a, b) if isinstance(operation, ast.BitAnd) else wider(a, b)
        x, y = self.readers(a, b)
        kept = [reader.tape for reader in (x, y) if not reader.erased]
        target = self.destination(kind, hint, *([] if hint else kept))
        scratch = others(x.tape, y.tape, target)[0]
        function = ONE_PASS[type(operation)]
        self.path.run(arithmetic.combine, x.tape, y.tape, scratch, function, x.erased, y.erased)
        return self.path.settle(scratch, target, kind, *kept)

    def compare(self, a: Slot, b: Slot, signs: tuple[int, ...]) -> tuple[Path, Path]:
        x, y = self.readers(a, b)
        return self.path.decide(arithmetic.compare, x.tape, y.tape, signs, x.erased, y.erased)

    def compare_keeping(self, a: Slot, b: Slot, signs: tuple[int, ...]) -> tuple[Path, Path]:
        """For two numbers on top of their tapes."""
        x, y = self.path.tape_of(a), self.path.tape_of(b)
        return self.path.decide(arithmetic.compare, x, y, signs, False, False)

    def multiply_words(self, a: Slot, b: Slot, hint: Tape | None) -> Slot:
        a, b = self.both_on_top(a, b)
        x, y = self.path.tape_of(a), self.path.tape_of(b)
        self.path.forget(a, b)
        target = self.destination(Kind.WORD, hint)
        scratch = others(x, y, target)[0]
        self.path.run(arithmetic.multiply_words, x, y, scratch)
        return self.path.settle(scratch, target, Kind.WORD)

    def divide(self, a: Slot, b: Slot) -> tuple[Slot, Slot]:
        a, b = self.both_on_top(a, b)
        x, y = self.path.tape_of(a), self.path.tape_of(b)
        quotient = self.path.roomiest(a.kind, x, y)
        self.path.run(arithmetic.long_divide, x, y, quotient, *others(x, y, quotient))
        self.path.forget(b)
        return self.path.add(quotient, a.kind), self.retyped(a, narrower(a, b))

    def shift(self, routine: Any, number: Slot, count: Slot, hint: Tape | None) -> Slot:
        number, count = self.both_on_top(number, count, hint)
        self.path.run(routine, self.path.tape_of(number), self.path.tape_of(count))
        self.path.forget(count)
        return number

    def split(self, number: Slot, count: Slot | int) -> tuple[Slot, Slot]:
        """All but the last `count` digits, and those."""
        path = self.path
        counter: Tape | int
        if isinstance(count, int):
            number, counter = self.on_top(number), count
        else:
            number, count = self.both_on_top(number, count)
            counter = path.tape_of(count)
            path.forget(count)
        high = path.tape_of(number)
        low = path.roomiest(number.kind, high)
        scratch = next(tape for tape in others(high, low) if tape != counter)
        path.run(arithmetic.shift_right, high, counter, scratch)
        return number, path.settle(scratch, low, Kind.WORD if count is counter else number.kind)

    def count(self, slot: Slot, counted: tuple[Symbol, ...], hint: Tape | None) -> Slot:
        """How many of the cells of a number or a list are among `counted`."""
        source = self.path.tape_of(slot)
        total = self.destination(Kind.WORD, hint, source)
        self.spend(slot)
        self.path.descend_to(slot)
        self.path.run(counters.count_cells, source, total, slot.kind.shape, counted)
        return self.path.add(total, Kind.WORD)

    def ends_in(self, slot: Slot, symbol: Symbol) -> tuple[Path, Path]:
        self.spend(slot)
        above = shapes(self.path.above(slot))
        return self.path.decide(stacks.peek, self.path.tape_of(slot), above, symbol)
