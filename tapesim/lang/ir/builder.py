"""Helps a pass to replace an instruction by several."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager

from tapesim.lang.ir.instructions import Branch, Const, Instruction, Jump, Label, Op, Operand, Var
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BOOL, INT, Type
from tapesim.machine.table import Location


class Rewriter:
    def __init__(self, place: Location, prefix: str) -> None:
        self.place = place
        self.code: list[Instruction] = []
        self._names = (f"{prefix}{number}" for number in itertools.count(1))

    def variable(self, type_: Type = INT) -> Var:
        return Var(f"%{next(self._names)}", type_)

    def label(self) -> str:
        return next(self._names).upper()

    def mark(self, label: str) -> None:
        self.code.append(Label(self.place, label))

    def do(
        self, opcode: Opcode, *operands: Operand, into: tuple[Var, ...], signed: bool = False
    ) -> None:
        self.code.append(Op(self.place, opcode, targets=into, operands=operands, signed=signed))

    def op(
        self, opcode: Opcode, *operands: Operand, into: Var | None = None, signed: bool = False
    ) -> Var:
        self.do(opcode, *operands, into=(target := into or self.variable(),), signed=signed)
        return target

    @contextmanager
    def only_if(
        self, test: Test, *operands: Operand, holds: bool = True, signed: bool = False
    ) -> Iterator[None]:
        inside, end = self.label(), self.label()
        sides = (inside, end) if holds else (end, inside)
        self.code.append(Branch(self.place, *sides, test, operands=operands, signed=signed))
        self.mark(inside)
        yield
        self.mark(end)

    def flag(self, test: Test, *operands: Operand, signed: bool = False) -> Var:
        """The outcome of a test, as a bool."""
        result, sides, end = self.variable(BOOL), (self.label(), self.label()), self.label()
        self.code.append(Branch(self.place, *sides, test, operands=operands, signed=signed))
        for label, value in zip(sides, (1, 0), strict=True):
            self.mark(label)
            self.op(Opcode.MOVE, Const(value), into=result)
            self.code.append(Jump(self.place, end))
        self.mark(end)
        return result
